"""Bounds on a mean from a sample.

They hold for any circuit, however rare its large errors.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from symals.certify.miter import Counted
from symals.model.bounds import Quantity
from symals.model.requirements import Constraint
from symals.runs.portable import portable

# This covers the rounding of floats, and of the inputs' chances to 64 bits.
_SAFETY, _ROUNDED_CHANCES = 1 + 2**-20, 2**-48


class Observed(NamedTuple):
    """A loss on a sample. All are shares of the largest loss that there could be."""

    mean: float
    deviation: float
    """At least the root of the mean square."""
    vectors: int
    is_binary: bool
    is_signed: bool

    @classmethod
    def of(cls, total: Constraint, outputs: int, counted: Counted, vectors: int) -> "Observed":
        bound, word, whole = total.bound, total.word, total.whole(outputs)
        vectors = max(vectors, 1)
        mean = float(Fraction(counted.total(total.metric), vectors * whole))
        deviation = math.sqrt(abs(mean))
        if word is not None and bound.power == 2:
            deviation *= float(Fraction(counted[word].largest ** 2, whole)) ** 0.5
        elif word is not None:
            # By Minkowski's inequality, bit by bit.
            worths = (float(Fraction(1 << k, whole)) for k in range(len(word.outputs)))
            ones = counted[word].ones
            deviation = sum(w * math.sqrt(k / vectors) for w, k in zip(worths, ones, strict=True))
        return cls(mean, deviation, vectors, bound.quantity == Quantity.ANY_WRONG, bound.is_signed)

    @property
    def standard_error(self) -> float:
        return self.deviation / math.sqrt(self.vectors)

    def upper(self, risk: float) -> float:
        """The size of the true mean is above this with a chance of at most `risk`."""
        if self.vectors < 2:
            return 1
        found = _chernoff(self, risk, 1) if self.is_binary else abs(self.mean) + _slack(self, risk)
        return min(portable(found * _SAFETY + _ROUNDED_CHANCES), 1)

    def lower(self, risk: float) -> float:
        """It is below this with no greater chance."""
        if self.vectors < 2:
            return 0
        found = _chernoff(self, risk, 0) if self.is_binary else abs(self.mean) - _slack(self, risk)
        return max(portable(found / _SAFETY - _ROUNDED_CHANCES), 0)


def _chernoff(seen: Observed, risk: float, far: float) -> float:
    """The rate furthest toward `far`, 0 or 1, whose relative entropy from the sample's is within
    what the risk allows."""
    allowed, rate, near = -math.log(risk) / seen.vectors, seen.mean, seen.mean
    for _ in range(100):
        middle = (near + far) / 2
        if middle in (rate, 0, 1):
            break
        entropy = rate * math.log(rate / middle) if rate else 0
        entropy += (1 - rate) * (math.log1p(-rate) - math.log1p(-middle)) if rate < 1 else 0
        near, far = (middle, far) if entropy <= allowed else (near, middle)
    return far


def _slack(seen: Observed, risk: float) -> float:
    """Maurer and Pontil's empirical Bernstein bound.

    A signed loss has two sides, and twice the range.
    """
    sides = 2 if seen.is_signed else 1
    logarithm, freedom = math.log(2 * sides / risk), seen.vectors - 1
    spread = seen.deviation * math.sqrt(2 * logarithm / freedom)
    return spread + 7 * sides * logarithm / (3 * freedom)
