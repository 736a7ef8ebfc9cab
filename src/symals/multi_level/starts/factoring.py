"""Turn a cover into a netlist by taking common literals out of its sums."""

from collections import Counter, defaultdict

from symals.model.builder import Builder
from symals.model.cover import Cover
from symals.model.masks import bits
from symals.model.netlist import Netlist, built

# Brackets nest at most so deep. That keeps the netlist about as shallow as the sum of products.
_DEEPEST = 4


def factorings(cover: Cover) -> list[Netlist]:
    """Each output on its own; and the terms that the same outputs share, summed only once."""
    alone: dict[int, list[int]] = defaultdict(list)
    shared: dict[int, list[int]] = defaultdict(list)
    for cube in cover.cubes:
        shared[cube.outputs].append(cube.inputs)
        for output in bits(cube.outputs):
            alone[1 << output].append(cube.inputs)
    return [_of_groups(cover, groups) for groups in (alone, shared)]


def _of_groups(cover: Cover, groups: dict[int, list[int]]) -> Netlist:
    """`groups` has input parts by the outputs that they drive."""
    builder = Builder(cover.inputs)
    terms: list[list[int]] = [[] for _ in range(cover.outputs)]
    for outputs, parts in groups.items():
        wires = _terms(builder, parts, _DEEPEST)
        if outputs.bit_count() > 1:
            wires = [builder.sum(wires)]
        for output in bits(outputs):
            terms[output] += wires
    ends = [builder.sum(wires) ^ cover.inverted >> j & 1 for j, wires in enumerate(terms)]
    return built(cover, builder, ends)


def _terms(builder: Builder, parts: list[int], nesting: int) -> list[int]:
    """Wires whose sum is that of the parts."""
    found = []
    counts = Counter(literal for part in parts for literal in bits(part))
    while nesting and counts and (commonest := counts.most_common(1)[0])[1] > 1:
        having = [part for part in parts if part >> commonest[0] & 1]
        parts = [part for part in parts if not part >> commonest[0] & 1]
        counts.subtract(literal for part in having for literal in bits(part))
        common = having[0]
        for part in having:
            common &= part
        inner = builder.sum(_terms(builder, [part ^ common for part in having], nesting - 1))
        found.append(builder.and_(builder.cube(common), inner))
    return found + list(map(builder.cube, parts))
