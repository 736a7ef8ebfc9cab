"""Circuits from BDDs, expressions and truth tables, and results back as BDDs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

import attrs

from symals.accuracy.specification import Specification, output_values, with_phases
from symals.api.arguments import Design, as_circuit
from symals.api.lists import as_list
from symals.errors import ArgumentError
from symals.formats.functions.expressions import parse_expressions
from symals.formats.functions.lookup_tables import Widths, named_buses, tabulate
from symals.formats.functions.truth_tables import table_network, warn_of_lookup_table
from symals.model.circuit import (
    Circuit,
)
from symals.model.cover import Cover, port_names
from symals.model.limits import COLLAPSE_CUBES
from symals.model.network import Network
from symals.model.source import Source
from symals.sets import foreign
from symals.sets.memory import guarded
from symals.sets.network import evaluate
from symals.solving.collapse import CollapseLimits, from_network
from symals.solving.results import Certified, place_of

_T = TypeVar("_T")
PerOutput: TypeAlias = _T | Sequence[_T] | Mapping[str, _T]


class ResultBdds(NamedTuple):
    outputs: tuple[Any, ...]
    eics: Any


def from_bdds(
    outputs: PerOutput[Any],
    *,
    dont_cares: PerOutput[Any] | None = None,
    inputs: Iterable[str] | None = None,
    max_cubes: int = COLLAPSE_CUBES,
) -> Circuit:
    """A circuit from `dd.cudd` or `dd.autoref` functions. Their manager is only read.

    `outputs` is one function, a list, or a dictionary by output name. `dont_cares` has the same
    form, or is one function for all outputs. `inputs` names the columns; by default they are the
    variables that the functions depend on, in the manager's order.
    """
    planes = _Planes.of(outputs, dont_cares)
    manager = foreign.manager_of(planes.items)
    names = foreign.support(planes.items) if inputs is None else as_list("inputs", inputs)
    ports = planes.ports(len(names), names)
    levels = [manager.level_of_var(name) if name in manager.vars else -1 for name in names]
    order = sorted(range(len(names)), key=levels.__getitem__)
    network = planes.network(foreign.to_network(planes.items, names))
    return from_network(Source(ports, network, tuple(order), False), CollapseLimits(max_cubes))


def from_expressions(
    outputs: PerOutput[str],
    *,
    dont_cares: PerOutput[str] | None = None,
    inputs: Iterable[str] | None = None,
    max_cubes: int = COLLAPSE_CUBES,
) -> Circuit:
    """A circuit from expressions such as `"a & ~b | c[0] ^ d"`, in the forms of `from_bdds`.

    By default the inputs are in order of first use.
    """
    planes = _Planes.of(outputs, dont_cares)
    given = None if inputs is None else as_list("inputs", inputs)
    names, network = parse_expressions(planes.items, given)
    ports = planes.ports(len(names), names)
    return from_network(Source(ports, planes.network(network)), CollapseLimits(max_cubes))


def from_truth_tables(
    outputs: PerOutput[int],
    inputs: int | Iterable[str],
    *,
    dont_cares: PerOutput[int] | None = None,
    max_cubes: int = COLLAPSE_CUBES,
) -> Circuit:
    """A circuit from integers whose bit v is the value where each input i is bit i of v.

    `inputs` is their number or their names. The other forms are those of `from_bdds`.
    """
    planes = _Planes.of(outputs, dont_cares)
    if isinstance(inputs, int):
        ports = planes.ports(inputs, None)
    else:
        names = as_list("inputs", inputs)
        ports = planes.ports(len(names), names)
    network = planes.network(table_network(planes.items, ports.inputs))
    if planes.names is None:
        warn_of_lookup_table(planes.items[: ports.outputs], ports.inputs)
    order = tuple(reversed(range(ports.inputs)))
    return from_network(Source(ports, network, order, False), CollapseLimits(max_cubes))


def from_function(
    function: Callable[..., Any] | Iterable[Any],
    *,
    inputs: Widths,
    outputs: Widths,
    signed: bool | Iterable[str] = False,
    max_cubes: int = COLLAPSE_CUBES,
) -> Circuit:
    """A circuit from a function of integer words, or from a list or array of its values.

    `inputs` and `outputs` are a width, a list of widths, or a dictionary by bus name. The function
    gets one argument for each input word, and returns a number, a tuple or a dictionary of them;
    None is a don't-care. `signed` is True for every word in two's complement, or names some.
    """
    input_buses, output_buses = named_buses(inputs, outputs, signed)
    input_names = [name for bus in input_buses for name in bus.names]
    output_names = [name for bus in output_buses for name in bus.names]
    count, bounds = len(input_names), CollapseLimits(max_cubes)
    ports = Cover(
        count,
        len(output_names),
        input_names=input_names,
        output_names=output_names,
        signed_buses=[bus.name for bus in input_buses + output_buses if bus.signed],
    )
    tables, frees = tabulate(function, input_buses, output_buses)
    network = table_network([*tables, *frees], count).rewired(range(count)[::-1], count)
    ends = network.outputs[: len(tables)], network.outputs[len(tables) :]
    network = Network(count, network.gates, *ends)
    return from_network(Source(ports, network, tuple(range(count)), False), bounds)


@guarded
def to_bdds(result: Design, manager: Any) -> ResultBdds:
    """The `outputs` and the set of `eics` in the caller's manager, by input name.

    A cover or a circuit has no EICs. For a result that was made with `fanins`, both are functions
    of the primary inputs, and the EICs are those that are observed.
    """
    circuit = as_circuit(result)
    place = place_of(result) if isinstance(result, Certified) else None
    names = place.primary_inputs if place else port_names(circuit.ports)[0]
    with foreign.borrowed(manager, names) as algebra:
        observed = algebra.full
        if place is not None:
            *fanins, observed = evaluate(algebra, place.network, place.network.outputs)
            algebra = foreign.algebra_of(manager, fanins)
        values, eics = output_values(algebra, circuit), algebra.empty
        if isinstance(result, Certified):
            functions = with_phases(algebra, values, result.circuit.ports.inverted)
            wanted = Specification.of(algebra, result.circuit)
            eics = algebra.union(map(wanted.wrong, range(len(values)), functions))
        return ResultBdds(tuple(values), eics & observed)


@attrs.frozen
class _Planes:
    """The outputs' functions and then their don't-cares, as one list of `items`."""

    items: list[Any]
    names: list[str] | None
    freed: list[bool]

    @classmethod
    def of(cls, outputs: Any, dont_cares: Any) -> "_Planes":
        names = list(outputs) if isinstance(outputs, Mapping) else None
        functions = list(outputs.values()) if names is not None else _several(outputs, 1)
        if not functions:
            raise ArgumentError("give at least one output")
        if isinstance(dont_cares, Mapping):
            if unknown := [name for name in dont_cares if name not in (names or ())]:
                raise ArgumentError(f"dont_cares: there is no output {unknown[0]!r}")
            free = [dont_cares.get(name) for name in names or [None] * len(functions)]
        else:
            free = _several(dont_cares, len(functions))
        if len(free) != len(functions):
            raise ArgumentError(f"{len(free)} dont_cares for {len(functions)} outputs")
        given = [function for function in free if function is not None]
        return cls(functions + given, names, [function is not None for function in free])

    def ports(self, inputs: int, input_names: list[str] | None) -> Cover:
        return Cover(inputs, len(self.freed), input_names=input_names, output_names=self.names)

    def network(self, of_items: Network) -> Network:
        outputs, rest = (
            of_items.outputs[: len(self.freed)],
            iter(of_items.outputs[len(self.freed) :]),
        )
        free = tuple(next(rest) if freed else None for freed in self.freed)
        return attrs.evolve(of_items, outputs=outputs, dont_cares=free)


def _several(value: Any, times: int) -> list[Any]:
    alone = isinstance(value, str) or not isinstance(value, Iterable)
    return [value] * times if alone else list(value)
