"""Choose the space in which a circuit's errors are counted."""

from collections.abc import Sequence

from symals.accuracy.relative import MOST_INPUTS
from symals.errors import ArgumentError
from symals.model.circuit import (
    Circuit,
    all_cubes,
    source_of,
)
from symals.model.cover import Cube
from symals.model.options import Options
from symals.model.requirements import Requirements
from symals.sets.backends import open_space
from symals.sets.space import Space


def space_for(
    circuit: Circuit,
    requirements: Requirements,
    options: Options,
    *,
    more_cubes: Sequence[Cube] = (),
    has_extra_input: bool = False,
) -> Space:
    """An empty one. An extra input comes after the circuit's."""
    weighting, inputs = requirements.weighting, circuit.inputs
    minterms: Sequence[int] | None = weighting.listed
    if has_extra_input:
        minterms = minterms and [part | half << 2 * inputs for half in (1, 2) for part in minterms]
        inputs += 1
    is_composed = weighting.place is not None and weighting.trace is None
    if is_composed and options.backend == "table":
        raise ArgumentError("too many vectors reach this node for backend 'table'; use 'auto'")
    cubes, order = list(more_cubes), tuple[int, ...]()
    if source := source_of(circuit):
        order = source.order or ()
    else:
        cubes[:0] = all_cubes(circuit)
    # The relative error is summed over all vectors, which a truth table has at hand.
    return open_space(
        options.backend,
        inputs,
        cubes,
        options.memory_limit,
        weighted=is_composed or weighting.probabilities is not None,
        order=order,
        minterms=minterms,
        table_inputs=MOST_INPUTS + has_extra_input if requirements.is_relative else 0,
    )
