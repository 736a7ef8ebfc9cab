"""Notice a budget that is far looser than it looks, since the circuit cares about few vectors."""

import warnings
from fractions import Fraction
from operator import or_

from symals.coverage.problem import Problem
from symals.errors import SymalsWarning
from symals.model.budget import Budget

# A rate is worth a warning once it is this many times as large among the vectors that matter.
_MAGNIFICATION = 10


def warn_if_sparse(problem: Problem, budget: Budget) -> None:
    specification, space = problem.specification, problem.space
    cares = space.union(map(or_, specification.on, specification.off))
    care = problem.weights.of(cares & problem.lenient)
    if not problem.budget or care in (0, problem.total):
        return
    share = Fraction(problem.budget, care)
    if share >= 1:
        reach = "every vector"
    elif budget.rate is not None and share > _MAGNIFICATION * budget.rate:
        reach = f"{float(share):.3%} of the vectors"
    else:
        return
    message = (
        f"the budget covers {reach} that the circuit cares about, since a rate is a share of all "
        f"2**{problem.inputs} vectors; give a smaller max_errors (--max-errors)"
    )
    warnings.warn(message, SymalsWarning, stacklevel=2)
