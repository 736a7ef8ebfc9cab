"""The sum of relative errors. Each vector has its own divisor, so they are taken one by one."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from operator import mul

from symals.accuracy.weights import listed_weights
from symals.errors import ArgumentError
from symals.model.weighting import Weighting
from symals.model.words import OutputWord
from symals.sets.algebra import VectorSet, Word
from symals.sets.space import Space
from symals.sets.vector_list import VectorList

MOST_INPUTS = 20

# A common denominator of more bits takes seconds to reach, and minutes at a million words.
_DENOMINATOR_BITS = 1 << 17
_FRACTION_BITS = 256


def is_summable(inputs: int, weighting: Weighting) -> bool:
    return inputs <= MOST_INPUTS or any((weighting.trace, weighting.listed, weighting.runs))


def check_summable(inputs: int, weighting: Weighting) -> None:
    if not is_summable(inputs, weighting):
        raise ArgumentError(
            f"mean_relative_error (--mean-relative-error) is summed vector by vector, which is "
            f"done for at most {MOST_INPUTS} inputs, not {inputs}; give a trace, or another bound"
        )


class RelativeSum:
    def __init__(self, space: Space, inputs: int, weighting: Weighting) -> None:
        self._space, self._inputs, self._weighting = space, inputs, weighting

    @cached_property
    def _weighted(self) -> tuple[VectorList, Sequence[int]]:
        return listed_weights(self._inputs, self._weighting)

    def of(
        self,
        word: OutputWord,
        values: Sequence[VectorSet],
        wrong: Sequence[VectorSet],
        distance: Word,
        is_rough: bool,
    ) -> Fraction:
        """`values` and `wrong` are by output. A rough sum is rounded up, and far quicker."""
        if all(bit == self._space.empty for bit in distance):
            return Fraction(0)
        space, (vectors, weights) = self._space, self._weighted
        exact = [space.differ(values[j], wrong[j]) for j in word.outputs]
        words, distances = (vectors.numbers(space.values_at(k, vectors)) for k in (exact, distance))
        losses = zip(words, map(mul, distances, weights), strict=True)
        return sum_of_quotients(word, losses, is_rough=is_rough)


def sum_of_quotients(
    word: OutputWord, losses: Iterable[tuple[int, int]], *, is_rough: bool = False
) -> Fraction:
    """Each loss comes after the bits of the exact word, whose size it is divided by."""
    by_pattern: dict[int, int] = defaultdict(int)
    for pattern, loss in losses:
        if loss:
            by_pattern[pattern] += loss
    sign, by_size = word.signed << len(word.outputs) - 1, Counter[int]()
    for pattern, total in by_pattern.items():
        by_size[abs((pattern ^ sign) - sign) or 1] += total
    return _rounded_up(by_size) if is_rough else _sum(by_size)


def _sum(numerators: dict[int, int]) -> Fraction:
    """Exact where that is feasible. Else each term is rounded up, so that the bound holds."""
    common = 1
    for denominator in numerators:
        common *= denominator // math.gcd(common % denominator, denominator)
        if common.bit_length() > _DENOMINATOR_BITS:
            return _rounded_up(numerators)
    terms = [Fraction(numerator, denominator) for denominator, numerator in numerators.items()]
    while len(terms) > 1:
        terms = [sum(terms[k : k + 2], Fraction(0)) for k in range(0, len(terms), 2)]
    return terms[0] if terms else Fraction(0)


def _rounded_up(numerators: dict[int, int]) -> Fraction:
    bits = _FRACTION_BITS + max(numerators, default=0).bit_length()
    return Fraction(sum(-(-(n << bits) // d) for d, n in numerators.items()), 1 << bits)
