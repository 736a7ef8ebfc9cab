"""Measure one cover against another."""

from collections.abc import Iterable, Sequence

import attrs

from symals.api.arguments import (
    Design,
    Probabilities,
    as_circuit,
    output_positions,
    probabilities_of,
)
from symals.coverage.metrics import measure_errors
from symals.coverage.problem import problem_space
from symals.coverage.specification import output_values
from symals.errors import ArgumentError
from symals.model.circuit import Circuit
from symals.model.cover import Cover, port_names
from symals.model.network_circuit import NetworkCircuit
from symals.model.options import BIT_ORDERS, Options
from symals.model.ports import aligned, input_columns, output_columns
from symals.model.results import Comparison
from symals.model.words import warn_of_contradiction
from symals.sets.memory import guarded


@guarded
def compare(
    original: Design,
    approximate: Design,
    *,
    input_probabilities: Probabilities | None = None,
    bit_order: str | Iterable[int | str] | None = None,
    backend: str = "auto",
    memory_limit: int | None = None,
) -> Comparison:
    """Exact errors of `approximate` wherever `original` cares.

    Ports are matched by name if both have the same names, and otherwise by position. Error
    distances need a `bit_order`: "msb-first" or "lsb-first" for the output columns, or the
    outputs of the word, most significant first.
    """
    circuit = as_circuit(original)
    other = _aligned(as_circuit(approximate), circuit.ports)
    probabilities = probabilities_of(circuit.ports, input_probabilities)
    options = Options(backend=backend, memory_limit=memory_limit, input_probabilities=probabilities)
    word = None if bit_order is None else _word(circuit.ports, bit_order)
    if word is not None:
        names = port_names(circuit.ports)[1]
        warn_of_contradiction([names[j] for j in word])
    if isinstance(other, NetworkCircuit):
        space = problem_space(other, options)
    else:
        space = problem_space(circuit, options, other.cover.cubes)
    return measure_errors(space, circuit, output_values(space, other), probabilities, word)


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


def _word(cover: Cover, bit_order: str | Iterable[int | str]) -> Sequence[int]:
    """The outputs of the word, least significant first."""
    if isinstance(bit_order, str):
        if bit_order not in BIT_ORDERS:
            choices = f"{', '.join(BIT_ORDERS)} or a list of outputs"
            raise ArgumentError(f"bit_order must be {choices}, not {bit_order!r}")
        return range(cover.outputs)[:: -1 if bit_order == "msb-first" else 1]
    word = output_positions("bit_order", cover, bit_order)
    if len(set(word)) != len(word):
        raise ArgumentError("bit_order names an output twice")
    return word[::-1]
