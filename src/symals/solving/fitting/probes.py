"""The runs that `fit` makes, under one clock, and the best design among them."""

import math
from collections import defaultdict
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import attrs

from symals.errors import ResourceError
from symals.model.as_netlist import source_netlist
from symals.model.bounds import ERROR_RATE, MAX_ERRORS, Bound
from symals.model.circuit import (
    exact_cover,
)
from symals.model.cover import Cover
from symals.model.netlist import Netlist, node_count
from symals.model.options import EffortName
from symals.model.phase import Phase
from symals.model.quantities import Amount
from symals.model.requirements import Requirements
from symals.model.results import Progress, Stage, StopReason
from symals.model.size import SizeLimit
from symals.model.vector_table import with_list
from symals.model.weighting import Weighting
from symals.multi_level.targets import target_of
from symals.runs.run import Run, Stopped
from symals.solving.cell_solver import CellSolver
from symals.solving.chain_solver import ChainSolver
from symals.solving.cover_solver import collapsed_in_time, find_cover, recount
from symals.solving.fitting.constants import constant_design
from symals.solving.job import Job
from symals.solving.netlists import find_netlist
from symals.solving.results import NetlistResult, Result, design_of
from symals.solving.solver import NoDesignError, Watcher

# For the progress bar: the share of what is left that a quick run takes, and a full one.
_QUICK_SHARE, _FULL_SHARE = 0.08, 0.6
# If nothing fits after so many seconds, a watcher is offered constants, in case it must end the
# run.
_PATIENCE = 0.3


