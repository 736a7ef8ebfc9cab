"""Run a job that asks for LUTs: search among gates, map the best, and search on among LUTs."""

from typing import cast

from symals.model.circuit import has_clock
from symals.model.netlist import Netlist
from symals.multi_level.ranking import Ranking
from symals.multi_level.search import anneal_mappings
from symals.multi_level.targets import Gates, target_of
from symals.solving.netlist_solver import NetlistSolver, Workshop


class LutSolver(NetlistSolver):
    _gates: Ranking | None = None
    """Until the best of them has been mapped."""

    def _final_ranking(self) -> Ranking:
        target, most_depth = target_of(self.job.options, self._source), self.job.options.max_depth
        source = target.built(self._source)
        return self._within_size(target, source, source.depth if most_depth is None else most_depth)

    def _time_to_finish(self, certificate_seconds: float) -> float:
        """The best gates need a certificate, and their mapping another."""
        return 2 * certificate_seconds

    def _search(self, shop: Workshop) -> None:
        job, final = self.job, self._ranking
        if job.rival is None or job.goal is None or has_clock(job.circuit):
            self._search_gates(shop)
        with self.run.stage("map to LUTs"):
            mappings = [self._mapped_gates() or final.source, final.best]
        if not has_clock(job.circuit):
            checker = self._check_for(shop, final, job.options.effort)
            anneal_mappings(checker, self.run, self._crew, shop.rng, mappings)

    def _search_gates(self, shop: Workshop) -> None:
        self._gates = self._ranking_of_gates(
            shop.view, self._source.gates, self._usual_delay(Gates())
        )
        with self.run.position.step(0.35):
            self._gate_search(shop, self._gates, self.job.options.effort).search()

    def _take_gain(self) -> None:
        self._show_best()

    def _take_the_rest(self) -> None:
        self._mapped_gates()

    def _mapped_gates(self) -> Netlist | None:
        seal, self._gates = self._gates and self._gates.seal, None
        if not seal:
            return None
        self._offer(mapping := self._ranking.target.built(cast(Netlist, seal.design)))
        return mapping

    def _offer(self, netlist: Netlist) -> None:
        self._make_room_for(netlist)
        super()._offer(netlist)
