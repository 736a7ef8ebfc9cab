"""Turn what callers pass into checked values of the model."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import attrs

from symals.api.words import Outputs, output_positions, output_word
from symals.errors import ArgumentError
from symals.model import masks
from symals.model.budget import Budget, Rate, exact_fraction
from symals.model.circuit import Circuit
from symals.model.cover import Cover, Cube, port_names
from symals.model.network import Gate, Network
from symals.model.options import Options
from symals.model.ports import input_columns
from symals.model.results import Result
from symals.sets import foreign

Design: TypeAlias = Circuit | Cover | Result
Probabilities: TypeAlias = Sequence[Rate] | Mapping[str, Rate]


def as_circuit(design: Design) -> Circuit:
    if isinstance(design, Circuit):
        return design
    if isinstance(design, Cover | Result):
        return Circuit(design if isinstance(design, Cover) else design.cover)
    raise ArgumentError(
        f"expected a Circuit, a Cover or a Result, not {type(design).__name__}; "
        "files are read with read_pla or read_blif"
    )


def as_list(name: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise ArgumentError(f"{name} must be a list, not {values!r}")
    return list(values)


def resolve_options(
    circuit: Circuit,
    budget: Budget | None,
    *,
    input_probabilities: Probabilities | None = None,
    protected: Any = None,
    exact_outputs: Outputs = (),
    bit_order: Outputs | None = None,
    signed: bool | None = None,
    **plain: Any,
) -> Options:
    ports, word = circuit.ports, None
    exact = set(output_positions("exact_outputs", ports, exact_outputs))
    if bit_order is not None or signed or (budget and budget.bounds_distance):
        word = output_word(ports, bit_order, signed, required=True)
    if word and budget:
        exact |= budget.unbounded(ports.outputs, word.outputs)
    return Options(
        input_probabilities=probabilities_of(ports, input_probabilities),
        protected=None if protected is None else _protected(ports, _portable(protected)),
        exact_outputs=sum(1 << position for position in exact),
        word=word,
        **plain,
    )


def check_budget(budget: Budget, input_probabilities: object, method: str = "search") -> None:
    if budget.errors is not None and input_probabilities is not None:
        raise ArgumentError("max_errors and input_probabilities conflict; give an error rate")
    if method == "paper" and budget.amounts:
        raise ArgumentError(
            f"method 'paper' bounds only how often outputs are wrong, not {budget.amounts[0]}"
        )


def probabilities_of(cover: Cover, given: Probabilities | None) -> tuple[Fraction, ...] | None:
    if given is None:
        return None
    if isinstance(given, Mapping):
        by_name: dict[str, Rate] = dict.fromkeys(port_names(cover)[0], "1/2")
        if unknown := [name for name in given if name not in by_name]:
            raise ArgumentError(f"input_probabilities: there is no input {unknown[0]!r}")
        given = list({**by_name, **given}.values())
    values = as_list("input_probabilities", given)
    if len(values) != cover.inputs:
        raise ArgumentError(f"input_probabilities: {len(values)} values for {cover.inputs} inputs")
    return tuple(exact_fraction("each of input_probabilities", value) for value in values)


@attrs.frozen
class _NamedNetwork:
    """A caller's BDD as plain values."""

    inputs: list[str]
    network: Network


def portable_controls(
    input_probabilities: Probabilities | None, protected: Any, exact_outputs: Outputs
) -> dict[str, Any]:
    """Arguments for `resolve_options` that can be pickled, used often, and told by `repr`."""
    if isinstance(input_probabilities, Mapping):
        input_probabilities = dict(input_probabilities)
    elif input_probabilities is not None:
        input_probabilities = as_list("input_probabilities", input_probabilities)
    return {
        "input_probabilities": input_probabilities,
        "protected": None if protected is None else _portable(protected),
        "exact_outputs": as_list(
            "exact_outputs", [exact_outputs] if isinstance(exact_outputs, str) else exact_outputs
        ),
    }


def _portable(protected: Any) -> _NamedNetwork | Cover | list[Any]:
    if foreign.is_function(protected):
        inputs = foreign.support([protected])
        return _NamedNetwork(inputs, foreign.to_network([protected], inputs))
    if isinstance(protected, _NamedNetwork):
        return protected
    if isinstance(protected, Circuit | Cover | Result):
        cover = as_circuit(protected).cover
        if cover.input_names is None and not cover.inverted:
            return [row[: cover.inputs] for row in cover.rows()]
        return cover
    return as_list("protected", [protected] if isinstance(protected, str | Cube) else protected)


def _protected(cover: Cover, protected: _NamedNetwork | Cover | list[Any]) -> Network:
    if isinstance(protected, Cover):
        try:
            columns = input_columns(protected.input_names, protected.inputs, cover)
        except ArgumentError as error:
            raise ArgumentError(f"protected: {error}") from None
        return _any_output(protected).rewired(columns, cover.inputs)
    if isinstance(protected, _NamedNetwork):
        # A BDD's variables have no positions to fall back on.
        if unknown := set(protected.inputs).difference(port_names(cover)[0]):
            raise ArgumentError(f"protected depends on {min(unknown)!r}, which is not an input")
        columns = input_columns(protected.inputs, len(protected.inputs), cover)
        return protected.network.rewired(columns, cover.inputs)
    parts = []
    for cube in protected:
        if isinstance(cube, Cube):
            cover.check_cubes([Cube(cube.inputs, 0)])
            parts.append(cube.inputs)
        elif isinstance(cube, str) and len(cube) == cover.inputs and not cube.strip("01-"):
            parts.append(masks.parse_inputs(cube))
        else:
            raise ArgumentError(f"protected: {cube!r} is not {cover.inputs} of 0, 1 and -")
    return Network(cover.inputs, (Gate(tuple(range(cover.inputs)), tuple(parts)),), (cover.inputs,))


def _any_output(cover: Cover) -> Network:
    """The vectors on which some output is 1. A cube that drives nothing counts as it stands."""
    inputs = tuple(range(cover.inputs))
    plain = [cube for cube in cover.cubes if cube.outputs & ~cover.inverted or not cube.outputs]
    gates = [Gate(inputs, tuple(cube.inputs for cube in plain))]
    for output in masks.ones(cover.inverted):
        parts = tuple(cube.inputs for cube in cover.cubes if cube.outputs >> output & 1)
        gates.append(Gate(inputs, parts, inverted=True))
    sums = tuple(range(cover.inputs, cover.inputs + len(gates)))
    gates.append(Gate(sums, (masks.negatives(len(sums)),), inverted=True))
    return Network(cover.inputs, tuple(gates), (cover.inputs + len(sums),))
