"""Error budgets and probabilities, in exact arithmetic."""

import operator
import re
import warnings
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational
from typing import TypeAlias

import attrs

from symals.errors import ArgumentError, SymalsWarning
from symals.model.results import Comparison

Rate: TypeAlias = float | Fraction | Decimal | str

# `Fraction` would spend minutes on an exponent such as 1e-999999999.
_HUGE_EXPONENT = re.compile(r"e[-+]?[\d_]{5}", re.IGNORECASE)
_RATE_OF_ONE = (
    "an error rate of 1 allows errors on every vector; write max_errors=1 for one error, "
    '"1%" for one percent, or "100%" if that is meant'
)


def exact_number(name: str, value: Rate, example: str) -> Fraction:
    """A number, or a string such as "5%". A float means its decimal spelling."""
    try:
        if isinstance(value, Rational) and not isinstance(value, bool):
            return Fraction(int(value.numerator), int(value.denominator))
        if _HUGE_EXPONENT.search(text := str(value).strip()):
            raise ValueError(text)
        return Fraction(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except (ValueError, ZeroDivisionError):
        raise ArgumentError(f"{name} must be a number such as {example}, not {value!r}") from None


def exact_fraction(name: str, value: Rate) -> Fraction:
    """A share from 0 to 1."""
    fraction = exact_number(name, value, "0.05 or 5%")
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
class Amount:
    """A bound as a number, or as a share of the most that there could be."""

    value: Fraction
    is_share: bool = False

    @classmethod
    def of(cls, name: str, given: "Rate | Amount | None") -> "Amount | None":
        if given is None or isinstance(given, Amount):
            return given
        if isinstance(given, str) and given.strip().endswith("%"):
            return cls(exact_fraction(name, given), is_share=True)
        if (value := exact_number(name, given, "2, 0.75 or 1%")) < 0:
            raise ArgumentError(f"{name} must be 0 or more, not {given}")
        return cls(value)

    def out_of(self, most: int) -> Fraction:
        return self.value * most if self.is_share else self.value


AMOUNTS = ("max_distance", "mean_distance", "mean_hamming_distance")
"""The bounds on how far wrong the outputs are, by their arguments' names."""


@attrs.frozen
class Budget:
    """All of its bounds hold at once. EICs are bounded as a share, as a number, or not at all."""

    rate: Fraction | None = None
    errors: int | None = 0
    max_distance: Amount | None = None
    mean_distance: Amount | None = None
    mean_hamming_distance: Amount | None = None

    @classmethod
    def of(
        cls, error_rate: Rate | None, max_errors: int | None, **amounts: Rate | Amount | None
    ) -> "Budget":
        bounds = {name: Amount.of(name, given) for name, given in amounts.items()}
        if error_rate is not None and max_errors is not None:
            raise ArgumentError("error_rate and max_errors conflict; give one of them")
        if error_rate is not None:
            rate = exact_fraction("error_rate", error_rate)
            if rate == 1 and isinstance(error_rate, Integral | str) and str(error_rate) == "1":
                warnings.warn(_RATE_OF_ONE, SymalsWarning, stacklevel=3)
            return cls(rate, None, **bounds)
        if max_errors is not None:
            return cls(None, whole_number("max_errors", max_errors), **bounds)
        if not any(bounds.values()):
            raise ArgumentError(f"give a budget: error_rate, max_errors, {', '.join(AMOUNTS)}")
        return cls(None, None, **bounds)

    @property
    def amounts(self) -> list[str]:
        """The names of those of `AMOUNTS` that are given."""
        return [name for name in AMOUNTS if getattr(self, name) is not None]

    @property
    def bounds_eics(self) -> bool:
        return self.rate is not None or self.errors is not None

    @property
    def bounds_distance(self) -> bool:
        return self.max_distance is not None or self.mean_distance is not None

    def unbounded(self, outputs: int, word: Iterable[int]) -> set[int]:
        """The outputs that no bound speaks of, and that must therefore stay exact."""
        if self.bounds_eics or self.mean_hamming_distance is not None:
            return set()
        return set(range(outputs)).difference(word)

    def admits(self, errors: int, probability: Fraction) -> bool:
        if self.rate is not None:
            return probability <= self.rate
        return self.errors is None or errors <= self.errors

    def is_met(self, found: Comparison, word_bits: int) -> bool:
        word_range = (1 << word_bits) - 1
        measured = [
            (self.max_distance, found.worst_error_distance, word_range),
            (self.mean_distance, found.mean_error_distance, word_range),
            (self.mean_hamming_distance, found.mean_hamming_distance, len(found.output_errors)),
        ]
        return self.admits(found.errors, found.error_probability) and all(
            bound is None or (value is not None and value <= bound.out_of(most))
            for bound, value, most in measured
        )

    def allowed(self, total: int) -> int:
        """The weight of EICs allowed in a space whose vectors weigh `total` together."""
        if self.rate is not None:
            return self.rate.numerator * total // self.rate.denominator
        return total if self.errors is None else self.errors
