"""A checked request for one run."""

from collections.abc import Sequence

import attrs

from symals.certify.risk import Risk
from symals.errors import ArgumentError
from symals.model.aim import Aim
from symals.model.bounds import MAGNITUDES, Bound
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.options import Options
from symals.model.request import Request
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
    risk: Risk | None = None
    """What is left of the chance of a false certificate, if other jobs of one run have spent
    some."""
    request: Request | None = attrs.field(default=None, repr=False)

    def __attrs_post_init__(self) -> None:
        check_method([k.bound for k in self.requirements.constraints], self.options.method)
        if len(self.requirements.bounded_words) > 1 and not self.options.multi_level:
            raise ArgumentError(
                "a two-level cover can bound only one word; for several, ask for a netlist with "
                "--multi-level (approximate_netlist)"
            )

    @property
    def aim(self) -> Aim:
        """Without a goal, only a limit on each output makes a search differ from its usual self."""
        size = self.size
        is_steered = size is not None and (self.goal or size.by_output or size.nodes is not None)
        return Aim(self.options.cost, size if is_steered else None, self.goal)

    def shared_risk(self) -> Risk | None:
        """Each point of a sweep has its own budget, and so its own vectors."""
        if self.risk is not None or self.options.confidence is None:
            return self.risk
        amounts = [str(k.amount.value) for k in self.requirements.constraints]
        return Risk(self.options.confidence, f"{self.options.seed} {amounts}")

    @property
    def is_search(self) -> bool:
        return not self.only_minimises and self.options.method == "search"


def check_method(bounds: Sequence[Bound], method: str) -> None:
    for bound in bounds:
        if method == "paper" and bound in MAGNITUDES:
            raise ArgumentError(
                f"method 'paper' bounds only how often outputs are wrong, not {bound.keyword}"
            )
