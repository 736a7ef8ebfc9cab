"""The arguments that say how much each input vector weighs."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import attrs

from symals.accuracy.relative import MOST_INPUTS, check_summable
from symals.accuracy.weights import reaching
from symals.api.lists import as_list
from symals.api.traces import GivenTrace, Vectors
from symals.errors import ArgumentError
from symals.formats.traces.settings import TraceSettings
from symals.model.bounds import MAX_ERRORS
from symals.model.budget import Budget
from symals.model.circuit import Circuit
from symals.model.cover import Cover, port_names
from symals.model.options import RATE_BASES, check_choice
from symals.model.quantities import Rate, exact_fraction
from symals.model.vector_table import with_list
from symals.model.weighting import Place, Weighting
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
    **trace_settings: str | None,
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
) -> Weighting:
    """`covers_all` says that something is bounded or reported even where nothing weighs."""
    ports = circuit.ports
    seen, held_out = (None, None) if trace is None else trace.on(ports)
    weighting = Weighting(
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
    if weighting.probabilities is None and (weighting.trace or not weighting.place):
        weighting = with_list(circuit, weighting, covers_all=covers_all)
    if is_relative:
        check_summable(ports.inputs, weighting)
    if budget is not None:
        check_counted(budget, weighting)
    return weighting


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
