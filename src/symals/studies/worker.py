"""What runs in a study's own process."""

import re
import resource
import sys
import time
from functools import partial
from pathlib import Path

import dd  # noqa: F401  (imported here, so that no timed run pays for it)

from symals import ResourceError, approximate

_prepared = []


def prepare(circuit, options):
    _prepared.append(partial(approximate, circuit, **options))


def run():
    start = time.perf_counter()
    try:
        result = _prepared[0]()
    except ResourceError as error:
        figures = {"refused": str(error)}
    else:
        figures = {
            "literals": result.literals,
            "errors": result.errors,
            "nodes": result.statistics.nodes,
            "backend": result.statistics.backend,
            "stopped": result.stopped,
        }
    return figures | {"seconds": time.perf_counter() - start, "peak_mib": peak_mib()}


def peak_mib():
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    # On Linux, ru_maxrss starts from the parent's figure.
    return int(re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def many_nodes(nodes, calls):
    """Seconds for `calls` runs on small nodes, and the peak memory after them."""
    start = time.perf_counter()
    for k in range(calls):
        approximate(nodes[k % len(nodes)], "5%", effort="fast")
    return time.perf_counter() - start, peak_mib()
