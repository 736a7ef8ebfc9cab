"""A trace that names no port: a whole vector a line, or one field for each bit or port."""

import re
from collections.abc import Iterator
from functools import lru_cache

from symals.errors import FormatError
from symals.formats.rows import Row, is_blank
from symals.formats.text import excerpt, listed, numbered_lines, warn
from symals.formats.traces.by_name import COUNT_HINT
from symals.formats.traces.header import Head, Ports, fields, is_count_name
from symals.formats.traces.notation import RADIX_HINT, CellError, Reading, read_column
from symals.formats.traces.settings import ParsedTrace, TraceSettings
from symals.formats.traces.tally import Column, Tally, count_of

_BITS = frozenset("01xXzZ")
# Most lines of a long trace repeat.
_REMEMBERED_LINES = 1 << 16


def starts_with_vector(found: list[str], inputs: int) -> bool:
    """Whether a row's fields are all bits or 0x hex, and at most a count."""
    first, *rest = _joined(found, inputs)
    is_vector = re.fullmatch(rf"(0[bB])?[01xXzZ]{{{inputs}}}|0[xX]\w+", first.replace("_", ""))
    return bool(is_vector) and len(rest) <= 1 and None not in map(count_of, rest)


def _joined(found: list[str], inputs: int) -> list[str]:
    found = [
        field.strip("'") if field.endswith("'") or field[1:2].isdigit() else field
        for field in found
    ]
    if len(found) >= inputs > 1 and _BITS.issuperset(found[:inputs]):
        # A second bit that is x must not pass for the x of 0x.
        return ["".join(found[:inputs]).lower().replace("x", "z"), *found[inputs:]]
    return found


class UnnamedColumns:
    def __init__(self, text: str, source: str, ports: Ports, head: Head) -> None:
        self._text, self._source, self._ports, self._head = text, source, ports, head

    def read(self, first: list[str], settings: TraceSettings) -> ParsedTrace:
        """`first` has the fields of the first row."""
        inputs, columns = self._ports.count, self._columns(first)
        is_whole = len(columns) == 1
        tally = Tally(lambda: self._rows(len(columns)), self._source, self._ports)
        if is_whole:
            readings = [self._vectors(tally, settings.radix)]
        else:
            readings = tally.readings(columns, settings.radix)
        if 1 < len(columns) < inputs or (self._head.header and len(first) > 2):
            order = listed(list(self._ports.inputs.ports))
            cause = f"no header names the inputs; the columns are taken in their order: {order}"
            warn(self._source, self._head.first, cause)
        is_counted = self._is_counted(tally, settings.count)
        return tally.trace(columns, readings, is_counted=is_counted)._replace(
            has_numbers=is_whole
            and any(
                readings[0].notation not in ("bits", "binary") or cell[:2] in ("0x", "0X")
                for cell in readings[0].values
            ),
        )

    def _columns(self, first: list[str]) -> list[Column]:
        ports = self._ports
        by_bit = [Column(name, [k]) for k, name in enumerate(ports.inputs.names)]
        by_port = [Column(*port) for port in ports.inputs.ports.items()]
        if not starts_with_vector(first, ports.count):
            for columns in (by_bit, by_port):
                # Two fields may as well be a whole vector and its count.
                if len(first) - len(columns) in (0, 1) and (
                    len(first) > 2 or _fits(first[0], len(columns[0].inputs))
                ):
                    return columns
        return [Column("the vector", list(range(ports.count)))]

    def _rows(self, columns: int) -> Iterator[Row]:
        inputs = self._ports.count

        @lru_cache(maxsize=_REMEMBERED_LINES)
        def cells_of(line: str) -> list[str]:
            found = [] if is_blank(line) else fields(line)
            found = _joined(found, inputs) if columns == 1 else found
            return [*found, ""] if len(found) == columns else found

        for number, line in numbered_lines(self._text):
            if number >= self._head.first and (cells := cells_of(line)):
                if len(cells) != columns + 1:
                    what = f"one vector of {inputs} inputs" if columns == 1 else f"{columns} values"
                    cause = f"expected {what} and a whole count, not {excerpt(line)}"
                    raise FormatError(self._source, number, cause)
                yield Row(number, cells)

    def _vectors(self, tally: Tally, radix: str | None) -> Reading:
        """Too few bits, or 0x in some rows only, are likelier a fault than another radix."""
        inputs, cells = self._ports.count, tally.cells(0)
        try:
            reading = read_column(cells, inputs, radix)
            is_bits = all(re.fullmatch("0[xX].*|(0[bB])?[01_]+", cell) for cell in reading.values)
            if radix is None and reading.notation != "bits" and is_bits:
                plain = (cell for cell in reading.values if cell[:2] not in ("0x", "0X"))
                cell = next(cell for cell in plain if _length(cell) != inputs)
                raise CellError(cell, f"has {_length(cell)} bits for {inputs} inputs")
        except CellError as fault:
            raise tally.error(0, fault.cell, _why_no_vector(fault.cell, inputs)) from None
        return reading

    def _is_counted(self, tally: Tally, wanted: str | None) -> bool:
        header = self._head.header
        title = next(filter(None, reversed(header.cells)), "") if header else ""
        if wanted is not None and wanted != "none" and wanted.casefold() != title.casefold():
            cause = f"trace_count (--trace-count): no last column is named {excerpt(wanted)}"
            raise FormatError(self._source, header and header.line, cause)
        is_titled = header is not None and len(header.cells) > 1 and any(tally.cells(-1))
        if wanted is None and header and is_titled and not is_count_name(title):
            cause = f"the last column, {excerpt(title)}, is the count; {COUNT_HINT}"
            warn(self._source, header.line, cause)
        return wanted != "none"


def _fits(cell: str, width: int) -> bool:
    try:
        read_column([cell], width, None)
    except CellError:
        return False
    return True


def _length(cell: str) -> int:
    return len(re.sub("^0[bB]|_", "", cell))


def _why_no_vector(cell: str, inputs: int) -> str:
    if re.fullmatch("(0[bB])?[01_]+", cell):
        return f"{excerpt(cell)} has {_length(cell)} bits for {inputs} inputs; or {RADIX_HINT}"
    if re.fullmatch("0[xX][0-9a-fA-F]+", cell):
        return f"{excerpt(cell)} has {int(cell, 16).bit_length()} bits for {inputs} inputs"
    return f"{excerpt(cell)} is not a vector of {inputs} inputs in the notation of the other rows"
