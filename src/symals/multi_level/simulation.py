"""A netlist's values and losses on a sample, and what they would be if one node were flipped.

Any replacement of a node flips it on some vectors and leaves it on the others. So one simulation
of the flip prices them all. `kernel/netlists/simulation.hpp` does that a chunk at a time, when needed.
"""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple, TypeAlias

from symals.model.bounds import Quantity
from symals.model.builder import BinaryGate
from symals.multi_level.graph import GateGraph
from symals.multi_level.planes import CHUNK, NetSample, Planes
from symals.sets.vector_list import VectorList

Counts: TypeAlias = list[list[int]]
"""By total and plane: a number of vectors."""


class Replacement(NamedTuple):
    """A gate of a wire and of `inner`, which is a gate of two more. An AND with TRUE is no gate."""

    first: int
    is_xor: bool
    is_inverted: bool
    inner: BinaryGate
    is_inner_inverted: bool


def value_of(counts: Sequence[int]) -> float:
    found = 0.0
    for count in reversed(counts):
        found = 2 * found + count
    return found


def priced(counts: Counts, prices: Sequence[float]) -> float:
    found = 0.0
    for own, price in zip(counts, prices, strict=True):
        found += price * value_of(own)
    return found


def gate_value(gate: BinaryGate, values: Mapping[int, int], full: int) -> int:
    first, second = (values[wire >> 1] ^ full * (wire & 1) for wire in gate[:2])
    return first ^ second if gate.is_xor else first & second


def chunk_mask(chunk: int) -> int:
    return (1 << CHUNK) - 1 << chunk * CHUNK


class Simulation:
    def __init__(self, sample: NetSample, graph: GateGraph) -> None:
        self._sample, self._graph, self.chunks = sample, graph, sample.chunks
        self._algebra = VectorList(sample.chunks * CHUNK, ()).algebra()
        self.full: int = self._algebra.full
        self.values = dict(enumerate([0, *sample.inputs]))
        self.limit: int | None = None
        """The distance that no vector may exceed."""
        for node in [*graph.order, *graph.outputs]:
            self.evaluate(node)
        self._losses, _ = self._losses_of(self.values)
        self.totals = [[plane.bit_count() for plane in planes] for planes in self._losses]

    def evaluate(self, node: int) -> None:
        self.values[node] = gate_value(self._graph.gates[node], self.values, self.full)

    def flip(self, node: int, fanout: Sequence[int]) -> None:
        """Sets the vectors on which a flip is `dearer`, `cheaper` or `forbidden`."""
        self._node, self._flipped = node, self.values | {node: self.values[node] ^ self.full}
        for reader in fanout:
            self._flipped[reader] = gate_value(self._graph.gates[reader], self._flipped, self.full)
        self._moved = [node, *fanout]
        self._flipped_losses, self.forbidden = self._losses_of(self._flipped)
        dearer, differing = self.forbidden, 0
        for now, then in zip(self._losses, self._flipped_losses, strict=True):
            is_greater = 0
            for before, after in zip(now, then, strict=True):
                is_greater = self._algebra.choose(before ^ after, after, is_greater)
                differing |= before ^ after
            dearer |= is_greater
        self.dearer, self.cheaper = dearer, differing & ~dearer

    def rises(self, flipped: int) -> Counts:
        """What the totals would gain if the node were flipped on these vectors."""
        return [
            [
                (flipped & b).bit_count() - (flipped & a).bit_count()
                for a, b in zip(*pair, strict=True)
            ]
            for pair in zip(self._losses, self._flipped_losses, strict=True)
        ]

    def differences(self, other: Replacement) -> int:
        """The vectors on which a replacement flips the node."""
        first = self.values[other.first >> 1] ^ self.full * (other.first & 1)
        second = (
            gate_value(other.inner, self.values, self.full) ^ self.full * other.is_inner_inverted
        )
        result = first ^ second if other.is_xor else first & second
        return result ^ self.full * other.is_inverted ^ self.values[self._node]

    def commit(self, flipped: int) -> None:
        choose = self._algebra.choose
        for node in self._moved:
            self.values[node] = choose(flipped, self._flipped[node], self.values[node])
        self._losses = [
            [choose(flipped, after, before) for before, after in zip(*pair, strict=True)]
            for pair in zip(self._losses, self._flipped_losses, strict=True)
        ]
        self.totals = [[plane.bit_count() for plane in planes] for planes in self._losses]

    def _losses_of(self, values: Mapping[int, int]) -> tuple[list[Planes], int]:
        """By total; and the vectors that break a limit."""
        sample, algebra = self._sample, self._algebra
        actual = [values[node] for node in self._graph.outputs]
        wrong = [(a ^ o) & c for a, o, c in zip(actual, sample.ones, sample.cares, strict=True)]
        word = [actual[output] for output in sample.word]
        if sample.is_signed:
            word[-1] ^= self.full
        distance, _ = algebra.distance(word, [wrong[output] for output in sample.word])
        forbidden = algebra.union(map(int.__and__, wrong, sample.exact))
        if self.limit is not None:
            forbidden |= algebra.above(distance, self.limit)
        losses = []
        for total, factor in zip(sample.totals, sample.factors, strict=True):
            loss: Planes = distance
            if total.quantity == Quantity.ANY_WRONG:
                loss = [algebra.union(wrong)]
            elif total.quantity == Quantity.WRONG_OUTPUTS:
                loss = [0] * len(wrong).bit_length()
                for plane in wrong:
                    loss = _sum(loss, [plane])
            losses.append(_product(_product(loss, loss) if total.is_squared else loss, factor))
        return losses, forbidden


def _sum(first: Planes, second: Planes) -> Planes:
    """The first has enough planes for it."""
    found, carry = [], 0
    for a, b in zip_longest(first, second, fillvalue=0):
        found.append(a ^ b ^ carry)
        carry = a & b | carry & (a ^ b)
    return found


def _product(first: Planes, second: Planes) -> Planes:
    found: Planes = [0] * (len(first) + len(second))
    for shift, factor in enumerate(second):
        found = _sum(found, [0] * shift + [plane & factor for plane in first])
    return found
