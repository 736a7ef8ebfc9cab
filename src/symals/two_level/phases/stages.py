"""Choose each output's phase. Any method can do the work in one phase; this says in which.

A choice is judged by a brief search from exact covers, which sees the budget and the cubes that
outputs share. Then single outputs of the best cover are flipped, with its errors as don't-cares,
and the method goes on from there.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from random import Random
from typing import TypeAlias

from symals.model.cover import Cube, count_literals
from symals.model.masks import bits
from symals.model.options import EFFORTS
from symals.model.phase import Phase
from symals.runs.position import shares
from symals.two_level.cover_run import CoverRun, Rank, SideRun
from symals.two_level.minimizer.minimize import minimize
from symals.two_level.phases.complements import Complements
from symals.two_level.phases.flips import with_flipped_output
from symals.two_level.policy import NARROW_INPUTS, POLICIES
from symals.two_level.problem import Problem
from symals.two_level.rate_search.descent import descend
from symals.two_level.search import search
from symals.two_level.state import CoverState
from symals.two_level.workload import Workload

Method: TypeAlias = Callable[[Problem, CoverRun, str], None]
"""Improves the run's cover at an effort."""

# What a trial counts as, in literals, with no cover to start from; and more under bounds.
_DRAWN_WORK, _BOUNDED_WORK = 20_000, 2000
# A cover of more literals than this is tried in no other phase.
_LARGEST = 100_000


def search_phases(
    phases: "PhaseSearch", method: Method, effort: str, in_fixed_phase: Callable[[str], None]
) -> None:
    """Each effort first does exactly what the one below it does, so more is never worse."""
    efforts = EFFORTS[: EFFORTS.index(effort) + 1]
    for own, share in zip(efforts, shares(POLICIES[k].phase_work for k in efforts), strict=True):
        with phases.at(own, share):
            in_fixed_phase(own)
            if phases.is_worthwhile:
                phases.try_phases()
                phases.flip_outputs(method)


