"""A module's logic with its arithmetic still in words, as its source has it."""

from collections.abc import Sequence
from typing import NamedTuple

from symals.model.builder import FALSE, Builder


class Operation(NamedTuple):
    """Its operands and its result have one width, and are the lowest bit first."""

    kind: str
    """One of "add", "subtract" and "multiply"."""
    first: tuple[int, ...]
    second: tuple[int, ...]
    node: int
    """That of the result's lowest bit. The others follow."""

    @property
    def nodes(self) -> range:
        return range(self.node, self.node + len(self.first))


class Datapath(NamedTuple):
    """Wires are numbered as in a netlist.

    The gate of a node that an operation gives means nothing.
    """

    inputs: int
    gates: tuple[tuple[int, int, bool], ...]
    operations: tuple[Operation, ...]
    ends: tuple[int, ...]


class DatapathBuilder(Builder):
    def __init__(self, inputs: int) -> None:
        super().__init__(inputs)
        self._operations: dict[tuple[object, ...], Operation] = {}

    def operate(self, kind: str, first: Sequence[int], second: Sequence[int]) -> list[int]:
        key = kind, tuple(first), tuple(second)
        if key not in self._operations:
            self._operations[key] = Operation(*key, len(self._levels))
            self.gates += [(FALSE, FALSE, False)] * len(first)
            self._levels += [1 + max(map(self.level, [*first, *second]))] * len(first)
        return [2 * node for node in self._operations[key].nodes]

    def datapath(self, ends: Sequence[int]) -> Datapath:
        operations = tuple(self._operations.values())
        return Datapath(len(self.inputs), tuple(self.gates), operations, tuple(ends))
