"""What a trace file may leave open, and what its readers return."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import attrs

from symals.errors import ArgumentError
from symals.model.options import check_choice

Radix: TypeAlias = Literal["binary", "decimal", "hex"]
RADICES: tuple[str, ...] = get_args(Radix)


def _scopes(given: str | Iterable[str] | None) -> str | tuple[str, ...] | None:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return given
    found = tuple(given)
    return found[0] if len(found) == 1 else found


@attrs.frozen(kw_only=True)
class TraceSettings:
    """`approximate` documents each, with `trace_` before its name."""

    count: str | None = None
    radix: str | None = None
    scope: str | tuple[str, ...] | None = attrs.field(default=None, converter=_scopes)
    clock: str | None = None

    def __attrs_post_init__(self) -> None:
        for name, value in self.given.items():
            names = value if name == "scope" and isinstance(value, tuple) else [value]
            if not (names and all(isinstance(each, str) and each for each in names)):
                raise ArgumentError(f"trace_{name} must be a name, not {value!r}")
        if self.radix is not None:
            check_choice("trace_radix", self.radix, RADICES)

    @property
    def given(self) -> dict[str, Any]:
        return {k: own for k, own in attrs.asdict(self, recurse=False).items() if own is not None}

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
    instances: int = 1
    """The rows of so many take turns."""
