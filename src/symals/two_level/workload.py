"""How dear a cover is to work on, judged by its structure alone."""

from typing import NamedTuple

from symals.two_level.state import CoverState

_SAMPLED_CUBES = 64
# In the terms of `work`: what one stage may do, and what one pass may take at all.
_STAGE_WORK, _PASS_WORK = 600_000, 4_000_000
FEW_NEIGHBOURS = 32
"""With this many cubes meeting each, a query takes about twice as long as with none."""


class Workload(NamedTuple):
    literals: int
    neighbours: int
    """How many cubes of its own outputs the mean cube meets."""

    @classmethod
    def of(cls, state: CoverState) -> "Workload":
        index = state.index
        sample = index.slots()[:: len(index) // _SAMPLED_CUBES + 1]
        met = sum(len(index.meeting(index.inputs[k], index.outputs[k])) - 1 for k in sample)
        return cls(state.literals, met // max(len(sample), 1))

    @property
    def work(self) -> int:
        """Of one pass over every cube: its literals, each dearer where sets are more intricate."""
        return int(self.literals * (1 + self.neighbours / FEW_NEIGHBOURS))

    @property
    def passes(self) -> int:
        """How many a stage can afford. With none, a cover is only thinned out."""
        return 0 if self.work > _PASS_WORK else max(_STAGE_WORK // max(self.work, 1), 1)
