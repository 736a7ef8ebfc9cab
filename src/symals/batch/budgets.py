"""The budgets of a sweep: one bound varies, and any others hold at every point."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from symals.api.lists import as_list
from symals.errors import ArgumentError
from symals.model.bounds import MAGNITUDES
from symals.model.budget import Allowance, Budget

DEFAULT_RATES = ("0.01%", "0.03%", "0.1%", "0.3%", "1%", "3%", "10%")


def swept_budgets(
    error_rates: Iterable[Any] | None, bounds: dict[str, Any]
) -> tuple[str, list[Budget]]:
    """The name of the bound that varies, and the budgets from the tightest on."""
    given = {name: value for name, value in bounds.items() if value is not None}
    lists = {
        name: list(value)
        for name, value in given.items()
        if isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    }
    if error_rates is not None:
        if "error_rate" in given:
            raise ArgumentError("error_rates and error_rate conflict; give one of them")
        lists["error_rate"] = as_list("error_rates", error_rates)
    if not lists:
        lists = {name: [given[name]] for name in list(given)[-1:]} or {
            "error_rate": list(DEFAULT_RATES)
        }
    several = [name for name, values in lists.items() if len(values) != 1]
    if len(several) > 1:
        raise ArgumentError(f"{several[0]} and {several[1]} conflict; only one bound can be swept")
    swept = several[0] if several else next(iter(lists))
    fixed = bounds | {name: values[0] for name, values in lists.items() if name != swept}
    budgets = {Budget.of(**fixed | {swept: value}) for value in lists[swept]}
    if not budgets:
        raise ArgumentError("give at least one budget")
    amounts = {budget: _swept(budget, swept) for budget in budgets}
    if len({tuple((k.amount.is_share, k.word) for k in own) for own in amounts.values()}) > 1:
        raise ArgumentError(
            f"{swept}: give all values as numbers, or all as percentages, for the same words"
        )
    return swept, sorted(budgets, key=lambda budget: [k.amount.value for k in amounts[budget]])


def _swept(budget: Budget, bound: str) -> list[Allowance]:
    return [allowance for allowance in budget.amounts if allowance.bound.keyword == bound]


def budget_label(budget: Budget, bound: str) -> str:
    """Exact, so that no two budgets share a label."""
    return ",".join(f"{k.word}={_label(k)}" if k.word else _label(k) for k in _swept(budget, bound))


def _label(allowance: Allowance) -> str:
    amount = allowance.amount
    shown = amount.value * 100 if amount.is_share else amount.value
    if shown.denominator == 1:
        return f"{shown}%" if amount.is_share else str(shown)
    decimal = Decimal(shown.numerator) / shown.denominator
    if decimal == shown:
        return f"{decimal:f}%" if amount.is_share else f"{decimal:f}"
    return f"{shown}%" if amount.is_share and allowance.bound in MAGNITUDES else str(amount.value)
