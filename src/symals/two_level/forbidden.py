"""Errors that no budget allows: those on protected inputs and on exact outputs.

They take one extra input, which no cube mentions. Where it is 0, every output cares as the circuit
says. Where it is 1, an output cares only about the vectors it may never get wrong, and any error
there weighs more than every budget. So a paid error frees a vector on the approximate outputs
alone, and the algorithms need no special case.
"""

from symals.sets.algebra import VectorSet
from symals.sets.measure import Measure
from symals.sets.space import Space


class Forbidding(Measure):
    """Any vector where the extra input is 1 makes a set weigh `prohibitive`."""

    def __init__(self, space: Space, measure: Measure, prohibitive: int) -> None:
        self._meets, self._full = space.meets, space.full
        self._strict_half = 2 << 2 * (space.inputs - 1)
        self._measure, self._prohibitive = measure, prohibitive

    def of(self, vectors: VectorSet) -> int:
        return self.of_product(0, vectors, self._full)

    def of_product(self, part: int, first: VectorSet, second: VectorSet) -> int:
        if self._meets(part | self._strict_half, first, second):
            return self._prohibitive
        return self._measure.of_product(part, first, second)
