"""What a search is after, within its budget."""

from typing import NamedTuple

from symals.model.requirements import Constraint
from symals.model.size import SizeLimit


class Aim(NamedTuple):
    """The least size; or with a `goal`, the least of that total within `size`."""

    cost: str = "literals"
    size: SizeLimit | None = None
    goal: Constraint | None = None
