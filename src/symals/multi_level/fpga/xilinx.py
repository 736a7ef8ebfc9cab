"""Xilinx's 7 series: LUTs of six inputs or pairs of five, and `CARRY4`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from symals.model.builder import FALSE, TRUE
from symals.model.devices import Cell
from symals.multi_level.fpga.packing import pins_for, table_over
from symals.multi_level.fpga.rows import Row
from symals.multi_level.fpga.selects import SelectPacker, Stage

_NEIGHBOURS = 24
"""A LUT is tried with so many earlier readers of each of its inputs."""


class XilinxPacker(SelectPacker):
    """Two LUTs that have five inputs between them are one site."""

    def _plan(self) -> None:
        super()._plan()
        self._luts: dict[int, tuple[Row, Sequence[int]]] = {}
        luts = {
            node: {k >> 1 for k in row.wires} for node, row in self.rows.items() if not row.code
        }
        selects = {stage.select >> 1 for stage in self._stages.values()}
        for pair in _pairs(luts, selects):
            if pair[0] in selects:
                self.sharing |= dict.fromkeys(pair, 1)

    def _add_lut(self, row: Row, wires: Sequence[int]) -> int:
        self._luts[wire := self._fresh()] = row, wires
        return wire

    def _finish(self) -> None:
        chains = list(self._chains())
        selects = {self._exactly(stage.select) for chain in chains for stage in chain}
        alone = {wire: set(pins_for(own[1])) for wire, own in self._luts.items()}
        for pair in list(_pairs(alone, selects)):
            pins = [*sorted(alone.pop(pair[0]) | alone.pop(pair[1])), *[FALSE] * 5][:5]
            # The last pin is the quickest, and is given the latest wire.
            pins.sort()
            upper, lower = (table_over(*self._luts[wire], pins, 5) for wire in pair)
            names = [*(f"I{k}" for k in range(6)), "O6", "O5"]
            joined = zip(names, zip([*pins, TRUE, *pair]), strict=True)
            self.cells.append(Cell("LUT6_2", (upper << 32 | lower,), tuple(joined)))
        for wire, own in alone.items():
            pins = sorted(own)
            joined = zip(
                [*(f"I{k}" for k in range(len(pins))), "O"], zip([*pins, wire]), strict=True
            )
            table = table_over(*self._luts[wire], pins, len(pins))
            self.cells.append(Cell(f"LUT{len(pins)}", (table,), tuple(joined)))
        for chain in chains:
            for start in range(0, len(chain), 4):
                self.cells.append(self._carry4(chain[start : start + 4], is_first=not start))

    def _carry4(self, stages: list[Stage], *, is_first: bool) -> Cell:
        entering, spare = self._exactly(stages[0].entering), 4 - len(stages)
        pins: dict[str, list[int | None]] = {
            "CI": [FALSE if is_first else entering],
            "CYINIT": [entering if is_first else FALSE],
            "S": [*(self._exactly(k.select) for k in stages), *[FALSE] * spare],
            "DI": [
                *(self._exactly(k.data or 0) if k.carry else FALSE for k in stages),
                *[FALSE] * spare,
            ],
            "O": [*(k.total for k in stages), *[None] * spare],
            "CO": [*(k.carry for k in stages), *[None] * spare],
        }
        return Cell("CARRY4", (), tuple((name, tuple(own)) for name, own in pins.items()))

    def size(self, stored: Sequence[int], ends: Sequence[int]) -> int:
        return sum(len(cell.tables) for cell in self.cells)


def _pairs(luts: dict[int, set[int]], selects: set[int]) -> Iterator[tuple[int, int]]:
    """Those that share the most come first. A select needs the first output of a site, and neither
    may come before an input of the other."""
    readers, found = defaultdict(list), set[tuple[int, int]]()
    for lut, fanins in luts.items():
        for fanin in fanins if len(fanins) <= 5 else ():
            readers[fanin].append(lut)
            found.update((other, lut) for other in readers[fanin][-_NEIGHBOURS:-1])
    ranked = []
    for pair in found:
        first, second = sorted(pair, key=lambda lut: lut not in selects)
        union, common = luts[first] | luts[second], luts[first] & luts[second]
        if (
            len(union) <= 5
            and max(union) < min(pair)
            and second not in selects
            and len(union - common) <= 2
        ):
            ranked.append((first not in selects, -len(common), len(union), first, second))
    taken = set[int]()
    for *_, first, second in sorted(ranked):
        if taken.isdisjoint((first, second)):
            taken.update((first, second))
            yield first, second
