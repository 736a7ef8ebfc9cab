"""The one rule by which the ports of two designs are matched."""

from collections.abc import Sequence

import attrs

from symals.errors import ArgumentError
from symals.model.cover import Cover, Cube, port_names
from symals.model.masks import ones


def input_columns(names: Sequence[str] | None, count: int, like: Cover) -> list[int]:
    """The column in `like` of each of `count` inputs. By name, they may be only some."""
    return _columns("input", names, count, port_names(like)[0], named=like.input_names is not None)


def output_columns(names: Sequence[str] | None, count: int, like: Cover) -> list[int]:
    if count != like.outputs:
        raise ArgumentError(f"cannot compare {like.outputs} outputs with {count}")
    known = port_names(like)[1]
    return _columns("output", names, count, known, named=like.output_names is not None)


def _columns(
    kind: str, names: Sequence[str] | None, count: int, known: Sequence[str], *, named: bool
) -> list[int]:
    """By name where the names agree, and otherwise by position.

    Default names such as x0 count only if every name is one of them.
    """
    position = {name: k for k, name in enumerate(known)}
    unknown = [name for name in names or () if name not in position]
    if count == 0 or (names is not None and not unknown):
        return [position[name] for name in names or ()]
    if count != len(known):
        hint = f", and there is no {kind} {unknown[0]!r}" if unknown else ""
        raise ArgumentError(f"cannot compare {len(known)} {kind}s with {count}{hint}")
    if names is None or not named:
        return list(range(count))
    columns = [position.get(name, k) for k, name in enumerate(names)]
    if len(set(columns)) < count:
        raise ArgumentError(f"the two sets of {kind} names match neither by name nor by position")
    return columns


def aligned(cover: Cover, like: Cover) -> Cover:
    """`cover` with its columns in the order of `like`."""
    column = input_columns(cover.input_names, cover.inputs, like)
    place = output_columns(cover.output_names, cover.outputs, like)
    if column == list(range(like.inputs)) and place == sorted(place):
        return cover

    def outputs(part: int) -> int:
        return sum(1 << place[j] for j in ones(part))

    def inputs(part: int) -> int:
        return sum(1 << 2 * column[k >> 1] + (k & 1) for k in ones(part))

    cubes = [Cube(inputs(cube.inputs), outputs(cube.outputs)) for cube in cover.cubes]
    return attrs.evolve(like, cubes=cubes, inverted=outputs(cover.inverted))
