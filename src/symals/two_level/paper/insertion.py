"""Algorithm 2: cube insertion with SCTs of one or two EICs."""

import heapq
import math
from collections.abc import Iterator
from itertools import islice

from symals.model import masks
from symals.two_level import sct
from symals.two_level.paper.solution import Solution, Workbench
from symals.two_level.sct import Leaf, Sct
from symals.two_level.state import CoverState

# The paper pairs a tree from the best 25% with one from the best 80%.
_FIRST_SHARE = 0.25
_SECOND_SHARE = 0.80
# Pairs are estimated in falling order of their two gains; more of them finds more interplay.
_ESTIMATED_PAIRS = 64


def insert_cubes(bench: Workbench, trees: list[Sct]) -> dict[int, Solution]:
    """The best solutions with one and with two more EICs, under these numbers."""
    state = bench.state
    singles = [tree for tree in trees if state.space.count(tree.root) == 1]
    doubles = [tree for tree in trees if state.space.count(tree.root) == 2]
    augment(state, singles, doubles)
    for tree in singles + doubles:
        tree.gain = sct.estimate(state, tree.leaves)
    doubles += islice(combine(state, singles), _ESTIMATED_PAIRS)
    best = {1: _best(bench, singles), 2: _best(bench, doubles)}
    return {eics: solution for eics, solution in best.items() if solution is not None}


def augment(state: CoverState, singles: list[Sct], doubles: list[Sct]) -> None:
    """Give each tree of two EICs the leaves of the trees whose root is one of them."""
    space = state.space
    leaves: dict[object, list[Leaf]] = {tree.root: tree.leaves for tree in singles}
    for tree in doubles if singles else ():
        # The two vectors differ in every input that their supercube leaves out.
        fixed = masks.both_phases(
            space.supercube(tree.root, tree.leaves[0].origin ^ tree.leaves[0].raised)
        )
        literal = (~fixed & fixed + 1).bit_length() - 1
        for phase in space.literals[literal : literal + 2]:
            tree.leaves += leaves.get(tree.root & phase, ())


def combine(state: CoverState, singles: list[Sct]) -> Iterator[Sct]:
    """Pairs of one-EIC trees under the 25%/80% rule, the most promising first."""
    ranked = sorted(singles, key=lambda tree: -tree.gain)
    seconds = ranked[: math.ceil(_SECOND_SHARE * len(ranked))]

    def partners(position: int) -> Iterator[tuple[Sct, Sct]]:
        return ((ranked[position], second) for second in islice(seconds, position + 1, None))

    firsts = range(min(math.ceil(_FIRST_SHARE * len(ranked)), _ESTIMATED_PAIRS))
    for a, b in heapq.merge(*map(partners, firsts), key=lambda pair: -pair[0].gain - pair[1].gain):
        leaves = a.leaves + b.leaves
        yield Sct(a.root | b.root, a.weight + b.weight, leaves, sct.estimate(state, leaves))


def _best(bench: Workbench, trees: list[Sct]) -> Solution | None:
    """By the estimate. None if no tree fits the budget, or the best does not gain after all."""
    state = bench.state
    before, slack = state.cost, state.slack
    affordable = [tree for tree in trees if tree.weight <= slack]
    if not affordable:
        return None
    tree = max(affordable, key=lambda tree: tree.gain)
    sct.apply(bench.edit, tree.root, tree.leaves)
    found = bench.solution() if state.cost < before else None
    bench.edit.undo()
    return found
