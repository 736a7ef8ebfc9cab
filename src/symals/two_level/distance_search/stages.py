"""The search under bounds on how far wrong the outputs are, stage by stage."""

import math
from collections import Counter
from fractions import Fraction
from random import Random

import attrs

from symals import kernel
from symals.accuracy.error_model import ErrorModel
from symals.model.cover import Cube, count_literals
from symals.model.masks import bits
from symals.runs.position import shares
from symals.two_level.cover_run import CoverRun, SideRun
from symals.two_level.distance_search.annealing import Annealer
from symals.two_level.distance_search.low_bits import with_constant_low_bits
from symals.two_level.distance_search.plain import drop_greedily
from symals.two_level.distance_search.top_down import tightened, top_down
from symals.two_level.distance_search.walk import WIDTH
from symals.two_level.policy import POLICIES, Policy, Start
from symals.two_level.problem import Problem
from symals.two_level.rate_search import stages as rate_search
from symals.two_level.state import CoverState
from symals.two_level.workload import Workload

# A walk to a total has more work in proportion from this many literals on, up to so many times.
_SMALL_COVER, _MOST_SCALE = 400, 4
# A run has at most one move for each literal of the cover and so much of its work.
_WORK_PER_SWEEP = 25_000
# The search ends after so many runs in a row that gain nothing.
_PATIENCE = 8
# The bits are fixed for worst distances of so many times the mean, the loosest first.
_LOOSENESS = (4, 2, 1)
# A fresh start is the smallest of so many. They differ up to twofold.
_DRAWS = 3
# A high bit that uses up a limit of exactly 2**k leaves all bits below it no freedom. So from here
# on, one less is tried.
_COARSE_LIMIT = 64
# A cover for the EICs that is over budget is made again with fewer, at most this often.
_RETRIES = 6


def search(problem: Problem, model: ErrorModel, run: CoverRun, policy: Policy, seed: int) -> None:
    """Improve the best cover of `run`. `model` is the problem's `magnitudes`."""
    stages = Stages(problem, model, run, policy, Random(seed))
    stages.tie_low_bits()
    stages.drop_outputs()
    stages.fix_bits()
    stages.spend_on_eics()
    stages.minimise_in_full()
    stages.anneal()


