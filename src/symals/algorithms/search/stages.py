"""The default search. Each effort does all that the one below it does, and then more."""

from random import Random

from symals.algorithms.minimizer.minimize import fewer_literals, make_sparse, minimize
from symals.algorithms.paper.levels import insert_and_remove
from symals.algorithms.search.anneal import anneal
from symals.algorithms.search.constants import constant_cover
from symals.algorithms.search.descent import Descent
from symals.algorithms.search.effort import FIRST_MINIMISER_WORK, Allowance
from symals.algorithms.shared.run import Run
from symals.coverage.coverage import Coverage
from symals.coverage.problem import Problem
from symals.model.cover import Cube
from symals.model.resumption import Resumption

# Rounds in which what is left of the budget is spent, for as long as each gains.
_LAST_ROUNDS = 3


def search(
    problem: Problem, run: Run, effort: str, seed: int, resumed: Resumption | None = None
) -> None:
    """Improve the best cover of `run`, which is the input or else `resumed.previous`."""
    run.enter("minimise")
    stages = _Stages(problem, run, Random(seed), resumed)
    stages.fast()
    if effort != "fast" and run.literals > 1:
        stages.normal()
    if effort == "thorough" and run.literals > 1:
        stages.thorough()


class _Stages:
    def __init__(self, problem: Problem, run: Run, rng: Random, resumed: Resumption | None) -> None:
        self._run, self._rng, self._resumed = run, rng, resumed
        self._constants = constant_cover(problem)
        if self._constants is not None:
            run.offer(self._constants)
        self._coverage = Coverage(problem, run.best())
        self._allowance = Allowance(self._coverage, run, resumed=resumed is not None)
        self._minimised: list[Cube] = []
        self._early: list[Cube] = []
        self._descended: list[Cube] = []
        self._spent: list[Cube] | None = None

    def fast(self) -> None:
        """Minimise, descend, and minimise again with the paid errors as don't-cares."""
        coverage, run = self._coverage, self._run
        if not self._resumed:
            minimize(coverage, patience=1, most_work=FIRST_MINIMISER_WORK)
            run.offer(coverage)
        self._minimised = list(self._resumed.first) if self._resumed else coverage.cubes()
        run.enter("descend")
        descent = self._allowance.first_descent()
        descent.spend(coverage, run, [1])
        self._early = coverage.cubes()
        if descent.rounds > 1 and self._allowance.is_barren():
            descent = self._allowance.single_round()
            descent.spend(coverage, run)
        else:
            descent.spend(coverage, run, range(2, descent.rounds + 1))
        self._descended = coverage.cubes()
        if self._allowance.is_fresh():
            fewer_literals(coverage, patience=1)
        elif descent.rounds == 1:
            # No later round has collected what the errors made free.
            make_sparse(coverage)
            coverage.recount()
        run.offer(coverage)

    def normal(self) -> None:
        """Try other ways down and the way up from constants, then anneal the best cover."""
        coverage, run, allowance = self._coverage, self._run, self._allowance
        saved = max(1 - run.literals / max(sum(cube.literals for cube in self._minimised), 1), 0)
        self._spend_the_rest()
        if self._resumed:
            if self._resumed.afresh:
                self._descend(self._minimised, allowance.first_descent())
        elif coverage.errors:
            self._descend_again(saved)
        else:
            run.enter("minimise")
            minimize(coverage)
            run.offer(coverage)
        if self._constants is not None and self._constants.errors:
            run.enter("build up")
            anneal(self._constants, run, allowance.building(), self._rng)
        self._anneal(run.best(), *allowance.normal_annealing(saved))

    def thorough(self) -> None:
        """Anneal the best cover at length, and a small one again from the first descent."""
        for work, heat in self._allowance.thorough_annealing():
            self._anneal(self._run.best(), work, heat)
        for work, heat in self._allowance.restarts():
            self._anneal(self._descended, work, heat)

    def _descend_again(self, saved: float) -> None:
        coverage, run = self._coverage, self._run
        for turn, descent in enumerate(self._allowance.further_descents(saved)):
            self._descend(self._minimised if turn else self._early, descent)
        if self._allowance.affords_pairing(len(self._minimised)):
            run.enter("pair SCTs")
            coverage.load(self._minimised)
            insert_and_remove(coverage, run)

    def _descend(self, start: list[Cube], descent: Descent) -> None:
        coverage, run = self._coverage, self._run
        run.enter("descend")
        coverage.load(start)
        descent.spend(coverage, run)
        fewer_literals(coverage, patience=1)
        Descent(rounds=1).spend(coverage, run)

    def _anneal(self, start: list[Cube], work: int, heat: float) -> None:
        self._run.enter("anneal")
        self._coverage.load(start)
        anneal(self._coverage, self._run, work, self._rng, heat)
        self._spend_the_rest()

    def _spend_the_rest(self) -> None:
        """Repairs and stale ranks leave some of the budget, and some edits that are free."""
        coverage = self._coverage
        if self._run.best() == self._spent:
            return
        coverage.load(self._run.best())
        for _ in range(_LAST_ROUNDS):
            before = coverage.cost
            Descent(rounds=1).spend(coverage, self._run)
            if coverage.cost == before:
                break
        self._spent = self._run.best()
