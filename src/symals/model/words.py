"""Outputs read as a number."""

import re
import warnings
from collections.abc import Sequence

import attrs

from symals.errors import SymalsWarning

_BUS_BIT = re.compile(r"(.*)(?:\[(-?\d{1,9})\]|<(\d{1,9})>|\((\d{1,9})\))")


@attrs.frozen
class OutputWord:
    outputs: tuple[int, ...]
    """The least significant first."""
    signed: bool = False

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


def bus_bit(name: str) -> tuple[str, int] | None:
    """The bus and the index in a name such as `p[3]`."""
    match = _BUS_BIT.fullmatch(name)
    return match and (match[1], int(match[2] or match[3] or match[4]))


def warn_of_contradiction(names: Sequence[str]) -> None:
    """`names` are those of a word's bits, least significant first."""
    latest: dict[str, tuple[int, str]] = {}
    for name in names:
        if (bit := bus_bit(name)) is None:
            continue
        bus, index = bit
        if bus in latest and index < latest[bus][0]:
            message = (
                f"bit_order (--bit-order) makes {name} more significant than {latest[bus][1]}, "
                "against their names; distances follow the order given"
            )
            warnings.warn(message, SymalsWarning, stacklevel=2)
            return
        latest[bus] = index, name
