"""A library of standard cells, and a design as some of those cells."""

from typing import NamedTuple

import attrs

CLOCK, INVERTED_CLOCK = "clock", "inverted_clock"


@attrs.frozen
class Library:
    text: bytes = attrs.field(repr=False)
    """In the Liberty format, which only ABC and Yosys read."""
    source: str = attrs.field(eq=False)


class Instance(NamedTuple):
    """A net is `i` or `o` and the position of an input or an output, `0`, `1`, a clock as named
    above, or else an inner one."""

    kind: str
    pins: tuple[tuple[str, str], ...]


class Cells(NamedTuple):
    instances: tuple[Instance, ...]
    joins: tuple[tuple[str, str], ...]
    """Each net that is simply another, with that one."""
