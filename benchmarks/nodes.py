"""What the study of small nodes runs in a process of its own."""

import time

from symals import approximate
from symals.studies.worker import peak_mib


def many_nodes(nodes, calls):
    """Seconds for `calls` runs on small nodes, and the peak memory after them."""
    start = time.perf_counter()
    for k in range(calls):
        approximate(nodes[k % len(nodes)], "5%", effort="fast")
    return time.perf_counter() - start, peak_mib()
