"""The default search in one phase: the one that suits the problem's bounds."""

from symals.model.resumption import Resumption
from symals.two_level.cover_run import CoverRun
from symals.two_level.policy import POLICIES
from symals.two_level.problem import Problem
from symals.two_level.rate_search import stages as rate_search


def search(
    problem: Problem, run: CoverRun, effort: str, seed: int, resumed: Resumption | None = None
) -> None:
    """`effort` is a caller's, or "trial" or "polish" for the choice of phase."""
    if problem.magnitudes is None:
        rate_search.search(problem, run, POLICIES[effort], seed, resumed)
    else:
        from symals.two_level.distance_search import stages as distance_search

        distance_search.search(problem, problem.magnitudes, run, POLICIES[effort], seed)
