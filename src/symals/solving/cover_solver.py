"""Run a job that asks for a cover: its method in each phase and for each cost."""

from functools import cached_property, partial
from random import Random
from typing import TYPE_CHECKING

import attrs

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.spaces import space_for
from symals.certify.by_sets import SetCertifier
from symals.certify.by_structure import StructureCertifier
from symals.certify.certificate import Certificate, Certifier
from symals.certify.held_out import OnBothParts
from symals.certify.seal import Judge
from symals.errors import SymalsError
from symals.model.circuit import (
    collapsed,
    origin_of,
)
from symals.model.cover import Cover, Cube, cost_of, sorted_cubes
from symals.model.limits import COLLAPSE_CUBES, MAX_CUBES
from symals.model.phase import Phase
from symals.model.results import StopReason
from symals.model.resumption import Resumption
from symals.runs.run import Run, Stopped
from symals.sets.memory import guarded
from symals.solving.job import Job
from symals.solving.oversize import TRY_MULTI_LEVEL
from symals.solving.results import Result
from symals.solving.solver import NoDesignError, Solver, Watcher, sealed_fields
from symals.solving.sparseness import warn_if_sparse
from symals.two_level.cover_run import CoverRun, SideRun
from symals.two_level.minimizer.full import minimize_fully
from symals.two_level.minimizer.minimize import minimize
from symals.two_level.minimizer.specialise import specialise
from symals.two_level.policy import POLICIES
from symals.two_level.problem import Problem, problem_space
from symals.two_level.search import search
from symals.two_level.state import CoverState

if TYPE_CHECKING:
    from symals.two_level.proofs.prover import Prover

# Up to so many inputs, a walk on the truth table fills a size better than the rate search.
_TABLE_INPUTS = 8
# A collapse of up to so long is never cut short, since there is no cover at all before it ends.
_COLLAPSE_GRACE_SECONDS = 0.5


@guarded
def find_cover(job: Job, watcher: Watcher | None = None) -> Result:
    if job.options.prove:
        # Imported here to keep it out of the start-up of other runs.
        from symals.solving.proving import check_provable

        check_provable(job)
    if job.requirements.weighting.held_out is None:
        return _find_cover(job, watcher)
    from symals.solving.holdout import find_with_holdout

    return find_with_holdout(job, watcher, _find_cover, Recounter(job).recount)


def _find_cover(job: Job, watcher: Watcher | None) -> Result:
    solver = CoverSolver(collapsed_in_time(job, watcher))
    solver.take_over()
    return solver.solve(watcher)


def collapsed_in_time(job: Job, watcher: Watcher | None) -> Job:
    """The job with the time that is left once its circuit has been collapsed."""
    limit = job.options.time_limit
    clock = Run(None if limit is None else limit + _COLLAPSE_GRACE_SECONDS, has_design=True)
    clock.doing = "collapse"
    if watcher is not None:
        clock.observer = partial(_report_collapse, watcher, clock)
    try:
        collapsed(job.circuit, clock.poll)
    except Stopped as stop:
        raise NoDesignError(
            f"found no cover before the run was cut short ({stop.args[0]}); raise time_limit "
            f"(--time-limit); or {TRY_MULTI_LEVEL}",
            stop.args[0],
        ) from None
    left = None if limit is None else max(limit - clock.seconds, 0)
    return attrs.evolve(job, options=attrs.evolve(job.options, time_limit=left))


def _report_collapse(watcher: Watcher, clock: Run) -> bool:
    return clock.seconds > _COLLAPSE_GRACE_SECONDS and watcher(clock.progress(), None)


@guarded
def recount(job: Job, cover: Cover) -> Result | None:
    """`cover` as the job's result, if it is in a phase that is allowed and meets the budget."""
    phase, flips = job.options.phase, cover.inverted ^ job.circuit.ports.inverted
    return Recounter(job).recount(cover)[1] if flips & ~phase.free == phase.flipped else None


