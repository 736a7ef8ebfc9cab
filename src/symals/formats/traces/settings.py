"""What a trace file may leave open, and what its readers return."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import attrs

from symals.errors import ArgumentError
from symals.model.options import check_choice

Radix: TypeAlias = Literal["binary", "decimal", "hex"]
RADICES: tuple[str, ...] = get_args(Radix)


@attrs.frozen(kw_only=True)
class TraceSettings:
    """`approximate` documents each, with `trace_` before its name."""

    count: str | None = None
    radix: str | None = None
    scope: str | None = None
    clock: str | None = None

    def __attrs_post_init__(self) -> None:
        for name, value in self.given.items():
            if not (isinstance(value, str) and value):
                raise ArgumentError(f"trace_{name} must be a name, not {value!r}")
        if self.radix is not None:
            check_choice("trace_radix", self.radix, RADICES)

    @property
    def given(self) -> dict[str, str]:
        return {name: value for name, value in attrs.asdict(self).items() if value is not None}

    def refuse(self, names: tuple[str, ...], reason: str) -> None:
        for name in self.given.keys() & names:
            raise ArgumentError(f"trace_{name} (--trace-{name}) {reason}")


class ParsedTrace(NamedTuple):
    weights: Counter[int]
    """By vector, as a number whose highest bit is the first input."""
    rows: Callable[[], Iterable[tuple[int, Any]]]
    """Reads the vectors again, each with its weight, in the order in which they occur."""
    has_numbers: bool = False
    """Whether whole vectors are spelt as numbers, which go by position and not by name."""
