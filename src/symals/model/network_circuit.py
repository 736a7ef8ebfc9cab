"""A circuit that came as a network, and has a cover only once that is asked for."""

from collections.abc import Callable
from typing import Any, NamedTuple

from symals.errors import ResourceError
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.datapath import Datapath
from symals.model.network import Network

Poll = Callable[[], None]
"""Is called now and then during long work, and may raise to end it."""


class Source(NamedTuple):
    """A network with the names of its ports, as a reader returns it."""

    ports: Cover
    """Has the names, and no cubes."""
    network: Network
    order: tuple[int, ...] | None = None
    """The inputs from the most telling on, if that is known."""
    is_netlist: bool = True
    """False for a table, whose network is none of the user's making."""
    datapath: Datapath | None = None
    """The same logic with its arithmetic in words, if the source has any."""


class Collapser(NamedTuple):
    """How a source becomes covers."""

    collapse: Callable[[Source, Poll | None], Circuit | str]
    """Gives the circuit as covers, or what to say if it has none."""
    max_cubes: int
    is_from_file: bool


class NetworkCircuit(Circuit):
    """Asking for any of its planes collapses it, which may be a `ResourceError`."""

    __slots__ = ("_collapsed", "collapser", "source")
    source: Source
    collapser: Collapser
    _collapsed: Circuit | str | None

    def __new__(cls, *planes: Any, **named: Any) -> Any:
        """`attrs.evolve` comes here with planes, which make an ordinary circuit."""
        return Circuit(*planes, **named)

    def collapsed(self, poll: Poll | None = None) -> Circuit | str:
        found = self._collapsed or self.collapser.collapse(self.source, poll)
        object.__setattr__(self, "_collapsed", found)
        return found

    def _planes(self) -> Circuit:
        if isinstance(found := self.collapsed(), str):
            raise ResourceError(found)
        return found

    cover = property(lambda self: self._planes().cover)
    dont_care = property(lambda self: self._planes().dont_care)
    off = property(lambda self: self._planes().off)

    def __reduce__(self) -> tuple[Callable[..., Circuit], tuple[object, ...]]:
        return network_circuit, (self.source, self.collapser, self._collapsed)

    def _identity(self) -> tuple[object, ...]:
        return self.ports, self.source.network, self.source.order, self.collapser.max_cubes

    def __eq__(self, other: object) -> bool:
        if isinstance(other, NetworkCircuit) and self._identity() == other._identity():
            return True
        if not isinstance(other, Circuit) or None in (exact_cover(self), exact_cover(other)):
            return False
        return collapsed(self) == collapsed(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._identity() if exact_cover(self) is None else collapsed(self))

    @property
    def ports(self) -> Cover:
        return self.source.ports

    def __repr__(self) -> str:
        if exact_cover(self) is not None:
            return repr(collapsed(self))
        size = f"{self.inputs} inputs, {self.outputs} outputs"
        return f"<Circuit: {size}, more than {self.collapser.max_cubes:,} cubes>"


def network_circuit(
    source: Source, collapser: Collapser, known: Circuit | str | None = None
) -> NetworkCircuit:
    circuit = object.__new__(NetworkCircuit)
    for name, value in ("source", source), ("collapser", collapser), ("_collapsed", known):
        object.__setattr__(circuit, name, value)
    return circuit


def collapsed(circuit: Circuit, poll: Poll | None = None) -> Circuit:
    """As covers, if it has any. Else it stays a `NetworkCircuit`."""
    found = circuit.collapsed(poll) if isinstance(circuit, NetworkCircuit) else circuit
    return circuit if isinstance(found, str) else found


def exact_cover(circuit: Circuit, poll: Poll | None = None) -> Cover | None:
    found = collapsed(circuit, poll)
    return None if isinstance(found, NetworkCircuit) else found.cover
