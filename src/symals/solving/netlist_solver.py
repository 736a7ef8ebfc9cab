"""Run a job that asks for a netlist of gates. Other targets go on from such a search."""

from contextlib import suppress
from functools import cached_property
from random import Random
from typing import Any, NamedTuple, cast

from symals.certify.by_sets import SetCertifier
from symals.certify.by_structure import StructureCertifier
from symals.certify.clocked.certifier import ClockedCertifier, certifier_for
from symals.certify.seal import Judge, Seal
from symals.certify.setup import Setup
from symals.model.as_netlist import is_netlist, source_netlist
from symals.model.circuit import has_clock
from symals.model.netlist import Netlist, lut_count, node_count
from symals.model.options import EffortName
from symals.model.results import StopReason
from symals.multi_level.checking import Checker
from symals.multi_level.clocked.views import view_of
from symals.multi_level.ranking import Ranking
from symals.multi_level.search import GateSearch
from symals.multi_level.starts.cutting import Cut
from symals.multi_level.targets import Gates, Target, target_of
from symals.multi_level.vectors import Vectors
from symals.multi_level.view import View
from symals.runs.run import Run, Stopped
from symals.runs.threads import Crew
from symals.solving.cover_start import CoverStart
from symals.solving.job import Job
from symals.solving.results import NetlistResult
from symals.solving.solver import Solver, sealed_fields
from symals.solving.sparseness import warn_if_sparse

# Under a time limit, the search ends early by so many seconds for each unit of a certificate's
# work. It adds so many for each gate, since a large netlist is slow to stop on and to set up.
_SECONDS_PER_WORK, _SECONDS_PER_GATE = 1.2e-8, 5e-5
# A run that is cut short has at least so long to certify its best proposal.
_LAST_SECONDS = 0.6


class Workshop(NamedTuple):
    """What all the searches of a run share."""

    view: View
    vectors: Vectors
    rng: Random
    covers: CoverStart
    cuts: list[Cut]
    """Once they have been sought."""


