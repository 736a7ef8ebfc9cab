"""Each kind of bound: its keyword, its loss on a vector, and how it is reported.

A new bound is a class here, an entry of `BOUNDS`, an option in `api/options.py` and a field of
`Figures`. The searches, the certificate, the command and the sweeps go by what the class declares.
"""

import warnings
from enum import IntEnum
from fractions import Fraction
from numbers import Integral
from typing import Any, ClassVar

import attrs

from symals.errors import SymalsWarning
from symals.model.quantities import Amount, exact_fraction, whole_number


class Quantity(IntEnum):
    """What a vector's loss is made from. The kernel numbers them alike."""

    ANY_WRONG = 0
    """1 if some output is wrong."""
    WRONG_OUTPUTS = 1
    DISTANCE = 2
    """Between the exact output word and the design's."""


@attrs.frozen
class Bound:
    keyword: ClassVar[str]
    figure: ClassVar[str]
    """The field of a result that has the measured value."""
    label: ClassVar[str]
    """What people are told that figure is."""
    quantity: ClassVar[Quantity]
    power: ClassVar[int] = 1
    """A vector's loss is the quantity to this power, 1 or 2."""
    is_relative: ClassVar[bool] = False
    """Whether the loss is then divided by the size of the exact word, or by 1 if that is 0."""
    is_summed: ClassVar[bool] = True
    """Whether the weighted mean of the loss is bounded, or else its value on every vector."""
    is_signed: ClassVar[bool] = False
    """Whether the loss is negative where the word is too small. The size of its mean is bounded."""
    is_quick: ClassVar[bool] = True
    """Whether it costs so little that results report it unasked."""

    @property
    def flag(self) -> str:
        return "--" + self.keyword.replace("_", "-")

    def amount(self, given: Any) -> Amount:
        return Amount.of(self.keyword, given)

    def whole(self, outputs: int, word_bits: int) -> int:
        """What a percentage is a share of: the largest loss there could be."""
        largest = (1, outputs, (1 << word_bits) - 1)[self.quantity]
        return 1 if self.is_relative else int(largest**self.power)

    def allowed(self, amount: Amount, whole: int, total: Fraction | int) -> Fraction:
        """For the weighted sum, where all vectors weigh `total`; or for each vector."""
        return amount.out_of(whole) * (total if self.is_summed else 1)


class ErrorRate(Bound):
    keyword = "error_rate"
    figure, label = "error_probability", "error rate"
    quantity = Quantity.ANY_WRONG

    def amount(self, given: Any) -> Amount:
        rate = exact_fraction(self.keyword, given)
        if rate == 1 and isinstance(given, Integral | str) and str(given) == "1":
            message = (
                "an error rate of 1 allows errors on every vector; write max_errors=1 for one "
                'error, "1%" for one percent, or "100%" if that is meant'
            )
            warnings.warn(message, SymalsWarning, stacklevel=4)
        return Amount(rate, is_share=True)


class MaxErrors(Bound):
    keyword = "max_errors"
    figure, label = "errors", "errors (input vectors)"
    quantity = Quantity.ANY_WRONG

    def amount(self, given: Any) -> Amount:
        return Amount(Fraction(whole_number(self.keyword, given)))

    def allowed(self, amount: Amount, whole: int, total: Fraction | int) -> Fraction:
        return amount.value


class MaxDistance(Bound):
    keyword = "max_distance"
    figure, label = "worst_error_distance", "worst error distance"
    quantity = Quantity.DISTANCE
    is_summed = False


class MeanDistance(Bound):
    keyword = "mean_distance"
    figure, label = "mean_error_distance", "mean error distance"
    quantity = Quantity.DISTANCE


class MeanHammingDistance(Bound):
    keyword = "mean_hamming_distance"
    figure, label = "mean_hamming_distance", "mean Hamming distance"
    quantity = Quantity.WRONG_OUTPUTS


class MaxHammingDistance(Bound):
    keyword = "max_hamming_distance"
    figure, label = "worst_hamming_distance", "worst Hamming distance"
    quantity = Quantity.WRONG_OUTPUTS
    is_summed = is_quick = False

    def amount(self, given: Any) -> Amount:
        return Amount(Fraction(whole_number(self.keyword, given)))


class MeanSquaredError(Bound):
    keyword = "mean_squared_error"
    figure, label = "mean_squared_error", "mean squared error"
    quantity = Quantity.DISTANCE
    power = 2
    is_quick = False


class MeanRelativeError(Bound):
    keyword = "mean_relative_error"
    figure, label = "mean_relative_error", "mean relative error"
    quantity = Quantity.DISTANCE
    is_relative = True
    is_quick = False


class MaxBias(Bound):
    keyword = "max_bias"
    figure, label = "bias", "bias"
    quantity = Quantity.DISTANCE
    is_signed = True


ERROR_RATE, MAX_ERRORS = ErrorRate(), MaxErrors()
MAX_DISTANCE, MEAN_RELATIVE_ERROR = MaxDistance(), MeanRelativeError()
MAX_HAMMING_DISTANCE = MaxHammingDistance()
MAGNITUDES: tuple[Bound, ...] = (
    MAX_DISTANCE,
    MeanDistance(),
    MeanHammingDistance(),
    MeanSquaredError(),
    MEAN_RELATIVE_ERROR,
    MaxBias(),
    MAX_HAMMING_DISTANCE,
)
"""The bounds on how far wrong the outputs are, as against how often."""
BOUNDS = {bound.keyword: bound for bound in (ERROR_RATE, MAX_ERRORS, *MAGNITUDES)}
