"""Covers from functions that do not come as covers."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

import attrs

from symals.accuracy.specification import Specification
from symals.errors import ResourceError
from symals.model import limits
from symals.model.circuit import (
    Circuit,
    Origin,
    Poll,
    all_cubes,
    circuit_of,
)
from symals.model.cover import Cover, Cube, check_size
from symals.model.options import check_memory_limit
from symals.model.source import Source
from symals.sets.algebra import VectorSet
from symals.sets.backends import open_bdd_space
from symals.sets.bdd import BddSpace
from symals.sets.isop import irredundant_sum
from symals.sets.memory import guarded
from symals.sets.network import depth_first_order, evaluate, narrowest_first
from symals.sets.order import connected_order

NO_COVER = (
    "a module with registers inside has no two-level cover; ask for a netlist with multi_level "
    "(--multi-level) or luts (--luts)"
)


class _TooManyCubes(ResourceError):
    pass


@attrs.frozen
class CollapseLimits:
    max_cubes: int = limits.COLLAPSE_CUBES
    memory_limit: int | None = None

    def __attrs_post_init__(self) -> None:
        check_size("cubes in max_cubes", self.max_cubes, 0, limits.MAX_CUBES)
        check_memory_limit(self.memory_limit)


def from_network(source: Source, bounds: CollapseLimits, file: str = "") -> Circuit:
    """Its cover is irredundant, and made when it is first needed."""
    source = source._replace(order=tuple(source.order or depth_first_order(source.network)))
    return circuit_of(
        Origin(source, partial(_collapse, bounds, file), bounds.max_cubes, bool(file))
    )


def _collapse(
    bounds: CollapseLimits, file: str, source: Source, poll: Poll | None
) -> Circuit | str:
    prefix = f"{file}: " if file else ""
    if source.registers is not None:
        return f"{prefix}{NO_COVER}"
    try:
        return _collapsed(source, bounds, poll)
    except _TooManyCubes as error:
        return f"{prefix}{error}"
    except ResourceError as error:
        raise ResourceError(f"{prefix}{error}") from None


@guarded
def _collapsed(source: Source, bounds: CollapseLimits, poll: Poll | None) -> Circuit:
    ports, network = source.ports, source.network
    space = open_bdd_space(source.order or (), bounds.memory_limit)
    if poll is not None:
        space.poll = poll
        space.interrupt_with(poll)
    freeing = [signal for signal in network.dont_cares if signal is not None]
    frees = dict(zip(freeing, evaluate(space, network, freeing), strict=True))
    free = [space.empty if k is None else frees[k] for k in network.dont_cares]
    free = free or [space.empty] * ports.outputs
    # Narrow outputs come first, so a cover that is too large is refused before the wide are built.
    outputs = narrowest_first(network)
    functions = zip(
        outputs, evaluate(space, network, [network.outputs[j] for j in outputs]), strict=True
    )
    intervals = ((j, space.minus(on, free[j]), on | free[j]) for j, on in functions)
    cover = attrs.evolve(ports, cubes=cubes_between(space, intervals, bounds.max_cubes))
    return Circuit(cover, _plane(space, ports, free, bounds))


@guarded
def with_on_set(circuit: Circuit, bounds: CollapseLimits) -> Circuit:
    """The circuit whose ON-set is all that is neither OFF nor free."""
    space = open_bdd_space(connected_order(circuit.inputs, all_cubes(circuit)), bounds.memory_limit)
    off, free = (
        space.sums(plane.cubes if plane else (), circuit.outputs)
        for plane in (circuit.off, circuit.dont_care)
    )
    intervals = ((j, ~(off[j] | free[j]), ~off[j] | free[j]) for j in range(circuit.outputs))
    cubes = cubes_between(space, intervals, bounds.max_cubes)
    return Circuit(attrs.evolve(circuit.cover, cubes=cubes), circuit.dont_care)


@guarded
def without_off_set(circuit: Circuit) -> Circuit:
    """The same circuit, with every free vector in its `dont_care` plane."""
    if circuit.off is None:
        return circuit
    space = open_bdd_space(connected_order(circuit.inputs, all_cubes(circuit)))
    specification = Specification.of(space, circuit)
    free = [~(on | off) for on, off in zip(specification.on, specification.off, strict=True)]
    return Circuit(circuit.cover, _plane(space, circuit.cover, free, CollapseLimits()))


def _plane(
    space: BddSpace, like: Cover, sets: list[VectorSet], bounds: CollapseLimits
) -> Cover | None:
    cubes = cubes_between(space, ((j, each, each) for j, each in enumerate(sets)), bounds.max_cubes)
    return Cover(like.inputs, like.outputs, cubes) if cubes else None


def cubes_between(
    space: BddSpace, intervals: Iterable[tuple[int, VectorSet, VectorSet]], most: int
) -> list[Cube]:
    """For each output and two sets, cubes that cover the first within the second, merged."""
    outputs: dict[int, int] = defaultdict(int)
    for output, lower, upper in intervals:
        parts = irredundant_sum(space, lower, upper, most)
        for part in parts or ():
            outputs[part] |= 1 << output
        if parts is None or len(outputs) > most:
            raise _TooManyCubes(
                f"as a two-level cover this passes the limit of {most:,} cubes; "
                "raise max_cubes (--max-cubes), take a smaller part of the design, "
                "or ask for a netlist (--multi-level)"
            )
    return [Cube(*cube) for cube in outputs.items()]
