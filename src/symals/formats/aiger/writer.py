"""Write AIGER: a balanced tree of AND gates for each term and each sum, or a netlist."""

from collections.abc import Sequence

from symals.model.builder import TRUE, Builder, Gates
from symals.model.cover import Cover
from symals.model.machine import with_latches
from symals.model.masks import bits
from symals.model.netlist import Netlist, core_of, ports_of, with_only_ands
from symals.model.register import Register


def format_aiger(cover: Cover, *, is_binary: bool) -> bytes:
    builder = Builder(cover.inputs)
    negated_terms: list[list[int]] = [[] for _ in range(cover.outputs)]
    for cube in cover.cubes:
        if cube.outputs:
            # AIGER counts variables from 1, and marks the negative literal.
            term = _product(builder, [(k ^ 1) + 2 for k in reversed(bits(cube.inputs))])
            for output in bits(cube.outputs):
                negated_terms[output].append(term ^ 1)
    outputs = [
        _product(builder, terms) ^ 1 ^ cover.inverted >> j & 1
        for j, terms in enumerate(negated_terms)
    ]
    return _file(cover, builder.gates, outputs, is_binary)


def format_aiger_netlist(netlist: Netlist, *, is_binary: bool) -> bytes:
    netlist = with_latches(netlist)
    ands = with_only_ands(core_of(netlist).inputs, Gates(netlist.nodes, netlist.output_wires))
    return _file(ports_of(netlist), *ands, is_binary, netlist.registers)


def _product(builder: Builder, wires: list[int]) -> int:
    """Neighbours are paired, level by level. `Builder.product` would give a cover other bytes."""
    level = wires or [TRUE]
    while len(level) > 1:
        pairs = list(map(builder.and_, level[::2], level[1::2]))
        level = pairs + level[2 * len(pairs) :]
    return level[0]


def _file(
    ports: Cover,
    gates: Sequence[tuple[int, int, bool]],
    ends: Sequence[int],
    is_binary: bool,
    latches: Sequence[Register] = (),
) -> bytes:
    """The gates are ANDs. A wire is AIGER's literal. The latches' data follow the outputs."""
    first_gate, outputs = ports.inputs + len(latches) + 1, ends[: ports.outputs]
    ands = [
        (2 * node, max(first, second), min(first, second))
        for node, (first, second, _) in enumerate(gates, first_gate)
    ]
    sizes = (
        f"{first_gate - 1 + len(ands)} {ports.inputs} {len(latches)} {ports.outputs} {len(ands)}"
    )
    symbols = [f"i{k} {name}" for k, name in enumerate(ports.input_names or ())]
    symbols += [f"l{k} {latch.name}" for k, latch in enumerate(latches)]
    symbols += [f"o{k} {name}" for k, name in enumerate(ports.output_names or ())]
    states = []
    for node, (latch, data) in enumerate(
        zip(latches, ends[ports.outputs :], strict=True), ports.inputs + 1
    ):
        initial = 2 * node if latch.initial == "x" else latch.initial
        states.append(f"{2 * node} " * (not is_binary) + f"{data} {initial}")
    if not is_binary:
        rows = [f"{literal} {larger} {smaller}" for literal, larger, smaller in ands]
        inputs = range(2, 2 * ports.inputs + 2, 2)
        return _lines(f"aag {sizes}", *inputs, *states, *outputs, *rows, *symbols)
    packed = b"".join(
        _packed(literal - larger) + _packed(larger - smaller) for literal, larger, smaller in ands
    )
    return _lines(f"aig {sizes}", *states, *outputs) + packed + _lines(*symbols)


def _lines(*items: object) -> bytes:
    return "".join(f"{item}\n" for item in items).encode()


def _packed(number: int) -> bytes:
    found = bytearray()
    while number >= 0x80:
        found.append(number & 0x7F | 0x80)
        number >>= 7
    return bytes([*found, number])
