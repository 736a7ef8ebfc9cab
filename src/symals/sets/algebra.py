"""Sets of input vectors, and the Boolean operations on them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

from symals.model.cover import Cube
from symals.model.masks import bits

VectorSet: TypeAlias = Any
"""An immutable, hashable set of input vectors with `&`, `|` and `==`.

Test emptiness with `== space.empty`, since an empty BDD is truthy, and negate with
`space.complement`, since `~` makes a truth table negative.
"""

Word: TypeAlias = Sequence[VectorSet]
"""A whole number for each vector: the sets where each of its bits is 1, lowest first."""


class _CubeSets(dict[int, VectorSet]):
    """Input part to set. A part is the product of its two halves, which other parts share."""

    def __init__(self, full: VectorSet, literals: Sequence[VectorSet], capacity: int) -> None:
        self._full, self._literals, self._capacity = full, literals, capacity

    def __missing__(self, part: int) -> VectorSet:
        top = part.bit_length() - 1
        if not part & part - 1:
            found = self._literals[top] if part else self._full
        else:
            bottom = (part & -part).bit_length() - 1
            shift = (top ^ bottom).bit_length() - 1
            low = part & (1 << (top >> shift << shift)) - 1
            found = self[low] & self[part ^ low]
        if len(self) >= self._capacity:
            self.clear()
        self[part] = found
        return found


class Algebra:
    """Sets of vectors and the Boolean operations on them."""

    def __init__(
        self,
        empty: VectorSet,
        complement: Callable[[VectorSet], VectorSet],
        variables: Sequence[VectorSet],
        cached_cubes: int,
    ) -> None:
        self.inputs = len(variables)
        self.empty = empty
        self.full = complement(empty)
        self.complement = complement
        self.literals = [phase for v in variables for phase in (complement(v), v)]
        self._cube_sets = _CubeSets(self.full, self.literals, cached_cubes)
        self.cube: Callable[[int], VectorSet] = self._cube_sets.__getitem__
        """The vectors of an input part."""
        self.poll: Callable[[], None] = lambda: None
        """Called between long operations; it may raise to abandon the work."""

    def tidy(self, grown: VectorSet) -> None:
        """Show the backend a set that may have grown, so that it can reorder or collect."""
        self.poll()

    def minus(self, vectors: VectorSet, others: VectorSet) -> VectorSet:
        return vectors & self.complement(others)

    def differ(self, first: VectorSet, second: VectorSet) -> VectorSet:
        return self.minus(first, second) | self.minus(second, first)

    def choose(self, where: VectorSet, inside: VectorSet, outside: VectorSet) -> VectorSet:
        """`inside` within `where`, and `outside` elsewhere."""
        return where & inside | self.minus(outside, where)

    def distance(self, actual: Word, differing: Word) -> tuple[list[VectorSet], VectorSet]:
        """How far a word is from itself with `differing` bits flipped, and where it is less."""
        not_smaller = self.full
        for value, differs in zip(actual, differing, strict=True):
            not_smaller = self.choose(differs, value, not_smaller)
        distance, borrow = [], self.empty
        for value, differs in zip(actual, differing, strict=True):
            distance.append(self.differ(differs, borrow))
            # Where the words differ, the smaller one's bit is the borrow.
            borrow = self.choose(differs, self.differ(value, not_smaller), borrow)
        return distance, self.complement(not_smaller)

    def counted(self, sets: Iterable[VectorSet], start: Word = ()) -> list[VectorSet]:
        """How many of the sets hold each vector, added to `start`."""
        count = list(start)
        for carry in sets:
            for position, bit in enumerate(count):
                count[position], carry = self.differ(bit, carry), bit & carry
                self.tidy(count[position])
            if carry != self.empty:
                count.append(carry)
        return count

    def above(self, word: Word, limit: int) -> VectorSet:
        """Where the word's value is more than `limit`."""
        found = self.empty
        if not limit >> len(word):
            for position, bit in enumerate(word):
                found = found & bit if limit >> position & 1 else found | bit
        return found

    def largest(self, word: Word) -> int:
        """The word's greatest value on any vector."""
        largest, reaching = 0, self.full
        for position, bit in reversed(list(enumerate(word))):
            if (higher := reaching & bit) != self.empty:
                largest, reaching = largest | 1 << position, higher
        return largest

    def join(self, first: VectorSet, second: VectorSet) -> VectorSet:
        """The union of two sets that may both be large."""
        return first | second

    def union(self, sets: Iterable[VectorSet]) -> VectorSet:
        """Joins neighbours pairwise, which keeps the operands of most steps small."""
        level = list(sets) or [self.empty]
        while len(level) > 1:
            joined = []
            for k in range(1, len(level), 2):
                joined.append(self.join(level[k - 1], level[k]))
                self.tidy(joined[-1])
            level = joined + level[2 * len(joined) :]
        return level[0]

    def sums(self, cubes: Iterable[Cube], outputs: int) -> list[VectorSet]:
        """For each output, the vectors of the cubes that drive it."""
        parts: list[list[int]] = [[] for _ in range(outputs)]
        for cube in cubes:
            for output in bits(cube.outputs):
                parts[output].append(cube.inputs)
        return [self._sum(sorted(column)) for column in parts]

    def _sum(self, parts: list[int]) -> VectorSet:
        return self.union(map(self.cube, parts))