class Recounter:
    """Judges covers that no search of this job has found."""

    def __init__(self, job: Job) -> None:
        self._job = job

    @cached_property
    def _judge(self) -> Judge:
        job = self._job
        circuit, requirements, options = collapsed(job.circuit), job.requirements, job.options
        space = space_for(circuit, requirements, options)
        way: Certifier
        way = SetCertifier(ErrorModel(space, circuit, requirements, options.memory_limit))
        if requirements.weighting.held_out is not None:
            way = OnBothParts(circuit, requirements, options, way)
        return Judge(job.circuit, requirements, way)

    def recount(self, cover: Cover) -> tuple[Certificate, Result | None]:
        run = Run(None, has_design=True)
        certificate, seal = self._judge.judge(cover)
        if seal is None:
            return certificate, None
        fields = sealed_fields(self._job, seal, run, "recount", None)
        return certificate, Result(cover=cover, **fields)


class CoverSolver(Solver[Result]):
    run: CoverRun

    def __init__(self, job: Job) -> None:
        circuit, phase = collapsed(job.circuit), job.options.phase
        max_cubes = COLLAPSE_CUBES if phase.flipped else MAX_CUBES
        self._exact: list[Cube] | None = None
        if (origin := origin_of(circuit)) and job.is_search:
            max_cubes = origin.max_cubes
        else:
            self._exact = sorted_cubes(circuit.cover.cubes)
        self._start = None if phase.flipped else self._exact
        if job.resumed is not None:
            self._start = sorted_cubes(job.resumed.previous)
        self.run = CoverRun(
            self._start,
            job.options.time_limit,
            aim=job.aim,
            max_cubes=max_cubes,
            flips=phase.flipped,
        )
        self._unflipped = CoverRun(None, aim=job.aim)
        super().__init__(job, self.run)
        self._circuit, self._space = circuit, problem_space(circuit, job.requirements, job.options)
        self._model: ErrorModel | None = None
        self._prover: Prover | None = None
        self.warns = True
        """Not where the job is only a step of another."""

    @property
    def model(self) -> ErrorModel:
        job = self.job
        if self._model is None:
            self._model = ErrorModel(
                self._space, self._circuit, job.requirements, job.options.memory_limit
            )
            if self.warns and job.size is None:
                warn_if_sparse(self._model)
        return self._model

    @property
    def is_built(self) -> bool:
        return self._model is not None

    @cached_property
    def problem(self) -> Problem:
        return Problem(self.model, self.job.options.cost)

    @property
    def has_answer(self) -> bool:
        return self.run.has_answer

    def take_over(self) -> None:
        """The covers that a sweep passes on count even if no time is left."""
        job = self.job
        if job.resumed is not None:
            # Unlike the input, a cover from elsewhere has errors that must be counted.
            self.run.errors = SetCertifier(self.model).certify_cover(self._best()).errors
        if isinstance(job.rival, Cover):
            flips = job.rival.inverted ^ job.circuit.ports.inverted
            self.run.offer(CoverState(self.problem.flipped(flips), job.rival.cubes))

    def improve(self) -> None:
        run, options = self.run, self.job.options
        self._space.poll = run.poll
        if options.time_limit is not None:
            self._space.interrupt_with(run.check_clock)
        with run.stage("build"):
            problem = self.problem
            if options.prove:
                from symals.solving.proving import prover_for

                self._prover = prover_for(self.job, problem, self.model, run)
        with run.position.step(0.2 if self._prover else 1):
            self._search(problem)
        if self._prover is not None:
            with run.stage("prove", 1):
                self._prover.prove()
                run.poll()

    def _search(self, problem: Problem) -> None:
        run, options = self.run, self.job.options
        with run.position.step(1 if options.cost == "literals" else 0.5):
            self._improve_in_any_phase(problem, run)
        if options.cost != "literals" and run.has_design and self.job.goal is None:
            # Aiming at literals is another path, and at times ends with fewer terms.
            side = SideRun(self._start, run, passes_on=True, flips=options.phase.flipped)
            self._improve_in_any_phase(problem.for_literals(), side)
        if options.cost == "output-terms" and run.has_design:
            self._minimise_by_output(problem)
        if self.job.goal is not None and problem.magnitudes is None:
            self._walk_to_size(problem)

    def _minimise_by_output(self, problem: Problem) -> None:
        from symals.two_level.minimizer.by_output import by_output

        run, free = self.run, self.job.options.phase.free
        with run.stage("minimise by output", 1):
            run.offer(by_output(CoverState(problem.flipped(run.flips), run.best()), free))

    def _walk_to_size(self, problem: Problem) -> None:
        """Only the walk of the distance search prices each output's terms, and it suits tables."""
        size, flips, options = self.job.size, self.run.flips, self.job.options
        if size is not None and (size.by_output is not None or problem.inputs <= _TABLE_INPUTS):
            from symals.two_level.distance_search.stages import Stages

            model, rng = self.model.relaxed().flipped(flips), Random(options.seed)
            Stages(problem.flipped(flips), model, self.run, POLICIES[options.effort], rng).anneal()

    def _improve_in_any_phase(self, problem: Problem, run: CoverRun) -> None:
        job, options, phase = self.job, self.job.options, self.job.options.phase
        if (
            job.only_minimises
            and options.cost == "output-terms"
            and not phase.flipped
            and run.has_design
        ):
            return  # The outputs have nothing to do with each other.
        if phase == Phase():
            self._improve(problem, run, options.effort, job.resumed)
            return
        from symals.two_level.phases.stages import PhaseSearch, search_phases

        phases = PhaseSearch(problem, run, self._exact, phase, options.seed)
        unflipped = problem.flipped(phase.flipped)

        def in_fixed_phase(effort: str) -> None:
            fixed = phases.fixed_run(
                self._start if job.resumed else None, needs_cover=not job.is_search
            )
            if fixed.has_design or job.is_search:
                with run.position.step(0.15 if phase.free else 1):
                    self._improve(unflipped, fixed, effort, job.resumed)
            if phase.free and fixed.has_design and effort == options.effort:
                self._unflipped.offer(CoverState(unflipped, fixed.best()))

        if phase.free:
            search_phases(phases, self._improve, options.effort, in_fixed_phase)
        else:
            in_fixed_phase(options.effort)

    def _improve(
        self, problem: Problem, run: CoverRun, effort: str, resumed: Resumption | None = None
    ) -> None:
        job = self.job
        if job.is_search:
            search(problem, run, effort, job.options.seed, resumed)
            return
        specialise(problem, run)
        with run.stage("minimise", 1 if job.only_minimises else 0.05):
            state = CoverState(problem, run.best())
            # Cube insertion does better from cubes that share many outputs, as Espresso's do.
            (minimize_fully if job.only_minimises else minimize)(state)
            run.offer(state)
        if not job.only_minimises:
            from symals.two_level.paper.levels import insert_and_remove

            with run.stage("insert and remove", 1):
                insert_and_remove(state, run)

    def release(self) -> None:
        self.problem.release()

    def why_no_answer(self, stopped: str | None) -> str:
        run = self.run
        message = f"found no cover of at most {run.max_cubes:,} cubes that meets the budget"
        if stopped is not None:
            message += f" before the run was cut short ({stopped})"
        if run.lowest_weight is not None:
            message += f"; the lowest error reached is {self.problem.describe(run.lowest_weight)}"
        hint = "loosen the budget, or raise max_cubes (--max-cubes) and time_limit (--time-limit)"
        return f"{message}; {hint}; or {TRY_MULTI_LEVEL}"

    def _best(self) -> Cover:
        ports, run = self.job.circuit.ports, self.run
        return attrs.evolve(ports, cubes=run.best(), inverted=ports.inverted ^ run.flips)

    def result(self, stopped: StopReason | None = None) -> Result:
        job, cover = self.job, self._best()
        # Until there is a model, the best design is the circuit itself.
        way: Certifier = StructureCertifier(job.circuit, job.requirements, self._space.name)
        if self._model is not None:
            way = SetCertifier(self._model)
        with self.run.undisturbed():
            _, seal = Judge(job.circuit, job.requirements, way).judge(cover)
        bound = self._prover.program.bound if self._prover else 0
        if bound > cost_of(cover.cubes, job.options.cost):
            raise SymalsError("internal error: the lower bound is too high; please report it")
        return Result(
            cover=cover,
            lower_bound=bound if job.options.prove else None,
            unflipped=tuple(self._unflipped.best()) if self._unflipped.has_design else None,
            **sealed_fields(job, seal, self.run, job.options.method, stopped),
        )
