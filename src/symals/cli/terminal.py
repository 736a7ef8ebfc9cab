"""Figures and tables as people see them."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, Context, Decimal


def table(rows: Sequence[Sequence[str]], alignment: str) -> str:
    """`alignment` has a < or a > for each column."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(map("{:{}{}}".format, row, alignment, widths)).rstrip() for row in rows
    )


def percent(rate: float | Decimal) -> str:
    return f"{float(rate * 100):.4g}%"


def rounded_up(bound: float, digits: int = 4) -> Decimal:
    """So that what is printed is still a bound."""
    return Context(digits, ROUND_CEILING).create_decimal(repr(bound))


def share(rate: float, over: str) -> str:
    return f"{percent(rate)} {over}".rstrip()


def change(before: int | None, after: int | None) -> str:
    """None stands for a cover that is past the limit on cubes."""
    return " -> ".join("too many" if size is None else str(size) for size in (before, after))
