"""Outputs read as a number."""

import re
from collections.abc import Sequence

import attrs

from symals.model.cover import Cover

_BUS_BIT = re.compile(r"(.*)(?:\[(-?\d{1,9})\]|<(\d{1,9})>|\((\d{1,9})\))")


@attrs.frozen
class OutputWord:
    outputs: tuple[int, ...]
    """The least significant first."""
    signed: bool = False
    name: str = attrs.field(default="word", eq=False)

    def falling(self, inverted: int) -> int:
        """The outputs whose sum of products makes the word smaller."""
        return inverted ^ (1 << self.outputs[-1]) if self.signed else inverted


def buses(names: Sequence[str]) -> dict[str, dict[int, int]]:
    """For each bus among the names, the position of each of its indices."""
    found: dict[str, dict[int, int]] = {}
    for position, name in enumerate(names):
        if bit := bus_bit(name):
            found.setdefault(bit[0], {})[bit[1]] = position
    return found


def words_of(cover: Cover, names: Sequence[str]) -> dict[str, list[int]]:
    """For each bus among some names of a cover, its positions from the lowest bit up."""
    ascending = ascending_buses(cover)
    return {
        bus: [position for _, position in sorted(bits.items(), reverse=bus in ascending)]
        for bus, bits in buses(names).items()
    }


def ascending_buses(cover: Cover) -> set[str]:
    return cover.interface.ascending if cover.interface else set()


def bus_bit(name: str) -> tuple[str, int] | None:
    """The bus and the index in a name such as `p[3]`."""
    match = _BUS_BIT.fullmatch(name)
    return match and (match[1], int(match[2] or match[3] or match[4]))


def against_the_names(cover: Cover, names: Sequence[str]) -> tuple[str, str] | None:
    """Of some bits, least significant first, two whose names say otherwise; the higher first."""
    latest: dict[str, tuple[int, str]] = {}
    ascending = ascending_buses(cover)
    for name in names:
        if (bit := bus_bit(name)) is None:
            continue
        bus, rank = bit[0], -bit[1] if bit[0] in ascending else bit[1]
        if bus in latest and rank < latest[bus][0]:
            return name, latest[bus][1]
        latest[bus] = rank, name
    return None
