"""Outputs read as a number."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import attrs

from symals.model.cover import Cover
from symals.model.interface import elements_in, indices_of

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


class Part(NamedTuple):
    bus: str
    bits: dict[int, int]
    """The position of each of its own indices, the lowest bit first."""
    signed: bool


def buses(names: Sequence[str]) -> dict[str, dict[int, int]]:
    """For each bus among the names, the position of each of its indices."""
    found: dict[str, dict[int, int]] = {}
    for position, bit in enumerate(bus_bits(names)):
        if bit:
            found.setdefault(bit[0], {})[bit[1]] = position
    return found


def bus_bits(names: Sequence[str]) -> list[tuple[str, int] | None]:
    """Of two names for one bit, such as `y[1]` and `y[01]`, the longer is a port by itself."""
    owners: dict[tuple[str, int] | None, str] = {}
    for name in sorted(names, key=len):
        owners.setdefault(bus_bit(name), name)
    bits = {name: bit for bit, name in owners.items()}
    return list(map(bits.get, names))


def elements_of(cover: Cover, names: Sequence[str]) -> dict[str, Part]:
    """The parts of the packed arrays and structures among some names of a cover."""
    found, positions = {}, {name: position for position, name in enumerate(names)}
    for port in cover.interface.ports if cover.interface else ():
        for word in port.word_names if elements_in(port) else ():
            bits = [positions.get(f"{word}[{index}]", -1) for index in reversed(port.indices)]
            for suffix, low, span, signed in elements_in(port) if -1 not in bits else ():
                own = dict(zip(reversed(indices_of(span)), bits[low:], strict=False))
                found[word + suffix] = Part(word, own, signed)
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
