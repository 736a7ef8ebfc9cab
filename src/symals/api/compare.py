"""Measure one cover against another."""

from typing import Unpack

import attrs

from symals.accuracy.comparison import comparison
from symals.accuracy.error_model import ErrorModel
from symals.accuracy.spaces import space_for, space_for_netlists
from symals.accuracy.specification import output_values
from symals.api.arguments import Design, as_circuit
from symals.api.keywords import (
    BoundKeywords,
    CompareKeywords,
    SpaceKeywords,
    WordKeywords,
    spelled_out,
    take,
    with_defaults,
)
from symals.api.weighting import (
    portable_weighting,
    resolve_weighting,
)
from symals.api.words import output_word
from symals.errors import ResourceError
from symals.model.budget import Budget
from symals.model.circuit import Circuit
from symals.model.comparison import Comparison
from symals.model.cover import Cover
from symals.model.network_circuit import NetworkCircuit, collapsed, network_circuit
from symals.model.options import Options
from symals.model.ports import aligned, input_columns, output_columns
from symals.model.quantities import Rate
from symals.sets.memory import guarded
from symals.solving.job import check_counted


@guarded
@spelled_out
def compare(
    original: Design,
    approximate: Design,
    *,
    error_rate: Rate | None = None,
    **keywords: Unpack[CompareKeywords],
) -> Comparison:
    """Exact errors of `approximate` wherever `original` cares, and whether they meet any bounds.

    Ports are matched by name if both have the same names, and otherwise by position. The other
    arguments are those of `symals.approximate`.
    """
    given = with_defaults(CompareKeywords, keywords, "compare")
    circuit = as_circuit(original)
    ports, budget = circuit.ports, None
    other = _aligned(as_circuit(approximate), ports)
    bounds = {"error_rate": error_rate, **take(given, BoundKeywords)}
    if any(bound is not None for bound in bounds.values()):
        budget = Budget.of(**bounds)
    needs_word = bool(budget and budget.needs_word)
    word = output_word(ports, **take(given, WordKeywords), required=needs_word)
    exact = budget.unbounded(ports.outputs, word.outputs) if budget and word else ()
    options = Options(
        **take(given, SpaceKeywords), word=word, exact_outputs=sum(1 << j for j in exact)
    )
    weighting = resolve_weighting(
        circuit,
        budget,
        covers_all=word is not None,
        memory_limit=options.memory_limit,
        **portable_weighting(**given),
    )
    options = attrs.evolve(options, weighting=weighting)
    if budget is not None:
        check_counted(budget, weighting)
    if isinstance(other, NetworkCircuit):
        network = circuit if isinstance(circuit, NetworkCircuit) else other
        try:
            space = space_for_netlists(network, budget, options)
        except ResourceError:
            space = space_for(network, budget, options)  # One count may take all the memory.
    else:
        space = space_for(circuit, budget, options, more_cubes=other.cover.cubes)
    return comparison(ErrorModel(space, circuit, budget, options), output_values(space, other))


def _aligned(circuit: Circuit, like: Cover) -> Circuit:
    if isinstance(circuit, NetworkCircuit) and circuit.logic.network.dont_cares:
        circuit = collapsed(circuit)  # Its cover says what its don't-cares come out as.
    if not isinstance(circuit, NetworkCircuit):
        return Circuit(aligned(circuit.cover, like))
    logic, ports = circuit.logic, circuit.ports
    columns = input_columns(ports.input_names, ports.inputs, like)
    places = output_columns(ports.output_names, ports.outputs, like)
    network = logic.network.rewired(columns, like.inputs)
    outputs = tuple(signal for _, signal in sorted(zip(places, network.outputs, strict=True)))
    order = tuple(dict.fromkeys([*(columns[i] for i in logic.order), *range(like.inputs)]))
    network = attrs.evolve(network, outputs=outputs)
    ports = attrs.evolve(like, cubes=(), inverted=0)
    return network_circuit(attrs.evolve(logic, ports=ports, network=network, order=order))
