"""Algorithm 3: greedy cube removal."""

import heapq
import math

from symals.algorithms.shared.sct import Leaf
from symals.coverage.coverage import Coverage
from symals.model.masks import bits, ones
from symals.sets.space import VectorSet

# Stands for the logarithm of no errors: below that of 1 by more than any gain makes up.
_FREE = -100.0


def remove_cubes(coverage: Coverage) -> None:
    """Remove the cube with the most literals for each new EIC, until no cube fits the budget."""
    queue = _RemovalQueue(coverage)
    while (slot := queue.best_that_fits()) is not None:
        coverage.space.poll()
        neighbours = coverage.index.meeting(coverage.index.inputs[slot]) ^ 1 << slot
        coverage.remove(slot)
        coverage.recount()
        queue.update(ones(neighbours))


def removals(coverage: Coverage, slot: int, most_errors: int) -> list[Leaf]:
    """Leaves that remove the cube, or one of its outputs, for at most `most_errors`."""
    inputs, outputs = coverage.index.inputs[slot], coverage.index.outputs[slot]
    leaves = []
    for lowered in dict.fromkeys([outputs, *(1 << output for output in bits(outputs))]):
        root = coverage.new_errors(coverage.unique(slot, lowered))
        if (errors := coverage.problem.weigh(root)) <= most_errors:
            leaves.append(Leaf(slot, inputs, 0, lowered, root, errors))
    return leaves


def rank(gain: int, errors: int) -> float:
    """The logarithm of errors per unit of gain, since the ratio can overflow. Least is best."""
    return (math.log(errors) if errors else _FREE) - math.log(gain)


class _RemovalQueue:
    """The cubes in order of gain. Only those that meet a removed cube are looked at again."""

    def __init__(self, coverage: Coverage) -> None:
        self._coverage = coverage
        self._needs: dict[int, VectorSet] = {}
        self._errors: dict[int, int] = {}
        self._heap: list[tuple[float, int, int]] = []
        self._too_dear: list[tuple[float, int, int]] = []
        self._slack = coverage.slack
        self.update(coverage.index.slots())

    def update(self, slots: list[int]) -> None:
        coverage, needs = self._coverage, self._needs
        outputs, weigh = coverage.index.outputs, coverage.problem.weigh
        for slot in slots:
            need = coverage.new_errors(coverage.unique(slot, outputs[slot]))
            if need != needs.get(slot):
                needs[slot] = need
                self._errors[slot] = errors = weigh(need)
                heapq.heappush(self._heap, (rank(coverage.cost_of(slot), errors), slot, errors))

    def best_that_fits(self) -> int | None:
        slack = self._coverage.slack
        # A removal can repair an error, and so make room for a cube that was passed over.
        while slack > self._slack and self._too_dear:
            heapq.heappush(self._heap, self._too_dear.pop())
        self._slack = slack
        while self._heap:
            _, slot, errors = entry = heapq.heappop(self._heap)
            if errors == self._errors.get(slot):
                if errors <= slack:
                    del self._errors[slot]
                    return slot
                self._too_dear.append(entry)
        return None
