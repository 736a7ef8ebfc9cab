"""Read a truth table or a decoder sheet as people and spreadsheets write it."""

import re

import attrs

from symals.errors import ArgumentError, FormatError
from symals.formats.hints import Hints
from symals.formats.rows import Row
from symals.formats.tables.cells import CellError, column_bits, reading_doubt
from symals.formats.tables.columns import Column, Columns, cell_at
from symals.formats.tables.grid import Grid, is_default, parse_grid
from symals.formats.text import excerpt, warn
from symals.model import masks
from symals.model.builder import FALSE, Builder
from symals.model.circuit import (
    Circuit,
)
from symals.model.clash import find_clash
from symals.model.cover import Cover, Cube
from symals.model.source import Source

_PLANES = {mark: str.maketrans({other: "01"[other == mark] for other in "01-~"}) for mark in "10-"}


def parse_table(text: str, source: str, hints: Hints) -> Circuit | Source:
    return _Table(parse_grid(text, source), source).circuit(hints)


class _Table:
    def __init__(self, grid: Grid, source: str) -> None:
        self._grid, self._source = grid, source
        self._signed: set[str] = set()

    def circuit(self, hints: Hints) -> Circuit | Source:
        """A network, where one row takes vectors away from another."""
        columns = Columns(self._grid, self._source)
        inputs, outputs = columns.split(hints.input_columns, hints.output_columns)
        rows, default = self._rows(inputs, outputs)
        parts = list(map(masks.parse_inputs, self._bits(rows, inputs, blank=None)))
        values = self._bits(rows + default, outputs, blank="~")
        ports = self._ports(inputs, outputs)
        fallback = values.pop().replace("~", "0") if default else None
        on, off, free = self._planes(ports, rows, parts, values)
        cover = attrs.evolve(ports, cubes=on.cubes)
        if fallback is None and hints.unlisted == "free":
            return Circuit(cover, off=off)
        is_partial = sum(1 << ports.inputs - k.bit_count() for k in set(parts)) < 1 << ports.inputs
        is_told = fallback is not None or hints.unlisted is not None
        if is_partial and not is_told and any(not value.strip("0") for value in values):
            cause = "vectors in no row are taken as 0; give unlisted (--unlisted) as zero or free"
            warn(self._source, self._grid.header.line, cause)
        is_overlapped = free.cubes and (find_clash(on, free) or find_clash(off, free))
        if is_overlapped or (fallback or "").strip("0"):
            return _network(ports, (on, off, free), parts, fallback or "0" * ports.outputs)
        return Circuit(cover, free if free.cubes else None)

    def _error(self, cause: str, line: int | None = None) -> FormatError:
        return FormatError(self._source, line or self._grid.header.line, cause)

    def _cell_error(self, fault: CellError, title: str, row: Row) -> FormatError:
        return self._error(f"{excerpt(fault.cell)} under {excerpt(title)} {fault}", row.line)

    def _rows(self, inputs: list[Column], outputs: list[Column]) -> tuple[list[Row], list[Row]]:
        """The ordinary rows, and the default row if there is one."""
        rows, default = [], []
        for row in self._grid.rows:
            given = [cell_at(row, column.position) for column in inputs]
            if is_default(row) and not any(re.search("[0-9]", cell) for cell in given):
                default.append(self._aligned(row))
            elif any(given) or any(cell_at(row, column.position) for column in outputs):
                rows.append(row)
            else:
                warn(self._source, row.line, "a row with no input and no output is skipped")
        if len(default) > 1:
            raise self._error(f"line {default[0].line} is a default row too", default[1].line)
        return rows, default

    def _aligned(self, row: Row) -> Row:
        """Where white space parts the cells, those that a default row leaves empty are not seen."""
        header = self._grid.header.cells
        if not self._grid.is_logisim:
            return row
        if "|" in row.cells and "|" in header:
            return Row(row.line, [""] * (header.index("|") - row.cells.index("|")) + row.cells)
        return Row(row.line, [""] * (len(header) - len(row.cells)) + row.cells)

    def _ports(self, inputs: list[Column], outputs: list[Column]) -> Cover:
        input_names, output_names = (
            [name for column in side for name in column.names] for side in (inputs, outputs)
        )
        try:
            return Cover(
                len(input_names),
                len(output_names),
                input_names=input_names,
                output_names=output_names,
                signed_buses=self._signed,
            )
        except ArgumentError as error:
            raise self._error(str(error)) from None

    def _bits(self, rows: list[Row], columns: list[Column], blank: str | None) -> list[str]:
        """For each row. An empty cell has `blank` for each bit, if it may be empty."""
        by_column = []
        for position, _, names, _, _ in columns:
            cells = [cell_at(row, position) for row in rows]
            try:
                if blank is None and "" in cells:
                    raise CellError("", "is empty; write 0, 1 or x")
                values = list(dict.fromkeys(filter(None, cells)))
                bits = column_bits(values, len(names), is_logisim=self._grid.is_logisim)
                doubt = None if self._grid.is_logisim else reading_doubt(values, len(names))
            except CellError as fault:
                raise self._cell_error(fault, names[0], rows[cells.index(fault.cell)]) from None
            if doubt is not None:
                said = self._cell_error(doubt, names[0], rows[cells.index(doubt.cell)])
                warn(said.source, said.line, said.cause)
            if any(re.match(r"-\d", cell) and "-" not in value for cell, value in bits.items()):
                self._signed.add(names[0].rpartition("[")[0])
            bits[""] = (blank or "") * len(names)
            by_column.append([bits[cell] for cell in cells])
        return list(map("".join, zip(*by_column, strict=True))) if columns else [""] * len(rows)

    def _planes(
        self, ports: Cover, rows: list[Row], parts: list[int], values: list[str]
    ) -> list[Cover]:
        """The ON, OFF and free rows. The first two must not overlap."""
        planes = []
        for table in _PLANES.values():
            driven = (int(value[::-1].translate(table), 2) for value in values)
            planes.append(Cover(ports.inputs, ports.outputs, map(Cube, parts, driven)))
        if clash := find_clash(planes[0], planes[1]):
            earlier, later = sorted(rows[k].line for k in clash)
            cause = f"this row and the one on line {earlier} overlap, and differ in an output"
            raise self._error(cause, later)
        return [attrs.evolve(k, cubes=[cube for cube in k.cubes if cube.outputs]) for k in planes]


def _network(
    ports: Cover, planes: tuple[Cover, Cover, Cover], parts: list[int], fallback: str
) -> Source:
    """A 0 or a 1 wins over an x, and `fallback` has the outputs for the vectors in no row."""
    builder = Builder(ports.inputs)
    unlisted = builder.sum(map(builder.cube, parts)) ^ 1
    values, dont_cares = [], []
    for on, off, free, mark in zip(*map(builder.sums, planes), fallback, strict=True):
        values.append(builder.or_(on, unlisted if mark == "1" else FALSE))
        free = builder.product([free, on ^ 1, off ^ 1])
        dont_cares.append(builder.or_(free, unlisted if mark == "-" else FALSE))
    return Source(ports, builder.network(values, dont_cares), is_netlist=False)
