"""Measure one cover against another."""

from collections.abc import Iterable, Sequence

from symals.api.arguments import (
    Design,
    Probabilities,
    as_circuit,
    output_positions,
    probabilities_of,
)
from symals.coverage.metrics import measure_errors
from symals.errors import ArgumentError
from symals.model.circuit import all_cubes
from symals.model.cover import Cover, port_names
from symals.model.options import BIT_ORDERS, Options
from symals.model.ports import aligned
from symals.model.results import Comparison
from symals.model.words import warn_of_contradiction
from symals.sets.backends import open_space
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
    Options(backend=backend, memory_limit=memory_limit)
    circuit = as_circuit(original)
    cover = aligned(as_circuit(approximate).cover, circuit.cover)
    probabilities = probabilities_of(circuit.cover, input_probabilities)
    word = None if bit_order is None else _word(circuit.cover, bit_order)
    if word is not None:
        names = port_names(circuit.cover)[1]
        warn_of_contradiction([names[j] for j in word])
    cubes = [*all_cubes(circuit), *cover.cubes]
    space = open_space(backend, cover.inputs, cubes, memory_limit, weighted=bool(probabilities))
    return measure_errors(space, circuit, cover, probabilities, word)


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
