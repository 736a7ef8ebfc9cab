"""One circuit at one budget."""

from decimal import Decimal
from pathlib import Path

import attrs

from symals.model.budget import Budget
from symals.model.cover import Cover
from symals.model.results import short_count


@attrs.frozen(kw_only=True, repr=False)
class SweepPoint:
    """A row of a sweep. If it failed, `message` says why, and the figures are None."""

    circuit: str
    budget: str
    """A rate such as "5%", or a number of errors such as "16"."""
    status: str
    """"ok", "failed", or why the run was cut short: "time_limit" or "memory_limit"."""
    original_literals: int | None = None
    cover: Cover | None = None
    errors: int | None = None
    allowed_errors: int | None = None
    error_rate: float | None = None
    path: Path | None = None
    """The cover on disk, if the sweep has an output folder."""
    seconds: float | None = attrs.field(default=None, eq=False)
    """None for a point that an earlier run finished."""
    message: str = ""

    @property
    def literals(self) -> int | None:
        return None if self.cover is None else self.cover.literals

    def __repr__(self) -> str:
        outcome = f"failed: {self.message}"
        if self.errors is not None:
            outcome = f"{self.literals} literals, {short_count(self.errors)} errors"
            outcome += "" if self.status == "ok" else f", cut short ({self.status})"
        return f"<SweepPoint: {self.circuit} at {self.budget}: {outcome}>"


def budget_label(budget: Budget) -> str:
    """Exact, so that no two budgets share a label."""
    if budget.rate is None:
        return str(budget.errors)
    percent = budget.rate * 100
    decimal = Decimal(percent.numerator) / percent.denominator
    return f"{decimal:f}%" if decimal == percent else str(budget.rate)
