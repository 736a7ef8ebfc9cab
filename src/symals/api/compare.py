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
from symals.errors import ArgumentError
from symals.model.circuit import all_cubes
from symals.model.cover import Cover, Cube
from symals.model.masks import ones
from symals.model.options import Options
from symals.model.results import Comparison
from symals.sets.backends import open_space
from symals.sets.memory import guarded

BIT_ORDERS = ("msb-first", "lsb-first")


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


def aligned(cover: Cover, like: Cover) -> Cover:
    """`cover` with its columns in the order of `like`."""
    if (cover.inputs, cover.outputs) != (like.inputs, like.outputs):
        raise ArgumentError(
            f"cannot compare {like.inputs} inputs and {like.outputs} outputs "
            f"with {cover.inputs} inputs and {cover.outputs} outputs"
        )
    column = _columns("input", cover.input_names, like.input_names, cover.inputs)
    place = _columns("output", cover.output_names, like.output_names, cover.outputs)
    if column == sorted(column) and place == sorted(place):
        return cover

    def outputs(part: int) -> int:
        return sum(1 << place[j] for j in ones(part))

    def inputs(part: int) -> int:
        return sum(1 << 2 * column[k >> 1] + (k & 1) for k in ones(part))

    cubes = [Cube(inputs(cube.inputs), outputs(cube.outputs)) for cube in cover.cubes]
    return attrs.evolve(like, cubes=cubes, inverted=outputs(cover.inverted))


def _columns(
    kind: str, names: Sequence[str] | None, like: Sequence[str] | None, count: int
) -> list[int]:
    if names is None or like is None:
        return list(range(count))
    position = {name: k for k, name in enumerate(like)}
    columns = [position.get(name, k) for k, name in enumerate(names)]
    if len(set(columns)) < count:
        raise ArgumentError(f"the two sets of {kind} names match neither by name nor by position")
    return columns
