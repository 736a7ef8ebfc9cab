"""The iCE40. A logic cell is a LUT, a carry on two of that LUT's pins, and a register."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from symals.model.builder import FALSE, TRUE
from symals.model.devices import Cell
from symals.model.marks import CARRY
from symals.multi_level.fpga.packing import Packer, inverted_if, pins_for, table_over
from symals.multi_level.fpga.rows import WIRE, Row

# nextpnr takes a cell to drive each constant.
_FOR_CONSTANTS = 2


class Ice40Packer(Packer):
    def _plan(self) -> None:
        self._carries = {node: row.wires for node, row in self.rows.items() if row.code == CARRY}
        self._beside: dict[int, int] = {}
        """For a LUT, the carry in its cell."""
        self._new_carries, self._buffers = set[int](), dict[int, int]()
        readers = defaultdict(list)
        for node, row in self.rows.items():
            for wire in () if row.code else row.wires:
                readers[wire >> 1].append(node)
        for carry, wires in self._carries.items():
            pins = {wire >> 1 for wire in wires} - {0}
            luts = {
                k: {wire >> 1 for wire in self.rows[k].wires}
                for pin in sorted(pins)
                for k in readers[pin]
            }
            fitting = [
                k
                for k, own in luts.items()
                if len(own - pins) <= 1 and k > max(pins) and k not in self._beside
            ]
            if fitting:
                self._beside[
                    max(fitting, key=lambda k: (wires[2] >> 1 in luts[k], len(luts[k] & pins)))
                ] = carry
        self.sharing = dict.fromkeys(self._beside, 0)
        self._flips = self._flipped_chains()

    def _flipped_chains(self) -> dict[int, int]:
        """A majority of inverses is the inverse. So a whole chain is inverted if that saves
        inverters, which only a LUT before it can do without."""
        firsts, balance = dict[int, int](), Counter[int]()
        for carry, wires in self._carries.items():
            firsts[carry] = first = firsts.get(wires[2] >> 1, carry)
            for wire in wires if first == carry else wires[:2]:
                is_lut = wire >> 1 in self.rows and not self.rows[wire >> 1].code
                balance[first] += 0 if is_lut or wire <= TRUE else 1 if wire & 1 else -1
        return {carry: int(balance[first] > 0) for carry, first in firsts.items()}

    def _pins_of(self, carry: int) -> list[int]:
        return [wire ^ self._flips[carry] for wire in self._carries[carry]]

    def _demands(self, node: int) -> tuple[Sequence[int], Sequence[int]]:
        if node in self._carries:
            return self._pins_of(node), ()
        return self._pins_of(self._beside[node]) if node in self._beside else (), self.rows[
            node
        ].wires

    def _add(self, node: int, row: Row, is_inverted: bool) -> int:
        if node in self._carries:
            wires = [*map(self._exactly, self._pins_of(node)), self._fresh()]
            self._new_carries.add(wires[-1])
            pins = zip(("I0", "I1", "CI", "CO"), zip(wires), strict=True)
            self.cells.append(Cell("SB_CARRY", (), tuple(pins)))
            return wires[-1] ^ self._flips[node]
        if node not in self._beside:
            return self._add_plain(row, is_inverted)
        shared = {old: self._exactly(old) for old in self._pins_of(self._beside[node])}
        wires = [
            shared[k] if k in shared else shared[k ^ 1] ^ 1 if k ^ 1 in shared else self._either(k)
            for k in row.wires
        ]
        own = [pin for pin in pins_for(wires) if pin not in shared.values()]
        pins_of_carry = map(shared.__getitem__, self._pins_of(self._beside[node]))
        return self._cell(inverted_if(row, is_inverted), wires, [*(own or [FALSE]), *pins_of_carry])

    def _add_lut(self, row: Row, wires: Sequence[int]) -> int:
        """Only its last pin can read a carry."""
        pins = sorted(pins_for(wires), key=self._new_carries.__contains__)
        return self._cell(row, wires, [*[FALSE] * (4 - len(pins)), *pins])

    def _cell(self, row: Row, wires: Sequence[int], pins: list[int]) -> int:
        table, pins = table_over(row, wires, pins, 4), [*pins, self._fresh()]
        names = "I0", "I1", "I2", "I3", "O"
        self.cells.append(Cell("SB_LUT4", (table,), tuple(zip(names, zip(pins), strict=True))))
        return pins[-1]

    def _end(self, old: int) -> int:
        """A carry leaves its chain through a LUT."""
        if (wire := self._exactly(old)) in self._new_carries and wire not in self._buffers:
            self._buffers[wire] = self._add_lut(Row((), WIRE), [wire])
        return self._buffers.get(wire, wire)

    def size(self, stored: Sequence[int], ends: Sequence[int]) -> int:
        """As nextpnr packs. A register is free if it alone reads a LUT."""
        luts, carries = (
            [tuple(own[0] or 0 for _, own in cell.pins) for cell in self.cells if cell.kind == kind]
            for kind in ("SB_LUT4", "SB_CARRY")
        )
        reads = Counter([*ends, *(wire for own in (*luts, *carries) for wire in own[:-1])])
        beside = {own[1:4] for own in luts}
        lone = sum(own[:3] not in beside for own in carries)
        entering = sum(own[2] > TRUE and own[2] not in self._new_carries for own in carries)
        for own in {own[2]: own for own in carries}.values():
            reads[own[2]] -= (1 + (own[:3] in beside)) * (own[2] in self._new_carries)
        onward, last_pins = {own[2] for own in carries}, {own[3] for own in luts}
        leaving = sum(reads[k] > (k not in onward and k in last_pins) for k in self._new_carries)
        outputs = {own[4] for own in luts}
        apart = sum(wire not in outputs or reads[wire] > 1 for wire in stored)
        return len(luts) + lone + entering + leaving + apart + _FOR_CONSTANTS
