"""What a file may leave open, as the caller settles it."""

import re
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias, get_args

import attrs

from symals.errors import ArgumentError
from symals.formats.text import FilePath, path_name
from symals.model.options import check_choice, check_seconds
from symals.model.quantities import whole_number

Unlisted: TypeAlias = Literal["zero", "free"]
UNLISTED: tuple[str, ...] = get_args(Unlisted)
Settings: TypeAlias = Mapping[str, str | float | None]

YOSYS_SECONDS, YOSYS_BYTES = 30, 2 << 30

_IDENTIFIER = r"[A-Za-z_][A-Za-z0-9_$]*"
_CONSTANT = (
    r"""-?(\d[\d_]*(\.\d+)?([eE][-+]?\d+)?|\d*'[sS]?[bodhBODH][\da-fA-FxXzZ_]+)|"[ !#-\[\]-~]*\""""
)


def _titles(given: str | Iterable[str] | None) -> tuple[str, ...] | None:
    if given is None:
        return None
    titles = (given,) if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)
    if not titles or not all(isinstance(title, str) for title in titles):
        raise ArgumentError(f"columns are chosen by a list of their names, not by {given!r}")
    return titles


def _columns(given: int | str | Iterable[str] | None) -> int | tuple[str, ...] | None:
    if given is None or isinstance(given, Iterable):
        return _titles(given)
    return whole_number("input_columns", given)


def _paths(given: FilePath | Iterable[FilePath]) -> tuple[str, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return (path_name(given),)
    return tuple(map(path_name, given))


def _settings(argument: str, given: Settings | None) -> list[tuple[str, str]]:
    """Each name with its value as text. True is 1, and None is nothing."""
    if not isinstance(given, Mapping | tuple | None):
        raise ArgumentError(f"{argument} must be a dictionary by name, not {given!r}")
    found = []
    for name, value in dict(given or ()).items():
        if not (isinstance(name, str) and re.fullmatch(_IDENTIFIER, name)):
            raise ArgumentError(f"{argument}: {name!r} is no Verilog name")
        value = int(value) if isinstance(value, bool) else value
        found.append((name, "" if value is None else str(value)))
    return found


def _defines(given: Settings | None) -> tuple[tuple[str, str], ...]:
    found = _settings("defines (-D)", given)
    for name, value in found:
        if not value.isprintable() or value.endswith("\\"):
            raise ArgumentError(f"defines (-D): the value of {name} must be one line of text")
    return tuple(found)


def _parameters(given: Settings | None) -> tuple[tuple[str, str], ...]:
    found = _settings("parameters (--parameter)", given)
    for name, value in found:
        if not re.fullmatch(_CONSTANT, value, re.ASCII):
            raise ArgumentError(
                f"parameters (--parameter): the value of {name} must be a Verilog number such as "
                f"8 or 4'hf, or a string in double quotes, not {value!r}"
            )
    return tuple(found)


@attrs.frozen
class Hints:
    """What a file may leave open. Each format takes only those that it has use for."""

    top: str | None = None
    input_columns: int | tuple[str, ...] | None = attrs.field(default=None, converter=_columns)
    output_columns: tuple[str, ...] | None = attrs.field(default=None, converter=_titles)
    unlisted: str | None = None
    word_bits: int | None = None
    sources: tuple[str, ...] = attrs.field(default=(), converter=_paths)
    include_dirs: tuple[str, ...] = attrs.field(default=(), converter=_paths)
    defines: tuple[tuple[str, str], ...] = attrs.field(default=(), converter=_defines)
    parameters: tuple[tuple[str, str], ...] = attrs.field(default=(), converter=_parameters)
    yosys_time_limit: float = YOSYS_SECONDS
    yosys_memory_limit: int = YOSYS_BYTES

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.top, str | None):
            raise ArgumentError(f"top must be a module's name, not {self.top!r}")
        check_seconds("yosys_time_limit", self.yosys_time_limit)
        whole_number("yosys_memory_limit (in bytes)", self.yosys_memory_limit, 1 << 20)
        if self.word_bits is not None:
            whole_number("word_bits", self.word_bits, 1)
        if self.unlisted is not None:
            check_choice("unlisted", self.unlisted, UNLISTED)

    @property
    def has_columns(self) -> bool:
        return self.input_columns is not None or self.output_columns is not None


NO_HINTS = Hints()
