"""Find where an ON-set and an OFF-set overlap, without building either."""

from collections import Counter

from symals.model.cover import Cover
from symals.model.index import CubeIndex
from symals.model.masks import ones

# An index query costs time in proportion to the cubes indexed, so longer lists are split first.
_INDEXED_CUBES = 4096
_SAMPLE = 64


def find_clash(first: Cover, second: Cover) -> tuple[int, int] | None:
    """The positions of a cube in each cover that share a vector and an output, if any do."""
    pending = [(list(range(len(first.cubes))), list(range(len(second.cubes))))]
    while pending:
        left, right = pending.pop()
        literal = None
        if min(len(left), len(right)) > _INDEXED_CUBES:
            literal = _splitting_literal(_sample(first, left), _sample(second, right))
        if literal is not None:
            halves = [
                (_without(first, left, phase), _without(second, right, phase))
                for phase in (literal, literal ^ 1)
            ]
            if sum(len(a) * len(b) for a, b in halves) < 0.9 * len(left) * len(right):
                pending += halves
                continue
        index = CubeIndex(first.inputs, first.outputs)
        for slot, position in enumerate(right):
            index.put(slot, second.cubes[position].inputs, second.cubes[position].outputs)
        for position in left if right else ():
            cube = first.cubes[position]
            if cube.outputs and (found := index.meeting(cube.inputs, cube.outputs)):
                return position, right[found[0]]
    return None


def _without(cover: Cover, positions: list[int], literal: int) -> list[int]:
    return [k for k in positions if not cover.cubes[k].inputs >> literal & 1]


def _sample(cover: Cover, positions: list[int]) -> Counter[int]:
    sample = positions[:: len(positions) // _SAMPLE | 1]
    return Counter(literal for k in sample for literal in ones(cover.cubes[k].inputs))


def _splitting_literal(left: Counter[int], right: Counter[int]) -> int | None:
    """A literal of the input that keeps the most sampled pairs apart."""
    return max(left, key=lambda k: left[k] * right[k ^ 1] + left[k ^ 1] * right[k], default=None)
