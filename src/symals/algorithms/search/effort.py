"""How much each stage of the search may do. Larger figures give smaller covers, and take longer.

Work is counted by `Coverage.work` and judged by the circuit's structure. The clock or the size of
a BDD would predict time better, but results would then differ between runs and between backends.
"""

from collections.abc import Iterator

from symals.algorithms.search.descent import Descent
from symals.algorithms.shared.run import Run
from symals.coverage.coverage import Coverage

FIRST_MINIMISER_WORK = 1_000_000
_FIRST_ROUNDS, _FIRST_SHARERS = 4, 24
# Ranking all SCTs against the EICs takes time in proportion to literals times inputs in use.
# Beyond this product the first descent ranks them once, while there are no EICs yet.
_HUGE_SIZE = 1_000_000
# From this product on, it ranks them only once more if the first round saved under this share.
_LARGE_SIZE, _BARREN_SHARE = 400_000, 0.02
_SECOND_ROUNDS, _FURTHER_ROUNDS, _FURTHER_SHARERS = 8, (5, 13, 3), 32
# Optional passes over the whole cover are made while the work so far is below these.
_FRESH_WORK, _FURTHER_WORK = 300_000, 1_500_000
# A second descent is also worth its work if the first saved this share of the literals.
_PROMISING_SHARE = 0.1
# SCTs are paired while the allowed vectors times the literals stay below this.
_PAIRING_SIZE = 25_000

# The more a descent saves, the more ways there are to choose errors, and the longer normal
# effort anneals. Covers below the full size need less.
_LEAST_WORK, _MOST_WORK, _WORK_FOR_CHOICE = 120_000, 1_300_000, 3_000_000
_FULL_SIZE, _WORK_PER_LITERAL = 1500, 2000
_NORMAL_HEAT = 0.7
_THOROUGH_WORK, _THOROUGH_WORK_PER_LITERAL = 7_000_000, 20_000
_THOROUGH_HEATS = (1.0, 1.5, 0.6)
_RESTART_WORK_PER_LITERAL, _LITERALS_PER_RESTART = 8000, 20
# Going on from the result for a smaller budget takes this share of the annealing.
_RESUMED_SHARE = 0.25

# Beyond this width an operation costs several times as much, so annealing is short and cool.
_WIDE_INPUTS = 24
_WIDE_WORK, _WIDE_WORK_PER_LITERAL, _WIDE_COOLING = 1_000_000, 380, 0.55
_WIDE_THOROUGH_LENGTH = 4
# Operations take about twice as long with this many inputs in use, or cubes on each output.
_BURDENSOME_INPUTS, _BURDENSOME_CUBES = 72, 100


class Allowance:
    def __init__(self, coverage: Coverage, run: Run, *, resumed: bool) -> None:
        self._coverage, self._run, problem = coverage, run, coverage.problem
        self._share = _RESUMED_SHARE if resumed else 1
        used = problem.support((1 << problem.outputs) - 1).bit_count() // 2
        self._huge = run.literals * used > _HUGE_SIZE
        self._large, self._first_literals = run.literals * used > _LARGE_SIZE, run.literals
        self._wide = used > _WIDE_INPUTS
        self._breadth = 1 + (used / _BURDENSOME_INPUTS) ** 3
        crowding = 1 + coverage.index.live.bit_count() / problem.outputs / _BURDENSOME_CUBES
        self._burden: float = self._breadth**1.5 * crowding

    def is_fresh(self) -> bool:
        return not self._huge and self._coverage.work * self._breadth < _FRESH_WORK

    def first_descent(self) -> Descent:
        return self.single_round() if self._huge else self._descent(_FIRST_ROUNDS, _FIRST_SHARERS)

    def is_barren(self) -> bool:
        """Whether, after its first round, a descent is not worth its further rankings."""
        return self._large and self._run.literals > (1 - _BARREN_SHARE) * self._first_literals

    def single_round(self) -> Descent:
        return Descent(rounds=1, hope=1)

    def further_descents(self, saved: float) -> Iterator[Descent]:
        """Greedy paths part at their first large step. Wide covers anneal little, so get more."""
        if not self._huge and (saved >= _PROMISING_SHARE or self.is_fresh()):
            yield self._descent(round(_SECOND_ROUNDS / self._breadth**0.5) or 1, _FURTHER_SHARERS)
        for rounds in _FURTHER_ROUNDS if self._wide else ():
            if self._coverage.work * self._burden < _FURTHER_WORK:
                yield self._descent(rounds, _FURTHER_SHARERS)

    def affords_pairing(self, cubes: int) -> bool:
        problem = self._coverage.problem
        vectors = (problem.budget << problem.inputs) // problem.total
        return vectors * max(self._run.literals, cubes) <= _PAIRING_SIZE

    def building(self) -> int:
        return int(self._share * (self._wide_work() / 4 if self._wide else self._work(_LEAST_WORK)))

    def normal_annealing(self, saved: float) -> tuple[int, float]:
        """The work and the heat of one run."""
        choice = _WORK_FOR_CHOICE * saved**2 * min(self._run.literals / _FULL_SIZE, 1)
        work = (
            self._wide_work() if self._wide else self._work(min(_LEAST_WORK + choice, _MOST_WORK))
        )
        return self._annealing(work, _NORMAL_HEAT)

    def thorough_annealing(self) -> Iterator[tuple[int, float]]:
        for heat in _THOROUGH_HEATS:
            if self._wide:
                work = _WIDE_THOROUGH_LENGTH * self._wide_work()
            else:
                work = min(_THOROUGH_WORK, _THOROUGH_WORK_PER_LITERAL * self._run.literals)
            yield self._annealing(work, heat)

    def restarts(self) -> list[tuple[int, float]]:
        """Shorter runs for a cover so small that `thorough_annealing` left work over."""
        literals = self._run.literals
        work = _RESTART_WORK_PER_LITERAL * literals
        left = len(_THOROUGH_HEATS) * (_THOROUGH_WORK - _THOROUGH_WORK_PER_LITERAL * literals)
        runs = min(left // (work or 1), literals // _LITERALS_PER_RESTART)
        return [self._annealing(work, 1.0)] * (0 if self._wide else runs)

    def _descent(self, rounds: int, sharers: int) -> Descent:
        return Descent(rounds, int(sharers / self._breadth**2))

    def _work(self, most: float) -> float:
        return min(most, _WORK_PER_LITERAL * self._run.literals)

    def _wide_work(self) -> float:
        by_size = _WIDE_WORK_PER_LITERAL * self._run.literals / self._breadth
        return min(by_size, _WIDE_WORK / self._burden)

    def _annealing(self, work: float, heat: float) -> tuple[int, float]:
        return int(work * self._share), heat * (_WIDE_COOLING if self._wide else 1)
