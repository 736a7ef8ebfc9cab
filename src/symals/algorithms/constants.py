"""The cheapest cover of all: every output a constant."""

from symals.coverage.coverage import Coverage
from symals.coverage.problem import Problem
from symals.model.cover import Cube

# Constants are worth building upon if their errors are within this many budgets.
_REACH = 3


def constant_cover(problem: Problem) -> Coverage | None:
    """Each output as the constant that is wrong less often; None if that is far over budget."""
    specification, weigh, ones = problem.specification, problem.weigh, 0
    eics = problem.space.empty
    for output, (on, off) in enumerate(zip(specification.on, specification.off, strict=True)):
        wrong = min(on, off, key=weigh)
        ones |= (wrong != on) << output
        if (
            weigh(wrong) > _REACH * problem.budget
            or weigh(eics := eics | wrong) > _REACH * problem.budget
        ):
            return None
        problem.space.tidy(eics)
    return Coverage(problem, [Cube(0, ones)] if ones else [])
