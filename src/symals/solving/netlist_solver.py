"""Run a job that asks for a netlist."""

from functools import cached_property

import attrs

from symals.accuracy.spaces import space_for
from symals.certify.by_sets import SetCertifier
from symals.certify.certificate import Certificate
from symals.certify.choice import space_for_netlists
from symals.errors import ResourceError
from symals.model.as_netlist import is_netlist, source_netlist
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.network_circuit import NetworkCircuit, exact_cover
from symals.model.options import EffortName, Options
from symals.model.results import NetlistResult, StopReason
from symals.multi_level.netlist_run import NetlistRun
from symals.multi_level.search import search
from symals.runs.run import Stopped
from symals.sets.memory import guarded, is_exhaustion
from symals.solving.collapse import CollapseLimits, from_network
from symals.solving.cover_solver import CoverSolver
from symals.solving.job import Job
from symals.solving.solver import Solver, Watcher

# A netlist is collapsed for a further start only if that takes at most so much for each gate.
_CUBES_PER_GATE, _LITERALS_PER_GATE = 4, 12
# Sifting more nodes than this takes longer than the check that they are for.
_MOST_REORDERED = 80_000


@guarded
def find_netlist(job: Job, watcher: Watcher | None = None) -> NetlistResult:
    solver = NetlistSolver(job)
    solver.take_over()
    return solver.solve(watcher)


class NetlistSolver(Solver[NetlistResult]):
    def __init__(self, job: Job) -> None:
        circuit, options = job.circuit, job.options
        source, most_depth = source_netlist(circuit), options.max_depth
        if most_depth is None:
            most_depth = source.depth * (1 if is_netlist(circuit) else 2)
        self.run = NetlistRun(source, most_depth, options.time_limit, job.aim)
        check_clock = None if options.time_limit is None else self.run.check_clock
        try:
            space = space_for_netlists(circuit, job.requirements, options, check_clock)
        except Stopped:
            space = space_for(circuit, job.requirements, options)  # The run ends before it is used.
        super().__init__(job, circuit, space, self.run)

    @property
    def has_answer(self) -> bool:
        return self.run.has_answer

    def take_over(self) -> None:
        """What a sweep passes on counts even if no time is left, and no gate is added to it."""
        if isinstance(rival := self.job.rival, Netlist):
            self.run.offer(rival, SetCertifier(self.model).certify(rival))
            if self.job.goal is None:
                self.run.most_gates = min(self.run.most_gates, self.run.best.gates)

    def improve(self) -> None:
        with self.run.stage("build"):
            certifier = SetCertifier(self.model)
        self._space.reorder_up_to(_MOST_REORDERED)
        job = self.job
        search(job.circuit, job.requirements, job.options, certifier, self.run, self._cover)

    def _cover(self, effort: EffortName | None) -> Cover | None:
        """A two-level result for the same job, if the circuit has a cover of a useful size."""
        job, run = self.job, self.run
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
            time_limit=run.seconds_left,
        )
        try:
            circuit = self._collapsible
            if (exact := exact_cover(circuit, run.poll)) is None or (
                is_netlist(job.circuit) and exact.literals > _LITERALS_PER_GATE * run.source.gates
            ):
                return None
            solver = CoverSolver(self._cover_job(circuit, options, effort))
            solver.warns = False
            return solver.solve(watch).cover
        except Exception as error:
            if not (isinstance(error, ResourceError) or is_exhaustion(error)):
                raise
            return None
        finally:
            if stops:
                raise stops[0]

    def _cover_job(self, circuit: Circuit, options: Options, effort: EffortName | None) -> Job:
        if effort is None:
            return Job(circuit, self.job.requirements.with_no_error(), options, only_minimises=True)
        return Job(circuit, self.job.requirements, options)

    @cached_property
    def _collapsible(self) -> Circuit:
        circuit = self.job.circuit
        if not (isinstance(circuit, NetworkCircuit) and circuit.source.is_netlist):
            return circuit
        most_cubes = min(_CUBES_PER_GATE * self.run.source.gates + 64, circuit.collapser.max_cubes)
        limits = CollapseLimits(most_cubes, self.job.options.memory_limit)
        return from_network(circuit.source._replace(is_netlist=False), limits)

    def why_no_answer(self, stopped: str | None) -> str:
        run = self.run
        message = (
            f"found no netlist of at most {run.most_depth} levels and {run.most_gates:,} gates "
            "that meets the budget"
        )
        if stopped is not None:
            message += f" before the run was cut short ({stopped})"
        nearest = f"the nearest has {run.best.depth} levels and {run.best.gates:,} gates"
        return f"{message}; {nearest}; raise max_depth (--max-depth), or loosen the budget"

    def result(self, stopped: StopReason | None = None) -> NetlistResult:
        run = self.run
        certificate = run.certificate or Certificate.of_the_circuit(
            self.job.requirements, self._space.name
        )
        return NetlistResult(
            netlist=run.best,
            original_gates=run.source.gates,
            original_depth=run.source.depth,
            **self.fields(certificate, "anneal", stopped),
        )
