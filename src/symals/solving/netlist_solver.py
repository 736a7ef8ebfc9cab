"""Run a job that asks for a netlist."""

import warnings
from contextlib import suppress
from functools import cached_property
from random import Random

import attrs

from symals import kernel
from symals.certify.by_sets import SetCertifier
from symals.certify.certificate import Certificate, Certifier
from symals.certify.choice import choose_certifier
from symals.certify.miter import Reference
from symals.errors import ResourceError, SymalsWarning
from symals.model.as_netlist import is_netlist, source_netlist
from symals.model.circuit import (
    Circuit,
    exact_cover,
    origin_of,
)
from symals.model.cover import Cover
from symals.model.netlist import Netlist, node_count
from symals.model.options import EffortName
from symals.model.results import NetlistResult, StopReason
from symals.multi_level.checking import Checker
from symals.multi_level.luts.mapping import mapped
from symals.multi_level.luts.search import search_luts
from symals.multi_level.ranking import AREA, GATES, LUTS, Ranking
from symals.multi_level.search import GateSearch
from symals.multi_level.vectors import Vectors
from symals.runs.run import Run, Stopped
from symals.runs.threads import Crew
from symals.sets.memory import guarded, is_exhaustion
from symals.solving.collapse import CollapseLimits, from_network
from symals.solving.cover_solver import CoverSolver
from symals.solving.job import Job
from symals.solving.solver import Solver, Watcher
from symals.solving.sparseness import warn_if_sparse

