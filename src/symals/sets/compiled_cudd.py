"""BDDs in a `dd.cudd` manager, walked by the kernel."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from symals import kernel
from symals.sets import cudd_link
from symals.sets.algebra import VectorSet
from symals.sets.compiled import LONGEST_RUN, CompiledSpace
from symals.sets.cudd import CuddSpace
from symals.sets.measure import Measure, scale

# The kernel multiplies by one word at a time. Finer probabilities are weighed in Python.
_LARGEST_DENOMINATOR = 1 << 62
# A sum is built in at least this many steps, so that there is a chance to reorder.
_LEAST_RUNS = 128


class CompiledCuddSpace(CompiledSpace, CuddSpace):
    def __init__(self, order: Sequence[int], memory_limit: int) -> None:
        super().__init__(order, memory_limit)
        self._bind()
        self._made_when_sized = 0

    def _primitives(self, order: Sequence[int]) -> tuple[VectorSet, list[VectorSet]]:
        link = cudd_link.functions(), cudd_link.manager_address(self.manager)
        self.native = kernel.load().BddSpace(self.manager, *link, order, self._memory_limit)
        return self.native.empty(), [self.native.cube(2 << 2 * i) for i in range(len(order))]

    def measure(self, probabilities: Sequence[Fraction]) -> Measure:
        if any(p.denominator > _LARGEST_DENOMINATOR for p in probabilities):
            return super().measure(probabilities)
        odds = [(p.denominator - p.numerator, p.numerator) for p in probabilities]
        return self._native_measure(odds, scale(probabilities))

    def nodes(self, sets: Iterable[VectorSet]) -> int:
        return int(self.native.nodes(sets))

    def release(self) -> None:
        super().release()
        self.native.collect()

    def _run_length(self, cubes: int) -> int:
        return min(cubes // _LEAST_RUNS + 1, LONGEST_RUN)

    def _size(self, grown: VectorSet) -> int:
        """0 while too few nodes have been made for a set to have grown much."""
        made = self.native.made()
        if made - self._made_when_sized < self._sift_above:
            return 0
        self._made_when_sized = made
        return self.nodes([grown])

    def _reorder(self) -> None:
        self.native.sift()
