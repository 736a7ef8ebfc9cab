"""Evaluate a multi-level network to sets."""

from collections.abc import Iterator, Sequence

from symals.model.masks import ones
from symals.model.network import Gate, Network
from symals.sets.space import Algebra, VectorSet


def evaluate(space: Algebra, network: Network, signals: Sequence[int]) -> Iterator[VectorSet]:
    """The vectors on which each of `signals` is 1, each as soon as its gates are done."""
    last_reader = dict.fromkeys(signals, -1)
    for signal in reversed(range(network.inputs, network.inputs + len(network.gates))):
        if signal in last_reader:
            for fanin in network.gates[signal - network.inputs].fanins:
                last_reader.setdefault(fanin, signal)
    values = {i: space.literals[2 * i + 1] for i in range(network.inputs)}
    needed = (k for k in sorted(last_reader) if k >= network.inputs)
    for wanted in signals:
        while wanted not in values:
            signal = next(needed)
            gate = network.gates[signal - network.inputs]
            values[signal] = _gate_value(space, gate, [values[k] for k in gate.fanins])
            space.tidy(values[signal])
            for fanin in gate.fanins:
                if last_reader[fanin] == signal:
                    values.pop(fanin, None)
        yield values[wanted]


def _gate_value(space: Algebra, gate: Gate, operands: list[VectorSet]) -> VectorSet:
    products = []
    for part in gate.parts:
        product = space.full
        for literal in ones(part):
            operand = operands[literal >> 1]
            product &= operand if literal & 1 else space.complement(operand)
        products.append(product)
    total = space.union(products)
    return space.complement(total) if gate.inverted else total


def depth_first_order(network: Network) -> list[int]:
    """The inputs as a walk from the outputs meets them, deepest fanin first."""
    depth = [0] * network.inputs
    for gate in network.gates:
        depth.append(1 + max((depth[fanin] for fanin in gate.fanins), default=0))
    seen: dict[int, None] = {}
    stack = [*reversed(range(network.inputs)), *sorted(network.outputs, key=depth.__getitem__)]
    while stack:
        signal = stack.pop()
        if signal not in seen:
            seen[signal] = None
            if signal >= network.inputs:
                fanins = network.gates[signal - network.inputs].fanins
                deepest_first = sorted(fanins, key=depth.__getitem__, reverse=True)
                stack += reversed(deepest_first)
    return [signal for signal in seen if signal < network.inputs]
