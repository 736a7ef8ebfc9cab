"""Make rows into cells that a device can hold. What all families share is here."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence

from symals.model.builder import TRUE
from symals.model.devices import Cell
from symals.model.luts import FULL, VARIABLES, applied
from symals.multi_level.fpga.rows import Row, Rows


def table_over(row: Row, wires: Sequence[int], pins: Sequence[int], size: int) -> int:
    """A row's table for a LUT with these pins. `wires` are the row's own, which may be inverted."""
    variables = {pin >> 1: own for pin, own in zip(pins, VARIABLES, strict=False)} | {0: 0}
    return applied(row.table, [variables[k >> 1] ^ FULL * (k & 1) for k in wires]) % (
        1 << (1 << size)
    )


class Packer(ABC):
    """Wires of rows are *old*, and those of cells are *new*. No new wire is inverted, so a LUT is
    made in the polarity that a carry or an output needs, and an inverter where that cannot be."""

    def __init__(self, rows: Rows) -> None:
        self.rows = dict(enumerate(rows.rows, rows.inputs + 1))
        self._old_ends, self._count = rows.ends, rows.inputs
        self._new = {wire: wire for wire in (TRUE, *range(0, 2 * rows.inputs + 2, 2))}
        self.cells: list[Cell] = []
        self.sharing: dict[int, int] = {}
        """The LUTs that are bound to a stage, each with how many halves of a cell it costs."""
        self._plan()

    @abstractmethod
    def _plan(self) -> None:
        """Decide what shares a cell."""

    @abstractmethod
    def _add(self, node: int, row: Row, is_inverted: bool) -> int:
        """Returns its new wire. Only a LUT is asked for inverted, but a carry may come so."""

    @abstractmethod
    def _add_lut(self, row: Row, wires: Sequence[int]) -> int: ...

    @abstractmethod
    def size(self, stored: Sequence[int], ends: Sequence[int]) -> int:
        """Once packed. `stored` has the new wire that each register loads."""

    def _finish(self) -> None:  # noqa: B027
        """Add the cells that hold several nodes."""

    def _demands(self, node: int) -> tuple[Sequence[int], Sequence[int]]:
        """The wires that a row needs just as they are, and those that it takes either way."""
        row = self.rows[node]
        return (row.wires, ()) if row.code else ((), row.wires)

    def pack(self) -> list[int]:
        """Returns the new ends."""
        demands: dict[int, set[int]] = defaultdict(set)
        for wire in self._old_ends:
            demands[wire >> 1].add(wire & 1)
        for node in (k for k in reversed(self.rows) if k in demands):
            exact, either = self._demands(node)
            for wire in [*exact, *either]:
                demands[wire >> 1].update([wire & 1] if wire in exact else ())
        for node in sorted(demands.keys() & self.rows.keys()):
            is_inverted = demands[node] == {1} and not self.rows[node].code
            wire = self._add(node, self.rows[node], is_inverted)
            self._new[2 * node + is_inverted] = wire & ~1
            if wire & 1:
                self._new[2 * node + 1] = self._new.pop(2 * node)
        ends = list(map(self._end, self._old_ends))
        self._finish()
        return ends

    def _end(self, old: int) -> int:
        return self._exactly(old)

    def _fresh(self) -> int:
        self._count += 1
        return 2 * self._count

    def _either(self, old: int) -> int:
        """It may be inverted."""
        return self._new[old] if old in self._new else self._new[old ^ 1] ^ 1

    def _exactly(self, old: int) -> int:
        if old not in self._new:
            self._new[old] = self._add_lut(Row((), 0b01), [self._new[old ^ 1]])
        return self._new[old]

    def _add_plain(self, row: Row, is_inverted: bool) -> int:
        return self._add_lut(inverted_if(row, is_inverted), list(map(self._either, row.wires)))


def inverted_if(row: Row, is_inverted: bool) -> Row:
    return row._replace(table=row.table ^ (1 << (1 << len(row.wires))) - 1) if is_inverted else row


def pins_for(wires: Sequence[int]) -> list[int]:
    return list(dict.fromkeys(wire & ~1 for wire in wires if wire > TRUE))
