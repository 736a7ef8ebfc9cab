"""Fixed gates, ready to be simulated on many vectors. `kernel/netlists/` does the same, faster."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple

from symals import kernel
from symals.model.builder import Gates
from symals.model.masks import rising
from symals.sets.vector_list import VectorList, random_vectors

CHUNK_INPUTS = 10
CHUNK = 1 << CHUNK_INPUTS
"""So many vectors are simulated together."""


class Number(NamedTuple):
    """Some ends in a row, as the bits of a number, the lowest first."""

    bits: int
    is_squared: bool = False


class Sums(NamedTuple):
    """Of one number over some vectors."""

    ones: tuple[int, ...]
    """How often each of its bits is 1."""
    square: int
    """The sum of its squares, if that was asked for."""
    largest: int

    @property
    def total(self) -> int:
        return sum(count << position for position, count in enumerate(self.ones))

    def joined(self, other: "Sums", weight: int = 1) -> "Sums":
        """With the other's vectors, each of which counts `weight` times."""
        ones = tuple(a + weight * b for a, b in zip(self.ones, other.ones, strict=True))
        return Sums(ones, self.square + weight * other.square, max(self.largest, other.largest))


class Tally(NamedTuple):
    sums: list[Sums]
    examples: list[int]
    """Vectors on which the last end is 1. Bit i of each is input i."""


class Program:
    def __init__(self, inputs: int, gates: Gates, order: Sequence[int] = ()) -> None:
        """To count through all vectors, `order` has the input for each bit of the count."""
        self.inputs, self.work, self._gates, self._order = inputs, len(gates.nodes), gates, order
        self.native: Any = None
        if native := kernel.load():
            paces = [len(order)] * inputs if order else []
            for pace, position in enumerate(order[CHUNK_INPUTS:]):
                paces[position] = pace
            self.native = native.Program(inputs, gates.nodes, gates.ends, paces)

    def values(self, vectors: VectorList) -> list[int]:
        """For each end, the vectors on which it is 1."""
        if self.native is not None:
            return list(self.native.values(vectors.columns, vectors.size))
        full, values = vectors.full, [0, *vectors.columns]
        for first, second, is_xor in self._gates.nodes:
            a = values[first >> 1] ^ full * (first & 1)
            b = values[second >> 1] ^ full * (second & 1)
            values.append(a ^ b if is_xor else a & b)
        return [values[wire >> 1] ^ full * (wire & 1) for wire in self._gates.ends]

    def tally_range(
        self, numbers: Sequence[Number], examples: int, first: int, chunks: int
    ) -> Tally:
        """`chunks` is a power of two, and `first` a multiple of it."""
        if self.native is not None:
            return _of_kernel(
                self.native.tally(numbers, examples, self._order, None, first, chunks)
            )
        table = VectorList.table((chunks * CHUNK).bit_length() - 1)
        columns = [0] * self.inputs
        for bit, position in enumerate(self._order):
            is_set = first * CHUNK >> bit & 1
            columns[position] = (
                table.columns[bit] if bit < len(table.columns) else table.full * is_set
            )
        return self.tally_list(numbers, examples, VectorList(table.size, tuple(columns)))

    def tally_random(
        self,
        numbers: Sequence[Number],
        examples: int,
        chances: Sequence[Fraction],
        seed: int,
        chunks: int,
    ) -> Tally:
        if self.native is not None:
            return _of_kernel(self.native.tally(numbers, examples, None, chances, seed, chunks))
        return self.tally_list(
            numbers, examples, random_vectors(chances, chunks * CHUNK, Random(seed))
        )

    def tally_list(self, numbers: Sequence[Number], examples: int, vectors: VectorList) -> Tally:
        values, sums, algebra = iter(self.values(vectors)), [], vectors.algebra()
        for bits, is_squared in numbers:
            planes = [next(values) for _ in range(bits)]
            square = sum(
                (a & b).bit_count() << j + k
                for j, a in enumerate(planes if is_squared else ())
                for k, b in enumerate(planes)
            )
            sums.append(Sums(tuple(map(int.bit_count, planes)), square, algebra.largest(planes)))
        return Tally(sums, [vectors.row(k) for k in rising(next(values))[:examples]])


def _of_kernel(answer: tuple[list[tuple[list[int], list[int], list[bool]]], list[int]]) -> Tally:
    sums = []
    for ones, pairs, largest in answer[0]:
        square = sum(count << 2 * k for k, count in enumerate(ones))
        square += sum(count << k + 1 for k, count in enumerate(pairs))
        sums.append(Sums(tuple(ones), square, sum(bit << k for k, bit in enumerate(largest))))
    return Tally(sums, answer[1])
