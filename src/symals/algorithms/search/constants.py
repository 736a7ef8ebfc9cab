"""The cheapest cover of all: every output a constant."""

from symals.coverage.problem import Problem
from symals.coverage.state import CoverState
from symals.model.cover import Cube

# Constants are worth building upon if their errors are within this many budgets.
_REACH = 3


def constant_cover(problem: Problem) -> CoverState | None:
    """Each output as the constant that is wrong less often; None if that is far over budget."""
    specification, weigh = problem.specification, problem.weights.of
    eics, ones, reach = problem.space.empty, 0, _REACH * problem.budget
    for output, (on, off) in enumerate(zip(specification.on, specification.off, strict=True)):
        wrong = min(on, off, key=weigh)
        ones |= (wrong != on) << output
        # The union can be far larger than its parts, so each part is weighed alone first.
        if weigh(wrong) > reach or weigh(eics | wrong) > reach:
            return None
        eics |= wrong
        problem.space.tidy(eics)
    return CoverState(problem, [Cube(0, ones)] if ones else [])
