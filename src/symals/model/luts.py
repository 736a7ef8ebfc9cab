"""Lookup tables, and the truth tables of up to six inputs that they hold."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import attrs

from symals.model.builder import FALSE, TRUE, Builder

MOST_FANINS = 6
FULL = (1 << (1 << MOST_FANINS)) - 1
VARIABLES = [FULL // ((1 << (1 << k)) + 1) << (1 << k) for k in range(MOST_FANINS)]
"""The table of each input, over all six."""


@attrs.frozen
class Lut:
    """Bit m of `table` is the value where each of `fanins`, the k-th, is bit k of m.

    A fanin is a node: the inputs count from 1, and the LUTs follow.
    """

    fanins: tuple[int, ...]
    table: int

    @property
    def wires(self) -> tuple[int, ...]:
        return tuple(2 * fanin for fanin in self.fanins)


def applied(table: int, operands: Sequence[int], full: int = FULL) -> int:
    """The table's function of some others."""
    if not operands or table in (0, (1 << (1 << len(operands))) - 1):
        return full * (table & 1)
    half = 1 << len(operands) - 1
    low = applied(table & (1 << half) - 1, operands[:-1], full)
    high = applied(table >> half, operands[:-1], full)
    return low ^ (low ^ high) & operands[-1]


def cofactors(table: int, position: int) -> tuple[int, int]:
    """Of a table over all six inputs, where one is 0 and where it is 1."""
    low, high = table & ~VARIABLES[position], table & VARIABLES[position]
    return low | low << (1 << position), high | high >> (1 << position)


def support(table: int) -> list[int]:
    return [k for k in range(MOST_FANINS) if len(set(cofactors(table, k))) == 2]


@lru_cache(maxsize=1 << 14)
def _splitting_input(table: int) -> int:
    """The one that leaves the simplest halves."""

    def complexity(position: int) -> int:
        low, high = cofactors(table, position)
        return sum(
            2 ** len(support(half))
            for half in {low, high} - {FULL ^ low if low & 1 else -1} - {0, FULL}
        )

    return min(support(table), key=complexity)


def as_gates(builder: Builder, table: int, wires: Sequence[int]) -> int:
    known = {0: FALSE, FULL: TRUE}

    def wire_of(part: int) -> int:
        if part not in known:
            position = _splitting_input(part)
            known[part] = builder.choose(wires[position], *map(wire_of, cofactors(part, position)))
            known[FULL ^ part] = known[part] ^ 1
        return known[part]

    return wire_of(applied(table, VARIABLES[: len(wires)]))


def tidied(
    inputs: int, rows: Iterable[Sequence[int]], ends: Sequence[int]
) -> tuple[tuple[Lut, ...], tuple[int, ...]]:
    """Each row has the wires of a LUT's fanins, and last its table. Any wire may be inverted.

    No LUT is left that is constant, a plain wire, unused, or the same as another; none has a
    fanin that it ignores; and of the outputs' wires only the constant 1 is inverted.
    """
    known: dict[Lut, int] = {}
    wires = list(range(0, 2 * inputs + 2, 2))
    for *fanins, table in rows:
        lut = reduced([wires[wire >> 1] ^ wire & 1 for wire in fanins], table)
        if len(lut.fanins) <= 1:
            wires.append(2 * sum(lut.fanins) + (lut.table & 1))
        else:
            # Of a function and its complement, only the one that is 0 on zeros is kept.
            own = Lut(lut.fanins, lut.table ^ _all_ones(lut) * (lut.table & 1))
            wires.append(known.setdefault(own, 2 * (inputs + 1 + len(known))) + (lut.table & 1))
    return _with_plain_outputs(inputs, list(known), [wires[k >> 1] ^ k & 1 for k in ends])


def _all_ones(lut: Lut) -> int:
    return (1 << (1 << len(lut.fanins))) - 1


def reduced(wires: Sequence[int], table: int) -> Lut:
    nodes = sorted({wire >> 1 for wire in wires} - {0})
    for _ in range(2):
        variables = dict(zip(nodes, VARIABLES, strict=False))
        whole = applied(table, [variables.get(wire >> 1, 0) ^ FULL * (wire & 1) for wire in wires])
        read = [nodes[position] for position in support(whole)]
        if read == nodes:
            break
        nodes = read
    return Lut(tuple(nodes), whole & (1 << (1 << len(nodes))) - 1)


def _with_plain_outputs(
    inputs: int, luts: list[Lut], ends: list[int]
) -> tuple[tuple[Lut, ...], tuple[int, ...]]:
    """A LUT that outputs read only inverted is inverted itself, and one read both ways is
    doubled."""
    first, wanted, needed = inputs + 1, set(ends), {wire >> 1 for wire in ends}
    for node in reversed(range(first, first + len(luts))):
        needed.update(luts[node - first].fanins if node in needed else ())
    found: list[Lut] = []
    new = {wire: wire for wire in range(2 * first)}
    for node in sorted(needed - {0}):
        polarities = [k for k in (0, 1) if 2 * node + k in wanted] or [0]
        if node < first:
            found += [Lut((node,), 0b01)] * (1 in polarities)
            continue
        old = luts[node - first]
        lut = reduced([new[2 * fanin] for fanin in old.fanins], old.table)
        for turn, is_inverted in enumerate(polarities):
            own = 2 * (first + len(found))
            found.append(Lut(lut.fanins, lut.table ^ _all_ones(lut) * is_inverted))
            new[2 * node + is_inverted] = own
            if turn == 0:
                new[2 * node + 1 - is_inverted] = own ^ 1
    inverters = {
        2 * lut.fanins[0] + 1: 2 * k for k, lut in enumerate(found, first) if len(lut.fanins) == 1
    }
    return tuple(found), tuple(inverters.get(wire, new[wire]) for wire in ends)
