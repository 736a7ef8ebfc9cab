"""Find the XORs and the full adders that a netlist spells in ANDs, and build them as such."""

from collections.abc import Callable
from functools import cache
from itertools import combinations, product
from typing import NamedTuple, TypeAlias

from symals.model.builder import Builder
from symals.model.luts import applied
from symals.model.netlist import Netlist, built, ports_of

_Cuts: TypeAlias = dict[tuple[int, ...], int]
"""A node's function of each of some sets of up to three others, as a table of eight bits."""

_VARIABLES, _FULL = (0xAA, 0xCC, 0xF0), 0xFF
_XORS = {2: 0xAA ^ 0xCC, 3: 0xAA ^ 0xCC ^ 0xF0}
_MAJORITIES = {
    applied(
        0xE8, [k ^ _FULL * flip for k, flip in zip(_VARIABLES, flips, strict=True)], _FULL
    ): flips
    for flips in product((0, 1), repeat=3)
}
"""Which inputs are inverted, by the table."""
_MOST_CUTS = 10


def with_adders(netlist: Netlist, poll: Callable[[], None] = lambda: None) -> Netlist:
    cuts, builder = _cuts(netlist, poll), Builder(netlist.inputs)
    parities = {
        leaves for own in cuts for leaves, table in own.items() if _is_parity(leaves, table)
    }
    wires = [0, *builder.inputs]

    def in_order(leaves: tuple[int, ...]) -> list[int]:
        """The positions of three: first two whose XOR there is anyway, or else the earliest."""
        pairs = [k for k in combinations(range(3), 2) if (leaves[k[0]], leaves[k[1]]) in parities]
        order = sorted(range(3), key=lambda k: builder.level(wires[leaves[k]]))
        return [*pairs[0], 3 - sum(pairs[0])] if pairs else order

    for own, (first, second, is_xor) in zip(cuts[netlist.inputs + 1 :], netlist.nodes, strict=True):
        poll()
        found = builder.join(wires[first >> 1] ^ first & 1, wires[second >> 1] ^ second & 1, is_xor)
        for leaves, table in sorted(own.items(), key=lambda cut: -len(cut[0])):
            if len(leaves) < 2:
                continue
            operands = [wires[leaf] for leaf in leaves]
            if len(leaves) == 2 and _is_parity(leaves, table):
                found = builder.xor(*operands) ^ table & 1
            elif len(leaves) == 3 and _is_parity(leaves, table):
                a, b, c = (operands[k] for k in in_order(leaves))
                found = builder.xor(builder.xor(a, b), c) ^ table & 1
            elif leaves in parities and len(leaves) == 3 and table in _MAJORITIES:
                a, b, c = (operands[k] ^ _MAJORITIES[table][k] for k in in_order(leaves))
                found = builder.or_(builder.and_(a, b), builder.and_(builder.xor(a, b), c))
        wires.append(found)
    return built(ports_of(netlist), builder, [wires[k >> 1] ^ k & 1 for k in netlist.output_wires])


class FullAdder(NamedTuple):
    """By node. It adds its leaves, each inverted if its flip is 1."""

    leaves: tuple[int, ...]
    flips: tuple[int, ...]
    carry: int
    total: int
    is_total_inverted: int


def full_adders(netlist: Netlist) -> list[FullAdder]:
    """In the order of their carries."""
    cuts, found = _cuts(netlist, lambda: None), dict[int, FullAdder]()
    triples = [
        (node, *cut) for node, own in enumerate(cuts) for cut in own.items() if len(cut[0]) == 3
    ]
    sums = {leaves: (node, table) for node, leaves, table in triples if _is_parity(leaves, table)}
    for node, leaves, table in triples:
        if table in _MAJORITIES and leaves in sums:
            flips, (total, parity) = _MAJORITIES[table], sums.pop(leaves)
            found[node] = FullAdder(leaves, flips, node, total, (parity + sum(flips)) % 2)
    return list(found.values())


def _is_parity(leaves: tuple[int, ...], table: int) -> bool:
    return _XORS.get(len(leaves)) in (table, table ^ _FULL)


def _cuts(netlist: Netlist, poll: Callable[[], None]) -> list[_Cuts]:
    found: list[_Cuts] = [{(): 0}]
    found += ({(node,): _VARIABLES[0]} for node in range(1, netlist.inputs + 1))
    for node, (first, second, is_xor) in enumerate(netlist.nodes, netlist.inputs + 1):
        poll()
        own: _Cuts = {(node,): _VARIABLES[0]}
        pairs = product(found[first >> 1].items(), found[second >> 1].items())
        # No cut reaches through a mark.
        for (left, a), (right, b) in pairs if is_xor <= 1 else ():
            if len(union := {*left, *right}) <= 3 and len(own) < _MOST_CUTS:
                leaves = tuple(sorted(union))
                x = _spread(a, tuple(map(leaves.index, left))) ^ _FULL * (first & 1)
                y = _spread(b, tuple(map(leaves.index, right))) ^ _FULL * (second & 1)
                own[leaves] = x ^ y if is_xor else x & y
        found.append(own)
    return found


@cache
def _spread(table: int, positions: tuple[int, ...]) -> int:
    """With its inputs at these positions."""
    return applied(table % (1 << (1 << len(positions))), [_VARIABLES[k] for k in positions], _FULL)
