"""Choose the space in which a circuit's errors are counted."""

import traceback
from collections.abc import Callable, Sequence

from symals.accuracy.relative import MOST_INPUTS
from symals.accuracy.specification import Specification
from symals.errors import ArgumentError, ResourceError
from symals.model.budget import Budget
from symals.model.circuit import Circuit, all_cubes
from symals.model.cover import Cube
from symals.model.network_circuit import NetworkCircuit
from symals.model.options import Options
from symals.sets import table
from symals.sets.backends import open_bdd_space, open_space, open_table_space
from symals.sets.bdd import BddSpace
from symals.sets.memory import is_exhaustion, usable_memory
from symals.sets.space import Space

# BDDs of up to so many bytes are quicker than truth tables; beyond the second, those of the errors
# are out of reach.
_SMALL_BDDS, _LARGE_BDDS = 12 << 20, 48 << 20
# About so many truth tables are alive while a netlist is measured.
_NETLIST_TABLES = 256


def space_for(
    circuit: Circuit,
    budget: Budget | None,
    options: Options,
    *,
    more_cubes: Sequence[Cube] = (),
    has_extra_input: bool = False,
) -> Space:
    """An empty one. An extra input comes after the circuit's."""
    weighting, inputs = options.weighting, circuit.inputs
    minterms: Sequence[int] | None = weighting.listed
    if has_extra_input:
        minterms = minterms and [part | half << 2 * inputs for half in (1, 2) for part in minterms]
        inputs += 1
    is_composed = weighting.place is not None and weighting.trace is None
    if is_composed and options.backend == "table":
        raise ArgumentError("too many vectors reach this node for backend 'table'; use 'auto'")
    cubes, order = list(more_cubes), tuple[int, ...]()
    if isinstance(circuit, NetworkCircuit):
        order = circuit.logic.order
    else:
        cubes[:0] = all_cubes(circuit)
    # The relative error is summed over all vectors, which a truth table has at hand.
    is_listed = budget is not None and any(bound.is_relative for bound in budget.bounds)
    return open_space(
        options.backend,
        inputs,
        cubes,
        options.memory_limit,
        weighted=is_composed or weighting.probabilities is not None,
        order=order,
        minterms=minterms,
        table_inputs=MOST_INPUTS + has_extra_input if is_listed else 0,
    )


def space_for_netlists(
    circuit: Circuit,
    budget: Budget | None,
    options: Options,
    check_clock: Callable[[], None] | None = None,
) -> Space:
    """One in which netlists like the circuit can be certified, or else a `ResourceError`."""
    space = space_for(circuit, budget, options)
    if not isinstance(space, BddSpace) or not isinstance(circuit, NetworkCircuit):
        return space
    memory, weighting = usable_memory(options.memory_limit), options.weighting
    may_be_table = (
        options.backend == "auto"
        and circuit.inputs <= table.MAX_INPUTS
        and (weighting.place is None or weighting.trace is not None)
        and _NETLIST_TABLES * table.table_bytes(circuit.inputs) <= memory
    )
    most = min(memory // 2, _SMALL_BDDS if may_be_table else _LARGE_BDDS)
    if _bdds_fit(circuit, options.backend, most, check_clock):
        return space
    if may_be_table:
        return open_table_space(circuit.inputs, memory)
    raise ResourceError(
        f"no certificate is possible: the circuit's BDDs are too large, and truth tables do not "
        f"hold its {circuit.inputs} inputs; take a smaller part of the design"
    )


def _bdds_fit(
    circuit: NetworkCircuit, backend: str, memory: int, check_clock: Callable[[], None] | None
) -> bool:
    try:
        space = open_bdd_space(circuit.logic.order, memory, backend)
        if check_clock is not None:
            space.poll = check_clock
            space.interrupt_with(check_clock)
        Specification.of(space, circuit)
    except Exception as error:
        if not is_exhaustion(error):
            raise
        traceback.clear_frames(error.__traceback__)
        return False
    return True