@attrs.frozen
class Stages:
    problem: Problem
    model: ErrorModel
    run: CoverRun
    policy: Policy
    rng: Random

    def tie_low_bits(self) -> None:
        """It takes no time to speak of, so that any time limit gives a gain."""
        if self.model.word and self.run.has_design:
            with self.run.stage("tie low bits"):
                cubes = with_constant_low_bits(self.problem, self.model, self.run.best())
                self.run.offer(CoverState(self.problem, cubes))

    def drop_outputs(self) -> None:
        """If some outputs may be wrong on any vector, the dearest are tried without any cube."""
        run, model = self.run, self.model
        if not (model.most_wrong and run.has_design):
            return
        with run.stage("drop outputs"):
            cubes, costs = run.best(), Counter[int]()
            for cube in cubes:
                for output in bits(cube.outputs):
                    costs[output] += cube.literals // cube.outputs.bit_count()
            free = [j for j, _ in costs.most_common() if model.exact[j] != model.space.full]
            dropped = sum(1 << output for output in free[: model.most_wrong])
            kept = (Cube(k.inputs, k.outputs & ~dropped) for k in cubes if k.outputs & ~dropped)
            self.tighten(CoverState(self.problem, kept))

    def fix_bits(self) -> None:
        """Offer a cover within the bounds on distance."""
        if not self.model.word:
            return
        with self.run.stage("fix bits", 0.2):
            for limit in self._limits():
                state = self._fixed_for(limit)
                if state is None or (self._mean_distance() is not None and state.is_within_budget):
                    break

    def _fixed_for(self, limit: int, draws: int = 1) -> CoverState | None:
        """The smallest of so many, offered to the run. None if they take too many cubes."""
        problem, model = self.problem, self.model
        drawn = (
            top_down(problem, model, limit, self.rng, self._most_cubes()) for _ in range(draws)
        )
        covers = [cubes for cubes in drawn if cubes is not None]
        if not covers:
            return None
        return self.tighten(CoverState(problem, min(covers, key=count_literals)))

    def _mean_distance(self) -> Fraction | None:
        """A distance that all vectors could have at once, if any total is of the distance."""
        means = []
        for total, most in self.model.totals.items():
            if total.word is not None and not total.bound.is_signed:
                mean = most / self.model.weights.total
                means.append(Fraction(math.isqrt(int(mean))) if total.bound.power == 2 else mean)
        return min(means, default=None)

    def _limits(self) -> list[int]:
        """Worst distances to fix the bits for, the loosest first."""
        worst, mean = self.model.worst, self._mean_distance()
        if mean is None:
            limit = worst or 0
            return [limit, limit - 1] if limit > _COARSE_LIMIT else [limit]
        limits = [int(times * mean) for times in _LOOSENESS]
        limits = [limit - 1 if limit > _COARSE_LIMIT else limit for limit in limits]
        return list(dict.fromkeys(k if worst is None else min(k, worst) for k in limits))

    def spend_on_eics(self) -> None:
        """Search as if only EICs counted, and with fewer of them until the other bounds hold."""
        if all(total.word is not None for total in self.model.totals):
            return
        run, allowed = self.run, self.problem.allowed_weight
        for _ in range(_RETRIES):
            side = SideRun(run.original, run, passes_on=False)
            policy = self.policy if self.policy.is_trial else POLICIES["fast"]
            with run.position.step(0.1):
                rate_search.search(
                    self.problem.by_eics(allowed), side, policy, self.rng.getrandbits(32)
                )
            if not side.has_design:
                return
            with run.stage("tighten"):
                state = self.tighten(CoverState(self.problem, side.best()))
            if state.is_within_budget:
                return
            fullness = max(self.model.fullness(state.outcome(self.model)), Fraction(1))
            allowed = int(state.eic_weight / fullness) * 9 // 10

    def minimise_in_full(self) -> None:
        """Let no small cover end above what `minimize` gives."""
        if not self.policy.is_trial:
            rate_search.minimise_in_full(self.problem, self.run)

    def anneal(self) -> None:
        run, model, failures = self.run, self.model, 0
        anneals = self.policy.to_total if model.totals else self.policy.to_limit
        if not (anneals and run.has_design) or len(model.word) >= WIDTH:
            return
        if not kernel.load():
            with run.stage("drop cubes", 1):
                drop_greedily(self.problem, run)
            return
        if run.literals <= 1 and run.aim.goal is None:
            return
        annealer = Annealer(self.problem, model, run, self.rng)
        # Beyond a whole sample, fixing the bits is slow, and a walk to a limit gains little by it.
        can_restart = bool(model.word) and (
            annealer.sample.is_whole or not model.requirements.has_limits
        )
        works = [anneal.work for anneal in anneals]
        for turn, ((work, heat, start), share) in enumerate(
            zip(anneals, shares(works), strict=True)
        ):
            with run.stage("anneal", share):
                before = run.rank
                cubes = self._first_cubes(start if can_restart else Start.BEST)
                if model.totals and turn:
                    work = int(work * min(max(run.literals / _SMALL_COVER, 1), _MOST_SCALE))
                moves = _moves(work, cubes, annealer.sample.vectors.size)
                for state in annealer.anneal(cubes, moves, heat):
                    (self.tighten if annealer.sample.is_whole else run.offer)(state)
            failures = 0 if run.rank < before else failures + 1
            if failures == _PATIENCE:
                break

    def _first_cubes(self, start: Start) -> list[Cube]:
        """A walk to a mean distance starts from beyond it, and any other from the best cover."""
        if start is Start.BEST:
            return self.run.best()
        limits = self._limits()
        if self._mean_distance() is None:
            self._fixed_for(limits[-1], _DRAWS)
        else:
            limit = limits[0] if start is Start.LOOSE else limits[len(limits) // 2]
            if (loose := self._fixed_for(limit, _DRAWS)) is not None:
                return loose.cubes()
        return self.run.best()

    def tighten(self, state: CoverState) -> CoverState:
        """Mend what breaks a limit, and minimise within the freedom that the bounds leave."""
        self.run.offer(state)
        if Workload.of(state).passes:
            most_cubes = min(self._most_cubes(), 2 * len(state.index) + 64)
            state = tightened(state, self.model, self.rng, most_cubes)
            self.run.offer(state)
        return state

    def _most_cubes(self) -> int:
        """Beyond this a cover under construction is of no use."""
        original = self.run.original
        return 4 * (self.run.max_cubes if original is None else len(original)) + 64


def _moves(work: int, cubes: list[Cube], vectors: int) -> int:
    """A move visits the vectors in a cube and just beside it, and finds them 64 at a time."""
    sizes = [cube.inputs.bit_count() for cube in cubes] or [0]
    visited = sum((1 + size) * ((vectors >> size) + vectors // 256 + 4) for size in sizes) // len(
        sizes
    )
    moves = min(work // visited, int(work / _WORK_PER_SWEEP * min(sum(sizes) + 8, 3 * vectors)))
    return max(moves, 1)
