"""Lines of text as rows of cells, as spreadsheets, scripts and people write them."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from symals.formats.text import is_comment

DELIMITERS = (",", ";", "\t", None)
"""None is white space."""

_RULE = re.compile(r"[-~=+*_| \t]*[~=*_][-~=+*_| \t]*|\|?-{3,}[-+|]*")
# Most rows of a long file are like this, and need no closer look.
_PLAIN = re.compile(r"-?[0-9][-0-9a-zA-Z,]*")
_REMARK = re.compile(r"//|;|(?<=\s)#")


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_blank(line: str) -> bool:
    """Whether a stripped line is empty, a comment, or a rule under a header."""
    start = line.removeprefix('"')
    return not line or is_comment(start) or start.startswith("//") or bool(_RULE.fullmatch(line))


def read_rows(text: str, delimiter: str | None, columns: int = 0) -> Iterator[Row]:
    """The rows that have a cell, without their remarks.

    Within the first `columns` cells but the last, what looks like a remark is the cell's text.
    """
    for number, record in _records(text, delimiter):
        if delimiter is not None and _PLAIN.fullmatch(record):
            yield Row(number, record.split(delimiter))
        elif not is_blank(record.strip()) and any(cells := split_cells(record, delimiter, columns)):
            yield Row(number, cells)


def _records(text: str, delimiter: str | None) -> Iterator[tuple[int, str]]:
    """Lines, but for those that a quoted cell joins."""
    pattern = r"^.*"
    if delimiter is not None and '"' in text:
        quoted = rf' *"(?:[^"]|"")*+" *(?=[{delimiter}\n]|\Z)'
        cell = rf"(?:{quoted}|[^{delimiter}\n]*+)"
        pattern = rf"^(?:[ \t]*(?:#|//).*|{cell}(?:{delimiter}{cell})*+)"
    number = 1
    for match in re.finditer(pattern, text, re.MULTILINE):
        yield number, match[0]
        number += 1 + match[0].count("\n")


def split_cells(record: str, delimiter: str | None, columns: int = 0) -> list[str]:
    if delimiter is None:
        cells = _REMARK.split(re.split(r"(?<=\S)\s*#", record)[0])[0].replace("|", " | ").split()
    elif '"' not in record:
        cells = record.split(delimiter)
    else:
        try:
            cells = next(csv.reader([record], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [record]
    if delimiter is not None and ("/" in record or "#" in record or ";" in record):
        for position in range(max(columns - 1, 0), len(cells)):
            is_extra = position >= columns > 0 and is_comment(cells[position].strip())
            if is_extra or _REMARK.search(cells[position].lstrip()):
                cells[position:] = ["" if is_extra else _REMARK.split(cells[position].lstrip())[0]]
                break
    # Spreadsheets keep leading zeros by '0011 or ="0011".
    return [_unquoted(cell.strip()) for cell in cells]


def _unquoted(cell: str) -> str:
    if cell[:1] not in "='\"" or re.match("'[sS]?[bodhBODH].", cell):
        return cell
    return cell.removeprefix("=").strip("'\"")