class NetlistSolver(Solver[NetlistResult]):
    """`_ranking` has the designs that may be the result. `_checker` is the present search's."""

    def __init__(self, job: Job) -> None:
        super().__init__(job, Run(job.options.time_limit, has_design=True))
        self._source = source_netlist(job.circuit)
        self._crew = Crew(job.options.threads, self.run.poll)
        self._crew.show = self.run.show
        self._ranking = self._final_ranking()
        self._checker: Checker | None = None
        self._show_best()

    def _usual_delay(self, target: Target) -> int:
        """A sum of products is as shallow as can be, and so no measure of what will do."""
        return target.delay(self._source) * (1 if is_netlist(self.job.circuit) else 2)

    def _final_ranking(self) -> Ranking:
        job = self.job
        target = target_of(job.options, self._source, counts_nodes=job.aim.size is not None)
        if (most_delay := job.options.max_depth) is None:
            most_delay = self._usual_delay(target)
        ranking = self._within_size(target, self._source, most_delay)
        if (
            job.options.max_depth is None
            and job.size is None
            and not job.requirements.bounded_words
        ):
            ranking.put_a_price_on_delay()
        return ranking

    def _within_size(self, target: Target, source: Netlist, most_delay: int) -> Ranking:
        job, goal, most_nodes = self.job, None, node_count(source)
        if job.aim.goal is not None and job.size is not None:
            goal = job.requirements.totals.index(job.aim.goal)
            most_nodes = min(most_nodes, job.size.nodes or 0)
        return Ranking(target, source, most_nodes, most_delay, goal)

    @cached_property
    def _judge(self) -> Judge:
        job = self.job
        setup = Setup(job.circuit, job.requirements, job.options, self._crew, job.shared_risk())
        certifier = certifier_for(setup)
        if isinstance(certifier, SetCertifier) and job.size is None:
            warn_if_sparse(certifier.model)
        return Judge(job.circuit, job.requirements, certifier)

    @property
    def is_built(self) -> bool:
        return "_judge" in vars(self)

    @property
    def has_answer(self) -> bool:
        ranking = self._ranking
        return ranking.has_answer and (ranking.seal is not None or ranking.best is self._source)

    def take_over(self) -> None:
        """These count even if no time is left: a mapping of the source, and what a sweep passes
        on, to which no node is added."""
        ranking = self._ranking
        if ranking.source is not self._source:
            ranking.seal = self._seal(ranking.source)
        if isinstance(rival := self.job.rival, Netlist):
            self._offer(rival)
            if ranking.goal is None:
                ranking.most_nodes = min(ranking.most_nodes, node_count(ranking.best))

    def recount(self, netlist: Netlist) -> NetlistResult | None:
        seal = self._seal(netlist)
        return None if seal is None else self._result(seal, "recount", None)

    def improve(self) -> None:
        job, rng = self.job, Random(self.job.options.seed)
        with self.run.stage("build"):
            view, policy = self._view(), Gates().policy(job.options.effort)
            vectors = Vectors(view, policy, job.options.memory_limit, rng)
        covers = CoverStart(job, self.run, policy, self._source.gates)
        reserve = self._judge.certifier.work * _SECONDS_PER_WORK / self._crew.threads
        reserve += self._source.gates * _SECONDS_PER_GATE
        try:
            with self.run.ending_early(self._time_to_finish(reserve)):
                self._search(Workshop(view, vectors, rng, covers, []))
        except Stopped as stop:
            left = self.run.seconds_left if stop.args[0] == "time_limit" else 0
            if self._checker is not None:
                with suppress(Stopped), self.run.overtime(max(left or 0, _LAST_SECONDS)):
                    self._checker.settle()
                    self._checker.respell_best()
                with self.run.undisturbed():
                    self._take_the_rest()
            raise
        finally:
            # That breaks a reference cycle, so that a manager of BDDs is freed after its nodes.
            self._checker = None

    def _view(self) -> View:
        job, certifier = self.job, self._judge.certifier
        if isinstance(certifier, ClockedCertifier):
            return view_of(job.circuit, job.requirements, certifier)
        return View(job.circuit, job.requirements, self._source)

    def _time_to_finish(self, certificate_seconds: float) -> float:
        return certificate_seconds

    def _search(self, shop: Workshop) -> None:
        ranking = final = self._ranking
        if has_clock(self.job.circuit):
            assert isinstance(final.target, Gates)
            target, view = final.target.for_marks_of(self._source), shop.view
            limits = final.most_nodes, final.most_delay, final.goal
            ranking = Ranking(target, view.source, *limits, view.design)
        self._gate_search(shop, ranking, self.job.options.effort).search()

    def _gate_search(self, shop: Workshop, ranking: Ranking, effort: EffortName) -> GateSearch:
        checker = self._check_for(shop, ranking, effort)
        return GateSearch(checker, self.run, self._crew, shop.rng, shop.covers.find, shop.cuts)

    def _check_for(self, shop: Workshop, ranking: Ranking, effort: EffortName) -> Checker:
        policy = ranking.target.policy(effort)
        self._checker = Checker(
            self._judge, shop.view, shop.vectors, ranking, policy, self._take_gain
        )
        return self._checker

    def _ranking_of_gates(self, view: View, most_nodes: int, most_delay: int) -> Ranking:
        target = Gates().for_marks_of(self._source)
        return Ranking(target, view.source, most_nodes, most_delay, None, view.design)

    def _take_gain(self) -> None:
        """The present search has sealed a better design."""
        self._take_sealed()
        self._show_best()

    def _take_the_rest(self) -> None:
        """The run is cut short, and the present search has certified what it could."""

    def _take_sealed(self) -> None:
        """Offer the present search's best design as the result."""
        ranking = self._checker and self._checker.ranking
        if ranking and ranking.seal and ranking is not self._ranking:
            self._make_room_for(design := cast(Netlist, ranking.seal.design))
            self._ranking.offer(design, ranking.seal)

    def _make_room_for(self, design: Netlist) -> None:
        """A mapping, or a module's control, may add levels. Only the caller's limit forbids it."""
        if self.job.options.max_depth is None:
            self._ranking.allow_delay_of(design)

    def _offer(self, netlist: Netlist) -> None:
        if seal := self._seal(netlist):
            self._ranking.offer(netlist, seal)
            self._show_best()

    def _seal(self, netlist: Netlist) -> Seal | None:
        with self.run.undisturbed():
            return self._judge.judge(netlist).seal

    def _show_best(self) -> None:
        best, seal, run = self._ranking.best, self._ranking.seal, self.run
        run.gates, run.literals, run.luts = best.gates, 2 * best.gates, lut_count(best)
        run.errors = 0 if seal is None else seal.certificate.errors

    def release(self) -> None:
        self._judge.certifier.release()

    def why_no_answer(self, stopped: str | None) -> str:
        ranking, unit = self._ranking, self._ranking.target.unit
        message = (
            f"found no netlist of at most {ranking.most_delay} levels and {ranking.most_nodes:,} "
            f"{unit} that is shown to meet the budget"
        )
        if stopped is not None:
            message += f" before the run was cut short ({stopped})"
        nearest = (
            f"the nearest has {ranking.best.depth} levels and {node_count(ranking.best):,} {unit}"
        )
        return f"{message}; {nearest}; raise max_depth (--max-depth), or loosen the budget"

    def result(self, stopped: StopReason | None = None) -> NetlistResult:
        job, ranking = self.job, self._ranking
        if (seal := ranking.seal) is None:
            way = self._judge.certifier.way if self.is_built else "none"
            unchanged = StructureCertifier(job.circuit, job.requirements, way)
            seal = Judge(job.circuit, job.requirements, unchanged).judge(ranking.best).seal
        return self._result(seal, "anneal", stopped)

    def _result(self, seal: Seal | None, method: str, stopped: StopReason | None) -> NetlistResult:
        fields, source = (
            sealed_fields(self.job, seal, self.run, method, stopped),
            self._ranking.source,
        )
        fields |= {"original_depth": source.depth, "original_luts": lut_count(source)}
        fields |= self._timing(design := fields["seal"].design)
        return NetlistResult(netlist=design, original_gates=self._source.gates, **fields)

    def _timing(self, design: Netlist) -> dict[str, Any]:
        """The fields of a result that only a library or a device can give."""
        return {}
