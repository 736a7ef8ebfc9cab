"""Copy a project's files into a folder for Yosys, under names of our own.

So Yosys is told no name of the user's, and every file is looked for by one rule.
"""

import os
import re
from pathlib import Path

from symals.errors import FormatError
from symals.formats.hints import Hints
from symals.formats.recognition import refuse_foreign
from symals.formats.text import decode, excerpt, read_bytes, warn
from symals.formats.verilog.memory_files import (
    Loaded,
    file_of_part,
    parse_memory_file,
    sorted_parts,
)
from symals.formats.verilog.modules import MAIN_FILE_MARK

ROOT_FILE = "symals_all.v"

_INCLUDE = re.compile(r'//.*|/\*[\s\S]*?\*/|`include\s*"([^"\n]*)"|"(?:[^"\\\n]|\\.)*"')
# Yosys works this far down, so that a name may go up as far.
_DEPTH = 16


class Project:
    def __init__(self, text: str, source: str, hints: Hints, scratch: str) -> None:
        self._source, self._hints, self._scratch = source, hints, Path(scratch).resolve()
        self.folder = self._scratch.joinpath(*["d"] * _DEPTH)
        self.folder.mkdir(parents=True)
        self.files: dict[str, str] = {}
        """The user's name for each of ours."""
        self.loaded: Loaded = {}
        self._staged: dict[str, str] = {}
        self._doubts: dict[str, FormatError] = {}
        self._lacking: dict[str, tuple[str, int]] = {}
        others = {os.path.realpath(path): path for path in hints.sources}
        others.pop(os.path.realpath(source), None)
        for path in others.values():
            refuse_foreign(path)
        lines = [f"`define {name} {value}" for name, value in hints.defines]
        lines += [f'`include "{self._stage(path)}"' for path in others.values()]
        lines += MAIN_FILE_MARK, f'`include "{self._stage(source, text)}"'
        self.write(ROOT_FILE, "\n".join(lines))

    def write(self, name: str, text: str) -> None:
        (self.folder / name).write_bytes(text.encode(errors="replace") + b"\n")

    def warn_of_rivals(self, preprocessed: str) -> None:
        """Only for the files that were included in the end."""
        for name, doubt in self._doubts.items():
            if f'`file_push "{name}"' in preprocessed:
                warn(doubt.source, doubt.line, doubt.cause)

    def supply(self, name: str, user: str, line: int | None) -> None:
        """Put a file where Yosys sought it: one of `$readmem`, or one whose name is a macro."""
        target = Path(os.path.normpath(self.folder / name))
        memory_file = file_of_part(name)
        name = memory_file.name if memory_file else name
        user, line = self._lacking.get(name, (user, line))
        path, doubt = self._find(name, user, line, everywhere=True)
        if path is None or target.exists() or self._scratch not in target.parents:
            places = "the working folder, beside the source, or in include_dirs (-I)"
            raise FormatError(user, line, f"cannot find {excerpt(name)} in {places}")
        if doubt is not None:
            warn(doubt.source, doubt.line, doubt.cause)
        text = decode(read_bytes(path), path)
        # The system follows a name such as a/../b only through folders that exist.
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        if memory_file is None:
            self.write(name, f'`include "{self._stage(path, text)}"')
            return
        self.loaded[memory_file] = words = parse_memory_file(text, path, memory_file.task)
        for suffix, part in sorted_parts(words, memory_file.task).items():
            self.write(name + suffix, part)

    def _stage(self, path: str, text: str | None = None) -> str:
        if (key := os.path.realpath(path)) in self._staged:
            return self._staged[key]
        self._staged[key] = staged = f"symals_{len(self._staged)}.v"
        self.files[staged] = path
        content = decode(read_bytes(path), path) if text is None else text

        def included(match: re.Match[str]) -> str:
            if match[1] is None:
                return match[0]
            line = content.count("\n", 0, match.start()) + 1
            found, doubt = self._find(match[1], path, line, everywhere=False)
            if found is None:
                self._lacking.setdefault(match[1], (path, line))
                return match[0]
            name = self._stage(found)
            if doubt is not None:
                self._doubts[name] = doubt
            return f'`include "{name}"'

        self.write(staged, _INCLUDE.sub(included, content))
        return staged

    def _find(
        self, name: str, user: str, line: int | None, *, everywhere: bool
    ) -> tuple[str | None, FormatError | None]:
        """The file, and what to say if another of that name differs. Simulators look here first."""
        folders = ["", os.path.dirname(user), *self._hints.include_dirs]
        folders += map(os.path.dirname, self.files.values() if everywhere else [self._source])
        paths = [os.path.join(folder, name) for folder in dict.fromkeys(folders)]
        first, *others = [path for path in paths if os.path.isfile(path)] or [""]
        for other in others:
            if decode(read_bytes(first), first).split() != decode(read_bytes(other), other).split():
                cause = f"{first!r} and {other!r} both exist, and differ; the first is read"
                return first, FormatError(
                    user, line, f"{cause}. Rename one, or give its whole path"
                )
        return first or None, None
