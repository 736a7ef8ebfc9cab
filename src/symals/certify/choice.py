"""Choose the space in which a circuit's errors are counted."""

import traceback
from collections.abc import Callable

from symals.accuracy.spaces import space_for
from symals.accuracy.specification import Specification
from symals.errors import ResourceError
from symals.model.circuit import Circuit
from symals.model.network_circuit import NetworkCircuit
from symals.model.options import Options
from symals.model.requirements import Requirements
from symals.sets import table
from symals.sets.backends import open_bdd_space, open_table_space
from symals.sets.bdd import BddSpace
from symals.sets.memory import is_exhaustion, usable_memory
from symals.sets.space import Space

# BDDs of up to so many bytes are quicker than truth tables; beyond the second, those of the errors
# are out of reach.
_SMALL_BDDS, _LARGE_BDDS = 12 << 20, 48 << 20
# About so many truth tables are alive while a netlist is measured.
_NETLIST_TABLES = 256


def space_for_netlists(
    circuit: Circuit,
    requirements: Requirements,
    options: Options,
    check_clock: Callable[[], None] | None = None,
) -> Space:
    """One in which netlists like the circuit can be certified, or else a `ResourceError`."""
    space = space_for(circuit, requirements, options)
    if not isinstance(space, BddSpace) or not isinstance(circuit, NetworkCircuit):
        return space
    memory, weighting = usable_memory(options.memory_limit), requirements.weighting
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
        space = open_bdd_space(circuit.source.order or (), memory, backend)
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
