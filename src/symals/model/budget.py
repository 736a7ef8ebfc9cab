"""The bounds as a caller gives them, before there is a circuit whose words they could be on."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs

from symals.errors import ArgumentError
from symals.model.bounds import BOUNDS, MAGNITUDES, Bound, Quantity
from symals.model.quantities import Amount


class Allowance(NamedTuple):
    bound: Bound
    amount: Amount
    word: str | None = None
    """A bus or a range of outputs. None is the word that `bit_order` gives, or the only bus."""


@attrs.frozen
class Budget:
    """All of its bounds hold at once."""

    amounts: tuple[Allowance, ...]

    @classmethod
    def of(cls, **given: Any) -> "Budget":
        """By keyword. None is no bound, and a mapping has an amount for each of some words."""
        if given.get("error_rate") is not None and given.get("max_errors") is not None:
            raise ArgumentError("error_rate and max_errors conflict; give one of them")
        amounts = []
        for keyword, bound in BOUNDS.items():
            if isinstance(value := given.get(keyword), Mapping):
                _check_names(bound, value)
                amounts += [Allowance(bound, bound.amount(k), name) for name, k in value.items()]
            elif value is not None:
                amounts.append(Allowance(bound, bound.amount(value)))
        if not amounts:
            raise ArgumentError(f"give a budget: {', '.join(BOUNDS)}")
        return cls(tuple(amounts))

    @property
    def bounds(self) -> list[Bound]:
        return list(dict.fromkeys(allowance.bound for allowance in self.amounts))

    @property
    def magnitudes(self) -> list[Bound]:
        """Those that say how far wrong the outputs may be."""
        return [bound for bound in self.bounds if bound in MAGNITUDES]


def _check_names(bound: Bound, amounts: Mapping[Any, Any]) -> None:
    if bound.quantity != Quantity.DISTANCE:
        raise ArgumentError(f"{bound.keyword} is of all outputs together, and takes one number")
    if not amounts or not all(isinstance(name, str) and name for name in amounts):
        raise ArgumentError(f"{bound.keyword} takes a number, or one for each word by its name")
