"""The specification: a cover with its don't-cares."""

from collections.abc import Sequence

import attrs

from symals.errors import ArgumentError
from symals.model.clash import find_clash
from symals.model.cover import Cover, Cube
from symals.model.ports import aligned


@attrs.frozen(repr=False)
class Circuit:
    """An incompletely specified function.

    `cover` is the ON-set and carries the names. Vectors in `dont_care` are free, even where
    `cover` holds them. Without `off` all other vectors are 0; with it, only those in `off` are,
    and the rest are free. Both planes are matched to `cover` by name, and kept in its order.
    """

    cover: Cover
    dont_care: Cover | None = None
    off: Cover | None = None

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.cover, Cover):
            raise ArgumentError(f"cover must be a Cover, not {type(self.cover).__name__}")
        for role in ("dont_care", "off"):
            if (plane := getattr(self, role)) is not None:
                object.__setattr__(self, role, _as_plane(role, plane, self.cover))
        if self.off is not None and (clash := find_clash(self.cover, self.off)):
            raise ArgumentError(f"ON cube {clash[0]} and OFF cube {clash[1]} overlap")

    @property
    def ports(self) -> Cover:
        """A cover with the circuit's names and phases. Its cubes mean nothing."""
        return self.cover

    @property
    def inputs(self) -> int:
        return self.ports.inputs

    @property
    def outputs(self) -> int:
        return self.ports.outputs

    @property
    def literals(self) -> int:
        return self.cover.literals

    def __repr__(self) -> str:
        free = "" if self.dont_care is None and self.off is None else ", with don't-cares"
        return f"<Circuit{repr(self.cover).removeprefix('<Cover')[:-1]}{free}>"


def _as_plane(role: str, plane: Cover, cover: Cover) -> Cover:
    if not isinstance(plane, Cover):
        raise ArgumentError(f"{role} must be a Cover, not {type(plane).__name__}")
    try:
        plane = aligned(plane, cover)
    except ArgumentError as error:
        raise ArgumentError(f"{role} must have the cover's inputs and outputs: {error}") from None
    # A plane that is made from the cover by `attrs.evolve` carries the cover's mask along.
    if plane.inverted not in (0, cover.inverted):
        raise ArgumentError(f"{role} cannot have inverted outputs; list its vectors as they are")
    return attrs.evolve(plane, inverted=0) if plane.inverted else plane


def all_cubes(circuit: Circuit) -> Sequence[Cube]:
    """The cubes of every plane."""
    planes = (circuit.cover, circuit.dont_care, circuit.off)
    return [cube for plane in planes if plane is not None for cube in plane.cubes]
