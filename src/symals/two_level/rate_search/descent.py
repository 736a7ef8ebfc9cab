"""Greedy descent: spend the budget on the SCTs that save the most for each new error."""

import heapq
from collections import defaultdict
from itertools import count

from symals.model.masks import bits
from symals.sets.algebra import VectorSet
from symals.two_level import sct
from symals.two_level.cores import Cores
from symals.two_level.cover_run import CoverRun
from symals.two_level.edit import Edit
from symals.two_level.sct import Leaf, Sct
from symals.two_level.state import CoverState

# Up to this many cubes near a new error are ranked afresh at once, without waiting a round.
_SHARERS = 8
# A cube may share new errors if its core lacks at most this many literals of their hull.
_SHARER_DISTANCE = 3
# Only errors of more than one such part of the budget are looked at for sharing.
_SHARED_PART = 256
# A tree last seen at more than this many times the slack is left to the next round, to save time.
_HOPE = 4
# Once so many of those stand before the next tree, one pass over the queue drops them all.
_MANY_HOPELESS = 2000
# Between exact counts the errors are only bounded, and a time limit would lose these trees.
# A count takes time in proportion to the cover, so a large cover is counted less often.
_TREES_PER_COUNT, _CUBES_PER_TREE = 64, 64

# The leaves of one weight, by the hull of their root. A lone leaf, or a free one, needs no hull.
_ByHull = dict[int | None, list[Leaf]]


def descend(state: CoverState, run: CoverRun, rounds: int, *, expands: bool = True) -> None:
    """Each round ranks every SCT afresh, since errors once paid for make other trees cheaper.

    Without `expands` it only removes, which takes a fraction of the time.
    """
    allowed = state.problem.allowed_weight
    for turn in range(1, rounds + 1):
        run.fraction = (turn - 1) / rounds
        # Early errors buy the most and change the ranking most, so early shares are small.
        quota = allowed * turn**2 // rounds**2 + (turn == rounds)
        if state.eic_weight < quota:
            _Round(state, expands).spend(run, quota)


class _Round:
    """A queue of SCTs by gain per error. A tree's figures are checked when it reaches the front."""

    def __init__(self, state: CoverState, expands: bool) -> None:
        self._state, self._edit, self._expands = state, Edit(state), expands
        self._cores = Cores(self._edit)
        self._slack = state.slack
        """A lower bound: it takes no credit for repairs since the last count."""
        # No root is kept: those of all trees together would dwarf every other set.
        self._heap: list[tuple[float, int, Sct]] = []
        self._arrivals = count()
        self._add(state.index.slots())

    def spend(self, run: CoverRun, quota: int) -> None:
        state, edit = self._state, self._edit
        trees_per_count = max(_TREES_PER_COUNT, len(state.index.slots()) // _CUBES_PER_TREE)
        for applied in count(1):
            tree = (
                self._best_that_fits()
                if state.problem.allowed_weight - self._slack < quota
                else None
            )
            if tree is None:
                break
            root, since = tree.leaves[0].wrong(edit), edit.changes
            sharers = self._sharers(root, tree.weight)
            sct.apply(edit, root, tree.leaves)
            self._slack -= tree.weight
            self._add(list(dict.fromkeys(edit.changed(since) + sharers)))
            if not applied % trees_per_count:
                edit.keep()
                self._slack = state.slack
                run.offer(state)
        run.offer(state)

    def _add(self, slots: list[int]) -> None:
        if self._expands:
            self._cores.refresh(slots)
        by_weight: dict[int, _ByHull] = defaultdict(dict)
        for slot in slots:
            if self._edit.index.outputs[slot]:
                for leaf in self._leaves(slot):
                    self._join_tree(by_weight[leaf.weight], leaf)
        for weight, by_hull in by_weight.items():
            for leaves in by_hull.values():
                self._push(Sct(None, weight, leaves))

    def _push(self, tree: Sct) -> None:
        first = tree.leaves[0]
        # Most trees are one literal and nothing else.
        is_plain = len(tree.leaves) == 1 and first.raised and not first.absorbed
        place = sct.rank(1 if is_plain else sct.estimate(self._state, tree.leaves), tree.weight)
        heapq.heappush(self._heap, (place, next(self._arrivals), tree))

    def _leaves(self, slot: int) -> list[Leaf]:
        """Each way to drop the cube, one of its outputs or an input literal within the slack."""
        edit, found = self._edit, []
        edit.space.poll()
        inputs, outputs = edit.index.inputs[slot], edit.index.outputs[slot]
        singly = [1 << output for output in bits(outputs)] if outputs.bit_count() > 1 else []
        for lowered in (outputs, *singly):
            if (weight := edit.price(edit.unique(slot, lowered))) <= self._slack:
                found.append(Leaf(slot, inputs, 0, lowered, weight, ()))
        if not self._expands:
            return found
        prices = edit.prices_of_literals(inputs, outputs, self._slack)
        absorbed = self._cores.absorbed_by_literal(slot, inputs, outputs) if prices else {}
        for literal, weight in prices:
            found.append(Leaf(slot, inputs, 1 << literal, 0, weight, absorbed.get(literal, ())))
        return found

    def _join_tree(self, by_hull: _ByHull, leaf: Leaf) -> None:
        """Add a leaf to the trees of its weight, while its sets are still in the caches.

        Roots of one weight and one hull are nearly always the same, and so none has to be built.
        """
        hull = None
        if by_hull and leaf.weight:
            if first := by_hull.pop(None, None):
                by_hull[first[0].hull(self._edit)] = first
            hull = leaf.hull(self._edit)
        by_hull.setdefault(hull, []).append(leaf)

    def _sharers(self, root: VectorSet, weight: int) -> list[int]:
        """Cubes whose own changes may lean on these errors, the likeliest first."""
        problem = self._state.problem
        if weight * _SHARED_PART <= problem.allowed_weight:
            return []
        hull = self._edit.hull(root)
        return self._cores.index.almost_inside(hull, _SHARER_DISTANCE, _SHARERS)

    def _best_that_fits(self) -> Sct | None:
        edit, heap, hope, hopeless = self._edit, self._heap, _HOPE * self._slack, 0
        while heap:
            was, arrival, tree = heapq.heappop(heap)
            if tree.weight > hope:
                hopeless += 1
                if hopeless == _MANY_HOPELESS:
                    heap[:] = [entry for entry in heap if entry[2].weight <= hope]
                    heapq.heapify(heap)
                continue
            if not (leaves := self._still_there(tree.leaves)):
                continue
            edit.space.poll()
            tree.leaves = leaves
            tree.weight = leaves[0].price(edit)
            if tree.weight <= self._slack:
                now = sct.rank(self._gain(leaves), tree.weight)
                if now <= was or not heap or now <= heap[0][0]:
                    return tree
                heapq.heappush(heap, (now, arrival, tree))
        return None

    def _still_there(self, leaves: list[Leaf]) -> list[Leaf]:
        inputs, outputs = self._edit.index.inputs, self._edit.index.outputs
        return [
            leaf
            for leaf in leaves
            if inputs[leaf.slot] == leaf.origin
            and outputs[leaf.slot]
            and not leaf.lowered & ~outputs[leaf.slot]
        ]

    def _gain(self, leaves: list[Leaf]) -> int:
        outputs = self._edit.index.outputs
        self._cores.refresh({slot for leaf in leaves for slot in leaf.absorbed})
        for leaf in leaves:
            if leaf.raised:
                wider = leaf.origin ^ leaf.raised
                leaf.absorbed = self._cores.absorbed(leaf.slot, wider, outputs[leaf.slot])
        return sct.estimate(self._state, leaves)
