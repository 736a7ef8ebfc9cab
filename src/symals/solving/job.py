"""A checked request for one run."""

import attrs

from symals.errors import ArgumentError
from symals.model.aim import Aim
from symals.model.bounds import MAX_ERRORS, Bound
from symals.model.budget import Budget
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.options import Options
from symals.model.resumption import Resumption
from symals.model.size import SizeLimit
from symals.model.weighting import Weighting


@attrs.frozen
class Job:
    circuit: Circuit
    budget: Budget | None
    """None asks for the minimiser alone."""
    options: Options
    resumed: Resumption | None = None
    rival: Cover | Netlist | None = None
    """A design within the budget, in any phase, that the result is to be no larger than."""
    size: SizeLimit | None = None
    goal: Bound | None = None
    """A total of the budget, of which the result is to have the least within `size`."""

    def __attrs_post_init__(self) -> None:
        if self.budget is not None:
            check_counted(self.budget, self.options.weighting)
            check_method(self.budget, self.options.method)

    @property
    def aim(self) -> Aim:
        """Without a goal, only a limit on each output makes a search differ from its usual self."""
        size = self.size
        is_steered = size is not None and (self.goal or size.by_output or size.gates is not None)
        return Aim(self.options.cost, size if is_steered else None, self.goal)

    @property
    def is_search(self) -> bool:
        return self.budget is not None and self.options.method == "search"


def check_method(budget: Budget, method: str) -> None:
    if method == "paper" and budget.magnitudes:
        keyword = budget.magnitudes[0].keyword
        raise ArgumentError(
            f"method 'paper' bounds only how often outputs are wrong, not {keyword}"
        )


def check_counted(budget: Budget, weighting: Weighting) -> None:
    if budget.get(MAX_ERRORS) and not weighting.is_counted:
        source = "input_probabilities" if weighting.trace is None else "a trace of fractions"
        raise ArgumentError(f"max_errors and {source} conflict; give an error rate")
