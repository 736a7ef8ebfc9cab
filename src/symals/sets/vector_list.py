"""A list of input vectors, held as one integer for each input: bit k is of the k-th vector."""

import struct
from collections.abc import Sequence
from fractions import Fraction
from random import Random

import attrs

from symals.model import masks
from symals.sets.algebra import Algebra

_CACHED_BITS = 1 << 29
_AS_BYTES = bytes.maketrans(b"01", b"\0\1")
_WORD_BITS = 64
# The chance of an input's value is drawn to this many bits.
_CHANCE_BITS = 64


@attrs.frozen
class VectorList:
    size: int
    columns: tuple[int, ...]
    is_table: bool = False
    """Whether it has all vectors, and input i of the k-th is bit i of k."""

    @classmethod
    def of(cls, inputs: int, minterms: Sequence[int]) -> "VectorList":
        rows = "".join(masks.format_inputs(minterm, inputs) for minterm in reversed(minterms))
        return cls(len(minterms), tuple(int(rows[i::inputs] or "0", 2) for i in range(inputs)))

    @classmethod
    def of_rows(cls, inputs: int, rows: Sequence[int]) -> "VectorList":
        """Bit i of a row is input i."""
        return cls(len(rows), (*planes_of(rows), *[0] * inputs)[:inputs])

    @classmethod
    def table(cls, inputs: int) -> "VectorList":
        columns: list[int] = []
        for width in (1 << i for i in range(inputs)):
            columns = [column | column << width for column in columns]
            columns.append((1 << width) - 1 << width)
        return cls(1 << inputs, tuple(columns), is_table=True)

    @property
    def full(self) -> int:
        return (1 << self.size) - 1

    def row(self, position: int) -> int:
        return sum((column >> position & 1) << i for i, column in enumerate(self.columns))

    def some(self, among: int, most: int, rng: Random) -> "VectorList":
        """A few of the vectors in a mask."""
        positions = masks.rising(among)
        rows = map(self.row, rng.sample(positions, min(most, len(positions))))
        return VectorList.of_rows(len(self.columns), list(dict.fromkeys(rows)))

    def algebra(self) -> Algebra:
        """Sets of these vectors, as integers."""
        return Algebra(0, self.full.__xor__, self.columns, _CACHED_BITS // (self.size + 1024))

    def __add__(self, other: "VectorList") -> "VectorList":
        columns = (a | b << self.size for a, b in zip(self.columns, other.columns, strict=True))
        return VectorList(self.size + other.size, tuple(columns))

    def numbers(self, planes: Sequence[int]) -> Sequence[int]:
        """For each vector, the number whose bits, lowest first, the planes hold."""
        if len(planes) > _WORD_BITS:
            low, high = self.numbers(planes[:_WORD_BITS]), self.numbers(planes[_WORD_BITS:])
            return [a | b << _WORD_BITS for a, b in zip(low, high, strict=True)]
        words = bytearray(8 * self.size)
        for start in range(0, len(planes), 8):
            eight = sum(
                int.from_bytes(f"{plane:0{self.size}b}".encode().translate(_AS_BYTES)) << k
                for k, plane in enumerate(planes[start : start + 8])
            )
            words[start // 8 :: 8] = eight.to_bytes(self.size, "little")
        return struct.unpack(f"<{self.size}Q", words)


def planes_of(numbers: Sequence[int]) -> list[int]:
    """The inverse of `VectorList.numbers`."""
    width = max(numbers, default=0).bit_length()
    rows = "".join(map(f"{{:0{width}b}}".format, reversed(numbers)))
    return [int(rows[k::width], 2) for k in reversed(range(width))]


def random_vectors(chances: Sequence[Fraction], size: int, rng: Random) -> VectorList:
    """`chances` has that of each input being 1."""
    columns = []
    for chance in chances:
        numerator = round(chance * (1 << _CHANCE_BITS))
        column = (1 << size) - 1 if numerator >> _CHANCE_BITS else 0
        # From the lowest bit of the chance up, each halves it, or halves what it lacks of 1.
        for position in range(
            (numerator & -numerator).bit_length() - 1, _CHANCE_BITS if numerator else -1
        ):
            coins = rng.getrandbits(size)
            column = column | coins if numerator >> position & 1 else column & coins
        columns.append(column)
    return VectorList(size, tuple(columns))
