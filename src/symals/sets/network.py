"""Evaluate a multi-level network to sets."""

from collections import Counter
from collections.abc import Iterator, Sequence

from symals.model.masks import ones
from symals.model.network import MULTIPLEXER, Gate, Network
from symals.sets.algebra import Algebra, VectorSet


def evaluate(space: Algebra, network: Network, signals: Sequence[int]) -> Iterator[VectorSet]:
    """The vectors on which each of `signals` is 1. No gate is evaluated before it is needed."""
    seen = set(range(network.inputs))
    cones = [_new_gates(network, signal, seen) for signal in signals]
    readers = Counter(signals)
    readers.update(k for cone in cones for signal in cone for k in network.gate(signal).fanins)
    values = {i: space.literals[2 * i + 1] for i in range(network.inputs)}
    for wanted, cone in zip(signals, cones, strict=True):
        for signal in cone:
            gate = network.gate(signal)
            values[signal] = _gate_value(space, gate, [values[k] for k in gate.fanins])
            space.tidy(values[signal])
            for fanin in gate.fanins:
                readers[fanin] -= 1
                if not readers[fanin]:
                    del values[fanin]
        yield values[wanted]


def _new_gates(network: Network, root: int, seen: set[int]) -> list[int]:
    """The gates that `root` needs and that are not in `seen`, fanins first. Adds them to it."""
    found, stack = [], [root]
    while stack:
        if (signal := stack.pop()) not in seen:
            seen.add(signal)
            found.append(signal)
            stack += network.gate(signal).fanins
    return sorted(found)


def _gate_value(space: Algebra, gate: Gate, operands: list[VectorSet]) -> VectorSet:
    if gate.parts == MULTIPLEXER and not gate.inverted:
        return space.choose(operands[0], operands[2], operands[1])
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
                fanins = network.gate(signal).fanins
                deepest_first = sorted(fanins, key=depth.__getitem__, reverse=True)
                stack += reversed(deepest_first)
    return [signal for signal in seen if signal < network.inputs]


def narrowest_first(network: Network) -> list[int]:
    """The positions of the outputs, by the number of inputs that each depends on."""
    supports = network.supports()
    widths = [supports[signal].bit_count() for signal in network.outputs]
    return sorted(range(len(widths)), key=widths.__getitem__)
