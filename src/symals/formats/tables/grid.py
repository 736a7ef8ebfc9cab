"""Find the header and the rows of a table in CSV, TSV or Logisim's text."""

import re
from itertools import islice
from typing import NamedTuple

from symals.errors import FormatError
from symals.formats.rows import DELIMITERS, Row, read_rows
from symals.model import limits

_VALUE = re.compile(
    r"-?[\dA-Fa-fXx?_-]+|-?\d{1,3}([.,]\d{3})+|[01]([.,]0+)?(e\+0+)?|true|false", re.IGNORECASE
)
_SURELY_A_VALUE = re.compile(r"-?\d.*|[-?]+|true|false", re.IGNORECASE)
_BITS = re.compile(r"[-01?xX_]*[-01?][-01?xX_]*|true|false", re.IGNORECASE)
_DEFAULTS = ("default", "else", "other", "others", "otherwise")
# The header is among so many first lines.
_HEAD_LINES = 100


class Grid(NamedTuple):
    header: Row
    rows: list[Row]
    is_logisim: bool


def looks_like_table(text: str) -> bool:
    """Whether it has a header of names, and a mark between inputs and outputs or a delimiter."""
    found = _layout(text)
    return found is not None and (found[0] is not None or "|" in found[1].cells)


def parse_grid(text: str, source: str) -> Grid:
    if (layout := _layout(text)) is None:
        raise FormatError(
            source,
            1,
            "not a truth table: it needs a header of names, and rows of 0, 1 and x under it",
        )
    delimiter, header = layout
    if text.count("\n") > 2 * limits.MAX_CUBES:
        raise FormatError(source, header.line, f"past the limit of {limits.MAX_CUBES:,} cubes")
    rows = [
        row
        for row in read_rows(text, delimiter, named_width(header))
        if row.line > header.line and row.cells != header.cells
    ]
    if len(rows) > limits.MAX_CUBES:
        raise FormatError(source, rows[-1].line, f"past the limit of {limits.MAX_CUBES:,} cubes")
    return Grid(header, rows, is_logisim=delimiter is None)


def named_width(header: Row) -> int:
    return max(position for position, title in enumerate(header.cells) if title) + 1


def _layout(text: str) -> tuple[str | None, Row] | None:
    """The delimiter that gives the most columns, and the row above the first row of values."""
    found = []
    for delimiter in DELIMITERS:
        header = None
        for row in islice(read_rows(text, delimiter), _HEAD_LINES):
            if _has_values(row):
                if header is not None:
                    found.append((sum(map(bool, row.cells)), delimiter, header))
                break
            if sum(map(bool, row.cells)) > 1 and not is_default(row):
                header = row
    return max(found, key=lambda layout: layout[0])[1:] if found else None


def is_default(row: Row) -> bool:
    """Whether it says that it is for the vectors in no other row."""
    return next(filter(None, row.cells)).lower().rstrip(":") in _DEFAULTS


def _has_values(row: Row) -> bool:
    """Mostly values, or else some bits beside columns of text."""
    cells = [cell for cell in row.cells if cell not in ("", "|")]
    values = [cell for cell in cells if _VALUE.fullmatch(cell)]
    is_mostly_values = len(values) >= max(2, len(cells) * 2 // 3)
    return (is_mostly_values and any(map(_SURELY_A_VALUE.fullmatch, values))) or (
        sum(1 for cell in values if _BITS.fullmatch(cell)) >= 2
    )
