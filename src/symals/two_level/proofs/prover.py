"""What each way to a lower bound offers."""

from abc import ABC, abstractmethod

from symals.errors import ResourceError
from symals.model.cover import Cube, cost_of
from symals.two_level.cover_run import CoverRun
from symals.two_level.edit import Edit
from symals.two_level.minimizer.minimize import make_sparse
from symals.two_level.problem import Problem
from symals.two_level.proofs.program import Program
from symals.two_level.state import CoverState

# In the unit of `Program`.
_WORK = {"fast": 5_000_000, "normal": 20_000_000, "thorough": 200_000_000}


def out_of_reach(reason: str) -> ResourceError:
    return ResourceError(f"a proof is out of reach, since {reason}; leave out prove (--prove)")


class Prover(ABC):
    """It is made before the search, and refuses there what is too large."""

    def __init__(self, problem: Problem, run: CoverRun, effort: str) -> None:
        self.problem, self.run = problem, run
        self.program = Program(run.aim.cost, run, _WORK[effort])

    @abstractmethod
    def prove(self) -> None:
        """Raise the bound, and offer the run any better cover."""

    @property
    def cost(self) -> int:
        """Of the run's best cover."""
        return cost_of(self.run.best(), self.run.aim.cost) if self.run.has_design else 1 << 62

    def offer(self, cubes: list[Cube]) -> None:
        """The run counts its errors, as for any proposal."""
        state = CoverState(self.problem, cubes)
        make_sparse(Edit(state))
        self.run.offer(state)
