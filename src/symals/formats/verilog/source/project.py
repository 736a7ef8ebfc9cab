"""Copy a project's files into a folder, as UTF-8 and under names of our own.

So the parser is told no name of the user's, and every file is looked for by one rule.
"""

import os
import re
from collections.abc import Container, Iterable
from pathlib import Path

from symals.errors import FormatError
from symals.formats.extensions import extension_of, refuse_foreign
from symals.formats.hints import Hints
from symals.formats.text import decode, excerpt, read_bytes, warn
from symals.formats.verilog.design import Place

_INCLUDE = re.compile(r'//.*|/\*[\s\S]*?\*/|`include\s*"([^"\n]*)"|"(?:[^"\\\n]|\\.)*"')
# The files lie this far down, so that an included name may go up as far.
_DEPTH = 16


class Project:
    def __init__(self, text: str, source: str, hints: Hints, scratch: Path) -> None:
        self.source, self._hints, self._scratch = source, hints, scratch.resolve()
        self.folder = self._scratch.joinpath(*["d"] * _DEPTH)
        self.folder.mkdir(parents=True)
        self.files: dict[str, str] = {}
        """The user's name for each of ours."""
        self._staged: dict[str, str] = {}
        self._rivals: dict[str, FormatError] = {}
        others = {os.path.realpath(path): path for path in hints.sources}
        others.pop(os.path.realpath(source), None)
        for path in others.values():
            refuse_foreign(path)
        self._roots = [*map(self._stage, others.values()), self._stage(source, text)]

    def root(self, *, has_old_keywords: bool) -> Path:
        """One file that includes all. A `.v` file may use SystemVerilog's keywords as names."""
        lines = ["`define SYNTHESIS 1"]
        lines += [f"`define {name} {value}" for name, value in self._hints.defines]
        for name in self._roots:
            line = f'`include "{name}"'
            if has_old_keywords and extension_of(self.files[name]) != "sv":
                line = f'`begin_keywords "1364-2005"\n{line}\n`end_keywords'
            lines.append(line)
        self._write("symals_all.v", "\n".join(lines))
        return self.folder / "symals_all.v"

    def warn_of_rivals(self, included: Container[str]) -> None:
        for name, doubt in self._rivals.items():
            if name in included:
                warn(doubt.source, doubt.line, doubt.cause)

    def supply(self, name: str, place: Place) -> None:
        """Put an included file where the parser sought it, as when a macro gives its name."""
        target, path = Path(os.path.normpath(self.folder / name)), self.find(name, place)
        if target.exists() or self._scratch not in target.parents:
            raise place.error(f"cannot include {excerpt(name)}; give its path without a macro")
        # The system follows a name such as a/../b only through folders that exist.
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        self._write(name, f'`include "{self.folder / self._stage(path)}"')

    def find(self, name: str, place: Place) -> str:
        path, rival = self._first(name, place, self.files.values())
        if path is None:
            folders = "the working folder, beside the source, or in include_dirs (-I)"
            raise place.error(f"cannot find {excerpt(name)} in {folders}")
        if rival is not None:
            warn(rival.source, rival.line, rival.cause)
        return path

    def _write(self, name: str, text: str) -> None:
        (self.folder / name).write_bytes(text.encode(errors="replace") + b"\n")

    def _stage(self, path: str, text: str | None = None) -> str:
        if (key := os.path.realpath(path)) in self._staged:
            return self._staged[key]
        self._staged[key] = staged = f"symals_{len(self._staged)}.v"
        self.files[staged] = path
        content = decode(read_bytes(path), path) if text is None else text

        def included(match: re.Match[str]) -> str:
            if match[1] is None:
                return match[0]
            place = Place(path, content.count("\n", 0, match.start()) + 1)
            found, rival = self._first(match[1], place, [self.source])
            if found is None:
                return match[0]
            name = self._stage(found)
            if rival is not None:
                self._rivals[name] = rival
            return f'`include "{name}"'

        self._write(staged, _INCLUDE.sub(included, content))
        return staged

    def _first(
        self, name: str, place: Place, neighbours: Iterable[str]
    ) -> tuple[str | None, FormatError | None]:
        """The file, and what to say if another of that name differs. Simulators look here first."""
        folders = ["", os.path.dirname(place.file), *self._hints.include_dirs]
        folders += map(os.path.dirname, neighbours)
        paths = [os.path.join(folder, name) for folder in dict.fromkeys(folders)]
        first, *others = [path for path in paths if os.path.isfile(path)] or [""]
        for other in others:
            if decode(read_bytes(first), first).split() != decode(read_bytes(other), other).split():
                cause = f"{first!r} and {other!r} both exist, and differ; the first is read"
                return first, place.error(f"{cause}. Rename one, or give its whole path")
        return first or None, None
