"""Run a job that asks for a netlist."""

from contextlib import suppress
from functools import cached_property
from random import Random
from typing import cast

from symals.certify.by_sets import SetCertifier
from symals.certify.by_structure import StructureCertifier
from symals.certify.clocked.certifier import ClockedCertifier, certifier_for
from symals.certify.seal import Judge, Seal
from symals.certify.setup import Setup
from symals.model.as_netlist import is_netlist, source_netlist
from symals.model.circuit import has_clock
from symals.model.netlist import Netlist, lut_count, node_count
from symals.model.results import StopReason
from symals.multi_level.checking import Checker
from symals.multi_level.clocked.views import view_of
from symals.multi_level.ranking import Ranking
from symals.multi_level.search import GateSearch, anneal_mappings
from symals.multi_level.targets import Gates, Target, target_of
from symals.multi_level.vectors import Vectors
from symals.multi_level.view import View
from symals.runs.run import Run, Stopped
from symals.runs.threads import Crew
from symals.sets.memory import guarded
from symals.solving.cover_start import CoverStart
from symals.solving.job import Job
from symals.solving.results import NetlistResult
from symals.solving.solver import Solver, Watcher, sealed_fields
from symals.solving.sparseness import warn_if_sparse

# Under a time limit, the search ends early by so many seconds for each unit of a certificate's
# work. It adds so many for each gate, since a large netlist is slow to stop on and to set up.
_SECONDS_PER_WORK, _SECONDS_PER_GATE = 1.2e-8, 5e-5
# A run that is cut short has at least so long to certify its best proposal.
_LAST_SECONDS = 0.6


@guarded
def find_netlist(job: Job, watcher: Watcher | None = None) -> NetlistResult:
    solver = NetlistSolver(job)
    solver.take_over()
    return solver.solve(watcher)


@guarded
def recount_netlist(job: Job, netlist: Netlist) -> NetlistResult | None:
    """`netlist` as the job's result, if it meets the budget."""
    return NetlistSolver(job).recount(netlist)


class NetlistSolver(Solver[NetlistResult]):
    """It searches among gates, and then among the target's own nodes if those are others."""

    def __init__(self, job: Job) -> None:
        super().__init__(job, Run(job.options.time_limit, has_design=True))
        self._source = source_netlist(job.circuit)
        self._crew = Crew(job.options.threads, self.run.poll)
        self._crew.show = self.run.show
        self._ranking = self._gates = self._final_ranking(
            target_of(job.options, counts_nodes=job.aim.size is not None)
        )
        self._show_best()

    def _usual_delay(self, target: Target) -> int:
        """A sum of products is as shallow as can be, and so no measure of what will do."""
        return target.delay(self._source) * (1 if is_netlist(self.job.circuit) else 2)

    def _final_ranking(self, target: Target) -> Ranking:
        job, source = self.job, target.built(self._source)
        goal, most_nodes, most_delay = None, node_count(source), job.options.max_depth
        if job.aim.goal is not None and job.size is not None:
            goal = job.requirements.totals.index(job.aim.goal)
            most_nodes = min(most_nodes, job.size.nodes or 0)
        if most_delay is None:
            most_delay = target.delay(source) if target.before() else self._usual_delay(target)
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
            judge, view = self._judge, self._view()
            self._gates = self._ranking_of_gates(view)
            policy = self._gates.target.policy(job.options.effort)
            vectors = Vectors(view, policy, job.options.memory_limit, rng)
        checker = Checker(judge, view, vectors, self._gates, policy, self._take_gain)
        covers = CoverStart(job, self.run, policy, self._source.gates)
        search = GateSearch(checker, self.run, self._crew, rng, covers.find)
        reserve = judge.certifier.work * _SECONDS_PER_WORK / self._crew.threads
        reserve += self._source.gates * _SECONDS_PER_GATE
        try:
            if self._ranking.target.before() is None:
                with self.run.ending_early(reserve):
                    search.search()
                return
            # The best gates need a certificate at the end, and their mapping another.
            with self.run.ending_early(2 * reserve):
                if job.rival is None or job.goal is None or has_clock(job.circuit):
                    with self.run.position.step(0.35):
                        search.search()
                with self.run.stage(f"map to {self._ranking.target.unit}"):
                    mappings = [self._map_best_gates() or self._ranking.source, self._ranking.best]
                if has_clock(job.circuit):
                    return
                policy = self._ranking.target.policy(job.options.effort)
                checker = Checker(judge, view, vectors, self._ranking, policy, self._show_best)
                anneal_mappings(checker, self.run, self._crew, rng, mappings)
        except Stopped as stop:
            left = self.run.seconds_left if stop.args[0] == "time_limit" else 0
            with suppress(Stopped), self.run.overtime(max(left or 0, _LAST_SECONDS)):
                checker.settle()
                checker.respell_best()
            if checker.ranking is not self._ranking and self._ranking.target.before():
                self._map_best_gates()
            raise

    def _view(self) -> View:
        job, certifier = self.job, self._judge.certifier
        if isinstance(certifier, ClockedCertifier):
            return view_of(job.circuit, job.requirements, certifier)
        return View(job.circuit, job.requirements, self._source)

    def _ranking_of_gates(self, view: View) -> Ranking:
        final, first = self._ranking, self._ranking.target.before()
        if first is not None:
            most_nodes, most_delay, goal = self._source.gates, self._usual_delay(first), None
        elif isinstance(final.target, Gates) and has_clock(self.job.circuit):
            first, goal = final.target, final.goal
            most_nodes, most_delay = final.most_nodes, final.most_delay
        else:
            return final
        target = first.for_marks_of(self._source)
        return Ranking(target, view.source, most_nodes, most_delay, goal, view.design)

    def _best_gates(self) -> Netlist:
        assert self._gates.seal is not None
        return cast(Netlist, self._gates.seal.design)

    def _take_gain(self) -> None:
        """A sealed design of a clocked module is a result, unless it is still to be mapped."""
        final, seal = self._ranking, self._gates.seal
        if seal is not None and self._gates is not final and final.target.before() is None:
            if self.job.options.max_depth is None:
                final.allow_delay_of(self._best_gates())
            final.offer(self._best_gates(), seal)
        self._show_best()

    def _map_best_gates(self) -> Netlist | None:
        if self._gates.seal is None:
            return None
        self._offer(mapping := self._ranking.target.built(self._best_gates()))
        return mapping

    def _offer(self, netlist: Netlist) -> None:
        """A mapping may be deeper than the source's, unless the caller has set a limit."""
        if self._ranking.target.before() and self.job.options.max_depth is None:
            self._ranking.allow_delay_of(netlist)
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
        return NetlistResult(
            netlist=fields["seal"].design,
            original_gates=self._source.gates,
            original_depth=source.depth,
            original_luts=lut_count(source),
            **fields,
        )
