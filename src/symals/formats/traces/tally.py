"""Rows of cells to weighted vectors, once it is known what each column holds."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from symals.errors import FormatError
from symals.formats.numbers import thousands_doubt, whole_decimal
from symals.formats.rows import Row
from symals.formats.text import excerpt, warn
from symals.formats.traces.header import Ports
from symals.formats.traces.notation import RADIX_HINT, CellError, Reading, read_column
from symals.formats.traces.settings import ParsedTrace


class Column(NamedTuple):
    title: str
    inputs: list[int]
    """Their positions, the highest bit first."""
    radix: str | None = None
    """Its notation, if the file states that."""


def count_of(cell: str) -> int | None:
    """An empty cell counts once."""
    count = whole_decimal(cell.replace("_", "")) if cell and "," not in cell else None
    return 1 if not cell else None if count is None or count < 0 else count


def placer(positions: Sequence[int], inputs: int) -> Callable[[int], int]:
    """Moves the bits of a port's value to their places in a vector."""
    shifts = [inputs - 1 - position for position in reversed(positions)]
    if shifts == list(range(shifts[0], shifts[0] + len(shifts))):
        return lambda value: value << shifts[0]
    return lambda value: sum((value >> k & 1) << shift for k, shift in enumerate(shifts))


class Tally:
    def __init__(self, rows: Callable[[], Iterator[Row]], source: str, ports: Ports) -> None:
        """Each row has a cell for each column, and last its count."""
        self._rows, self._source, self._ports = rows, source, ports
        known: dict[tuple[str, ...], tuple[str, ...]] = {}
        self._order = [known.setdefault(own := tuple(row.cells), own) for row in rows()]
        self.repeats = Counter(self._order)

    def cells(self, position: int) -> list[str]:
        return list(dict.fromkeys(cells[position] for cells in self.repeats))

    def error(self, position: int, cell: str, cause: str) -> FormatError:
        line = next(row.line for row in self._rows() if row.cells[position] == cell)
        return FormatError(self._source, line, cause)

    def read(self, position: int, column: Column, radix: str | None) -> Reading:
        self._check_thousands(position, column.title, 1 << len(column.inputs))
        try:
            return read_column(self.cells(position), len(column.inputs), column.radix or radix)
        except CellError as fault:
            cause = f"under {excerpt(column.title)}, {fault}"
            raise self.error(position, fault.cell, cause) from None

    def _check_thousands(self, position: int, title: str, limit: float) -> None:
        if doubt := thousands_doubt(self.cells(position), limit):
            said = self.error(position, doubt.cell, f"under {excerpt(title)}, {doubt}")
            if not doubt.is_uniform:
                raise said
            warn(said.source, said.line, said.cause)

    def trace(
        self, columns: Sequence[Column], readings: Sequence[Reading], *, is_counted: bool
    ) -> ParsedTrace:
        inputs, placed, unknown = self._ports.count, [], False
        for position, (column, reading) in enumerate(zip(columns, readings, strict=True)):
            place = placer(column.inputs, inputs)
            placed.append({cell: place(value) for cell, value in reading.values.items()})
            if self._ports.is_run and (lacking := set(self.cells(position)) - placed[-1].keys()):
                placed[-1] |= dict.fromkeys(lacking, 0)
                unknown = True
            if reading.rival is not None:
                cause = f"{excerpt(column.title)} is read as {reading.notation}, but may be"
                warn(self._source, None, f"{cause} {reading.rival}; {RADIX_HINT}")
        if unknown:
            warn(self._source, None, "a value with an x or a z is taken as 0")
        if is_counted:
            self._check_thousands(-1, "the count", math.inf)
        counts = {cell: count_of(cell) if is_counted else 1 for cell in self.cells(-1)}
        weights, skipped = Counter[int](), 0
        vectors: dict[tuple[str, ...], int] = {}
        for cells, times in self.repeats.items():
            if (count := counts[cells[-1]]) is None:
                raise self.error(-1, cells[-1], f"{excerpt(cells[-1])} is no whole count")
            try:
                vectors[cells] = vector = sum(map(dict.__getitem__, placed, cells))
                weights[vector] += count * times
            except KeyError:
                skipped += times
        if skipped:
            rows = self.repeats.total()
            warn(self._source, None, f"{skipped:,} of {rows:,} rows have an x or a z: skipped")

        def in_order() -> Iterator[tuple[int, int]]:
            return ((vectors[k], counts[k[-1]] or 0) for k in self._order if k in vectors)

        return ParsedTrace(weights, in_order)

    def readings(self, columns: Sequence[Column], radix: str | None) -> list[Reading]:
        """One script wrote all columns, so one that can only be hex speaks for the doubtful."""
        found = [self.read(k, column, radix) for k, column in enumerate(columns)]
        if any(reading.notation == "hex" for reading in found):
            for k, reading in enumerate(found):
                if reading.rival == "hex":
                    found[k] = self.read(k, columns[k], "hex")._replace(rival=reading.notation)
        return found
