"""The search under a bound on EICs, stage by stage. Each offers its covers to the run."""

from random import Random

import attrs

from symals.model.cover import Cube, count_literals, sorted_cubes
from symals.model.resumption import Resumption
from symals.runs.position import shares
from symals.two_level.cover_run import CoverRun, SideRun
from symals.two_level.draw import draw_cover
from symals.two_level.minimizer.full import minimize_fully
from symals.two_level.minimizer.minimize import (
    FULL_PATIENCE,
    MOST_PASSES,
    fewer_literals,
    minimize,
)
from symals.two_level.minimizer.specialise import specialise
from symals.two_level.policy import Annealing, Policy
from symals.two_level.problem import Problem
from symals.two_level.rate_search.annealing import Walk, anneal
from symals.two_level.rate_search.constants import constant_cover
from symals.two_level.rate_search.descent import descend
from symals.two_level.rate_search.thinning import Ranking, offer_heaviest
from symals.two_level.state import CoverState
from symals.two_level.workload import FEW_NEIGHBOURS, Workload

# The descent ranks every SCT afresh so often, but no more than this much `Workload.work` allows.
_ROUNDS, _RANKING_WORK = 4, 60_000
# From this much work on, a first cover comes from dropping many cubes at once.
_LARGE_WORK = 30_000
# If that leaves less than one such part of the literals, about so many primes are drawn instead.
_TOP_HEAVINESS, _FEW_PRIMES = 4, 64
# The lightest cubes go unseen while they weigh at most one such part of the budget.
_NEGLIGIBLE = 256
# An input of up to this much work never ends above what `minimize` gives.
_SMALL_WORK = 2000
_MANY_SAMPLES = 256
# The share of the moves that a sweep takes to go on from a smaller budget's cover.
_RESUMED_SHARE = 0.25


def search(
    problem: Problem, run: CoverRun, policy: Policy, seed: int, resumed: Resumption | None = None
) -> None:
    """Improve the best cover of `run`, which is the input or else `resumed.previous`."""
    stages = Stages(problem, run, policy, Random(seed), resumed)
    stages.try_constants()
    stages.specialise()
    start = run.best() if run.has_design else stages.draw()
    if not run.has_design:
        return
    minimised = stages.minimise(stages.thin_out(start))
    descended = stages.descend(list(resumed.previous) if resumed else minimised)
    stages.descend_afresh(minimised)
    stages.pair(minimised)
    stages.anneal_in_turn(descended, minimised)
    stages.descend_from_minimal(minimised)


