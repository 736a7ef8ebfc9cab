"""The arguments that say how much each input vector weighs."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import Any, TypeAlias

import attrs

from symals.accuracy.free_inputs import (
    MOST_LISTED,
    with_drawn_values,
    with_every_value,
    with_free_runs,
)
from symals.accuracy.relative import MOST_INPUTS, check_summable
from symals.accuracy.weights import reaching
from symals.api.lists import as_list
from symals.api.traces import GivenTrace, Vectors
from symals.errors import ArgumentError
from symals.formats.names import PortFinder
from symals.formats.text import listed
from symals.formats.traces.settings import TraceSettings
from symals.model.as_netlist import as_given
from symals.model.bounds import MAX_ERRORS
from symals.model.budget import Budget
from symals.model.circuit import Circuit, has_clock
from symals.model.cover import Cover, port_names
from symals.model.options import RATE_BASES, check_choice
from symals.model.quantities import Rate, exact_fraction
from symals.model.vector_table import with_list
from symals.model.weighting import Place, Runs, Weighting
from symals.sets import foreign
from symals.sets.memory import guarded

Probabilities: TypeAlias = Sequence[Rate] | Mapping[str, Rate]
Fanins: TypeAlias = Sequence[Any] | Mapping[str, Any]


@attrs.frozen
class _GivenPlace:
    names: list[str] | None
    """Of the fan-ins, if they came by name."""
    place: Place


def portable_weighting(
    input_probabilities: Probabilities | None = None,
    rate_over: str = "all",
    trace: Vectors | GivenTrace | None = None,
    fanins: Fanins | None = None,
    observed: Any = None,
    primary_inputs: Iterable[str] | None = None,
    holdout: Rate | None = None,
    free_inputs: str | Iterable[str] = (),
    **trace_settings: Any,
) -> dict[str, Any]:
    """Arguments for `resolve_weighting` that can be pickled and used often."""
    check_choice("rate_over", rate_over, RATE_BASES)
    sources = {"input_probabilities": input_probabilities, "trace": trace, "fanins": fanins}
    if len(given := [name for name, source in sources.items() if source is not None]) > 1:
        raise ArgumentError(f"{given[0]} and {given[1]} conflict; give one of them")
    if fanins is None and (observed is not None or primary_inputs is not None):
        raise ArgumentError("observed and primary_inputs need fanins")
    found: dict[str, Any] = {"input_probabilities": None, "rate_over": rate_over}
    if isinstance(input_probabilities, Mapping):
        found["input_probabilities"] = dict(input_probabilities)
    elif input_probabilities is not None:
        found["input_probabilities"] = as_list("input_probabilities", input_probabilities)
    settings = TraceSettings(**{k.removeprefix("trace_"): v for k, v in trace_settings.items()})
    if trace is not None:
        found["trace"] = attrs.evolve(GivenTrace.of(trace, holdout), settings=settings)
    elif holdout is not None:
        raise ArgumentError("holdout (--holdout) needs a trace (--trace)")
    if free := as_list(
        "free_inputs", [free_inputs] if isinstance(free_inputs, str) else free_inputs
    ):
        if trace is None:
            raise ArgumentError("free_inputs (--free-inputs) needs a trace (--trace)")
        found["free_inputs"] = free
    if trace is None or not isinstance(found["trace"].content, bytes):
        settings.refuse(tuple(settings.given), "needs a trace file")
    if fanins is not None:
        found["place"] = _given_place(fanins, observed, primary_inputs)
    return found


def _given_place(
    fanins: Fanins, observed: Any, primary_inputs: Iterable[str] | None
) -> _GivenPlace:
    names = list(fanins) if isinstance(fanins, Mapping) else None
    functions = as_list("fanins", fanins.values() if isinstance(fanins, Mapping) else fanins)
    if observed is None and not functions:
        raise ArgumentError("fanins is empty; give a function for each input")
    manager = foreign.manager_of(functions if observed is None else [*functions, observed])
    functions.append(manager.true if observed is None else observed)
    read, network = foreign.with_support(functions)
    if primary_inputs is None:
        # A variable that only stands for a fan-in is no primary input.
        every = set(manager.vars).difference(names or ()).union(read)
    else:
        every = set(as_list("primary_inputs", primary_inputs))
        if unknown := [name for name in read if name not in every]:
            raise ArgumentError(f"a function reads {unknown[0]!r}, which is not in primary_inputs")
    return _GivenPlace(names, Place(tuple(read), len(every) - len(read), network))


@guarded
def resolve_weighting(
    circuit: Circuit,
    budget: Budget | None = None,
    *,
    covers_all: bool,
    memory_limit: int | None = None,
    input_probabilities: Probabilities | None = None,
    rate_over: str = "all",
    trace: GivenTrace | None = None,
    place: _GivenPlace | None = None,
    free_inputs: Sequence[str] = (),
) -> Weighting:
    """`covers_all` says that something is bounded or reported even where nothing weighs."""
    ports = circuit.ports
    free = _positions(ports, free_inputs)
    if free and budget is not None and MAX_ERRORS in budget.bounds:
        raise ArgumentError("max_errors and free_inputs conflict; give an error rate")
    if has_clock(circuit):
        if place is not None:
            raise ArgumentError("fanins is for a circuit with no registers")
        chances = _probabilities(ports, input_probabilities)
        runs = None if trace is None else _runs(circuit, trace, free)
        weighting = Weighting(probabilities=chances, runs=runs)
        if budget is not None:
            check_counted(budget, weighting)
        return weighting
    seen, held_out = (None, None) if trace is None else trace.on(ports, free)
    if seen and free and len(seen.weights) << len(free) <= MOST_LISTED:
        held_out = held_out and with_every_value(held_out, free)
        seen, free = with_every_value(seen, free), ()
    elif held_out and free:
        held_out = with_drawn_values(held_out, free, Random("held out"))
    weighting = Weighting(
        free=free,
        probabilities=_probabilities(ports, input_probabilities),
        trace=seen,
        held_out=held_out,
        place=None if place is None else _place(ports, place),
        over_care=rate_over == "care",
    )
    is_relative = budget is not None and any(bound.is_relative for bound in budget.bounds)
    if weighting.place is not None:
        in_full = is_relative and ports.inputs <= MOST_INPUTS
        weighting = attrs.evolve(
            weighting, trace=reaching(weighting.place, memory_limit, in_full=in_full)
        )
    if weighting.probabilities is None and not free and (weighting.trace or not weighting.place):
        weighting = with_list(circuit, weighting, covers_all=covers_all)
    if is_relative:
        check_summable(ports.inputs, weighting)
    if budget is not None:
        check_counted(budget, weighting)
    return weighting


def _positions(ports: Cover, names: Sequence[str]) -> tuple[int, ...]:
    finder, found = PortFinder(ports, port_names(ports)[0]), set[int]()
    for name in names:
        if (positions := finder.find(str(name), any_case=False)) is None:
            known = listed(list(finder.ports))
            raise ArgumentError(f"free_inputs: there is no input {name!r}; the inputs are {known}")
        found.update(positions)
    return tuple(sorted(found))


def _runs(circuit: Circuit, trace: GivenTrace, free: Sequence[int]) -> Runs:
    from symals.certify.clocked.anatomy import Anatomy

    runs = trace.run(circuit.ports, free)
    if not free:
        return runs
    return with_free_runs(runs, free, are_held=Anatomy(as_given(circuit), 0).loop is not None)


def _probabilities(ports: Cover, given: Probabilities | None) -> tuple[Fraction, ...] | None:
    if given is None:
        return None
    if isinstance(given, Mapping):
        by_name: dict[str, Rate] = dict.fromkeys(port_names(ports)[0], "1/2")
        if unknown := [name for name in given if name not in by_name]:
            raise ArgumentError(f"input_probabilities: there is no input {unknown[0]!r}")
        given = list({**by_name, **given}.values())
    if len(given) != ports.inputs:
        raise ArgumentError(f"input_probabilities: {len(given)} values for {ports.inputs} inputs")
    return tuple(exact_fraction("each of input_probabilities", value) for value in given)


def _place(ports: Cover, given: _GivenPlace) -> Place:
    *signals, observed = given.place.network.outputs
    inputs = port_names(ports)[0]
    if given.names is not None:
        by_name = dict(zip(given.names, signals, strict=True))
        if missing := [name for name in inputs if name not in by_name]:
            raise ArgumentError(f"fanins: there is no function for the input {missing[0]!r}")
        signals = [by_name[name] for name in inputs]
    elif len(signals) != len(inputs):
        raise ArgumentError(f"fanins: {len(signals)} functions for {len(inputs)} inputs")
    network = attrs.evolve(given.place.network, outputs=(*signals, observed))
    return attrs.evolve(given.place, network=network)


def check_counted(budget: Budget, weighting: Weighting) -> None:
    if MAX_ERRORS in budget.bounds and not weighting.is_counted:
        source = "input_probabilities" if weighting.trace is None else "a trace of fractions"
        raise ArgumentError(f"max_errors and {source} conflict; give an error rate")
