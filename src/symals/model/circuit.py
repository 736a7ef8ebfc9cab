"""The specification: a cover with its don't-cares."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs

from symals.errors import ArgumentError, ResourceError
from symals.model.clash import find_clash
from symals.model.cover import Cover, Cube
from symals.model.ports import aligned
from symals.model.source import Source

Poll: TypeAlias = Callable[[], None]
"""Is called now and then during long work, and may raise to end it."""

_PLANES = ("cover", "dont_care", "off")


@attrs.define
class Origin:
    """The network that a circuit came as, and how that becomes covers."""

    source: Source
    collapse: Callable[[Source, Poll | None], "Circuit | str"]
    """Gives the circuit as covers, or what to say if it has none."""
    max_cubes: int
    is_from_file: bool
    collapsed: "Circuit | str | None" = None


@attrs.frozen(repr=False, eq=False, getstate_setstate=False, slots=False)
class Circuit:
    """An incompletely specified function.

    `cover` is the ON-set and carries the names. Vectors in `dont_care` are free, even where
    `cover` holds them. Without `off` all other vectors are 0; with it, only those in `off` are,
    and the rest are free. Both planes are matched to `cover` by name, and kept in its order.

    One that came as a network gets its planes when they are first read, or a `ResourceError`.
    """

    cover: Cover
    dont_care: Cover | None = attrs.field(default=None)
    off: Cover | None = attrs.field(default=None)
    _origin: Origin | None = attrs.field(default=None, init=False)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.cover, Cover):
            raise ArgumentError(f"cover must be a Cover, not {type(self.cover).__name__}")
        for role in ("dont_care", "off"):
            if (plane := getattr(self, role)) is not None:
                object.__setattr__(self, role, _as_plane(role, plane, self.cover))
        if self.off is not None and (clash := find_clash(self.cover, self.off)):
            raise ArgumentError(f"ON cube {clash[0]} and OFF cube {clash[1]} overlap")

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in _PLANES:
                raise AttributeError(f"'Circuit' object has no attribute {name!r}")
            if (planes := collapsed(self)) is self:
                raise ResourceError(self._origin.collapsed)
            return getattr(planes, name)

    @property
    def ports(self) -> Cover:
        """A cover with the circuit's names and phases. Its cubes mean nothing."""
        return self._origin.source.ports if self._origin else self.cover

    @property
    def inputs(self) -> int:
        return self.ports.inputs

    @property
    def outputs(self) -> int:
        return self.ports.outputs

    @property
    def literals(self) -> int:
        return self.cover.literals

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Circuit):
            return NotImplemented
        if (own := source_of(self)) and own == source_of(other):
            return True
        first, second = collapsed(self), collapsed(other)
        if first._origin or second._origin:
            return False
        return all(getattr(first, name) == getattr(second, name) for name in _PLANES)

    def __hash__(self) -> int:
        return hash((self.inputs, self.outputs, self.ports.input_names, self.ports.output_names))

    def __repr__(self) -> str:
        if self._origin and not isinstance(self._origin.collapsed, Circuit):
            return f"<Circuit: {self.inputs} inputs, {self.outputs} outputs, as a network>"
        free = ", with don't-cares" * has_dont_cares(self)
        return f"<Circuit{repr(self.cover).removeprefix('<Cover')[:-1]}{free}>"


def circuit_of(origin: Origin) -> Circuit:
    """Its planes are left unset, so that reading one collapses it."""
    circuit = object.__new__(Circuit)
    object.__setattr__(circuit, "_origin", origin)
    return circuit


def origin_of(circuit: Circuit) -> Origin | None:
    return circuit._origin


def source_of(circuit: Circuit) -> Source | None:
    """None if the circuit is held as covers."""
    return circuit._origin.source if circuit._origin else None


def has_clock(circuit: Circuit) -> bool:
    """False if registers only hold the outputs: such a circuit is the logic before them."""
    return circuit._origin is not None and circuit._origin.source.registers is not None


def collapsed(circuit: Circuit, poll: Poll | None = None) -> Circuit:
    """As covers, if it has any. Else it stays as it is."""
    if (origin := circuit._origin) is None:
        return circuit
    origin.collapsed = origin.collapsed or origin.collapse(origin.source, poll)
    return origin.collapsed if isinstance(origin.collapsed, Circuit) else circuit


def exact_cover(circuit: Circuit, poll: Poll | None = None) -> Cover | None:
    found = collapsed(circuit, poll)
    return None if found._origin else found.cover


def has_dont_cares(circuit: Circuit) -> bool:
    if source := source_of(circuit):
        return any(signal is not None for signal in source.network.dont_cares)
    return circuit.dont_care is not None or circuit.off is not None


def as_it_comes_out(circuit: Circuit) -> Circuit:
    """For its values. Only its cover says what a network's don't-cares come out as."""
    return collapsed(circuit) if has_dont_cares(circuit) else circuit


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
