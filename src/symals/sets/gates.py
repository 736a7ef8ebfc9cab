"""Sets of vectors as the wires of gates.

Nothing can be asked of them, but gates can be simulated.
"""

from collections.abc import Sequence

from symals.model.builder import FALSE, Builder
from symals.sets.algebra import Algebra

_CACHED_CUBES = 1 << 16


class Signal:
    """Two that are not equal may yet be the same set."""

    __slots__ = ("_builder", "wire")

    def __init__(self, builder: Builder, wire: int) -> None:
        self._builder, self.wire = builder, wire

    def __and__(self, other: "Signal") -> "Signal":
        return Signal(self._builder, self._builder.and_(self.wire, other.wire))

    def __or__(self, other: "Signal") -> "Signal":
        return Signal(self._builder, self._builder.or_(self.wire, other.wire))

    def __invert__(self) -> "Signal":
        return Signal(self._builder, self.wire ^ 1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Signal) and self.wire == other.wire

    def __hash__(self) -> int:
        return self.wire


class GateAlgebra(Algebra):
    def __init__(self, builder: Builder, inputs: Sequence[int]) -> None:
        """`inputs` has the wire of each."""
        self.builder = builder
        variables = list(map(self.signal, inputs))
        super().__init__(self.signal(FALSE), Signal.__invert__, variables, _CACHED_CUBES)

    def signal(self, wire: int) -> Signal:
        return Signal(self.builder, wire)

    def differ(self, first: Signal, second: Signal) -> Signal:
        return self.signal(self.builder.xor(first.wire, second.wire))

    def choose(self, where: Signal, inside: Signal, outside: Signal) -> Signal:
        return self.signal(self.builder.choose(where.wire, outside.wire, inside.wire))
