"""Measure one cover against another."""

from collections.abc import Iterable
from typing import Any

import attrs

from symals.api.arguments import Design, as_circuit
from symals.api.traces import Vectors
from symals.api.weighting import (
    Fanins,
    Probabilities,
    check_counted,
    portable_weighting,
    resolve_weighting,
)
from symals.api.words import Outputs, output_word
from symals.coverage.metrics import measure_errors
from symals.coverage.problem import problem_space
from symals.coverage.specification import Specification, output_values, with_phases
from symals.coverage.weights import weigh
from symals.model.budget import AMOUNTS, Budget, Rate
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.network_circuit import NetworkCircuit
from symals.model.options import Backend, Options, RateBasis
from symals.model.ports import aligned, input_columns, output_columns
from symals.model.results import Comparison
from symals.sets.memory import guarded


@guarded
def compare(
    original: Design,
    approximate: Design,
    *,
    error_rate: Rate | None = None,
    max_errors: int | None = None,
    max_distance: Rate | None = None,
    mean_distance: Rate | None = None,
    mean_hamming_distance: Rate | None = None,
    input_probabilities: Probabilities | None = None,
    rate_over: RateBasis = "all",
    trace: Vectors | None = None,
    fanins: Fanins | None = None,
    observed: Any = None,
    primary_inputs: Iterable[str] | None = None,
    bit_order: Outputs | None = None,
    signed: bool | None = None,
    backend: Backend = "auto",
    memory_limit: int | None = None,
) -> Comparison:
    """Exact errors of `approximate` wherever `original` cares, and whether they meet any bounds.

    Ports are matched by name if both have the same names, and otherwise by position. The other
    arguments are those of `symals.approximate`.
    """
    circuit = as_circuit(original)
    ports, budget = circuit.ports, None
    other = _aligned(as_circuit(approximate), ports)
    amounts = dict(zip(AMOUNTS, (max_distance, mean_distance, mean_hamming_distance), strict=True))
    if any(bound is not None for bound in (error_rate, max_errors, *amounts.values())):
        budget = Budget.of(error_rate, max_errors, **amounts)
    word = output_word(ports, bit_order, signed, required=bool(budget and budget.bounds_distance))
    options = Options(backend=backend, memory_limit=memory_limit, word=word)
    weights = portable_weighting(
        input_probabilities, rate_over, trace, fanins, observed, primary_inputs
    )
    weighting = resolve_weighting(
        circuit, covers_all=word is not None, memory_limit=memory_limit, **weights
    )
    options = attrs.evolve(options, weighting=weighting)
    if budget is not None:
        check_counted(budget, weighting)
    if isinstance(other, NetworkCircuit):
        space = problem_space(other, options)
    else:
        space = problem_space(circuit, options, other.cover.cubes)
    sums = with_phases(space, output_values(space, other), ports.inverted)
    specification = Specification.of(space, circuit)
    found = measure_errors(
        space, specification, sums, ports, weigh(space, ports.inputs, specification, options), word
    )
    if budget is None:
        return found
    bits = word.outputs if word else ()
    is_stray = any(
        specification.wrong(j, sums[j]) != space.empty
        for j in budget.unbounded(ports.outputs, bits)
    )
    return attrs.evolve(found, within_budget=budget.is_met(found, len(bits)) and not is_stray)


def _aligned(circuit: Circuit, like: Cover) -> Circuit:
    if not isinstance(circuit, NetworkCircuit):
        return Circuit(aligned(circuit.cover, like))
    logic, ports = circuit.logic, circuit.ports
    columns = input_columns(ports.input_names, ports.inputs, like)
    places = output_columns(ports.output_names, ports.outputs, like)
    network = logic.network.rewired(columns, like.inputs)
    outputs = tuple(signal for _, signal in sorted(zip(places, network.outputs, strict=True)))
    order = tuple(dict.fromkeys([*(columns[i] for i in logic.order), *range(like.inputs)]))
    network = attrs.evolve(network, outputs=outputs)
    return NetworkCircuit(attrs.evolve(logic, ports=like, network=network, order=order))