class Prober:
    def __init__(self, job: Job, size: SizeLimit, goal: Bound, watcher: Watcher | None) -> None:
        job = attrs.evolve(job, risk=job.shared_risk())
        self.job, self.size, self.goal, self._watcher = job, size, goal, watcher
        self._requirements = job.requirements
        aimed, *_ = goals = job.requirements.on(goal)
        self.whole = Fraction(aimed.whole(job.circuit.outputs))
        self.most = aimed.amount.out_of(int(self.whole))
        """What the goal may be at most."""
        mosts = {k.metric: k.amount.out_of(k.whole(job.circuit.outputs)) for k in goals}
        self._proportions = {k: most / self.most if self.most else 1 for k, most in mosts.items()}
        """Of each word's allowance to the first one's."""
        self._clock = Run(job.options.time_limit, has_design=True)
        self._best: Result | NetlistResult | None = None
        """The one of least error that fits, or else the one that comes nearest to that."""
        self._stages: list[Stage] = []
        self._allowances: dict[int, Fraction] = defaultdict(lambda: self.most)
        """Of the goal, by the identity of each run's result."""
        self._exact_outputs = 0
        """Those that are known to fit their own limit with no error."""

    @cached_property
    def source_occupancy(self) -> float:
        circuit, options = self.job.circuit, self.job.options
        if self.size.area is not None and options.has_chains:
            return node_count(ChainSolver(self.job).usual) / max(self.size.area, 1e-9)
        if self.size.area is not None:
            return CellSolver(self.job).exact_area / max(self.size.area, 1e-9)
        if options.multi_level:
            source = source_netlist(circuit)
            return self._occupancy(target_of(options, source).built(source))
        try:
            collapsed_in_time(self.job, self._watcher and partial(self._report, self._watcher))
        except NoDesignError as error:
            raise Stopped(error.stopped) from None
        cover = exact_cover(circuit)
        return math.inf if cover is None else self._occupancy(cover)

    @property
    def error(self) -> Fraction | None:
        """The least of any design that fits."""
        fits = self._best is not None and self._occupancy_of(self._best) <= 1
        return self._error(self._best) if self._best is not None and fits else None

    def probe(self, allowance: Fraction, effort: EffortName, *, keeps_exact: bool = False) -> float:
        """Run with the goal at most this. Returns the occupancy of the result."""
        exact = self._requirements.exact_outputs | self._exact_outputs * keeps_exact
        requirements = attrs.evolve(self._with_goal(allowance), exact_outputs=exact)
        return self._run(self._job(requirements, effort=effort))

    def probe_exact(self, effort: EffortName) -> float:
        """The quick one for a cover is `minimize`."""
        job, requirements = self.job, self._requirements
        if job.options.multi_level or effort != "fast" or exact_cover(job.circuit) is None:
            nothing = (
                attrs.evolve(k, amount=Amount(Fraction(0))) for k in requirements.constraints
            )
            requirements = attrs.evolve(requirements, constraints=tuple(nothing))
            occupancy = self._run(self._job(requirements, effort=effort))
        else:
            plain = with_list(job.circuit, Weighting(), covers_all=True)
            requirements = attrs.evolve(requirements.with_no_error(), weighting=plain)
            occupancy = self._run(attrs.evolve(self._job(requirements), only_minimises=True))
        if isinstance(self._best, Result) and self.size.by_output and not self._best.errors:
            pairs = enumerate(zip(self._best.terms_per_output, self.size.by_output, strict=True))
            self._exact_outputs = sum(1 << j for j, (used, most) in pairs if used <= most)
        return occupancy

    def fill(
        self, allowance: Fraction, effort: EffortName, *, turn: int, afresh: bool, flips: int = 0
    ) -> None:
        """Run for the least error within the size, in the best cover's phases but for `flips`."""
        best, options = self._best, self.job.options
        phase, seed = options.phase, options.seed + turn
        if isinstance(best, Result):
            phase = Phase(best.cover.inverted ^ self.job.circuit.ports.inverted ^ flips)
        job = self._job(self._with_goal(allowance), effort=effort, phase=phase, seed=seed)
        rival = None if afresh or best is None else design_of(best)
        self._run(attrs.evolve(job, goal=job.requirements.on(self.goal)[0], rival=rival))

    def answer(self, stopped: StopReason | None) -> Result | NetlistResult:
        if stopped and self.error is None and self._constant is not None:
            return self._answer(self._constant, stopped)
        if self._best is None or self.error is None:
            message = "found nothing that meets both the size and the other constraints"
            message += f" before the run was cut short ({stopped})" if stopped else ""
            if isinstance(self._best, NetlistResult) and self.size.area is not None:
                message += f"; the nearest has an area of {self._best.area:g}"
            elif self._best is not None:
                message += f"; the nearest has {self.size.describe(design_of(self._best))}"
            raise NoDesignError(message)
        return self._answer(self._best, stopped)

    @cached_property
    def _constant(self) -> Result | NetlistResult | None:
        with suppress(ResourceError):
            return constant_design(self.job, self.size)
        return None

    def _answer(
        self, best: Result | NetlistResult, stopped: StopReason | None
    ) -> Result | NetlistResult:
        seconds = self._clock.seconds
        statistics = attrs.evolve(
            best.statistics, method="fit", seconds=seconds, stages=tuple(self._stages)
        )
        allowed = None if self.goal == ERROR_RATE else best.allowed_errors
        for count in self._requirements.on(MAX_ERRORS):
            allowed = int(count.amount.value)
        if best.statistics.method == "minimize" and isinstance(best, Result):
            # It was certified for no error, and lacks the figures of the caller's bounds.
            best, allowed = recount(self.job, best.cover) or best, allowed or None
        return attrs.evolve(best, allowed_errors=allowed, statistics=statistics, stopped=stopped)

    def _with_goal(self, allowance: Fraction) -> Requirements:
        is_share, proportions = self.goal == ERROR_RATE, self._proportions
        constraints = (
            attrs.evolve(k, amount=Amount(allowance * proportions[k.metric], is_share))
            if k.bound == self.goal
            else k
            for k in self._requirements.constraints
        )
        return attrs.evolve(self._requirements, constraints=tuple(constraints))

    def _job(self, requirements: Requirements, **changes: Any) -> Job:
        """It saves what the best design has most of, for its limit."""
        if not self.job.options.multi_level:
            design = self.job.circuit.ports if self._best is None else design_of(self._best)
            occupancies = self.size.occupancies_of(design)
            changes["cost"] = (
                "output-terms"
                if self.size.by_output
                else max(occupancies, key=occupancies.__getitem__)
            )
        options = attrs.evolve(self.job.options, time_limit=self._clock.seconds_left, **changes)
        return attrs.evolve(self.job, requirements=requirements, options=options, size=self.size)

    def _run(self, job: Job) -> float:
        """Raises `Stopped` if the run was cut short."""
        find = find_netlist if job.options.multi_level else find_cover
        watcher = self._watcher and partial(self._report, self._watcher)
        with self._clock.position.step(
            _QUICK_SHARE if job.options.effort == "fast" else _FULL_SHARE
        ):
            try:
                result = find(job, watcher)
            except NoDesignError as error:
                self._clock.check_clock()
                if error.stopped == "cancelled":
                    raise Stopped("cancelled") from None
                return math.inf
        aimed = job.requirements.on(self.goal)
        self._allowances[id(result)] = (
            aimed[0].amount.out_of(int(self.whole)) if aimed else Fraction(0)
        )
        self._stages += result.statistics.stages
        self._best = result if self._best is None else min(self._best, result, key=self._rank)
        if result.stopped is not None:
            raise Stopped(result.stopped)
        return self._occupancy_of(result)

    def _report(self, watcher: Watcher, now: Progress, _: object) -> bool:
        overall, best = self._clock.position.at(now.overall), self._best
        now = attrs.evolve(now, seconds=self._clock.seconds, overall=overall)
        if best is None or self.error is None:
            return watcher(
                now,
                partial(self.answer, "cancelled")
                if now.seconds > _PATIENCE and self._constant
                else None,
            )
        gates = best.gates if isinstance(best, NetlistResult) else None
        literals = best.literals if isinstance(best, Result) else 2 * best.gates
        now = attrs.evolve(now, literals=literals, gates=gates, errors=best.errors)
        return watcher(now, partial(self.answer, None))

    def _occupancy(self, design: Cover | Netlist) -> float:
        return max(self.size.occupancies_of(design).values())

    def _occupancy_of(self, result: Result | NetlistResult) -> float:
        if self.size.area is not None and isinstance(result, NetlistResult):
            return (result.area or 0) / max(self.size.area, 1e-9)
        return self._occupancy(design_of(result))

    def _error(self, result: Result | NetlistResult) -> Fraction:
        """What was only shown to be within its allowance counts as all of that."""
        errors = [Fraction(0)]
        for (bound, word), proportion in self._proportions.items():
            figures = result.words[word.name] if word else result
            if (error := getattr(figures, bound.figure)) is None:
                estimate = figures.estimates.get(bound.figure)
                error = (
                    Fraction(estimate.upper)
                    if estimate
                    else self._allowances[id(result)] * proportion
                )
            errors.append(error / proportion if proportion else Fraction(0))
        return max(errors)

    def _rank(self, result: Result | NetlistResult) -> tuple[float, Fraction, bool, float]:
        occupancy = self._occupancy_of(result)
        return max(occupancy, 1), self._error(result), result.errors != 0, occupancy
