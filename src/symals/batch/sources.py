"""The circuits of a sweep, each under a name of its own."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import attrs

from symals.api.arguments import Design, as_circuit
from symals.errors import ArgumentError
from symals.formats.extensions import ROM_FORMATS, format_of
from symals.formats.text import FilePath, path_name
from symals.model.circuit import Circuit

Circuits: TypeAlias = (
    Design | FilePath | Iterable[Design | FilePath] | Mapping[str, Design | FilePath]
)

TABLE_FILE = "results.csv"
_NOT_IN_A_FILE_NAME = re.compile(r'[\x00-\x1f<>:"/\\|?*]|^\.|[. ]$')
_LONGEST_FOLDER_NAME = 60


@attrs.frozen
class NamedSource:
    name: str
    folder: str
    """Unique even where the file system ignores case."""
    content: Circuit | str
    """The circuit, or the path of its file."""


def named_sources(circuits: Circuits) -> list[NamedSource]:
    """Names follow the arguments, so the same call always gives the same names."""
    if isinstance(circuits, Mapping):
        names = list(map(str, circuits))
        contents = [_content(item) for item in circuits.values()]
    else:
        alone = isinstance(circuits, str | os.PathLike) or not isinstance(circuits, Iterable)
        items: Any = [circuits] if alone else circuits
        contents = [content for item in items for content in _expanded(_content(item))]
        stems = list(map(_stem, contents))
        uses = Counter(stems)
        names = _numbered(
            f"{Path(content).absolute().parent.name}-{stem}"
            if uses[stem] > 1 and isinstance(content, str)
            else stem
            for stem, content in zip(stems, contents, strict=True)
        )
    if not contents:
        raise ArgumentError("give at least one circuit")
    safe = (_NOT_IN_A_FILE_NAME.sub("_", name[:_LONGEST_FOLDER_NAME]) or "_" for name in names)
    return list(map(NamedSource, names, _numbered([TABLE_FILE, *safe])[1:], contents))


def _content(item: Design | FilePath) -> Circuit | str:
    return path_name(item) if isinstance(item, str | os.PathLike) else as_circuit(item)


def _expanded(content: Circuit | str) -> list[Circuit | str]:
    """A folder stands for its PLA and BLIF files; failing those, for its other circuits or ROMs."""
    if isinstance(content, Circuit) or not os.path.isdir(content):
        return [content]
    known = sorted(path for path in Path(content).glob("*") if format_of(path.name))
    files = [path for path in known if format_of(path.name) in ("pla", "blif")]
    known = [path for path in known if path.name != TABLE_FILE]
    files = files or [path for path in known if format_of(path.name) not in ROM_FORMATS] or known
    if not files:
        raise ArgumentError(f"{content}: no .pla, .blif or other circuit file in this folder")
    return list(map(str, files))


def _stem(content: Circuit | str) -> str:
    if isinstance(content, Circuit):
        return content.ports.name or "circuit"
    return "stdin" if content == "-" else Path(content.removesuffix(".gz")).stem


def _numbered(names: Iterable[str]) -> list[str]:
    """Later uses of a name get -2, -3 and so on."""
    unique: dict[str, str] = {}
    for name in names:
        candidate, use = name, 1
        while candidate.casefold() in unique:
            use += 1
            candidate = f"{name}-{use}"
        unique[candidate.casefold()] = candidate
    return list(unique.values())