# A netlist is collapsed for a further start only if that takes at most so much for each gate, and
# its BDDs so many bytes.
_CUBES_PER_GATE, _LITERALS_PER_GATE, _COLLAPSE_BYTES = 4, 12, 12 << 20
# With more gates and more inputs than these, it takes seconds to learn that there is no such cover.
_MOST_COLLAPSED_GATES, _MOST_COLLAPSED_INPUTS = 10_000, 24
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
    def __init__(self, job: Job) -> None:
        circuit, options = job.circuit, job.options
        super().__init__(job, Run(options.time_limit, has_design=True))
        self._source = source = source_netlist(circuit)
        self._crew = Crew(options.threads, self.run.poll)
        self._crew.show = self.run.show
        self._certifier: Certifier | None = None
        self._goal = None if job.aim.goal is None else job.requirements.totals.index(job.aim.goal)
        self._is_for_luts = options.luts is not None
        most_depth = None if self._is_for_luts else options.max_depth
        if most_depth is None:
            most_depth = source.depth * (1 if is_netlist(circuit) else 2)
        if self._is_for_luts:
            self._gates = Ranking(source, AREA, source.gates, most_depth, None)
        else:
            sizes = AREA if job.aim.size is None else GATES
            self._gates = Ranking(source, sizes, self._most_nodes(source), most_depth, self._goal)
        self._luts: Ranking | None = None
        if options.luts is not None:
            self._luts = self._lut_ranking(mapped(source, options.luts, options.max_depth))
        self._show_best()

    @property
    def _ranking(self) -> Ranking:
        return self._luts or self._gates

    def _most_nodes(self, source: Netlist) -> int:
        size, count = self.job.size, node_count(source)
        return count if size is None or self._goal is None else min(count, size.nodes or 0)

    def _lut_ranking(self, source: Netlist) -> Ranking:
        depth = source.depth if self.job.options.max_depth is None else self.job.options.max_depth
        return Ranking(source, LUTS, self._most_nodes(source), depth, self._goal)

    @property
    def has_answer(self) -> bool:
        return self._ranking.has_answer

    @property
    def certifier(self) -> Certifier:
        job, options = self.job, self.job.options
        if self._certifier is None:
            self._certifier = choose_certifier(
                job.circuit, job.requirements, options, self._crew, job.shared_risk()
            )
            if isinstance(self._certifier, SetCertifier) and job.size is None:
                warn_if_sparse(self._certifier.model)
        return self._certifier

    def take_over(self) -> None:
        """What a sweep passes on counts even if no time is left, and no node is added to it."""
        if isinstance(rival := self.job.rival, Netlist):
            ranking = self._ranking
            with self.run.undisturbed():
                certificate = self.certifier.certify(rival)
            if self._luts is not None and self.job.options.max_depth is None:
                ranking.allow_depth(rival.depth)
            ranking.offer(rival, certificate)
            if self._goal is None:
                ranking.most_nodes = min(ranking.most_nodes, node_count(ranking.best))
            self._show_best()

    def recount(self, netlist: Netlist) -> NetlistResult | None:
        with self.run.undisturbed():
            certificate = self.certifier.certify(netlist)
        return self._result(netlist, certificate, "recount", None) if certificate.holds else None

    def improve(self) -> None:
        job, rng = self.job, Random(self.job.options.seed)
        with self.run.stage("build"):
            certifier, reference = self.certifier, Reference(job.circuit, job.requirements)
            vectors = Vectors(reference, self._source.gates, job.options.memory_limit, rng)
        checker = Checker(certifier, vectors, self._gates, self._show_best)
        reserve = certifier.work * _SECONDS_PER_WORK / self._crew.threads
        reserve += self._source.gates * _SECONDS_PER_GATE
        # The best gates need a certificate at the end, and their LUTs another.
        reserve *= 1 + self._is_for_luts
        try:
            with self.run.ending_early(reserve):
                self._search(checker, rng)
        except Stopped as stop:
            left = self.run.seconds_left if stop.args[0] == "time_limit" else 0
            with suppress(Stopped), self.run.overtime(max(left or 0, _LAST_SECONDS)):
                checker.settle()
                checker.respell_best()
            self._hand_over_to_luts()
            raise

    def _search(self, checker: Checker, rng: Random) -> None:
        job, size, effort = self.job, self.job.options.luts, self.job.options.effort
        gate_search = GateSearch(job.circuit, checker, self.run, self._crew, rng, self._cover)
        if size is None or self._luts is None:
            gate_search.search(effort)
            return
        if job.rival is None or job.goal is None:
            with self.run.position.step(0.35):
                gate_search.search(effort)
        with self.run.stage("map to LUTs"):
            mapping = self._hand_over_to_luts()
        if not kernel.load():
            message = "without the compiled kernel, the LUTs are only a mapping of the gates"
            warnings.warn(message, SymalsWarning, stacklevel=2)
            return
        checker.ranking = luts = self._luts
        starts = list(dict.fromkeys([mapping or luts.source, luts.best]))
        search_luts(checker, self.run, self._crew, rng, starts, size, effort)

    def _hand_over_to_luts(self) -> Netlist | None:
        """Map the best netlist of gates, once.

        The mapper is not trusted, so that is certified anew.
        """
        gates, options = self._gates, self.job.options
        if self._luts is None or options.luts is None or gates.certificate is None:
            return None
        mapping = mapped(gates.best, options.luts, options.max_depth)
        gates.certificate = None
        if options.max_depth is None:
            self._luts.allow_depth(mapping.depth)
        with self.run.undisturbed():
            self._luts.offer(mapping, self.certifier.certify(mapping))
        self._show_best()
        return mapping

    def _show_best(self) -> None:
        ranking, run = self._ranking, self.run
        run.gates = ranking.best.gates
        run.luts = node_count(ranking.best) if self._is_for_luts else None
        run.literals = 2 * ranking.best.gates
        run.errors = 0 if ranking.certificate is None else ranking.certificate.errors

    def release(self) -> None:
        self.certifier.release()

    @property
    def is_built(self) -> bool:
        return self._certifier is not None

    def _cover(self, effort: EffortName | None) -> Cover | None:
        """A two-level result for the same job, if the circuit has a cover of a useful size."""
        job, run = self.job, self.run
        requirements = job.requirements if effort else job.requirements.with_no_error()
        if len(requirements.bounded_words) > 1 or self._collapsible is None:
            return None
        stops: list[Stopped] = []

        def watch(*_: object) -> bool:
            try:
                run.poll()
            except Stopped as stop:
                stops.append(stop)
            return bool(stops)

        options = attrs.evolve(
            job.options,
            effort=effort or "normal",
            multi_level=False,
            max_depth=None,
            luts=None,
            confidence=None,
            time_limit=run.seconds_left,
        )
        try:
            solver = CoverSolver(
                Job(self._collapsible, requirements, options, only_minimises=not effort)
            )
            solver.warns = False
            return solver.solve(watch).cover
        except Exception as error:
            if not (isinstance(error, ResourceError) or is_exhaustion(error)):
                raise
            return None
        finally:
            if stops:
                raise stops[0]

    @cached_property
    def _collapsible(self) -> Circuit | None:
        circuit, gates = self.job.circuit, self._source.gates
        if (origin := origin_of(circuit)) is None or not origin.source.is_netlist:
            return circuit if exact_cover(circuit, self.run.poll) else None
        if gates > _MOST_COLLAPSED_GATES and circuit.inputs > _MOST_COLLAPSED_INPUTS:
            return None
        most_cubes = min(_CUBES_PER_GATE * gates + 64, origin.max_cubes)
        memory = min(self.job.options.memory_limit or _COLLAPSE_BYTES, _COLLAPSE_BYTES)
        small = from_network(
            origin.source._replace(is_netlist=False), CollapseLimits(most_cubes, memory)
        )
        try:
            exact = exact_cover(small, self.run.poll)
        except ResourceError:
            return None
        return small if exact and exact.literals <= _LITERALS_PER_GATE * gates else None

    def why_no_answer(self, stopped: str | None) -> str:
        ranking, unit = self._ranking, "LUTs" if self._is_for_luts else "gates"
        message = (
            f"found no netlist of at most {ranking.most_depth} levels and {ranking.most_nodes:,} "
            f"{unit} that meets the budget"
        )
        if stopped is not None:
            message += f" before the run was cut short ({stopped})"
        nearest = (
            f"the nearest has {ranking.best.depth} levels and {node_count(ranking.best):,} {unit}"
        )
        return f"{message}; {nearest}; raise max_depth (--max-depth), or loosen the budget"

    def result(self, stopped: StopReason | None = None) -> NetlistResult:
        ranking, way = self._ranking, self._certifier.way if self._certifier else "none"
        certificate = ranking.certificate or Certificate.of_the_circuit(self.job.requirements, way)
        return self._result(ranking.best, certificate, "anneal", stopped)

    def _result(
        self, netlist: Netlist, certificate: Certificate, method: str, stopped: StopReason | None
    ) -> NetlistResult:
        ranking = self._ranking
        return NetlistResult(
            netlist=netlist,
            original_gates=self._source.gates,
            original_depth=ranking.source.depth,
            original_luts=node_count(ranking.source) if self._is_for_luts else None,
            **self.fields(certificate, method, stopped),
        )
