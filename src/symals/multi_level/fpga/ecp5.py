"""The ECP5: LUTs of four inputs, and `CCU2C`, which is two stages with their LUTs."""

from collections.abc import Sequence
from itertools import permutations

from symals.model.builder import FALSE, TRUE
from symals.model.devices import Cell
from symals.multi_level.fpga.packing import inverted_if, pins_for, table_over
from symals.multi_level.fpga.rows import WIRE, Row
from symals.multi_level.fpga.selects import SelectPacker, Stage

# nextpnr takes a site to drive each constant.
_FOR_CONSTANTS = 2


class Ecp5Packer(SelectPacker):
    """A stage is a site. Its data is its own table where its last two pins are 0."""

    def _plan(self) -> None:
        super()._plan()
        self._sites = {stage: self._site(stage) for stage in dict.fromkeys(self._stages.values())}
        inside = (k for own in self._sites.values() for k in own[2])
        self.sharing = dict.fromkeys(inside, 0)
        self._continued: set[int] = set()

    def _carry_in(self, wire: int) -> int:
        """nextpnr follows a carry into one cell only, so a second must get it through a LUT."""
        if wire in self._continued:
            return self._add_lut(Row((), WIRE), [wire])
        if wire in self._carries:
            self._continued.add(wire)
        return wire

    def _site(self, stage: Stage) -> tuple[list[int], int, list[int]]:
        """Its old pins, its table, and the LUTs that it takes in."""

        def opened(wire: int, is_taken: bool) -> Row:
            row = self.rows.get(wire >> 1)
            is_lut = is_taken and row is not None and not row.code
            return inverted_if(row, bool(wire & 1)) if row and is_lut else Row((wire,), WIRE)

        for takes in (True, True), (True, False), (False, False):
            wires = stage.select, stage.data or FALSE
            select, data = rows = list(map(opened, wires, takes))
            if site := _fitted(select, data):
                taken = (k >> 1 for k, row in zip(wires, rows, strict=True) if row.wires != (k,))
                return *site, list(taken)
        raise AssertionError("two wires fit any site")

    def _demands(self, node: int) -> tuple[Sequence[int], Sequence[int]]:
        if node not in self._stages:
            return super()._demands(node)
        stage = self._stages[node]
        pins = self._sites[stage][0]
        return [stage.entering, *(k for k in pins if k >> 1 < node)], ()

    def _add_lut(self, row: Row, wires: Sequence[int]) -> int:
        pins = [*pins_for(wires), FALSE, FALSE, FALSE][:4]
        table, pins = table_over(row, wires, pins, 4), [*pins, self._fresh()]
        self.cells.append(Cell("LUT4", (table,), tuple(zip("ABCDZ", zip(pins), strict=True))))
        return pins[-1]

    def _finish(self) -> None:
        """No wire leaves the middle of a cell, so a carry that others read ends its cell."""
        chains = list(self._chains())
        read = {wire for cell in self.cells for _, own in cell.pins[:-1] for wire in own}
        read.update(map(self._exactly, [*self._old_ends, *(own[0].entering for own in chains)]))
        read.update(self._new.get(pin) for pins, _, _ in self._sites.values() for pin in pins)
        for chain in chains:
            while chain:
                count = 1 if chain[0].carry in read else 2
                self.cells.append(self._ccu2c(chain[:count]))
                del chain[:count]

    def _ccu2c(self, stages: list[Stage]) -> Cell:
        pins: dict[str, int | None] = {"CIN": stages[0].carry_in}
        tables = []
        for half, stage in enumerate([*stages, None][:2]):
            old, table, _ = self._sites[stage] if stage else ([FALSE] * 4, 0xFFFF, [])
            # A pin that only the data reads is missing if the carry is not used.
            pins |= {
                f"{pin}{half}": self._new.get(k, FALSE) for pin, k in zip("ABCD", old, strict=True)
            }
            pins |= {f"S{half}": stage.total if stage else None}
            tables.append(table)
        pins["COUT"] = stages[-1].carry
        if len(stages) == 2:
            pins["_middle"] = stages[0].carry
        return Cell("CCU2C", tuple(tables), tuple((name, (own,)) for name, own in pins.items()))

    def size(self, stored: Sequence[int], ends: Sequence[int]) -> int:
        """nextpnr takes a cell at each end of a chain, and one to bring out a carry on its way."""
        chains = [dict(cell.pins) for cell in self.cells if cell.kind == "CCU2C"]
        carries = {own["COUT"][0] for own in chains} - {None}
        firsts = sum(own["CIN"][0] not in carries for own in chains)
        inputs = (
            own[0]
            for k in self.cells
            for pin, own in k.pins
            if pin.rstrip("01") in ("A", "B", "C", "D")
        )
        onward = carries.intersection(own["CIN"][0] for own in chains)
        leaving = len(onward.intersection([*ends, *inputs]))
        return sum(len(k.tables) for k in self.cells) + 4 * firsts + 2 * leaving + _FOR_CONSTANTS


def _fitted(select: Row, data: Row) -> tuple[list[int], int] | None:
    """The pins and the table of a site for both. A last pin of 1 sets half of the table free."""
    every = pins_for([*data.wires, *select.wires])
    for pins in permutations([*every, TRUE, TRUE, TRUE, TRUE][:4]) if len(every) <= 4 else ():
        table, wanted = (table_over(row, row.wires, pins, 4) for row in (select, data))
        reached = 0xFFFF
        if pins[3] == TRUE:
            table, reached = table & 0xFF00 | wanted & 0xFF, 0xFF00
        if not (wanted ^ (table & 0xF) * 0x1111) & ~table & reached:
            return list(pins), table
    return None
