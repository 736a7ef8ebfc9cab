"""Inputs that take every value alike, whatever the trace has for the others."""

import math
from collections import Counter
from collections.abc import Sequence
from random import Random

import attrs

from symals.errors import ResourceError
from symals.model.weighting import Runs, Trace
from symals.sets.vector_list import VectorList

MOST_LISTED = 1 << 18
"""A trace with every value of its free inputs is written out if it has no more vectors."""
# So many vectors stand for one that is not, or so many cycles.
_DRAWN, _DRAWN_CYCLES = 1 << 15, 1 << 17
# A trace is simulated with each of its rows as often as it weighs, up to so many in all.
_MOST_ROWS = 1 << 23
# Free inputs that hold for a whole run get so many runs, or fewer beyond so many cycles in all.
_RUNS, _FEWEST_RUNS, _MOST_CYCLES = 64, 8, 1 << 24


def with_every_value(trace: Trace, free: Sequence[int]) -> Trace:
    weights = trace.weights
    for position in free:
        weights = weights | {k ^ 0b11 << 2 * position: own for k, own in weights.items()}
    return Trace(weights, trace.total << len(free), is_counted=False)


def with_drawn_values(trace: Trace, free: Sequence[int], rng: Random) -> Trace:
    lows, weights = sum(1 << 2 * position for position in free), Counter[int]()
    turns = -(-_DRAWN // len(trace.weights))
    for minterm, weight in trace.weights.items():
        for _ in range(turns):
            weights[minterm ^ 0b11 * (rng.getrandbits(lows.bit_length()) & lows)] += weight
    return Trace(dict(weights), trace.total * turns, is_counted=False)


def rows_of(trace: Trace, inputs: int) -> VectorList:
    """Each as often as it weighs, so that all count alike."""
    unit = math.gcd(*trace.weights.values())
    if trace.total > unit * _MOST_ROWS:
        raise ResourceError(
            f"with free_inputs (--free-inputs), a trace's counts may add up to {_MOST_ROWS:,}; "
            "round them, or sample a VCD file with trace_clock (--trace-clock)"
        )
    return VectorList.of(
        inputs, [k for k, own in trace.weights.items() for _ in range(own // unit)]
    )


def repeated(column: int, size: int, times: int) -> int:
    return int(f"{column:0{size}b}" * times, 2)


def with_free_runs(runs: Runs, free: Sequence[int], *, are_held: bool) -> Runs:
    """The runs again for each value of the free inputs, or else for values that are drawn: once
    for each run if they `are_held`, and else in every cycle."""
    rng, size = Random("free inputs"), runs.cycles * runs.count
    most = min(_RUNS, max(_MOST_CYCLES // size, _FEWEST_RUNS))
    if 1 << len(free) <= most:
        values = list(range(1 << len(free)))
    else:
        values = [
            rng.getrandbits(len(free))
            for _ in range(most if are_held else -(-_DRAWN_CYCLES // size))
        ]
    columns = [repeated(column, size, len(values)) for column in runs.columns]
    for bit, position in enumerate(free):
        columns[position] = int("".join(str(value >> bit & 1) * size for value in values), 2)
        if 1 << len(free) > most and not are_held:
            columns[position] = rng.getrandbits(size * len(values))
    return attrs.evolve(runs, columns=tuple(columns), count=runs.count * len(values))
