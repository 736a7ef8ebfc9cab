"""Error budgets and probabilities, in exact arithmetic."""

import operator
import re
import warnings
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational
from typing import TypeAlias

import attrs

from symals.errors import ArgumentError, SymalsWarning

Rate: TypeAlias = float | Fraction | Decimal | str

# `Fraction` would spend minutes on an exponent such as 1e-999999999.
_HUGE_EXPONENT = re.compile(r"e[-+]?[\d_]{5}", re.IGNORECASE)
_RATE_OF_ONE = (
    "an error rate of 1 allows errors on every vector; write max_errors=1 for one error, "
    '"1%" for one percent, or "100%" if that is meant'
)


def exact_fraction(name: str, value: Rate) -> Fraction:
    """A number from 0 to 1, or a string such as "5%". A float means its decimal spelling."""
    try:
        if isinstance(value, Rational) and not isinstance(value, bool):
            fraction = Fraction(int(value.numerator), int(value.denominator))
        elif _HUGE_EXPONENT.search(text := str(value).strip()):
            raise ValueError(text)
        else:
            fraction = Fraction(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        raise ArgumentError(f"{name} must be a number such as 0.05 or 5%, not {value!r}") from None
    if not 0 <= fraction <= 1:
        hint = f"; for {value} percent write {value}%" if 1 < fraction <= 100 else ""
        raise ArgumentError(f"{name} must be from 0 to 1 (0% to 100%), not {value}{hint}")
    return fraction


def whole_number(name: str, value: int, least: int = 0) -> int:
    try:
        if not isinstance(value, bool) and operator.index(value) >= least:
            return operator.index(value)
    except TypeError:
        pass
    raise ArgumentError(f"{name} must be a whole number, {least} or more, not {value!r}")


@attrs.frozen
class Budget:
    """A share of the input space, or else a number of vectors."""

    rate: Fraction | None = None
    errors: int = 0

    @classmethod
    def of(cls, error_rate: Rate | None, max_errors: int | None) -> "Budget":
        if error_rate is not None and max_errors is not None:
            raise ArgumentError("error_rate and max_errors conflict; give one of them")
        if error_rate is not None:
            rate = exact_fraction("error_rate", error_rate)
            if rate == 1 and isinstance(error_rate, Integral | str) and str(error_rate) == "1":
                warnings.warn(_RATE_OF_ONE, SymalsWarning, stacklevel=3)
            return cls(rate=rate)
        if max_errors is None:
            raise ArgumentError("give a budget: error_rate or max_errors")
        return cls(errors=whole_number("max_errors", max_errors))

    def admits(self, errors: int, probability: Fraction) -> bool:
        return errors <= self.errors if self.rate is None else probability <= self.rate

    def allowed(self, total: int) -> int:
        """The budget in a space whose vectors weigh `total` together."""
        if self.rate is None:
            return self.errors
        return self.rate.numerator * total // self.rate.denominator
