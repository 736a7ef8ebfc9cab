"""Recognise a circuit that cares only about the vectors that it lists."""

import attrs

from symals.model import masks
from symals.model.circuit import (
    Circuit,
    source_of,
)
from symals.model.weighting import Weighting

# Rows may leave inputs open, as long as they come to this many vectors each, or this many in all.
_VECTORS_PER_ROW, _FEW_VECTORS = 4, 4096


def table_vectors(circuit: Circuit) -> list[int] | None:
    """The minterms of its ON and OFF rows, rising; None if they are not all, or far too many."""
    if source_of(circuit) or circuit.off is None or not circuit.inputs:
        return None
    parts = {cube.inputs for plane in (circuit.cover, circuit.off) for cube in plane.cubes}
    vectors = sum(1 << circuit.inputs - part.bit_count() for part in parts)
    if not 0 < vectors <= max(_VECTORS_PER_ROW * len(parts), _FEW_VECTORS):
        return None
    found, every = set(), masks.negatives(circuit.inputs)
    for part in parts:
        minterms = [part]
        for zero in masks.ones(every & ~(part | part >> 1)):
            minterms = [known | literal << zero for known in minterms for literal in (1, 2)]
        found.update(minterms)
    return sorted(found)


def with_list(circuit: Circuit, weighting: Weighting, *, covers_all: bool) -> Weighting:
    """`covers_all` says that something is bounded or reported even where nothing weighs."""
    listed, occurring = table_vectors(circuit), weighting.trace and weighting.trace.weights
    if occurring and (listed or not covers_all):
        listed = sorted({*occurring, *(listed if listed and covers_all else ())})
    if not (listed and circuit.inputs):
        return attrs.evolve(weighting, listed=None)
    is_partial = bool(occurring) and not covers_all
    return attrs.evolve(weighting, listed=tuple(listed), is_partial=is_partial)
