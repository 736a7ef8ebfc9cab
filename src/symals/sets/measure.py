"""Exact weights of sets."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import prod

from symals.model.masks import bits, flipped
from symals.sets.algebra import VectorSet, Word


class Measure:
    """Weighs sets in whole numbers. The kernel's measures weigh a product without building it."""

    def __init__(self, weigh: Callable[[VectorSet], int], cube: Callable[[int], VectorSet]) -> None:
        self._weigh, self._cube = weigh, cube

    def of(self, vectors: VectorSet) -> int:
        return self._weigh(vectors)

    def of_product(self, part: int, first: VectorSet, second: VectorSet) -> int:
        """The weight of the vectors in an input part and both sets."""
        return self.of(self._cube(part) & first & second)

    def of_word(self, parts: Sequence[int], word: Word, within: VectorSet) -> list[int]:
        """For each input part, the weighted sum of the word over its vectors in `within`."""
        return [
            sum(self.of_product(part, bit, within) << k for k, bit in enumerate(word))
            for part in parts
        ]

    def of_flips(
        self, part: int, first: VectorSet, second: VectorSet, most: int
    ) -> list[tuple[int, int]]:
        """Each literal, rising, with the weight of the product beyond it, if at most `most`."""
        weights = ((k, self.of_product(flipped(part, k), first, second)) for k in bits(part)[::-1])
        return [(literal, weight) for literal, weight in weights if weight <= most]


def scale(probabilities: Iterable[Fraction]) -> int:
    """The measure of the whole space."""
    return prod(p.denominator for p in probabilities)
