"""SICC-cube trees: a set of new EICs, and the edits that it pays for."""

from collections.abc import Iterable

import attrs

from symals.coverage.cores import Cores
from symals.coverage.coverage import Coverage
from symals.model.masks import bits
from symals.sets.space import VectorSet


@attrs.define
class Leaf:
    """A cube of the cover, less the input literals and the outputs named here."""

    slot: int
    origin: int
    """The cube's input part when the leaf was made; the slot may have changed since."""
    raised: int
    lowered: int
    root: VectorSet
    errors: int
    absorbed: list[int] = attrs.Factory(list)
    """Other cubes that the expanded cube should make redundant."""


@attrs.define
class Sct:
    root: VectorSet
    errors: int
    leaves: list[Leaf]
    gain: int = 0
    """The estimated fall in cost."""


def expansions(coverage: Coverage, slot: int, most_errors: int) -> list[Leaf]:
    """A leaf for each input literal that the cube can lose for at most `most_errors`."""
    inputs, outputs = coverage.index.inputs[slot], coverage.index.outputs[slot]
    problem, leaves = coverage.problem, []
    fixed = problem.fixed_literals.get((inputs, outputs), 0)
    for literal in bits(inputs & ~fixed):
        root = coverage.new_errors(coverage.spill(inputs ^ 1 << literal, outputs))
        if (errors := problem.weigh(root)) <= most_errors:
            leaves.append(Leaf(slot, inputs, 1 << literal, 0, root, errors))
        elif errors > problem.budget:
            fixed |= 1 << literal
    problem.fixed_literals[inputs, outputs] = fixed
    return leaves


def find_absorbed(coverage: Coverage, cores: Cores, leaves: Iterable[Leaf]) -> None:
    outputs = coverage.index.outputs
    for leaf in leaves:
        if leaf.raised:
            absorbed = cores.absorbed(leaf.origin ^ leaf.raised, outputs[leaf.slot])
            leaf.absorbed = [slot for slot in absorbed if slot != leaf.slot]


def group(leaves: Iterable[Leaf]) -> list[Sct]:
    """One tree for each distinct root."""
    trees: dict[VectorSet, Sct] = {}
    for leaf in leaves:
        tree = trees.get(leaf.root)
        if tree is None:
            trees[leaf.root] = Sct(leaf.root, leaf.errors, [leaf])
        else:
            tree.leaves.append(leaf)
    return list(trees.values())


def estimate(coverage: Coverage, leaves: Iterable[Leaf]) -> int:
    """The fall in cost if all leaves were applied, with each removed cube counted once."""
    gain, gone, outputs = 0, set(), coverage.index.outputs
    expanded = set()
    for leaf in leaves:
        slot = leaf.slot
        if slot in gone:
            continue
        if leaf.lowered == outputs[slot]:
            gone.add(slot)
            gain += coverage.cost_of(slot) - (slot in expanded)
        elif leaf.lowered:
            gain += 1
        else:
            gain += slot not in expanded
            expanded.add(slot)
            for other in leaf.absorbed:
                if other not in gone:
                    gone.add(other)
                    gain += coverage.cost_of(other) - (other in expanded)
    return gain


def apply(coverage: Coverage, root: VectorSet, leaves: Iterable[Leaf]) -> None:
    """Pay for the root, and make each edit that then adds no further EIC."""
    index = coverage.index
    coverage.forgive(root)
    for leaf in sorted(leaves, key=lambda leaf: -len(leaf.absorbed)):
        slot = leaf.slot
        inputs, outputs = index.inputs[slot], index.outputs[slot]
        if not outputs or inputs & ~leaf.origin:
            continue
        if leaf.raised:
            if coverage.fits(inputs & ~leaf.raised, outputs):
                coverage.put(slot, inputs & ~leaf.raised, outputs)
                for other in leaf.absorbed:
                    if coverage.is_redundant(other, index.outputs[other]):
                        coverage.remove(other)
        elif coverage.is_redundant(slot, outputs & leaf.lowered):
            coverage.put(slot, inputs, outputs & ~leaf.lowered)
