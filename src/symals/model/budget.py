"""The bounds as a caller gives them, before there is a circuit whose words they could be on."""

from fractions import Fraction
from typing import Any

import attrs

from symals.errors import ArgumentError
from symals.model.bounds import BOUNDS, MAX_ERRORS, Bound, Quantity
from symals.model.quantities import Amount


@attrs.frozen
class Budget:
    """All of its bounds hold at once. By default it allows no error."""

    amounts: tuple[tuple[Bound, Amount], ...] = ((MAX_ERRORS, Amount(Fraction(0))),)

    @classmethod
    def of(cls, **given: Any) -> "Budget":
        """By keyword. None is no bound."""
        if given.get("error_rate") is not None and given.get("max_errors") is not None:
            raise ArgumentError("error_rate and max_errors conflict; give one of them")
        amounts = []
        for keyword, bound in BOUNDS.items():
            if given.get(keyword) is not None:
                amounts.append((bound, bound.amount(given[keyword])))
        if not amounts:
            raise ArgumentError(f"give a budget: {', '.join(BOUNDS)}")
        return cls(tuple(amounts))

    @property
    def bounds(self) -> list[Bound]:
        return [bound for bound, _ in self.amounts]

    @property
    def magnitudes(self) -> list[Bound]:
        """Those that say how far wrong the outputs may be."""
        return [bound for bound in self.bounds if bound.quantity != Quantity.ANY_WRONG]

    @property
    def needs_word(self) -> bool:
        return any(bound.quantity == Quantity.DISTANCE for bound in self.bounds)
