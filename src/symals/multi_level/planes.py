"""A sample as a walk takes it: one bit for each vector, in one integer for each signal."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from symals.accuracy.sample import Expectation, Sample, Total, expectations, walk_total
from symals.model.bounds import Quantity
from symals.model.circuit import Circuit
from symals.model.requirements import Requirements
from symals.sets.vector_list import VectorList, planes_of

CHUNK = 1024
"""So many vectors are simulated together."""

# Weights are rounded to so many bits. A quotient by the word has that many more than the word.
_WEIGHT_BITS, _QUOTIENT_BITS = 18, 3

Planes: TypeAlias = Sequence[int]
"""A whole number for each vector: the masks of its bits, lowest first."""


class NetSample(NamedTuple):
    size: int
    inputs: Sequence[int]
    ones: Sequence[int]
    cares: Sequence[int]
    exact: Sequence[int]
    """By output: where it must be 1, where it matters, and where it may not be wrong."""
    word: Sequence[int]
    is_signed: bool
    totals: Sequence[Total]
    factors: Sequence[Planes]
    """By total: what each vector's loss is multiplied by."""

    @property
    def chunks(self) -> int:
        return math.ceil(self.size / CHUNK)

    @property
    def chunk_work(self) -> int:
        """What the losses of one chunk take, in gates that could be simulated meanwhile."""
        work = 10 + len(self.ones) // 4 + 3 * len(self.word)
        for total, factor in zip(self.totals, self.factors, strict=True):
            planes = len(self.word) // 2 + 1 if total.quantity == Quantity.DISTANCE else 1
            work += planes * (5 + len(factor) + total.is_squared * planes) + 5 * len(factor)
        return work

    def with_probes(
        self, probes: VectorList, expected: list[Expectation], *, are_exact: bool
    ) -> "NetSample":
        """With more vectors, that weigh nothing. Only the limits hold on them."""
        ones, cares, exact = zip(*expected, strict=True)

        def joined(old: Sequence[int], new: Sequence[int]) -> list[int]:
            return [a | b << self.size for a, b in zip(old, new, strict=True)]

        return self._replace(
            size=self.size + probes.size,
            inputs=joined(self.inputs, probes.columns),
            ones=joined(self.ones, ones),
            cares=joined(self.cares, cares),
            exact=joined(self.exact, cares if are_exact else exact),
        )


def net_sample(
    circuit: Circuit, requirements: Requirements, sample: Sample
) -> tuple[NetSample, bool]:
    """Also says whether a walk's totals on it are the true ones."""
    vectors, words = sample.vectors, requirements.bounded_words
    expected = expectations(circuit, requirements, vectors, circuit.ports.inverted)
    ones, cares, exact = zip(*expected, strict=True)
    totals, factors, is_true = [], [], sample.is_whole
    for total, most in zip(requirements.totals, sample.totals(circuit, requirements), strict=True):
        divisors = None
        if total.word and total.bound.is_relative:
            sign = total.word.signed << len(total.word.outputs) - 1
            patterns = vectors.numbers([ones[output] for output in total.word.outputs])
            divisors = [abs((pattern ^ sign) - sign) or 1 for pattern in patterns]
        planes, unit = _factor(sample, divisors)
        totals.append(walk_total(total, most / unit))
        factors.append(planes)
        is_true &= unit == 1 and not total.bound.is_relative
    word = (words[0].outputs, words[0].signed) if words else ((), False)
    found = vectors.size, vectors.columns, ones, cares, exact, *word
    return NetSample(*found, totals, factors), is_true


def _factor(sample: Sample, divisors: Sequence[int] | None) -> tuple[Planes, Fraction]:
    """Each weight over its divisor as a whole number, and the unit of that number."""
    weights = sample.weights
    if divisors is None and min(weights) == max(weights) == 1:
        return [sample.vectors.full], Fraction(1)
    bits = max(weights).bit_length()
    if divisors is None:
        shift, divisors = min(_WEIGHT_BITS - bits, 0), [1] * len(weights)
    else:
        shift = max(max(divisors).bit_length() + _QUOTIENT_BITS, _WEIGHT_BITS) - bits
    up, down = 1 << max(shift, 0), 1 << max(-shift, 0)
    rounded = [
        weight and ((2 * weight * up // (down * divisor) + 1) // 2 or 1)
        for weight, divisor in zip(weights, divisors, strict=True)
    ]
    return planes_of(rounded), Fraction(down, up)
