"""The paper's partial solutions, and the one cover that they take turns to modify."""

import attrs

from symals.algorithms.shared import sct
from symals.algorithms.shared.sct import Leaf
from symals.coverage.cores import Cores
from symals.coverage.coverage import Coverage
from symals.model.masks import bits, ones
from symals.sets.space import VectorSet

_ROOT_EICS = 2


@attrs.frozen
class Solution:
    """A cover within the budget, slot by slot. The paper's edits never open a new slot."""

    inputs: tuple[int, ...]
    outputs: tuple[int, ...]
    cost: int


class Workbench:
    """Applies solutions to a cover, and keeps each cube's leaves while no edit comes near."""

    def __init__(self, coverage: Coverage) -> None:
        self.coverage = coverage
        self._cores = Cores(coverage)
        self._leaves: dict[int, list[Leaf]] = {}
        self._halos: dict[int, VectorSet] = {}
        self._seen = Solution((), (), 0)
        self._seen_eics: VectorSet = coverage.eics

    def solution(self) -> Solution:
        index = self.coverage.index
        return Solution(tuple(index.inputs), tuple(index.outputs), self.coverage.cost)

    def modify(self, solution: Solution) -> None:
        """The paper's restoreSOP and modifySOP in one: only cubes that differ are touched."""
        for slot in self._differences(solution):
            self.coverage.put(slot, solution.inputs[slot], solution.outputs[slot])
        self.coverage.recount()
        self.coverage.commit()

    def leaves(self) -> list[Leaf]:
        """Every expansion that needs at most two new EICs."""
        self._refresh()
        return [leaf for slot in sorted(self._leaves) for leaf in self._leaves[slot]]

    def _differences(self, solution: Solution) -> list[int]:
        index = self.coverage.index
        slots = zip(index.inputs, solution.inputs, index.outputs, solution.outputs, strict=True)
        return [slot for slot, (a, b, c, d) in enumerate(slots) if a != b or c != d]

    def _refresh(self) -> None:
        coverage, index, space = self.coverage, self.coverage.index, self.coverage.space
        edited = self._differences(self._seen) if self._seen.inputs else index.slots()
        regions = [index.inputs[slot] for slot in edited if index.outputs[slot]]
        if self._seen.inputs:
            regions += [self._seen.inputs[slot] for slot in edited if self._seen.outputs[slot]]
        meeting = near = 0
        for region in regions:
            meeting |= index.meeting(region)
            near |= index.near(region)
        flipped = space.differ(coverage.eics, self._seen_eics)
        self._seen, self._seen_eics = self.solution(), coverage.eics

        self._cores.refresh({*edited, *ones(meeting)})
        for slot in edited:
            self._leaves.pop(slot, None)
        for slot in ones(near):
            space.poll()
            if slot not in self._leaves:
                self._halos[slot] = self._halo(slot)
            if slot not in self._leaves or self._halos[slot] & flipped != space.empty:
                leaves = sct.expansions(coverage, slot, coverage.problem.budget)
                self._leaves[slot] = [k for k in leaves if space.count(k.root) <= _ROOT_EICS]
            sct.find_absorbed(coverage, self._cores, self._leaves[slot])

    def _halo(self, slot: int) -> VectorSet:
        """The OFF vectors next to a cube: its leaves change only when EICs there do."""
        coverage, space = self.coverage, self.coverage.space
        inputs = coverage.index.inputs[slot]
        off = coverage.problem.off_set(coverage.index.outputs[slot])
        return space.union(space.cube(inputs ^ 1 << literal) & off for literal in bits(inputs))
