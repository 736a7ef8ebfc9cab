"""Vectors that a trace lacks, but that further data might well have.

A search that sees only the trace drops all logic that the trace does not need, however wrong that
makes the result on a rare vector. Given some of these too, it keeps what is cheap to keep.
"""

from collections import Counter
from random import Random

import attrs

from symals.model.requirements import Requirements
from symals.model.weighting import Trace

# So many are made up. Together they weigh one part in so many.
_VECTORS, _PARTS = 16_384, 50


def smoothed(requirements: Requirements, inputs: int, rng: Random) -> Requirements:
    """Each new vector is the start of one row and the end of another; some have a bit flipped."""
    trace = requirements.weighting.trace
    if trace is None or not inputs:
        return requirements
    scale, share = _VECTORS * _PARTS, trace.total
    weights = Counter({minterm: scale * weight for minterm, weight in trace.weights.items()})
    rows = rng.choices(list(trace.weights), list(trace.weights.values()), k=2 * _VECTORS)
    for first, second in zip(rows[::2], rows[1::2], strict=True):
        minterm = first ^ (first ^ second) % (1 << 2 * rng.randrange(inputs))
        weights[minterm ^ rng.choice((0, 0b11)) << 2 * rng.randrange(inputs)] += share
    wider = Trace(dict(weights), scale * trace.total, is_counted=False)
    weighting = attrs.evolve(requirements.weighting, trace=wider, listed=None)
    return attrs.evolve(requirements, weighting=weighting)
