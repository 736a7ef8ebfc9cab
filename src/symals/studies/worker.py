"""What runs in a study's own process."""

import re
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from symals.api.synthesis import approximate
from symals.errors import ResourceError
from symals.model.circuit import Circuit
from symals.solving.results import NetlistResult, Result

_NETLIST_FIGURES = ["original_gates", "gates", "original_depth", "depth", "luts", "certificate"]
_prepared: list[Callable[[], Result | NetlistResult]] = []


def prepare(circuit: Circuit, options: dict[str, Any]) -> None:
    import_module("dd")  # So that no timed run pays for it.
    _prepared.append(partial(approximate, circuit, **options))


def run() -> dict[str, Any]:
    start = time.perf_counter()
    figures: dict[str, Any]
    try:
        result = _prepared[0]()
    except ResourceError as error:
        figures = {"refused": str(error)}
    else:
        names = ["literals"] if isinstance(result, Result) else _NETLIST_FIGURES
        figures = {name: getattr(result, name) for name in names} | {
            "errors": result.errors,
            "nodes": result.statistics.nodes,
            "backend": result.statistics.backend,
            "stopped": result.stopped,
        }
    return figures | {"seconds": time.perf_counter() - start, "peak_mib": peak_mib()}


def peak_mib() -> float | None:
    if sys.platform == "win32":
        return None
    if sys.platform != "linux":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    # On Linux, ru_maxrss starts from the parent's figure.
    (kib,) = re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())
    return int(kib) / 1024
