"""What people see: a progress line, and tables."""

import shutil
import sys
import time
from collections.abc import Sequence
from typing import Self

# A run shorter than this shows no progress.
_QUIET_SECONDS = 0.5


class StatusLine:
    """One line on standard error that is redrawn in place, if that is a terminal."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._text, self._drawn = "reading", ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._draw("")

    def show(self, text: str) -> None:
        self._text = text
        self.refresh()

    def refresh(self) -> None:
        seconds = time.monotonic() - self._start
        if seconds >= _QUIET_SECONDS and sys.stderr.isatty():
            self._draw(f"[{seconds:.0f} s] {self._text}"[: shutil.get_terminal_size().columns - 1])

    def _draw(self, line: str) -> None:
        if line != self._drawn:
            sys.stderr.write(f"\r{line.ljust(len(self._drawn))}\r")
            sys.stderr.flush()
            self._drawn = line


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
