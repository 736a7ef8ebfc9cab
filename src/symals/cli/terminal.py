"""Figures and tables as people see them."""

from collections.abc import Sequence


def table(rows: Sequence[Sequence[str]], alignment: str) -> str:
    """`alignment` has a < or a > for each column."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(map("{:{}{}}".format, row, alignment, widths)).rstrip() for row in rows
    )


def percent(rate: float) -> str:
    return f"{rate * 100:.4g}%"


def share(rate: float, over: str) -> str:
    return f"{percent(rate)} {over}".rstrip()


def change(before: int | None, after: int | None) -> str:
    """None stands for a cover that is past the limit on cubes."""
    return " -> ".join("too many" if size is None else str(size) for size in (before, after))
