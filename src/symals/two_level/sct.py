"""SICC-cube trees (SCTs): a set of new EICs, the root, and the changes that it pays for."""

import math
from collections.abc import Iterable, Sequence

import attrs

from symals.sets.algebra import VectorSet
from symals.two_level.edit import Edit
from symals.two_level.state import CoverState

# Stands for the logarithm of no errors: below that of 1 by more than any gain makes up.
_FREE = -100.0


@attrs.define
class Leaf:
    """A cube of the cover, less an input literal or some outputs."""

    slot: int
    origin: int
    """The cube's input part when the leaf was made; the slot may have changed since."""
    raised: int
    lowered: int
    weight: int
    absorbed: Sequence[int]
    """Other cubes that the expanded cube should make redundant."""

    def wrong(self, edit: Edit) -> VectorSet:
        """The vectors that this change gets wrong, paid for or not."""
        if self.lowered:
            return edit.unique(self.slot, self.lowered)
        return edit.spill(self.origin ^ self.raised, edit.index.outputs[self.slot])

    def hull(self, edit: Edit) -> int:
        """The supercube of the new errors, of which there must be some."""
        if self.lowered:
            return edit.hull(edit.unique(self.slot, self.lowered), self.origin)
        off = edit.problem.off_set(edit.index.outputs[self.slot])
        return edit.hull(off, self.origin ^ self.raised)

    def price(self, edit: Edit) -> int:
        if self.lowered:
            return edit.price(edit.unique(self.slot, self.lowered))
        return edit.price_of_cube(self.origin ^ self.raised, edit.index.outputs[self.slot])


@attrs.define
class Sct:
    root: VectorSet
    weight: int
    leaves: list[Leaf]
    gain: int = 0
    """The estimated fall in cost."""


def group(rooted: Iterable[tuple[VectorSet, Leaf]]) -> list[Sct]:
    """One tree for each distinct root."""
    trees: dict[VectorSet, Sct] = {}
    for root, leaf in rooted:
        tree = trees.get(root)
        if tree is None:
            trees[root] = Sct(root, leaf.weight, [leaf])
        else:
            tree.leaves.append(leaf)
    return list(trees.values())


def rank(gain: int, weight: int) -> float:
    """The logarithm of errors per unit of gain, since the ratio can overflow. Least is best."""
    return (math.log(weight) if weight else _FREE) - math.log(gain)


def estimate(state: CoverState, leaves: Iterable[Leaf]) -> int:
    """The fall in cost if all leaves were applied, with each removed cube counted once."""
    gain, gone, outputs = 0, set(), state.index.outputs
    expanded = set()
    for leaf in leaves:
        slot = leaf.slot
        if slot in gone:
            continue
        if leaf.lowered == outputs[slot]:
            gone.add(slot)
            gain += state.cost_of(slot) - (slot in expanded)
        elif leaf.lowered:
            gain += 1
        else:
            gain += slot not in expanded
            expanded.add(slot)
            for other in leaf.absorbed:
                if other not in gone and outputs[other]:
                    gone.add(other)
                    gain += state.cost_of(other) - (other in expanded)
    return gain


def apply(edit: Edit, root: VectorSet, leaves: Iterable[Leaf]) -> None:
    """Pay for the root, and make each change that then adds no further EIC."""
    index = edit.index
    edit.pay(root)
    for leaf in sorted(leaves, key=lambda leaf: -len(leaf.absorbed)):
        slot = leaf.slot
        inputs, outputs = index.inputs[slot], index.outputs[slot]
        if not outputs or inputs & ~leaf.origin:
            continue
        if leaf.raised:
            if edit.fits(inputs & ~leaf.raised, outputs):
                edit.put(slot, inputs & ~leaf.raised, outputs)
                for other in leaf.absorbed:
                    if edit.is_redundant(other, index.outputs[other]):
                        edit.remove(other)
        elif edit.is_redundant(slot, outputs & leaf.lowered):
            edit.put(slot, inputs, outputs & ~leaf.lowered)
