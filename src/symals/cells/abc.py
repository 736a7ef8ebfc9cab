"""Run the ABC that `pyosys` bundles, with a library read."""

import re
import subprocess
from collections.abc import Callable, Mapping
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from symals.errors import FormatError, ResourceError
from symals.model.library import Library
from symals.processes import death_pact

_POLL_SECONDS = 0.05


def run_abc(
    library: Library,
    script: str,
    files: Mapping[str, bytes],
    poll: Callable[[], None] = lambda: None,
) -> tuple[str, dict[str, str]]:
    """What it printed, and the files that it wrote whose names end in `.out`, or in that and an
    extension. The script may hold nothing that the user wrote."""
    if (spec := find_spec("pyosys")) is None or spec.origin is None:
        raise ResourceError("liberty (--liberty) needs pyosys, which has no wheel for this system")
    command = [str(Path(spec.origin).with_name("yosys-abc")), "-s", "-q"]
    with TemporaryDirectory(prefix="symals-") as scratch:
        folder = Path(scratch)
        for name, data in {"cells.lib": library.text, **files}.items():
            (folder / name).write_bytes(data)
        status = _wait([*command, f"read_lib -w cells.lib; {script}"], folder, poll)
        printed = re.sub(r"\x1b\[[\d;]*m", "", (folder / "log").read_text("utf-8", "replace"))
        written = {k.name: k.read_text("utf-8", "replace") for k in folder.glob("*.out*")}
    if status or "** cmd error" in printed:
        said = [line for line in printed.splitlines() if line.strip() and "cmd error" not in line]
        cause = " ".join(said[-2:])[-200:] or f"it ended with status {status}"
        raise FormatError(library.source, None, f"ABC cannot use this library: {cause}")
    return printed, written


def _wait(command: list[str], folder: Path, poll: Callable[[], None]) -> int:
    with (folder / "log").open("wb") as log:
        child = subprocess.Popen(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            preexec_fn=death_pact(),
        )
    try:
        while True:
            try:
                return child.wait(_POLL_SECONDS)
            except subprocess.TimeoutExpired:
                poll()
    finally:
        child.kill()
        child.wait()
