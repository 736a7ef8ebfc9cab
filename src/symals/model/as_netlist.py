"""A circuit as it was given, in two-input gates."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

from symals.errors import ResourceError
from symals.model.builder import FALSE, Builder
from symals.model.circuit import (
    Circuit,
    collapsed,
    source_of,
)
from symals.model.cover import Cover
from symals.model.limits import MAX_GATES
from symals.model.masks import bits
from symals.model.netlist import Netlist, built, clocked
from symals.model.network import EXCLUSIVE_OR, MULTIPLEXER, Gate, Network

_EQUALITY = (0b01_01, 0b10_10)


def is_netlist(circuit: Circuit) -> bool:
    """Whether its gates are a design of the user's."""
    return (source := source_of(circuit)) is not None and source.is_netlist


def check_gates(count: int) -> None:
    if count > MAX_GATES:
        raise ResourceError(
            f"the circuit has {count:,} gates, and a search for a netlist takes at most "
            f"{MAX_GATES:,}; approximate its parts one by one"
        )


def source_netlist(circuit: Circuit) -> Netlist:
    """A cover or a table becomes its balanced sum of products, if it has one."""
    return as_given(circuit if is_netlist(circuit) else collapsed(circuit))


def as_given(circuit: Circuit) -> Netlist:
    source = source_of(circuit)
    if source is None:
        return of_cover(circuit.cover)
    if source.registers is None:
        return of_network(circuit.ports, source.network)
    core = of_network(Cover(source.network.inputs, len(source.network.outputs)), source.network)
    return clocked(core, source.ports, source.registers)


def of_cover(cover: Cover) -> Netlist:
    builder = Builder(cover.inputs)
    sums = builder.sums(cover)
    return built(cover, builder, [wire ^ cover.inverted >> j & 1 for j, wire in enumerate(sums)])


def of_network(ports: Cover, network: Network) -> Netlist:
    builder = Builder(network.inputs)
    return built(ports, builder, network_wires(builder, builder.inputs, network))


def network_wires(builder: Builder, inputs: Sequence[int], network: Network) -> list[int]:
    """Build a network on these wires. Returns what its outputs come to."""
    wires = list(inputs)
    for gate in network.gates:
        wires.append(_wire(builder, gate, [wires[fanin] for fanin in gate.fanins]) ^ gate.inverted)
    return [wires[signal] for signal in network.outputs]


def _wire(builder: Builder, gate: Gate, fanins: list[int]) -> int:
    if not gate.parts:
        return FALSE
    if (parts := tuple(sorted(gate.parts))) in (EXCLUSIVE_OR, _EQUALITY):
        return builder.xor(fanins[0], fanins[1]) ^ (parts == _EQUALITY)
    if gate.parts == MULTIPLEXER:
        return builder.choose(*fanins[:3])
    return builder.sum(
        builder.product(fanins[literal >> 1] ^ ~literal & 1 for literal in bits(part))
        for part in gate.parts
    )


def inputs_read(design: Cover | Netlist) -> set[int]:
    """By position."""
    if isinstance(design, Cover):
        return {k >> 1 for k in bits(reduce(or_, (cube.inputs for cube in design.cubes), 0))}
    wires = [*design.output_wires, *(wire for gate in design.nodes for wire in gate[:2])]
    return {(wire >> 1) - 1 for wire in wires if 0 < wire >> 1 <= design.inputs}
