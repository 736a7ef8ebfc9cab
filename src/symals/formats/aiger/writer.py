"""Write AIGER: a balanced tree of AND gates for each term and each sum, or a netlist."""

from collections.abc import Sequence

from symals.model.builder import TRUE, Builder
from symals.model.cover import Cover
from symals.model.masks import bits
from symals.model.netlist import Netlist, ports_of, with_only_ands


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
    ands = with_only_ands(netlist)
    return _file(ports_of(netlist), ands.nodes, ands.output_wires, is_binary)


def _product(builder: Builder, wires: list[int]) -> int:
    """Neighbours are paired, level by level. `Builder.product` would give a cover other bytes."""
    level = wires or [TRUE]
    while len(level) > 1:
        pairs = list(map(builder.and_, level[::2], level[1::2]))
        level = pairs + level[2 * len(pairs) :]
    return level[0]


def _file(
    ports: Cover, gates: Sequence[tuple[int, int, bool]], outputs: Sequence[int], is_binary: bool
) -> bytes:
    """The gates are ANDs. A wire is AIGER's literal."""
    ands = [
        (2 * node, max(first, second), min(first, second))
        for node, (first, second, _) in enumerate(gates, ports.inputs + 1)
    ]
    sizes = f"{ports.inputs + len(ands)} {ports.inputs} 0 {ports.outputs} {len(ands)}"
    symbols = [f"i{k} {name}" for k, name in enumerate(ports.input_names or ())]
    symbols += [f"o{k} {name}" for k, name in enumerate(ports.output_names or ())]
    if not is_binary:
        rows = [f"{literal} {larger} {smaller}" for literal, larger, smaller in ands]
        return _lines(f"aag {sizes}", *range(2, 2 * ports.inputs + 2, 2), *outputs, *rows, *symbols)
    packed = b"".join(
        _packed(literal - larger) + _packed(larger - smaller) for literal, larger, smaller in ands
    )
    return _lines(f"aig {sizes}", *outputs) + packed + _lines(*symbols)


def _lines(*items: object) -> bytes:
    return "".join(f"{item}\n" for item in items).encode()


def _packed(number: int) -> bytes:
    found = bytearray()
    while number >= 0x80:
        found.append(number & 0x7F | 0x80)
        number >>= 7
    return bytes([*found, number])
