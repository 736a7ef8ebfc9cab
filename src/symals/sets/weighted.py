"""Measures in which vectors weigh differently, and not by independent inputs."""

from collections.abc import Mapping, Sequence

from symals.model.cover import Cube
from symals.model.masks import bits, flipped
from symals.sets.algebra import VectorSet, Word
from symals.sets.measure import Measure
from symals.sets.space import Space

# More saves walks, fewer saves memory.
_REMEMBERED_NODES = 1 << 16


def word_of(space: Space, weights: Mapping[int, int]) -> list[VectorSet]:
    """The word whose value on each minterm is its weight, and 0 elsewhere."""
    width = max(weights.values(), default=0).bit_length()
    return space.sums(map(Cube, weights, weights.values()), width)


def by_word(space: Space, word: Word) -> Measure:
    """Each vector weighs the word's value on it."""
    return space.counting if list(word) == [space.full] else _WordMeasure(space, word)


class _WordMeasure(Measure):
    def __init__(self, space: Space, word: Word) -> None:
        self._sums, self._word = space.counting.of_word, tuple(word)

    def of(self, vectors: VectorSet) -> int:
        return self._sums([0], self._word, vectors)[0]

    def of_product(self, part: int, first: VectorSet, second: VectorSet) -> int:
        return self._sums([part], self._word, first & second)[0]

    def of_word(self, parts: Sequence[int], word: Word, within: VectorSet) -> list[int]:
        found = [0] * len(parts)
        for k, bit in enumerate(word):
            weights = self._sums(parts, self._word, bit & within)
            found = [total + (weight << k) for total, weight in zip(found, weights, strict=True)]
        return found

    def of_flips(
        self, part: int, first: VectorSet, second: VectorSet, most: int
    ) -> list[tuple[int, int]]:
        literals = bits(part)[::-1]
        weights = self._sums([flipped(part, k) for k in literals], self._word, first & second)
        return [pair for pair in zip(literals, weights, strict=True) if pair[1] <= most]


def image(
    space: Space, functions: Sequence[VectorSet], within: VectorSet, most: int
) -> dict[int, int] | None:
    """For each minterm that the functions spell, on how many vectors; None if over `most`."""
    found = {} if within == space.empty else {0: within}
    for position, function in enumerate(functions):
        halves = {}
        for part, vectors in found.items():
            if (high := vectors & function) != vectors:
                halves[part | 1 << 2 * position] = space.minus(vectors, function)
            if high != space.empty:
                halves[part | 2 << 2 * position] = high
        if len(halves) > most:
            return None
        found = halves
    return {minterm: space.count(vectors) for minterm, vectors in found.items()}


class Preimages:
    """Counts the vectors of another space on which some functions spell a member of a BDD."""

    def __init__(self, source: Space, functions: Sequence[VectorSet], within: VectorSet) -> None:
        self._source, self._functions, self._within = source, functions, within
        self._known: dict[VectorSet, VectorSet] = {}

    def count(self, root: VectorSet) -> int:
        source, known = self._source, self._known
        if len(known) > _REMEMBERED_NODES:
            known.clear()
        stack = [root]
        while stack:
            node = stack[-1]
            if node in known:
                stack.pop()
            elif node.var is None:
                known[node] = source.empty if node.negated else source.full
            elif missing := [child for child in (node.low, node.high) if child not in known]:
                stack += missing
            else:
                function = self._functions[int(node.var)]
                found = source.choose(function, known[node.high], known[node.low])
                known[node] = source.complement(found) if node.negated else found
        return source.counting.of_product(0, known[root], self._within)
