"""The vectors on which no error is allowed, in each form that callers give them."""

import re
from collections.abc import Mapping
from typing import Any

import attrs

from symals.api.lists import as_list
from symals.errors import ArgumentError
from symals.formats.names import PortFinder
from symals.model import masks
from symals.model.circuit import (
    Circuit,
)
from symals.model.cover import Cover, Cube, port_names
from symals.model.network import Gate, Network
from symals.model.ports import input_columns
from symals.sets import foreign
from symals.solving.results import Result


@attrs.frozen
class _NamedNetwork:
    """A caller's BDD as plain values."""

    inputs: list[str]
    network: Network


@attrs.frozen(repr=False)
class _ProtectedCover:
    cover: Cover

    def __repr__(self) -> str:
        """A cover's own tells only its size."""
        return repr((self.cover.input_names, self.cover.rows(), self.cover.inverted))


class _ProtectedCube(Cube):
    def __repr__(self) -> str:
        """As in the keys of stored sweep points."""
        return f"Cube(inputs={self.inputs}, outputs={self.outputs})"


def portable_protected(protected: Any) -> _NamedNetwork | _ProtectedCover | list[Any]:
    if foreign.is_function(protected):
        return _NamedNetwork(*foreign.with_support([protected]))
    if isinstance(protected, _NamedNetwork | _ProtectedCover):
        return protected
    if isinstance(protected, Circuit | Cover | Result):
        cover = protected if isinstance(protected, Cover) else protected.cover
        if cover.input_names is None and not cover.inverted:
            return [row[: cover.inputs] for row in cover.rows()]
        return _ProtectedCover(cover)
    if isinstance(protected, Mapping):
        return ["&".join(f"{name}={value}" for name, value in protected.items())]
    cubes = as_list("protected", [protected] if isinstance(protected, str | Cube) else protected)
    return [_ProtectedCube(k.inputs, k.outputs) if isinstance(k, Cube) else k for k in cubes]


def protected_network(
    cover: Cover, protected: _NamedNetwork | _ProtectedCover | list[Any]
) -> Network:
    if isinstance(protected, _ProtectedCover):
        try:
            columns = input_columns(protected.cover.input_names, protected.cover.inputs, cover)
        except ArgumentError as error:
            raise ArgumentError(f"protected: {error}") from None
        return _any_output(protected.cover).rewired(columns, cover.inputs)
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
        elif isinstance(cube, str) and "=" in cube:
            parts.append(_cube_of_values(cover, cube))
        else:
            forms = f"{cover.inputs} of 0, 1 and -, nor values such as a=0&b=3"
            raise ArgumentError(f"protected: {cube!r} is not {forms}")
    return Network(cover.inputs, (Gate(tuple(range(cover.inputs)), tuple(parts)),), (cover.inputs,))


def _cube_of_values(cover: Cover, text: str) -> int:
    finder, marks = PortFinder(cover, port_names(cover)[0]), ["-"] * cover.inputs
    for item in text.split("&"):
        name, _, spelt = (part.strip() for part in item.rpartition("="))
        if (positions := finder.find(name, any_case=False)) is None:
            raise ArgumentError(f"protected: there is no input {name!r}")
        width, is_number = (
            len(positions),
            re.fullmatch(r"-?(0x[\da-f]+|0b[01]+|0|[1-9]\d*)", spelt.lower()),
        )
        least = -(1 << width - 1) if name in cover.signed_buses else 0
        if not (is_number and least <= int(spelt, 0) < 1 << width):
            raise ArgumentError(f"protected: {spelt!r} is no value of the {width} bits of {name}")
        for position, mark in zip(
            positions, f"{int(spelt, 0) % (1 << width):0{width}b}", strict=True
        ):
            if marks[position] not in ("-", mark):
                raise ArgumentError(f"protected: {text!r} gives {name} two values")
            marks[position] = mark
    return masks.parse_inputs("".join(marks))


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
