"""Reduce: shrink each cube to what only it covers, so that it can expand another way."""

from symals.coverage.cores import Cores
from symals.coverage.coverage import Coverage


def reduce(coverage: Coverage, *, large_first: bool) -> None:
    """Adds no error. A cube reduced early gives up the most, so the order shapes the result."""
    index, cores = coverage.index, Cores(coverage)
    by_size = sorted(index.slots(), key=lambda slot: index.inputs[slot].bit_count())
    for slot in by_size if large_first else reversed(by_size):
        coverage.space.poll()
        coverage.put(slot, *cores.compute(slot))
