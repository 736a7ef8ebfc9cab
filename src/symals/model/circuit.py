"""The specification: a cover with its don't-cares."""

from collections.abc import Sequence

import attrs

from symals.errors import ArgumentError
from symals.model.clash import find_clash
from symals.model.cover import Cover, Cube


@attrs.frozen(repr=False)
class Circuit:
    """An incompletely specified function.

    `cover` is the ON-set and carries the names. Vectors in `dont_care` are free, even where
    `cover` holds them. Without `off` all other vectors are 0; with it, only those in `off` are,
    and the rest are free.
    """

    cover: Cover
    dont_care: Cover | None = None
    off: Cover | None = None

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.cover, Cover):
            raise ArgumentError(f"cover must be a Cover, not {type(self.cover).__name__}")
        for role, plane in (("dont_care", self.dont_care), ("off", self.off)):
            if plane is not None and not (
                isinstance(plane, Cover)
                and (plane.inputs, plane.outputs) == (self.inputs, self.outputs)
            ):
                raise ArgumentError(f"{role} must be a Cover with the same inputs and outputs")
        if self.off is not None and (clash := find_clash(self.cover, self.off)):
            raise ArgumentError(f"ON cube {clash[0]} and OFF cube {clash[1]} overlap")

    @property
    def inputs(self) -> int:
        return self.cover.inputs

    @property
    def outputs(self) -> int:
        return self.cover.outputs

    @property
    def literals(self) -> int:
        return self.cover.literals

    def __repr__(self) -> str:
        free = "" if self.dont_care is None and self.off is None else ", with don't-cares"
        return f"<Circuit{repr(self.cover).removeprefix('<Cover')[:-1]}{free}>"


def all_cubes(circuit: Circuit) -> Sequence[Cube]:
    """The cubes of every plane."""
    planes = (circuit.cover, circuit.dont_care, circuit.off)
    return [cube for plane in planes if plane is not None for cube in plane.cubes]
