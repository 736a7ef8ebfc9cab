"""A module's logic with its arithmetic still in words, as its source has it."""

from collections.abc import Sequence
from typing import NamedTuple

from symals.model import arithmetic
from symals.model.builder import FALSE, TRUE, Builder, Gates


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
    twins: tuple[tuple[int, int], ...] = ()
    """If it is unrolled in time: the node of each copy of an operation, with that of the first."""

    def owners(self) -> dict[int, Operation]:
        return {node: operation for operation in self.operations for node in operation.nodes}


ARITHMETIC = {
    "add": arithmetic.add,
    "subtract": arithmetic.subtract,
    "multiply": arithmetic.multiply,
}


def in_gates(datapath: Datapath) -> Gates:
    builder, owners = Builder(datapath.inputs), datapath.owners()
    wires = [FALSE, *builder.inputs]

    def built(old: Sequence[int]) -> list[int]:
        return [wires[wire >> 1] ^ wire & 1 for wire in old]

    for node, (*fanins, kind) in enumerate(datapath.gates, datapath.inputs + 1):
        if (own := owners.get(node)) is None:
            first, second = built(fanins)
            wires.append(builder.join(first, second, kind))
        elif own.node == node:
            wires += ARITHMETIC[own.kind](builder, built(own.first), built(own.second))
    return builder.needed(built(datapath.ends))


class DatapathBuilder(Builder):
    def __init__(self, inputs: int) -> None:
        super().__init__(inputs)
        self._operations: dict[tuple[object, ...], Operation] = {}
        self.owners: dict[int, Operation] = {}
        """By the node of each bit of a result."""

    def operate(self, kind: str, first: Sequence[int], second: Sequence[int]) -> list[int]:
        if max([*first, *second]) <= TRUE:
            return ARITHMETIC[kind](self, first, second)
        key = kind, tuple(first), tuple(second)
        if key not in self._operations:
            self._operations[key] = Operation(*key, len(self._levels))
            self.owners |= dict.fromkeys(self._operations[key].nodes, self._operations[key])
            self.gates += [(FALSE, FALSE, False)] * len(first)
            self._levels += [1 + max(map(self.level, [*first, *second]))] * len(first)
        return [2 * node for node in self._operations[key].nodes]

    def choose(self, select: int, low: int, high: int) -> int:
        """To add or to subtract is one sum, whose second operand is inverted where need be."""
        if select & 1 and select > TRUE and high >> 1 in self.owners:
            select, low, high = select ^ 1, high, low
        for where, negative, other in (select, high, low), (select ^ 1, low, high):
            if select > TRUE and (found := self._signed_sum(where, negative, other)) is not None:
                return found
        return super().choose(select, low, high)

    def _signed_sum(self, where: int, negative: int, other: int) -> int | None:
        minus, plus = self.owners.get(negative >> 1), self.owners.get(other >> 1)
        if minus is None or minus.kind != "subtract" or (negative | other) & 1:
            return None
        position, zero = (negative >> 1) - minus.node, (FALSE,) * len(minus.first)
        is_aligned = plus is not None and plus.node + position == other >> 1
        if plus and is_aligned and plus[:3] in (("add", *minus[1:3]), ("add", *minus[2:0:-1])):
            base, operand = minus.first, minus.second
        elif plus and is_aligned and plus[:3] == ("subtract", minus.second, minus.first):
            base, operand = zero, self._with_sign(where, plus)
        elif minus.first == zero and minus.second[position] == other:
            base, operand = zero, minus.second
        else:
            return None
        total = [self.xor(bit, where) for bit in operand]
        total = total if base == zero else self.operate("add", base, total)
        return self.operate("add", total, [where, *zero[1:]])[position]

    def _with_sign(self, sign: int, difference: Operation) -> tuple[int, ...]:
        """Its bits; from the comparison that has this sign, if that is the same subtraction."""
        wider, width = self.owners.get(sign >> 1), len(difference.nodes)
        if wider and wider.kind == "subtract":
            operands = wider.first[:width], wider.second[:width]
            difference = wider if operands == (difference.first, difference.second) else difference
        return tuple(2 * node for node in difference.nodes[:width])

    def datapath(self, ends: Sequence[int]) -> Datapath:
        operations = tuple(self._operations.values())
        return Datapath(len(self.inputs), tuple(self.gates), operations, tuple(ends))
