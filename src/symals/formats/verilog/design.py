"""A project as one text, with what Yosys's netlist of it will not tell."""

import re
from typing import NamedTuple

from symals.errors import FormatError
from symals.formats.text import listed
from symals.formats.verilog.keywords import KEYWORDS
from symals.model.interface import Interface

DESIGN_FILE = "design.sv"

CASEX = "symals_casex"
"""Yosys forgets that a case is a `casex`, unless it has this attribute."""
FULL_CASE = "full_case"
"""The attribute of a `case` or an `if` whose author promises that some branch is taken."""

SLANG_FLAGS = (
    "--threads=1",
    "--max-parse-depth=100000",
    "--max-generate-steps=10000000",
    "--max-constexpr-steps=100000000",
    # slang is stricter than the tools that most code was written for.
    "--allow-bare-value-param-assigment",
    "--allow-dup-initial-drivers",
    "--allow-genblk-reference",
    "--allow-hierarchical-const",
    "--allow-macro-trailing-space",
    "--allow-merging-ansi-ports",
    "--allow-multi-driven-locals",
    "--allow-self-determined-stream-concat",
    "--allow-use-before-declare",
    "--relax-enum-conversions",
    "--relax-string-conversions",
    "-Wno-empty-body",
    "-Wno-misplaced-trailing-separator",
    "-Wno-error=index-oob",
    "-Wno-error=range-oob",
    "-Wno-error=range-width-oob",
    "-Wno-error=redefinition",
)


def plain_top(name: str) -> str:
    """The name that the top module has in the text, and on a command line."""
    is_plain = re.fullmatch(r"[A-Za-z_]\w*", name, re.ASCII) and name not in KEYWORDS
    return name if is_plain else "symals_top"


class Place(NamedTuple):
    file: str
    line: int | None

    def error(self, cause: str) -> FormatError:
        return FormatError(self.file, self.line, cause)


class Variables(NamedTuple):
    """Each is named by its path below the top module."""

    two_state: set[str]
    """Those that hold 0 where others would hold x."""
    two_state_reads: set[str]
    """The places, as Yosys gives them, where a part of one is chosen by an index."""
    unassigned: set[str]
    largest_array: int
    """In bits."""


class Design(NamedTuple):
    top: str
    places: list[Place]
    """Where each line of the text came from. Place 0 stands for the project as a whole."""
    interface: Interface
    variables: Variables
    supplies: dict[str, str]
    """The level, "0" or "1", of each net of the top module that feeds power pins."""
    inner: dict[str, list[tuple[Place, Place]]]
    """The modules inside the top one, the outer ones first. Each has the first and the last line of
    itself and of all that it uses."""
    faults: dict[str, FormatError]
    """What to say if a `$readmem` of a file with this name, which does not exist, is run."""

    def place(self, mention: str) -> Place:
        """Of the first line of the text that a message or an attribute mentions."""
        line = re.search(rf"{DESIGN_FILE}:(\d+)", mention)
        return self.places[min(int(line[1]), len(self.places) - 1) if line else 0]

    def instead(self, mention: str = "") -> str:
        """Advice to add to a refusal: the inner modules that are free of the mentioned line."""
        place = self.place(mention) if mention else Place("", None)
        free = [
            name
            for name, spans in self.inner.items()
            if not any(place.line and first <= place <= last for first, last in spans)
        ]
        return f"; or give top (--top) as a module inside: {listed(free)}" if free else ""
