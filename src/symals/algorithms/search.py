"""The default search. Each effort does all that the one below it does, and then more.

Work is counted by `Coverage.work`, which depends neither on the clock nor on the backend.
"""

from random import Random

from symals.algorithms.anneal import anneal
from symals.algorithms.descent import Descent
from symals.algorithms.minimize import fewer_literals, minimize
from symals.algorithms.paper import insert_and_remove
from symals.algorithms.run import Run
from symals.coverage.coverage import Coverage
from symals.coverage.problem import Problem
from symals.model.cover import Cube

from symals.algorithms.moves import V
# In each group, larger figures give smaller covers and take longer.
_FIRST_ROUNDS, _FIRST_SHARERS = 4, 24
_SECOND_ROUNDS, _SECOND_SHARERS = 8, 32
_LAST_ROUNDS = 3
# Fast effort re-minimises only if it has done less work than this.
_FAST_WORK = 300_000
# SCTs are paired while the allowed vectors times the literals stay below this.
_PAIRING_SIZE = 40_000

# Normal effort anneals in runs of doubling length, for as long as a run saves this share.
_NORMAL_RUNS, _NORMAL_GAIN = 3, 0.003
_NORMAL_WORK, _NORMAL_WORK_PER_LITERAL, _NORMAL_HEAT = V("AW", 200_000), 2000, V("HEAT", 0.6)
# Beyond this width an operation costs several times as much, so there is one cool run.
_WIDE_INPUTS = 24
_WIDE_WORK, _WIDE_WORK_PER_LITERAL, _WIDE_HEAT = 350_000, 450, 0.4
# Thorough effort adds one run for each heat, of this many times the first normal run's work.
_THOROUGH_HEATS, _THOROUGH_LENGTH = (1.0, 1.5, 0.6), V("TL", 40)
# Going on from the result for a smaller budget takes this share of the annealing.
_RESUMED_SHARE = V("RS", 0.3)
# Operations on the EIC set take about twice as long once it depends on this many inputs.
_BURDENSOME_INPUTS = 72


def search(problem: Problem, run: Run, effort: str, seed: int, *, resumed: bool = False) -> None:
    """Improve the best cover of `run`, which is the input or else `resumed` from a result."""
    run.enter("minimise")
    run.offer(Coverage(problem, _constants(problem)))
    stages = _Stages(Coverage(problem, run.best()), run, Random(seed), resumed)
    stages.fast()
    if effort != "fast" and run.literals > 1:
        stages.normal()
    if effort == "thorough" and run.literals > 1:
        stages.thorough()


def _constants(problem: Problem) -> list[Cube]:
    """Each output as the constant that is wrong less often: building up from nothing."""
    planes = zip(problem.specification.on, problem.specification.off, strict=True)
    ones = sum((problem.weigh(off) < problem.weigh(on)) << j for j, (on, off) in enumerate(planes))
    return [Cube(0, ones)] if ones else []


class _Stages:
    def __init__(self, coverage: Coverage, run: Run, rng: Random, resumed: bool) -> None:
        self._coverage, self._run, self._rng, self._resumed = coverage, run, rng, resumed
        self._problem = coverage.problem
        self._minimised: list[Cube] = []
        self._early: list[Cube] = []

    def fast(self) -> None:
        coverage, run = self._coverage, self._run
        if not self._resumed:
            minimize(coverage, patience=1)
            run.offer(coverage)
        self._minimised = coverage.cubes()
        run.enter("descend")
        for turn in range(1, _FIRST_ROUNDS + 1):
            self._descent(_FIRST_ROUNDS, _FIRST_SHARERS).spend(coverage, run, [turn])
            if turn == 1:
                self._early = coverage.cubes()
        if coverage.work < _FAST_WORK:
            self._reminimise()

    def normal(self) -> None:
        coverage, run, problem = self._coverage, self._run, self._problem
        if not coverage.errors and not self._resumed:
            run.enter("minimise")
            minimize(coverage)
            run.offer(coverage)
        elif not self._resumed:
            self._descend_again()
        self._spend_the_rest()
        for turn in range(1 if problem.inputs > _WIDE_INPUTS else _NORMAL_RUNS):
            before = run.literals
            self._anneal(1 << turn, _WIDE_HEAT if problem.inputs > _WIDE_INPUTS else _NORMAL_HEAT)
            if run.literals > before * (1 - _NORMAL_GAIN):
                break

    def thorough(self) -> None:
        for heat in _THOROUGH_HEATS:
            self._anneal(_THOROUGH_LENGTH, heat)

    def _descend_again(self) -> None:
        """Other ways down, from where the first descent had spent little or nothing."""
        coverage, run, problem = self._coverage, self._run, self._problem
        run.enter("descend")
        descent = self._descent(round(_SECOND_ROUNDS / self._burden() ** 0.5) or 1, _SECOND_SHARERS)
        coverage.load(self._early)
        descent.spend(coverage, run)
        self._reminimise()
        vectors = (problem.budget << problem.inputs) // problem.total
        if vectors * max(run.literals, len(self._minimised)) <= _PAIRING_SIZE:
            run.enter("pair SCTs")
            coverage.load(self._minimised)
            insert_and_remove(coverage, run)

    def _anneal(self, length: int, heat: float) -> None:
        coverage, run = self._coverage, self._run
        run.enter("anneal")
        coverage.load(run.best())
        if self._problem.inputs > _WIDE_INPUTS:
            work = min(_WIDE_WORK, _WIDE_WORK_PER_LITERAL * run.literals) / self._burden()
        else:
            work = min(_NORMAL_WORK, _NORMAL_WORK_PER_LITERAL * run.literals)
        before, share = run.literals, _RESUMED_SHARE if self._resumed else 1
        anneal(coverage, run, int(work * length * share), self._rng, heat)
        if run.literals < before:
            self._spend_the_rest()

    def _spend_the_rest(self) -> None:
        """Repaired errors and stale ranks leave some of the budget, and some edits that are free."""
        coverage = self._coverage
        coverage.load(self._run.best())
        for _ in range(_LAST_ROUNDS):
            before = coverage.cost
            Descent(rounds=1).spend(coverage, self._run)
            if coverage.cost == before:
                break

    def _reminimise(self) -> None:
        fewer_literals(self._coverage, patience=1)
        self._run.offer(self._coverage)

    def _descent(self, rounds: int, sharers: int) -> Descent:
        return Descent(rounds, int(sharers / self._burden() ** 2))

    def _burden(self) -> float:
        """How much dearer than usual an operation on the EICs is likely to be.

        The size of their BDD would tell better, but it differs from backend to backend.
        """
        coverage, problem = self._coverage, self._problem
        empty = coverage.space.empty
        erring = sum((coverage.wrong(j) != empty) << j for j in range(problem.outputs))
        return 1 + (problem.support(erring).bit_count() / 2 / _BURDENSOME_INPUTS) ** 3
