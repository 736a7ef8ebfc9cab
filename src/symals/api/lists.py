"""Arguments that must be lists."""

from collections.abc import Iterable
from typing import Any

from symals.errors import ArgumentError


def as_list(name: str, values: Iterable[Any]) -> list[Any]:
    """A string is refused, since it would pass for a list of its characters."""
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise ArgumentError(f"{name} must be a list, not {values!r}")
    return list(values)
