"""A specification whose exact cover is too large to list."""

from typing import NoReturn

import attrs

from symals.errors import ResourceError
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.network import Network


@attrs.frozen
class Logic:
    ports: Cover
    """Has the names, and no cubes."""
    network: Network
    order: tuple[int, ...]
    """A variable order that suits the network."""
    max_cubes: int
    """The most that a cover of it may have."""
    refusal: str = attrs.field(eq=False)
    """What to say where the exact cover is asked for."""


class NetworkCircuit(Circuit):
    """A circuit that has only its network. Asking for any of its planes is a `ResourceError`."""

    __slots__ = ("logic",)
    logic: Logic

    def __init__(self, logic: Logic) -> None:
        object.__setattr__(self, "logic", logic)

    def _refuse(self) -> NoReturn:
        raise ResourceError(self.logic.refusal)

    cover = dont_care = off = property(_refuse)

    def __reduce__(self) -> tuple[type["NetworkCircuit"], tuple[Logic]]:
        return NetworkCircuit, (self.logic,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NetworkCircuit) and self.logic == other.logic

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.logic)

    @property
    def ports(self) -> Cover:
        return self.logic.ports

    def __repr__(self) -> str:
        size = f"{self.inputs} inputs, {self.outputs} outputs"
        return f"<Circuit: {size}, more than {self.logic.max_cubes:,} cubes>"


def exact_cover(circuit: Circuit) -> Cover | None:
    return None if isinstance(circuit, NetworkCircuit) else circuit.cover
