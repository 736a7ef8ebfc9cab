"""The interface that every backend gives to the layers above.

The methods here are the definitions of the queries. `compiled.py` puts the kernel in their place.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property

from symals.model.index import CubeIndex
from symals.model.masks import bits, flipped, negatives
from symals.sets.algebra import Algebra, VectorSet
from symals.sets.cover_sets import CoverSets
from symals.sets.measure import Measure
from symals.sets.vector_list import VectorList


class Space(Algebra, ABC):
    """A backend. No answer depends on which it is, or on its variable order."""

    name: str

    @cached_property
    def counting(self) -> Measure:
        """The measure in which each vector weighs 1."""
        return self.measure([Fraction(1, 2)] * self.inputs)

    def count(self, vectors: VectorSet) -> int:
        return self.counting.of(vectors)

    @abstractmethod
    def measure(self, probabilities: Sequence[Fraction]) -> Measure:
        """Gives a set's probability times `scale(probabilities)`, exactly."""

    def supercube(self, vectors: VectorSet, known: int = 0) -> int:
        """The smallest input part around a non-empty set that lies in the part `known`."""
        for literal, holding in enumerate(self.literals):
            if not self.meets(0, vectors, holding):
                known |= 1 << (literal ^ 1)
        return known

    def member(self, vectors: VectorSet, near: int) -> int:
        """The minterm of a non-empty set nearest to the minterm `near`, last input first."""
        for literal in bits(near):
            agreeing = vectors & self.literals[literal]
            if agreeing != self.empty:
                vectors = agreeing
            else:
                near = flipped(near, literal)
        return near

    def minterms(self, vectors: VectorSet) -> Iterator[int]:
        """The members of a set one by one, in an order that no backend affects."""
        while vectors != self.empty:
            minterm = self.member(vectors, negatives(self.inputs))
            yield minterm
            vectors = self.minus(vectors, self.cube(minterm))

    def holds(self, vectors: VectorSet, minterm: int) -> bool:
        """Whether the set has this minterm."""
        return self.meets(minterm, vectors, self.full)

    def values_at(self, sets: Sequence[VectorSet], vectors: VectorList) -> list[int]:
        """For each set, a mask of the vectors that it holds. Inputs that they lack are 0."""
        lacking = negatives(self.inputs) ^ negatives(len(vectors.columns))
        literals = [k for column in vectors.columns for k in (column ^ vectors.full, column)]
        minterms = [minterm | lacking for minterm in vectors.numbers(literals)][::-1]
        return [int("".join("01"[self.holds(k, v)] for v in minterms) or "0", 2) for k in sets]

    def meets(self, part: int, first: VectorSet, second: VectorSet) -> bool:
        """Whether an input part and two sets share a vector. Give the simpler set first."""
        return bool(self.cube(part) & first & second != self.empty)

    def missed(
        self, part: int, chosen: int, firsts: tuple[VectorSet, ...], second: VectorSet
    ) -> int:
        """Those of `firsts`, as a mask within `chosen`, that `meets` would answer False for."""
        return sum(1 << k for k in bits(chosen) if not self.meets(part, firsts[k], second))

    def hull(self, part: int, first: VectorSet, second: VectorSet) -> int:
        """The supercube of what an input part and two sets share, which must be something."""
        return self.supercube(self.cube(part) & first & second, part)

    def blocked(self, part: int, first: VectorSet, second: VectorSet) -> int:
        """The literals that the part cannot lose without gaining a vector of both sets."""
        return sum(1 << k for k in bits(part) if self.meets(flipped(part, k), first, second))

    def prime(self, part: int, order: Sequence[int], first: VectorSet, second: VectorSet) -> int:
        """The part less each literal of `order`, in turn, that is not blocked."""
        for literal in order:
            if part >> literal & 1 and not self.meets(flipped(part, literal), first, second):
                part ^= 1 << literal
        return part

    def new_index(self, outputs: int) -> CubeIndex:
        return CubeIndex(self.inputs, outputs)

    def new_cover(self, outputs: int) -> CoverSets:
        return CoverSets(self, outputs)

    def nodes(self, sets: Iterable[VectorSet]) -> int:
        """The BDD nodes that the sets take together; 0 for truth tables."""
        return 0

    def settle(self, sets: Sequence[VectorSet]) -> None:
        """Show the backend the sets that all later work is on, so that it can order for them."""

    def reorder_up_to(self, nodes: int) -> None:
        """Say that larger BDDs are used only once, so that reordering for them cannot pay."""

    def grant_memory(self, share: float) -> None:
        """From now on, run out of memory at this share of the limit, where the backend can."""

    def interrupt_with(self, check: Callable[[], None] | None) -> None:
        """Have `check` called within long operations, where the backend can. It may raise."""

    def release(self) -> None:
        """Forget everything that can be computed again."""
        self._cube_sets.clear()
