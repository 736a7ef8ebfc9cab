"""A trace whose header says what each column holds."""

from collections.abc import Iterator

from symals.errors import FormatError
from symals.formats.rows import Row, read_rows
from symals.formats.text import excerpt, listed, warn
from symals.formats.traces.header import (
    Ports,
    is_bus_title,
    is_capture,
    is_count_name,
    is_radix_row,
    is_time_name,
    is_vector_name,
)
from symals.formats.traces.settings import ParsedTrace, TraceSettings
from symals.formats.traces.tally import Column, Tally, count_of

COUNT_HINT = "give trace_count (--trace-count) as a column's name, or as none"
_CAPTURE_RADICES = {
    "binary": "binary",
    "octal": "octal",
    "hex": "hex",
    "unsigned": "decimal",
    "signed": "decimal",
}


class NamedColumns:
    def __init__(
        self, text: str, source: str, ports: Ports, header: Row, delimiter: str | None
    ) -> None:
        self._text, self._source, self._ports = text, source, ports
        self._line, self._delimiter = header.line, delimiter
        self._titles = list(header.cells)
        while not self._titles[-1]:
            self._titles.pop()
        self._columns = self._input_columns()
        self._bits = 0
        """How many leading columns are one bit each, and so may be written as one field."""
        while self._bits in self._columns and len(self._columns[self._bits].inputs) == 1:
            self._bits += 1

    def read(self, settings: TraceSettings, radices: Row | None) -> ParsedTrace:
        count = self._count_column(settings.count)
        tally = Tally(lambda: self._rows(count), self._source, self._ports)
        self._drop_repeated_header(tally)
        is_counted = count is not None and self._is_counted(count, tally, settings.count)
        ignored = [
            title or f"column {position + 1}"
            for position, title in enumerate(self._titles)
            if position not in self._columns
            and not (is_counted and position == count)
            and title != "|"
            and not (settings.count == "none" and position == len(self._titles) - 1)
        ]
        if ignored:
            warn(self._source, self._line, f"ignored, as no input: {listed(ignored)}")
        columns = [
            column._replace(radix=self._radix(radices, position)) if radices else column
            for position, column in self._columns.items()
        ]
        readings = tally.readings(columns, settings.radix)
        is_whole = len(columns) == 1 and self._ports.input(columns[0].title) is None
        return tally.trace(columns, readings, is_counted=is_counted)._replace(
            has_numbers=is_whole and any(len(cell) != self._ports.count for cell in tally.cells(0)),
        )

    def _radix(self, radices: Row, position: int) -> str:
        name = radices.cells[position] if position < len(radices.cells) else ""
        if name not in _CAPTURE_RADICES:
            cause = f"{excerpt(self._titles[position])} is in the radix {excerpt(name)}"
            raise self._error(
                f"{cause}; export it as one of {', '.join(_CAPTURE_RADICES)}", radices.line
            )
        return _CAPTURE_RADICES[name]

    def _error(self, cause: str, line: int | None = None) -> FormatError:
        return FormatError(self._source, line or self._line, cause)

    def _input_columns(self) -> dict[int, Column]:
        ports, columns, titles = self._ports, {}, dict[int, str]()
        for position, title in enumerate(self._titles):
            if (inputs := ports.input(title)) is not None:
                columns[position] = Column(title, inputs)
                for k in inputs:
                    if k in titles:
                        twice = listed([titles[k], title])
                        raise self._error(f"two columns hold {ports.inputs.names[k]!r}: {twice}")
                    titles[k] = title
        missing = [
            name
            for k, name in enumerate(ports.inputs.names)
            if k not in titles and k not in ports.free
        ]
        if columns and not missing:
            return columns
        vectors = [k for k, title in enumerate(self._titles) if is_vector_name(title)]
        if not columns and len(vectors) == 1:
            return {vectors[0]: Column(self._titles[vectors[0]], list(range(ports.count)))}
        if (in_order := self._by_position(columns)) is None:
            raise self._error(f"the header has no column for the input {listed(missing)}")
        cause = f"no column is named {listed(missing)}; the columns are taken in the inputs' order"
        warn(self._source, self._line, cause)
        return in_order

    def _by_position(self, named: dict[int, Column]) -> dict[int, Column] | None:
        """If the columns are as many as the inputs, and no name speaks against that."""
        ports = self._ports
        free = [
            k
            for k, title in enumerate(self._titles)
            if k in named or not (ports.is_output(title) or is_count_name(title) or not title)
        ]
        free = [k for k in free if k in named or not is_time_name(self._titles[k])]
        layouts = [[[k] for k in range(ports.count)], list(ports.inputs.ports.values())]
        for layout in [*layouts, [list(range(ports.count))]]:
            columns = {
                k: Column(self._titles[k], inputs) for k, inputs in zip(free, layout, strict=False)
            }
            if len(free) - len(layout) in (0, 1) and all(
                columns.get(k) == column for k, column in named.items()
            ):
                return columns
        return None

    def _count_column(self, wanted: str | None) -> int | None:
        """The column that may be the count. One beyond the header stands for one with no name."""
        titles = self._titles
        others = [
            k
            for k, title in enumerate(titles)
            if k not in self._columns and not self._ports.is_output(title)
        ]
        if wanted == "none":
            return None
        if wanted is not None:
            found = [k for k in others if titles[k] == wanted]
            found = found or [k for k in others if titles[k].casefold() == wanted.casefold()]
            if len(found) != 1:
                cause = f"trace_count (--trace-count): {excerpt(wanted)} must name one column"
                raise self._error(f"{cause} that is no port; the header has {listed(titles)}")
            return found[0]
        if is_capture(titles):
            return None
        others = [k for k in others if not is_bus_title(titles[k])]
        named = [k for k in others if is_count_name(titles[k])]
        if len(named) > 1:
            raise self._error(f"{listed([titles[k] for k in named])} may be counts; {COUNT_HINT}")
        if named:
            return named[0]
        return len(titles) - 1 if len(titles) - 1 in others else len(titles)

    def _is_counted(self, position: int, tally: Tally, wanted: str | None) -> bool:
        title, cells = [*self._titles, ""][position], tally.cells(-1)
        if wanted is not None or is_count_name(title):
            return True
        if not any(cells) or (title and None in map(count_of, cells)):
            return False
        name = excerpt(title) if title else "which has no name"
        warn(self._source, self._line, f"the last column, {name}, is the count; {COUNT_HINT}")
        return True

    def _rows(self, count: int | None) -> Iterator[Row]:
        width, needed = len(self._titles), max(self._columns, default=-1) + 1
        # Where the last column is free text, it may hold the delimiter.
        has_room = needed < width and count != width
        for line, cells in read_rows(self._text, self._delimiter, width):
            if line <= self._line or (not cells[0].isdigit() and is_radix_row(cells)):
                continue
            if self._delimiter is None:
                cells = [cell for cell in cells if cell != "|"]
            if len(cells[0]) == self._bits > 1 and not cells[0].strip("01xzXZ"):
                cells = [*cells[0], *cells[1:]] if len(cells) <= width - self._bits + 2 else cells
            if len(cells) < needed or (not has_room and any(cells[width + 1 :])):
                raise self._error(f"{len(cells)} cells where the header has {width}", line)
            last = "" if count is None or count >= len(cells) else cells[count]
            yield Row(line, [*map(cells.__getitem__, self._columns), last])

    def _drop_repeated_header(self, tally: Tally) -> None:
        """Joined files repeat it. But among hex values, `a,b` is a row like any other."""
        titles = tuple(column.title for column in self._columns.values())
        repeated = [cells for cells in tally.repeats if cells[:-1] == titles]
        if not repeated:
            return
        others = (cell for cells in tally.repeats if cells not in repeated for cell in cells[:-1])
        is_hex = all(not title.strip("0123456789abcdefABCDEF") for title in titles)
        if not (is_hex and any(cell.isalnum() and not cell.isdigit() for cell in others)):
            for cells in repeated:
                del tally.repeats[cells]
