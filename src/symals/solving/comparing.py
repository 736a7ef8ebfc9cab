"""All that can be said of how one design differs from a circuit."""

from contextlib import suppress
from fractions import Fraction
from functools import partial

import attrs

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.relative import is_summable
from symals.accuracy.spaces import space_for
from symals.accuracy.specification import Specification, output_values
from symals.certify.by_sets import SetCertifier
from symals.certify.certificate import Certificate
from symals.certify.claims import claims_of
from symals.certify.risk import Risk
from symals.certify.setup import NoCertificateError, Setup
from symals.errors import ArgumentError, ResourceError
from symals.model.as_netlist import as_given
from symals.model.bounds import MAX_HAMMING_DISTANCE, MEAN_RELATIVE_ERROR, Bound
from symals.model.circuit import (
    Circuit,
    as_it_comes_out,
    circuit_of,
    has_clock,
    origin_of,
    source_of,
)
from symals.model.comparison import Comparison, WrongVector
from symals.model.cover import Cover
from symals.model.options import Options
from symals.model.ports import aligned, input_columns, output_columns
from symals.model.quantities import Amount
from symals.model.requirements import Constraint, Metric, Requirements
from symals.model.source import Source
from symals.runs.threads import Crew
from symals.sets.memory import guarded
from symals.sets.vector_list import VectorList

# With more of both, the BDDs that count each vector's wrong outputs can be vast.
_FEW_INPUTS, _FEW_OUTPUTS = 24, 16


def comparison(
    circuit: Circuit, other: Circuit, requirements: Requirements, options: Options, crew: Crew
) -> Comparison:
    if has_clock(circuit) or has_clock(other):
        return _of_clocked(circuit, other, requirements, options, crew)
    other, weighting = _aligned(other, circuit.ports), requirements.weighting
    metrics = _metrics(circuit, requirements)
    found = _certificate(circuit, other, requirements, options, crew, metrics)
    can_list = is_summable(circuit.inputs, weighting) and bool(
        weighting.trace or not weighting.place
    )
    is_deferred = (
        can_list
        and not weighting.free
        and len(requirements.words) == 1
        and not requirements.is_relative
    )
    return Comparison(
        output_errors=found.output_errors,
        examples=_examples(circuit, other, found.counterexamples),
        within_budget=found.holds if claims_of(requirements) else None,
        is_decided=found.is_decided,
        way=found.way,
        count_relative_error=partial(_relative_error, circuit, other, requirements, options)
        if is_deferred
        else None,
        **found.fields(requirements),
    )


def _of_clocked(
    circuit: Circuit, other: Circuit, requirements: Requirements, options: Options, crew: Crew
) -> Comparison:
    from symals.certify.clocked.certifier import certifier_for
    from symals.solving.clocked_ports import with_ports_of

    if not has_clock(circuit):
        raise ArgumentError("the second design has registers inside, and the first has none")
    design = with_ports_of(as_given(other), circuit.ports)
    metrics = _metrics(circuit, requirements)
    setup = Setup(circuit, requirements, options, crew, _risk(options), is_comparing=True)
    found = certifier_for(setup, [design]).compare(design, metrics)
    return Comparison(
        output_errors=found.output_errors,
        examples=(),
        within_budget=found.holds if claims_of(requirements) else None,
        is_decided=found.is_decided,
        way=found.way,
        **found.fields(requirements),
    )


def _metrics(circuit: Circuit, requirements: Requirements) -> list[Metric]:
    """Those that may take far longer than the rest are counted only if they are bounded."""
    dear: set[Bound] = {MEAN_RELATIVE_ERROR}
    if circuit.inputs > _FEW_INPUTS and circuit.outputs > _FEW_OUTPUTS:
        dear.add(MAX_HAMMING_DISTANCE)
    bounded = [constraint.metric for constraint in requirements.constraints]
    return [k for k in requirements.metrics() if k in bounded or k.bound not in dear]


def _risk(options: Options) -> Risk | None:
    return Risk(options.confidence, f"comparison {options.seed}") if options.confidence else None


def _certificate(
    circuit: Circuit,
    other: Circuit,
    requirements: Requirements,
    options: Options,
    crew: Crew,
    metrics: list[Metric],
) -> Certificate:
    if source_of(other) or source_of(circuit) or requirements.weighting.free:
        risk = _risk(options)
        try:
            way = Setup(circuit, requirements, options, crew, risk, is_comparing=True).certifier()
            return way.compare(as_given(other), metrics)
        except NoCertificateError as error:
            # A caller who chose a backend or a memory limit wants the one count to be tried.
            if options.backend != "auto" or options.memory_limit is not None:
                with suppress(ResourceError):
                    return guarded(_by_sets)(circuit, other, requirements, options, metrics)
            raise error from None
    return _by_sets(circuit, other, requirements, options, metrics)


def _by_sets(
    circuit: Circuit,
    other: Circuit,
    requirements: Requirements,
    options: Options,
    metrics: list[Metric],
) -> Certificate:
    cubes = () if source_of(other) else other.cover.cubes
    space = space_for(circuit, requirements, options, more_cubes=cubes)
    certifier = SetCertifier(ErrorModel(space, circuit, requirements, options.memory_limit))
    return certifier.compare_values(output_values(space, other), metrics)


@guarded
def _relative_error(
    circuit: Circuit, other: Circuit, requirements: Requirements, options: Options
) -> Fraction:
    total = Constraint(MEAN_RELATIVE_ERROR, Amount(Fraction(0)), requirements.words[0])
    requirements = attrs.evolve(requirements, constraints=(total,), protected=None, exact_outputs=0)
    found = _certificate(circuit, other, requirements, options, Crew(1), [total.metric])
    return Fraction(found.figures[total.metric])


def _examples(
    circuit: Circuit, other: Circuit, vectors: VectorList | None
) -> tuple[WrongVector, ...]:
    if vectors is None or not vectors.size:
        return ()
    algebra = vectors.algebra()
    _, on, off = Specification.of(algebra, circuit).flipped(circuit.ports.inverted)
    values = output_values(algebra, other)
    return tuple(
        WrongVector(
            "".join(str(column >> k & 1) for column in vectors.columns),
            "".join(
                "1" if a >> k & 1 else "0" if b >> k & 1 else "-"
                for a, b in zip(on, off, strict=True)
            ),
            "".join(str(value >> k & 1) for value in values),
        )
        for k in range(vectors.size)
    )


def _aligned(circuit: Circuit, like: Cover) -> Circuit:
    if (origin := origin_of(as_it_comes_out(circuit))) is None:
        return Circuit(aligned(circuit.cover, like))
    source, ports = origin.source, circuit.ports
    columns = input_columns(ports.input_names, ports.inputs, like)
    places = output_columns(ports.output_names, ports.outputs, like)
    network = source.network.rewired(columns, like.inputs)
    outputs = tuple(signal for _, signal in sorted(zip(places, network.outputs, strict=True)))
    order = tuple(dict.fromkeys([*(columns[i] for i in source.order or ()), *range(like.inputs)]))
    network = attrs.evolve(network, outputs=outputs)
    ports = attrs.evolve(like, cubes=(), inverted=0)
    source = Source(ports, network, order, source.is_netlist)
    return circuit_of(attrs.evolve(origin, source=source, collapsed=None))
