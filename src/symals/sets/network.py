"""Evaluate a network or a netlist to sets."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from symals.model.masks import ones
from symals.model.netlist import Netlist
from symals.model.network import EXCLUSIVE_OR, MULTIPLEXER, Gate, Network
from symals.sets.algebra import Algebra, VectorSet


def evaluate(
    space: Algebra,
    network: Network,
    signals: Sequence[int],
    show: Callable[[float], None] | None = None,
) -> Iterator[VectorSet]:
    """The vectors on which each of `signals` is 1. No gate is evaluated before it is needed.

    `show` is told the share of the gates that is done.
    """
    seen = set(range(network.inputs))
    cones = [_new_gates(network, signal, seen) for signal in signals]
    readers = Counter(signals)
    readers.update(k for cone in cones for signal in cone for k in network.gate(signal).fanins)
    values = {i: space.literals[2 * i + 1] for i in range(network.inputs)}
    done, gates = 0, sum(map(len, cones))
    for wanted, cone in zip(signals, cones, strict=True):
        for signal in cone:
            gate = network.gate(signal)
            values[signal] = _gate_value(space, gate, [values[k] for k in gate.fanins])
            space.tidy(values[signal])
            done += 1
            if show is not None:
                show(done / gates)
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
    if gate.parts == EXCLUSIVE_OR and not gate.inverted:
        return space.differ(operands[0], operands[1])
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


def output_sets(space: Algebra, netlist: Netlist) -> list[VectorSet]:
    """A gate's set is let go after its last reader."""
    values = {0: space.empty} | {i + 1: space.literals[2 * i + 1] for i in range(netlist.inputs)}
    readers = Counter(wire >> 1 for gate in netlist.nodes for wire in gate[:2])
    readers.update(wire >> 1 for wire in netlist.output_wires)

    def read(wire: int) -> VectorSet:
        readers[wire >> 1] -= 1
        value = values[wire >> 1] if readers[wire >> 1] else values.pop(wire >> 1)
        return space.complement(value) if wire & 1 else value

    for node, (first, second, is_xor) in enumerate(netlist.nodes, netlist.inputs + 1):
        operands = read(first), read(second)
        values[node] = space.differ(*operands) if is_xor else operands[0] & operands[1]
        space.tidy(values[node])
    return list(map(read, netlist.output_wires))
