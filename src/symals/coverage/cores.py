"""Each cube reduced to what only it covers, indexed for bit-parallel queries."""

from collections.abc import Iterable

from symals.coverage.coverage import Coverage
from symals.model.index import CubeIndex
from symals.model.masks import bits, ones


class Cores:
    """A cube is redundant beside another exactly when its core lies inside that one.

    Entries age as the cover changes, so they propose edits and `Coverage` confirms them.
    """

    def __init__(self, coverage: Coverage) -> None:
        self._coverage = coverage
        self.index = CubeIndex(coverage.problem.inputs, coverage.problem.outputs)

    def compute(self, slot: int) -> tuple[int, int]:
        """The core's input and output parts. A redundant cube's core drives no output."""
        coverage = self._coverage
        inputs, empty = coverage.index.inputs[slot], coverage.space.empty
        needed, outputs = empty, 0
        for output in bits(coverage.index.outputs[slot]):
            need = coverage.new_errors(coverage.unique(slot, 1 << output))
            if need != empty:
                needed |= need
                outputs |= 1 << output
        coverage.work += 6
        return coverage.problem.hull(needed, inputs) if outputs else inputs, outputs

    def refresh(self, slots: Iterable[int]) -> None:
        for slot in slots:
            self.index.put(slot, *self.compute(slot))

    def absorbed(self, inputs: int, outputs: int) -> list[int]:
        """The cubes that this one would make redundant, each taken alone."""
        needs = self.index.outputs
        return [slot for slot in ones(self.index.inside(inputs)) if not needs[slot] & ~outputs]
