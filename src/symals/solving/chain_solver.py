"""Run a job that asks for a device's own cells, carry chains among them, within a clock period."""

import warnings
from typing import Any

from symals.errors import SymalsWarning
from symals.model.circuit import source_of
from symals.model.netlist import Netlist, core_of, lut_count, node_count, ports_of, with_core
from symals.model.results import StopReason
from symals.multi_level.checking import Checker
from symals.multi_level.fpga.starts import cut_starts, thawed, with_chains
from symals.multi_level.fpga.sums import ChainSums
from symals.multi_level.fpga.target import PICOSECONDS, Chains, DeviceView
from symals.multi_level.ranking import Ranking
from symals.multi_level.search import anneal_mappings
from symals.multi_level.starts.sums import Style
from symals.multi_level.targets import Gates
from symals.solving.netlist_solver import NetlistSolver, Workshop
from symals.solving.results import NetlistResult

_UNITS_A_NANOSECOND = 1000 / PICOSECONDS
# No limit on size steers the search.
_ANY_SIZE = 1 << 40
# So many cuts are tried, until one passes its check.
_MOST_CUTS = 4
# A start gets no run if it is so many times the size of another that is in time.
_HOPELESS = 1.35


class ChainSolver(NetlistSolver):
    _gates: Ranking | None = None
    """Until the best of them has been mapped."""

    def _final_ranking(self) -> Ranking:
        options = self.job.options
        assert options.primitives is not None
        self._target = target = Chains(options.primitives)
        self.usual = target.built(target.with_luts_marked(self._usual_gates(), for_speed=True))
        """The source as the device's usual flow builds it."""
        most_delay = self._usual_period = int(target.delay(self.usual) * target.device.usual_slack)
        if options.clock_period is not None:
            most_delay = int(options.clock_period * _UNITS_A_NANOSECOND)
        source = target.built(target.with_luts_marked(self._source, for_speed=True))
        return Ranking(target, source, _ANY_SIZE, most_delay, None)

    def _usual_gates(self) -> Netlist:
        source = source_of(self.job.circuit)
        if source is None or source.datapath is None:
            return self._source
        sums = ChainSums(source.datapath, {}, Style(is_usual=True), self._target.family)
        return with_core(self._source, sums.netlist(ports_of(core_of(self._source))))

    def _time_to_finish(self, certificate_seconds: float) -> float:
        return 2 * certificate_seconds

    def _search(self, shop: Workshop) -> None:
        effort, view = self.job.options.effort, shop.view
        target = Chains(self._target.family, view)
        device_view = DeviceView(view, target)
        source = target.with_luts_marked(thawed(view.source), for_speed=True)
        ranking = Ranking(target, source, _ANY_SIZE, self._ranking.most_delay, None, target.design)
        on_device, starts = shop._replace(view=device_view), list[Netlist]()
        if view.datapath is not None:
            checker = self._check_for(on_device, ranking, effort)
            with self.run.stage("build on chains", 0.15):
                starts = self._first_that_passes(
                    checker, cut_starts(view.datapath, checker, view, self.run)
                )
                checker.settle()
        self._gates = self._ranking_of_gates(view, self._source.gates, self._usual_delay(Gates()))
        with self.run.position.step(0.35):
            self._gate_search(shop, self._gates, "fast" if starts else effort).search()
        with self.run.stage("map to LUTs"):
            gates, self._gates = thawed(self._gates.best), None
            checker = self._check_for(on_device, ranking, effort)
            for own in dict.fromkeys([gates, with_chains(gates, target.family)]):
                mappings = (target.with_luts_marked(own, for_speed=k) for k in (False, True))
                starts.append(min(mappings, key=ranking.rank))
        starts.sort(key=ranking.rank)
        best = ranking.rank(starts[0])
        starts = [
            k for k in starts if best.excess_delay or ranking.rank(k).size <= _HOPELESS * best.size
        ]
        shop.vectors.follow(starts[0])
        anneal_mappings(checker, self.run, self._crew, shop.rng, starts[:2])

    def _first_that_passes(self, checker: Checker, cuts: list[Netlist]) -> list[Netlist]:
        for cut in cuts[:_MOST_CUTS]:
            if checker.check(cut) is not None:
                return [cut]
            if not checker.was_decided:
                break
        return []

    def _take_gain(self) -> None:
        if self._gates is None:
            super()._take_gain()

    def _take_the_rest(self) -> None:
        if (
            self._gates
            and self._gates.seal
            and isinstance(gates := self._gates.seal.design, Netlist)
        ):
            self._offer(self._target.built(self._target.with_luts_marked(gates, for_speed=True)))

    def _make_room_for(self, design: Netlist) -> None:
        """The period stands."""

    @property
    def has_answer(self) -> bool:
        """A period that nobody asked for is an aim, and no reason to give nothing."""
        is_aim = self.job.options.clock_period is None and self._ranking.seal is not None
        return is_aim or super().has_answer

    def result(self, stopped: StopReason | None = None) -> NetlistResult:
        found = super().result(stopped)
        if self._ranking.best_rank.excess_delay and self.run.observer is None:
            message = (
                f"the result takes an estimated {found.delay:g} ns, and the source "
                f"{found.original_delay:g}; nothing faster was shown to meet the budget"
            )
            warnings.warn(message, SymalsWarning, stacklevel=2)
        return found

    def recount(self, netlist: Netlist) -> NetlistResult | None:
        """Only cells have a delay, so the constants of `fit` are laid out first."""
        return super().recount(self._target.built(netlist)) if not netlist.gates else None

    def why_no_answer(self, stopped: str | None) -> str:
        period, best = self.job.options.clock_period, self._nanoseconds(self._ranking.best)
        message = f"found no design within the budget that meets a period of {period} ns"
        message += f" before the run was cut short ({stopped})" if stopped else ""
        advice = "raise clock_period (--clock-period), or loosen the budget"
        return f"{message}; the best delay reached is an estimated {best:g} ns; {advice}"

    def _nanoseconds(self, design: Netlist) -> float:
        return self._target.delay(design) / _UNITS_A_NANOSECOND

    def _timing(self, design: Netlist) -> dict[str, Any]:
        return {
            "original_luts": lut_count(self.usual),
            "original_depth": self.usual.depth,
            "original_area": node_count(self.usual),
            "area": node_count(design),
            "original_delay": self._usual_period / _UNITS_A_NANOSECOND,
            "delay": self._nanoseconds(design),
            "clock_period": self._ranking.most_delay / _UNITS_A_NANOSECOND,
        }
