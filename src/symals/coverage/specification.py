"""A circuit as sets, and the errors of a finished cover against it."""

from collections.abc import Iterable

import attrs

from symals.model.circuit import Circuit
from symals.model.cover import Cube
from symals.sets.algebra import Algebra, VectorSet


@attrs.frozen
class Specification:
    """For each output, the vectors on which its sum of products must be 1 and must be 0."""

    space: Algebra
    on: tuple[VectorSet, ...]
    off: tuple[VectorSet, ...]

    @classmethod
    def of(cls, space: Algebra, circuit: Circuit) -> "Specification":
        on = space.sums(circuit.cover.cubes, circuit.outputs)
        if circuit.off is None:
            off = list(map(space.complement, on))
        else:
            off = space.sums(circuit.off.cubes, circuit.outputs)
        if circuit.dont_care is not None:
            free = space.sums(circuit.dont_care.cubes, circuit.outputs)
            on, off = list(map(space.minus, on, free)), list(map(space.minus, off, free))
        return cls(space, tuple(on), tuple(off))

    def wrong(self, output: int, covered: VectorSet) -> VectorSet:
        """Where `output` is wrong if it is 1 exactly on `covered`."""
        return self.space.choose(covered, self.off[output], self.on[output])

    def wrong_sets(self, cubes: Iterable[Cube]) -> list[VectorSet]:
        """Where each output of a cover is wrong, from its cubes alone."""
        sums = self.space.sums(cubes, len(self.on))
        return [self.wrong(output, covered) for output, covered in enumerate(sums)]
