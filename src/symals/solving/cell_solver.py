"""Run a job that asks for the least area on a library's cells, within a clock period.

The search goes by its own delays for gates. So it runs in rounds, and after each ABC's figures for
the best netlist say how many levels the next may have.
"""

import math
from time import perf_counter
from typing import Any

from symals.cells.mapper import Mapper
from symals.model.circuit import source_of
from symals.model.netlist import Netlist, core_of, ports_of, with_core
from symals.model.options import EffortName
from symals.multi_level.cell_target import MARGIN, Cells
from symals.multi_level.ranking import Ranking
from symals.multi_level.starts.sums import Style, Sums
from symals.multi_level.targets import Gates
from symals.solving.netlist_solver import NetlistSolver, Workshop
from symals.solving.results import NetlistResult, Timed

# A design that is built for speed may have so many times the gates of its source.
_MORE_GATES = 2
# A round changes the levels by no more than this factor.
_LARGEST_STEP = 1.4
# After the round at the caller's effort, so many quick ones may follow while the design is late.
_LAST_ROUNDS = 2


class CellSolver(NetlistSolver):
    def _final_ranking(self) -> Ranking:
        options, start = self.job.options, perf_counter()
        assert options.liberty is not None
        self._cells = cells = Cells(Mapper(options.liberty), options.clock_period or 0)
        spellings = self._exact_spellings()
        if options.clock_period is None:
            cells.period = min(map(cells.own_period, spellings))
        most = _MORE_GATES * self._source.gates, round(1000 * cells.period)
        ranking = Ranking(cells, self._source, *most, None)
        self._exact = min(spellings, key=ranking.rank)
        self._seconds_to_map = (perf_counter() - start) / len(spellings)
        return ranking

    @property
    def exact_area(self) -> float:
        return self._cells.best(self._exact).area

    def _exact_spellings(self) -> list[Netlist]:
        """Our reader builds ripple carries, where a synthesis tool would build fast adders."""
        source = source_of(self.job.circuit)
        if source is None or source.datapath is None:
            return [self._source]
        quick = Sums(source.datapath, {}, Style(deadline=0)).netlist(
            ports_of(core_of(self._source))
        )
        return [self._source, with_core(self._source, quick)]

    def _time_to_finish(self, certificate_seconds: float) -> float:
        return certificate_seconds + self._seconds_to_map

    def _search(self, shop: Workshop) -> None:
        effort, cells = self.job.options.effort, self._cells
        efforts: list[EffortName] = ["fast"] if effort == "fast" else ["fast", effort]
        last, earlier, is_stuck = self._exact, list[Netlist](), False
        cells.poll = self.run.poll
        for turn in range(len(efforts) + _LAST_ROUNDS):
            is_in_time = cells.small_delay(last) <= MARGIN * cells.period
            if turn >= len(efforts) and (is_in_time or (is_stuck and self.has_answer)):
                break
            own = efforts[turn] if turn < len(efforts) else "fast"
            levels = self._levels_after(last, is_first=not turn)
            levels = (
                levels if turn else max(levels, self._levels_after(self._source, is_first=True))
            )
            ranking = self._ranking_of_gates(shop.view, self._ranking.most_nodes, levels)
            with self.run.position.step(0.2 if own == "fast" else 0.8):
                search = self._gate_search(shop, ranking, own)
                search.search(earlier, only_those=turn >= len(efforts))
            with self.run.stage("map to cells"):
                self._take_the_rest()
            if ranking.seal is None:
                break
            is_stuck = ranking.best_rank.excess_delay > 0
            last, earlier = shop.view.design(ranking.best), [ranking.best]

    def _levels_after(self, design: Netlist, *, is_first: bool) -> int:
        """As many as would give this design's small mapping the time that it may take."""
        step = MARGIN * self._cells.period / max(self._cells.small_delay(design), 1e-3)
        step = step if is_first else min(max(step, 1 / _LARGEST_STEP), _LARGEST_STEP)
        return max(math.floor(Gates().delay(design) * min(step, 1000)), 1)

    def _take_gain(self) -> None:
        """To map every gain would take too long."""

    def _take_the_rest(self) -> None:
        self._take_sealed()
        self._show_best()

    def _make_room_for(self, design: Netlist) -> None:
        """The period stands."""

    def why_no_answer(self, stopped: str | None) -> str:
        cells = self._cells
        message = f"found no design within the budget that meets a period of {cells.period:g} ns"
        message += f" before the run was cut short ({stopped})" if stopped else ""
        best = f"the best delay reached is {cells.best(self._ranking.best).delay:g} ns"
        return f"{message}; {best}; raise clock_period (--clock-period), or loosen the budget"

    def _timing(self, design: Netlist) -> dict[str, Any]:
        cells = self._cells
        with self.run.undisturbed():
            before, after = cells.best(self._exact), cells.best(design)
        return {
            "original_area": before.area,
            "area": after.area,
            "original_delay": before.delay,
            "delay": after.delay,
            "clock_period": cells.period,
            "mapping": Timed(cells.mapper, after),
        }

    def recount(self, netlist: Netlist) -> NetlistResult | None:
        is_in_time = self._cells.best(netlist).delay <= self._cells.period
        return super().recount(netlist) if is_in_time else None
