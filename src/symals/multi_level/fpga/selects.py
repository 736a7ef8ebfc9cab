"""Xilinx and the ECP5. A stage has a select, which is a LUT, and the chain has its own XOR."""

from collections.abc import Iterator

import attrs

from symals.model.marks import CARRY, SUM
from symals.multi_level.fpga.packing import Packer
from symals.multi_level.fpga.rows import Row


@attrs.define(eq=False)
class Stage:
    """Its first three are old wires, and the others new ones."""

    select: int
    entering: int
    data: int | None = None
    carry_in: int | None = None
    total: int | None = None
    carry: int | None = None
    following: "Stage | None" = None


class SelectPacker(Packer):
    def _plan(self) -> None:
        self._stages: dict[int, Stage] = {}
        self._carries: set[int] = set()
        by_pins: dict[tuple[int, int], Stage] = {}
        for code in CARRY, SUM:
            for node, (wires, _, _) in (k for k in self.rows.items() if k[1].code == code):
                own = Stage(wires[0], wires[-1], wires[1] if code == CARRY else None)
                known = by_pins.setdefault((wires[0], wires[-1]), own)
                self._stages[node] = known if code == SUM else own

    def _chains(self) -> Iterator[list[Stage]]:
        """A carry that two stages read goes on to one, and reaches the other as any wire does."""
        stages = [k for k in dict.fromkeys(self._stages.values()) if k.total or k.carry]
        open_ends, firsts = {own.carry: own for own in stages if own.carry}, []
        for stage in stages:
            if before := open_ends.pop(stage.carry_in or 0, None):
                before.following = stage
            else:
                firsts.append(stage)
        for chain in ([first] for first in firsts):
            while chain[-1].following:
                chain.append(chain[-1].following)
            yield chain

    def _add(self, node: int, row: Row, is_inverted: bool) -> int:
        if node not in self._stages:
            return self._add_plain(row, is_inverted)
        for wire in self._demands(node)[0]:
            self._exactly(wire)
        stage = self._stages[node]
        if stage.carry_in is None:
            stage.carry_in = self._carry_in(self._exactly(stage.entering))
        wire = self._fresh()
        if row.code == CARRY:
            stage.carry = wire
            self._carries.add(wire)
        else:
            stage.total = wire
        return wire

    def _carry_in(self, wire: int) -> int:
        """How a new wire enters a stage."""
        return wire
