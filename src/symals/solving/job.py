"""A checked request for one run."""

from collections.abc import Sequence

import attrs

from symals.errors import ArgumentError
from symals.model.aim import Aim
from symals.model.bounds import MAGNITUDES, Bound
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.options import Options
from symals.model.requirements import Constraint, Requirements
from symals.model.resumption import Resumption
from symals.model.size import SizeLimit


@attrs.frozen
class Job:
    circuit: Circuit
    requirements: Requirements
    options: Options
    resumed: Resumption | None = None
    rival: Cover | Netlist | None = None
    """A design within the budget, in any phase, that the result is to be no larger than."""
    size: SizeLimit | None = None
    goal: Constraint | None = None
    """A total of the budget, of which the result is to have the least within `size`."""
    only_minimises: bool = False
    """Whether it asks for the minimiser alone."""

    def __attrs_post_init__(self) -> None:
        check_method([k.bound for k in self.requirements.constraints], self.options.method)

    @property
    def aim(self) -> Aim:
        """Without a goal, only a limit on each output makes a search differ from its usual self."""
        size = self.size
        is_steered = size is not None and (self.goal or size.by_output or size.gates is not None)
        return Aim(self.options.cost, size if is_steered else None, self.goal)

    @property
    def is_search(self) -> bool:
        return not self.only_minimises and self.options.method == "search"


def check_method(bounds: Sequence[Bound], method: str) -> None:
    for bound in bounds:
        if method == "paper" and bound in MAGNITUDES:
            raise ArgumentError(
                f"method 'paper' bounds only how often outputs are wrong, not {bound.keyword}"
            )
