"""Read a Verilog project: slang makes one text of it, and Yosys's `read_slang` a flat module."""

import json
import pickle
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import attrs

from symals.errors import FormatError
from symals.formats.extensions import extension_of
from symals.formats.hints import Hints
from symals.formats.text import excerpt, read_bytes, unpacked, warn
from symals.formats.verilog.design import DESIGN_FILE, SLANG_FLAGS, Design, plain_top
from symals.formats.verilog.rtlil import Module, parse_module
from symals.formats.verilog.top_module import source_of_module
from symals.formats.verilog.yosys import Finished, Yosys
from symals.model.network import Network
from symals.model.source import Source

_READ = "read_slang --no-proc --ignore-timing --ignore-assertions --unroll-limit 2000000000"
# A smaller array is a row of bits, for which `read_slang` models more than for a memory.
_MEMORY_BITS = 1 << 16
_MOST_WARNINGS = 5
_HARMLESS = re.compile("latch (not )?inferred|asynchronous load value missing")
_UNKNOWN_MODULE = re.compile("unknown module '(.*)'")


def parse_verilog(
    text: str, source: str, hints: Hints, is_possible: Callable[[Network], bool]
) -> Source:
    """`is_possible` says whether a network's one output is ever 1."""
    yosys = Yosys(source, hints)
    with TemporaryDirectory(prefix="symals-") as scratch:
        sources = [_in_verilog(yosys, path, Path(scratch)) for path in hints.sources]
        design = _design(yosys, text, source, attrs.evolve(hints, sources=sources), Path(scratch))
        module = _flattened(yosys, design, Path(scratch))
    return source_of_module(module, design, is_possible)


def _in_verilog(yosys: Yosys, path: str, scratch: Path) -> str:
    """A Liberty library becomes a file with a module for each cell."""
    if extension_of(path) != "lib":
        return path
    folder = Path(mkdtemp(dir=scratch))
    (folder / "cells.lib").write_bytes(unpacked(read_bytes(path), path))
    done = yosys.run(
        "read_liberty -ignore_miss_func cells.lib; write_verilog -noattr cells.v", folder
    )
    if done.returncode:
        raise FormatError(path, None, f"Yosys cannot read it, and ended with {_last_words(done)}")
    return str(folder / "cells.v")


def _design(yosys: Yosys, text: str, source: str, hints: Hints, scratch: Path) -> Design:
    request = pickle.dumps((text, source, hints, scratch))
    done = yosys.run_python(["-m", "symals.formats.verilog.source"], given=request)
    if done.returncode:
        raise FormatError(source, None, f"slang ended with {_last_words(done)}")
    answer, said = pickle.loads(done.stdout)
    for warning in said:
        warnings.warn(warning, stacklevel=2)
    if not isinstance(answer, Design):
        raise answer
    return answer


def _flattened(yosys: Yosys, design: Design, folder: Path) -> Module:
    flags = [
        *SLANG_FLAGS,
        "-Wimplicit-net",
        "--top",
        plain_top(design.top),
        "--diag-json",
        "messages.json",
    ]
    if design.variables.largest_array <= _MEMORY_BITS:
        flags.append("--no-implicit-memories")
    script = f"{_READ} {' '.join(flags)} {DESIGN_FILE}; flatten; write_rtlil -readable flat.il"
    done = yosys.run(script, folder)
    errors, cautions = _messages(folder / "messages.json", design)
    if errors or done.returncode:
        raise errors[0] if errors else _crash(done, design)
    for caution in cautions[:_MOST_WARNINGS]:
        warn(caution.source, caution.line, caution.cause)
    if len(cautions) > _MOST_WARNINGS:
        warn(*design.places[0], f"Yosys has {len(cautions) - _MOST_WARNINGS} more warnings")
    return parse_module((folder / "flat.il").read_text("utf-8", "replace"))


def _messages(path: Path, design: Design) -> tuple[list[FormatError], list[FormatError]]:
    """The errors and the warnings."""
    errors, cautions = [], {}
    for entry in json.loads(path.read_text("utf-8", "replace") or "[]") if path.exists() else ():
        place, message = design.place(entry.get("location", "")), entry["message"]
        said = place.error(f"Yosys: {message}")
        if module := _UNKNOWN_MODULE.match(message):
            cause = "is not in the file; give its file in sources (--source)"
            errors.append(place.error(f"module {excerpt(module[1])} {cause}"))
        elif "high-impedance" in message:
            errors.append(place.error("a z is used here; tri-state logic is not read"))
        elif entry["severity"] in ("error", "fatal"):
            errors.append(next((v for k, v in design.faults.items() if k in message), said))
        elif entry["severity"] == "warning" and not _HARMLESS.search(message):
            cautions[str(said)] = said
    return errors, list(cautions.values())


def _crash(done: Finished, design: Design) -> FormatError:
    place = design.place(
        (done.stdout + done.stderr).decode(errors="replace").partition("Source")[2]
    )
    return place.error(f"Yosys cannot make logic of this, and ended with {_last_words(done)}")


def _last_words(done: Finished) -> str:
    last = (done.stderr or done.stdout).decode(errors="replace").strip().rpartition("\n")[2]
    return f"status {done.returncode}: {last}"