class PhaseSearch:
    def __init__(
        self, problem: Problem, run: CoverRun, exact: Sequence[Cube] | None, phase: Phase, seed: int
    ) -> None:
        """`exact` is a cover of the circuit as it is, if there is one."""
        self._problem, self._run, self._exact, self._phase = problem, run, exact, phase
        self._seed, self._rng = seed, Random(seed)
        self._covers = Complements(problem, exact, self._rng)
        self._ranks: dict[int, Rank] = {}
        """Of each choice that has had a trial."""
        self._effort, self._work, self._is_minimised = "fast", 0, False

    @contextmanager
    def at(self, effort: str, share: float) -> Iterator[None]:
        self._effort, self._work = effort, 0
        with self._run.position.step(share):
            yield

    @property
    def is_worthwhile(self) -> bool:
        return not self._run.has_design or 0 < self._run.literals <= _LARGEST

    def fixed_run(self, previous: Sequence[Cube] | None, *, needs_cover: bool) -> CoverRun:
        """A run with no flips but those that were asked for, from `previous` or an exact cover."""
        flipped, start = self._phase.flipped, previous
        if previous is None:
            start = self._exact
            if flipped or start is None:
                with self._run.stage("complement"):
                    start = self._first_cover(self._run.max_cubes if needs_cover else None)
        return self._side(flipped, start)

    def _first_cover(self, most: int | None) -> list[Cube] | None:
        """The cover in the fixed phase. Offers that, or else one in any phase that has one."""
        flips = flipped = self._phase.flipped
        for output in bits(flipped):
            self._covers.of_output(output, True, most)
        for output in bits(self._phase.free):
            flips |= (self._covers.of_output(output, False) is None) << output
        if (cubes := self._covers.cover(flips)) is not None:
            self._run.offer(CoverState(self._problem.flipped(flips), cubes))
        # A network is left to be drawn, as it is with no choice of phase.
        return cubes if flips == flipped != 0 else None

    def try_phases(self) -> None:
        with self._run.stage("try phases", 0.6):
            self._minimise_exact()
            self._climb(*self._choices_by_output())

    def flip_outputs(self, method: Method) -> None:
        run = self._run
        if not run.has_design:
            return
        with run.stage("flip outputs", 0.4):
            self._flip_in_place()
        if run.flips != self._phase.flipped:
            effort = "trial" if self._effort == "fast" else "polish"
            method(self._problem.flipped(run.flips), self._side(run.flips, run.best()), effort)

    @property
    def _has_work(self) -> bool:
        return self._work < POLICIES[self._effort].phase_work

    def _side(
        self, flips: int, cubes: Sequence[Cube] | None, *, is_quiet: bool = False
    ) -> CoverRun:
        run = self._run
        side = SideRun(cubes, run, passes_on=True, aim=run.aim, flips=flips, is_quiet=is_quiet)
        if cubes is None and run.has_design:
            side.max_cubes = min(run.max_cubes, run.literals)  # With more it could not win.
        return side

    def _minimise_exact(self) -> None:
        """Once, so that no trial has to do most of it again."""
        if self._exact is None or self._is_minimised:
            return
        self._is_minimised = True
        if self._problem.samples:
            # Its rows are no start at all, so each output is built from the top.
            self._covers = Complements(self._problem, None, self._rng)
            return
        state = CoverState(self._problem.exactly(self._problem.specification), self._exact)
        if Workload.of(state).passes > 1:
            minimize(state, patience=1, most_passes=2)
            self._covers = Complements(self._problem, state.cubes(), self._rng)

    def _choices_by_output(self) -> tuple[list[int], list[int]]:
        """Choices that judge each output alone, and the outputs by how close the call was."""
        problem, fixed, free = self._problem, self._phase.flipped, self._phase.free
        allowances = sorted({0, problem.allowed_weight})
        choices, margins, flippable = [fixed] * len(allowances), {}, 0
        for output in bits(free):
            plain, flipped = (self._covers.of_output(output, side) for side in (False, True))
            if flipped is None and plain is not None:
                continue
            flippable |= 1 << output
            margins[output] = math.inf
            for k, allowed in enumerate(allowances):
                before = self._cost_alone(problem, output, allowed, plain)
                after = self._cost_alone(problem.flipped(1 << output), output, allowed, flipped)
                choices[k] |= (after < before) << output
                if plain is not None and flipped is not None:
                    margins[output] = min(
                        margins[output], abs(math.log((after + 2) / (before + 2)))
                    )
        return [*choices, fixed | flippable], sorted(margins, key=margins.__getitem__)

    def _cost_alone(
        self, problem: Problem, output: int, allowed: int, cubes: list[Cube] | None
    ) -> float:
        if cubes is None:
            return math.inf
        if not self._has_work:
            return sum(problem.cost(cube.inputs, cube.outputs) for cube in cubes)
        self._charge(count_literals(cubes))
        state = CoverState(problem.alone(output, allowed), cubes)
        minimize(state, patience=1, most_passes=1)
        descend(state, CoverRun(cubes), rounds=2)
        return state.cost

    def _climb(self, choices: list[int], outputs: list[int]) -> None:
        """From the best choice, flip one output at a time while that gains and work is left."""
        if not outputs:
            return
        self._work //= 2  # However much judging the outputs took, there is some left.
        best, before = min([*choices, self._phase.flipped], key=self._trial), None
        while best != before:
            before = best
            for output in outputs:
                best = min(best, best ^ 1 << output, key=self._trial)

    def _trial(self, flips: int) -> Rank:
        """The rank of what a brief search gives; last of all if there is no work left for one."""
        if flips not in self._ranks and self._has_work:
            start = self._covers.cover(flips)
            if start is not None and count_literals(start) > _LARGEST:
                return (math.inf,)
            self._charge(_DRAWN_WORK if start is None else count_literals(start))
            self._run.fraction = min(self._work / POLICIES[self._effort].phase_work, 1)
            side = self._side(flips, start, is_quiet=True)
            search(self._problem.flipped(flips), side, "trial", self._seed)
            self._ranks[flips] = side.rank if side.has_design else (math.inf,)
        return self._ranks.get(flips, (math.inf,))

    def _charge(self, literals: int) -> None:
        problem, narrow = self._problem, NARROW_INPUTS
        literals += 0 if problem.magnitudes is None else _BOUNDED_WORK
        self._work += literals * max(problem.width, narrow) // narrow

    def _flip_in_place(self) -> None:
        run, self._work, before = self._run, 0, math.inf
        state = CoverState(self._problem.flipped(run.flips), run.best())
        while state.cost < before and Workload.of(state).passes > 1:
            before = state.cost
            for output in bits(self._phase.free):
                if not self._has_work:
                    return
                self._charge(state.literals // 2)
                other = with_flipped_output(state, output, self._rng)
                if other is not None and other.cost < state.cost and other.is_within_budget:
                    state = other
                    run.offer(state)
