"""Greedy descent: spend the budget on the SCTs that save the most for each new error."""

import heapq
from collections.abc import Iterable
from itertools import count

import attrs

from symals.algorithms.paper.removal import rank, removals
from symals.algorithms.shared import sct
from symals.algorithms.shared.run import Run
from symals.algorithms.shared.sct import Sct
from symals.coverage.cores import Cores
from symals.coverage.coverage import Coverage
from symals.model.masks import ones

# A cube may share new errors if its core lacks at most this many literals of their hull.
_SHARER_DISTANCE = 3
# Only errors of more than one such part of the budget are looked at for sharing.
_SHARED_PART = 256
# Between exact counts the errors are only bounded, and a time limit would lose these trees.
_TREES_PER_COUNT = 64


@attrs.frozen
class Descent:
    rounds: int
    """How often every SCT is ranked afresh. Errors once paid for make other trees cheaper."""
    sharers: int = 0
    """How many cubes near each new error are ranked afresh at once, without waiting a round."""
    hope: int = 4
    """A tree last seen at more than this many times the slack is left to the next round."""

    def spend(self, coverage: Coverage, run: Run, turns: Iterable[int] | None = None) -> None:
        """Run all rounds, or only the given ones, which count from 1."""
        budget = coverage.problem.budget
        for turn in range(1, self.rounds + 1) if turns is None else turns:
            run.fraction = (turn - 1) / self.rounds
            # Early errors buy the most and change the ranking most, so early shares are small.
            quota = budget * turn**2 // self.rounds**2 + (turn == self.rounds)
            if coverage.errors < quota:
                self._round(coverage, run, quota)

    def _round(self, coverage: Coverage, run: Run, quota: int) -> None:
        queue = _TreeQueue(coverage)
        for applied in count(1):
            tree = queue.best_that_fits(self.hope) if coverage.errors < quota else None
            if tree is None:
                break
            before = coverage.checkpoint()
            coverage.errors += tree.errors
            sct.apply(coverage, tree.root, tree.leaves)
            coverage.space.tidy(coverage.unpaid)
            queue.add(dict.fromkeys(coverage.edited(before) + queue.sharers(tree, self.sharers)))
            coverage.commit()
            if not applied % _TREES_PER_COUNT:
                coverage.recount()
                run.offer(coverage)
        coverage.recount()
        run.offer(coverage)


class _TreeQueue:
    """SCTs by gain per error. A tree's figures are checked when it reaches the front."""

    def __init__(self, coverage: Coverage) -> None:
        self._coverage = coverage
        self._cores = Cores(coverage)
        self._heap: list[tuple[float, int, Sct]] = []
        self._arrivals = count()
        self.add(coverage.index.slots())

    def add(self, slots: Iterable[int]) -> None:
        coverage, leaves, slack = self._coverage, [], self._coverage.slack
        for slot in slots:
            coverage.space.poll()
            self._cores.refresh([slot])
            if coverage.index.outputs[slot]:
                leaves += removals(coverage, slot, slack) + sct.expansions(coverage, slot, slack)
        sct.find_absorbed(coverage, self._cores, leaves)
        for tree in sct.group(leaves):
            tree.gain = sct.estimate(coverage, tree.leaves)
            # Roots are computed afresh at the front; kept, they would slow down reordering.
            tree.root = None
            for leaf in tree.leaves:
                leaf.root = None
            heapq.heappush(self._heap, (rank(tree.gain, tree.errors), next(self._arrivals), tree))

    def sharers(self, tree: Sct, most: int) -> list[int]:
        """Cubes whose own edits may lean on the errors just paid for, the likeliest first."""
        found: list[int] = []
        if most and tree.errors * _SHARED_PART > self._coverage.problem.budget:
            hull = self._coverage.problem.hull(tree.root)
            for slots in self._cores.index.almost_inside(hull, _SHARER_DISTANCE):
                found += ones(slots, most - len(found))
        return found

    def best_that_fits(self, hope: int) -> Sct | None:
        coverage, heap = self._coverage, self._heap
        while heap:
            coverage.space.poll()
            was, arrival, tree = heapq.heappop(heap)
            if tree.errors <= hope * coverage.slack and self._reassess(tree):
                now = rank(tree.gain, tree.errors)
                if now <= was or not heap or now <= heap[0][0]:
                    return tree
                heapq.heappush(heap, (now, arrival, tree))
        return None

    def _reassess(self, tree: Sct) -> bool:
        """Bring the tree up to date. False if it has no leaf left or no longer fits."""
        coverage, index = self._coverage, self._coverage.index
        tree.leaves = [
            leaf
            for leaf in tree.leaves
            if index.inputs[leaf.slot] == leaf.origin
            and index.outputs[leaf.slot]
            and not leaf.lowered & ~index.outputs[leaf.slot]
        ]
        if not tree.leaves:
            return False
        first = tree.leaves[0]
        if first.lowered:
            wrong = coverage.unique(first.slot, first.lowered)
        else:
            wrong = coverage.spill(first.origin ^ first.raised, index.outputs[first.slot])
        tree.root = coverage.new_errors(wrong)
        tree.errors = coverage.problem.weigh(tree.root)
        if tree.errors > coverage.slack:
            return False
        self._cores.refresh({slot for leaf in tree.leaves for slot in leaf.absorbed})
        sct.find_absorbed(coverage, self._cores, tree.leaves)
        tree.gain = sct.estimate(coverage, tree.leaves)
        return True
