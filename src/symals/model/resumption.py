"""What a run takes over from the results for smaller budgets."""

from typing import NamedTuple

from symals.model.cover import Cube


class Resumption(NamedTuple):
    previous: tuple[Cube, ...]
    """The cover to go on from. The result has no more literals than it."""
    first: tuple[Cube, ...]
    """The cover for the smallest budget, which stands in for the minimised input."""
    afresh: bool
    """Whether to descend from `first` too: what filled a small budget may not suit this one."""