@attrs.frozen
class Stages:
    problem: Problem
    run: CoverRun
    policy: Policy
    rng: Random
    resumed: Resumption | None = None

    @property
    def _early_share(self) -> float:
        """Of the time that is left, for a stage that looks at every cube."""
        return 0.7 / (1 + len(self.policy.annealings)) ** 2

    def try_constants(self) -> None:
        with self.run.stage("constants"):
            constants = constant_cover(self.problem)
            if constants is not None:
                self.run.offer(constants)

    def specialise(self) -> None:
        if not (self.resumed or (self.policy.is_brief and self.run.has_design)):
            specialise(self.problem, self.run)

    def draw(self) -> list[Cube]:
        with self.run.stage("draw primes", self._early_share):
            state = draw_cover(self.problem, self.run, self.rng)
            return sorted_cubes(state.cubes()) if state.slack >= 0 else self.run.best()

    def thin_out(self, cubes: list[Cube]) -> list[Cube]:
        """Give a large cover a good answer at once, and rid any cover of what hardly counts."""
        problem, run = self.problem, self.run
        if not problem.allowed_weight:
            return cubes
        with run.stage("thin out"):
            state = CoverState(problem, cubes)
            ranking = Ranking.of(problem, cubes)
            heavy = ranking.without_lightest(state.slack // _NEGLIGIBLE)
            thinned = list(filter(set(heavy.cubes).__contains__, cubes))
            if len(thinned) < len(cubes):
                state = CoverState(problem, thinned)
                run.offer(state)
            workload = Workload.of(state)
            if workload.work >= _LARGE_WORK:
                offer_heaviest(problem, run, heavy)
                is_top_heavy = run.literals * _TOP_HEAVINESS < count_literals(cubes)
                if is_top_heavy and (drawn := self._few_primes()) is not None:
                    return drawn
                if workload.passes:
                    descend(state, run, rounds=1, expands=False)
            return thinned

    def _few_primes(self) -> list[Cube] | None:
        """A large cover may have a small answer that none of its own cubes is part of."""
        side = SideRun(None, self.run, passes_on=False, is_quiet=True)
        side.max_cubes = _FEW_PRIMES
        state = draw_cover(self.problem, side, Random(0))
        if state.slack < 0 or state.literals >= self.run.literals:
            return None
        self.run.offer(state)
        return sorted_cubes(state.cubes())

    def minimise(self, start: list[Cube]) -> list[Cube]:
        """Briefly, since errors will undo most of it; in full with none, or on samples."""
        if self.resumed:
            return list(self.resumed.first)
        with self.run.stage("minimise"):
            state = CoverState(self.problem, start)
            problem, passes = self.problem, Workload.of(state).passes
            is_patient = not self.policy.is_brief
            if (
                is_patient
                and (problem.samples or not problem.allowed_weight)
                and passes >= MOST_PASSES
            ):
                minimize_fully(state)
            elif passes:
                minimize(
                    state, FULL_PATIENCE if is_patient and not problem.allowed_weight else 1, passes
                )
            self.run.offer(state)
            return state.cubes()

    def descend(self, start: list[Cube]) -> list[Cube]:
        with self.run.stage("descend", self._early_share):
            state = CoverState(self.problem, start)
            if rounds := _rounds(Workload.of(state)):
                descend(state, self.run, rounds)
                self._polish(state)
            return state.cubes()

    def descend_afresh(self, minimised: list[Cube]) -> None:
        """In a sweep, what filled a small budget may not suit this one."""
        if self.resumed and self.resumed.afresh and self.policy.annealings:
            self.descend(minimised)

    def pair(self, minimised: list[Cube]) -> None:
        """At small budgets, two errors may together buy what neither does alone."""
        problem = self.problem
        size = problem.vectors_in(problem.allowed_weight) * max(self.run.literals, len(minimised))
        if 0 < size <= self.policy.pairing_size and not self.resumed:
            from symals.two_level.paper.levels import insert_and_remove

            with self.run.stage("pair SCTs"):
                insert_and_remove(CoverState(problem, minimised), self.run)

    def anneal_in_turn(self, descended: list[Cube], minimised: list[Cube]) -> None:
        run, policy = self.run, self.policy
        more = policy.sample_annealings if self.problem.samples >= _MANY_SAMPLES else ()
        annealings = [*policy.annealings[:1], *more, *policy.annealings[1:]]
        has_gained = True
        for annealing, share in zip(
            annealings, shares(k.most_moves for k in annealings), strict=True
        ):
            if has_gained or not annealing.while_gaining:
                before = run.rank
                with run.position.step(share):
                    self.anneal(annealing, descended if annealing.afresh else run.best(), minimised)
                has_gained = run.rank < before

    def anneal(self, annealing: Annealing, start: list[Cube], minimised: list[Cube]) -> None:
        run = self.run
        if run.literals <= 1 and run.aim.goal is None:
            return
        with run.stage("anneal", 1):
            # A run that fills a size starts from a cover that has spent a budget already.
            exact = run.original if run.aim.goal and run.original else minimised
            saved = count_literals(exact) - run.literals
            state = CoverState(self.problem, start)
            workload = Workload.of(state)
            if not workload.passes:
                return
            moves = annealing.moves(workload, saved, self.problem.width)
            anneal(Walk(state, run, self.rng), self._share(moves), annealing.heat)
            if state.slack >= 0:
                self._polish(state)

    def descend_from_minimal(self, minimised: list[Cube]) -> None:
        """It comes last, as that is seldom the better start: its cubes share fewer outputs."""
        problem = self.problem
        began_with_it = not (problem.allowed_weight or problem.samples)
        if not (self.resumed or self.policy.is_brief or began_with_it):
            minimal = minimise_in_full(problem, self.run)
            if minimal is not None and count_literals(minimal) < count_literals(minimised):
                self.descend(minimal)

    def _polish(self, state: CoverState) -> None:
        """Minimise with the EICs as don't-cares, and spend what that leaves of the budget."""
        workload = Workload.of(state)
        if (passes := workload.passes) > 1:
            fewer_literals(state, 1, passes // 2)
            if _rounds(workload) == _ROUNDS:
                descend(state, self.run, rounds=1)
        self.run.offer(state)

    def _share(self, moves: int) -> int:
        return int(moves * _RESUMED_SHARE) if self.resumed else moves


def _rounds(workload: Workload) -> int:
    return min(workload.passes, _ROUNDS, max(_RANKING_WORK // max(workload.work, 1), 1))


def minimise_in_full(problem: Problem, run: CoverRun) -> list[Cube] | None:
    """Offer what `minimize` gives, if the input is small."""
    if run.original is None or run.literals <= 1 or count_literals(run.original) > _SMALL_WORK:
        return None
    exact = CoverState(problem.exactly(problem.specification), run.original)
    workload = Workload.of(exact)
    if workload.work > _SMALL_WORK or workload.neighbours > FEW_NEIGHBOURS:
        return None
    with run.stage("minimise in full"):
        minimize_fully(exact)
        run.offer(CoverState(problem, exact.cubes()))
    return exact.cubes()
