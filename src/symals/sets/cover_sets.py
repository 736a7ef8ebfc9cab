"""What the cubes of an index cover alone. `kernel/sets/cover_sets.hpp` answers the same queries."""

from collections.abc import Callable, Iterable
from typing import Protocol

from symals.model.index import CubeIndex
from symals.model.masks import bits
from symals.sets.algebra import VectorSet

_REMEMBERED_CUBES = 4096


class Sets(Protocol):
    """What these queries need of a `Space`."""

    inputs: int
    empty: VectorSet
    cube: Callable[[int], VectorSet]

    def minus(self, vectors: VectorSet, others: VectorSet) -> VectorSet: ...

    def union(self, sets: Iterable[VectorSet]) -> VectorSet: ...

    def meets(self, part: int, first: VectorSet, second: VectorSet) -> bool: ...

    def supercube(self, vectors: VectorSet, known: int = 0) -> int: ...


class CoverSets(CubeIndex):
    """The paper's map from a cube to the vectors that only it covers, worked out on demand.

    In each query, `on` has the vectors on which each output must be 1, and of these only the
    ones in `strict` count.
    """

    def __init__(self, space: Sets, outputs: int) -> None:
        super().__init__(space.inputs, outputs)
        self._space = space
        self._known: dict[int, dict[int, VectorSet]] = {}

    def put(self, slot: int, inputs: int, outputs: int) -> None:
        self._touch(slot)
        super().put(slot, inputs, outputs)
        self._touch(slot)

    def uncovered(self, part: int, output: int) -> VectorSet:
        """The vectors of an input part in no cube of `output`."""
        return self._without(part, self.meeting(part, 1 << output))

    def unique(self, slot: int, outputs: int, on: tuple[VectorSet, ...]) -> VectorSet:
        """The ON vectors that only this cube covers, on any of `outputs`."""
        found = self._space.empty
        for output in bits(outputs):
            found |= self._alone(slot, output) & on[output]
        return found

    def needed(self, slot: int, outputs: int, on: tuple[VectorSet, ...], strict: VectorSet) -> int:
        """Those of `outputs` on which the cube covers a vector alone."""
        return sum(1 << j for j in bits(outputs) if not self.is_redundant(slot, 1 << j, on, strict))

    def is_redundant(
        self, slot: int, outputs: int, on: tuple[VectorSet, ...], strict: VectorSet
    ) -> bool:
        """Whether none of `outputs` is needed."""
        meets = self._space.meets
        return not any(meets(0, self._alone(slot, j) & on[j], strict) for j in bits(outputs))

    def core(self, slot: int, on: tuple[VectorSet, ...], strict: VectorSet) -> tuple[int, int]:
        """The supercube of what only this cube covers, and the outputs on which it is needed."""
        inputs, outputs = self.inputs[slot], self.needed(slot, self.outputs[slot], on, strict)
        if outputs:
            inputs = self._space.supercube(self.unique(slot, outputs, on) & strict, inputs)
        return inputs, outputs

    def _alone(self, slot: int, output: int) -> VectorSet:
        found = self._known.get(slot, {}).get(output)
        if found is None:
            others = [k for k in self.meeting(self.inputs[slot], 1 << output) if k != slot]
            found = self._without(self.inputs[slot], others)
            if len(self._known) >= _REMEMBERED_CUBES:
                self._known.clear()
            if self.outputs[slot] >> output & 1:
                self._known.setdefault(slot, {})[output] = found
        return found

    def _without(self, part: int, slots: list[int]) -> VectorSet:
        space = self._space
        # Only what lies beyond the part matters of each cube, and many are alike in that.
        beyond = sorted({self.inputs[slot] & ~part for slot in slots})
        return space.minus(space.cube(part), space.union(map(space.cube, beyond)))

    def _touch(self, slot: int) -> None:
        if self._known and slot < len(self.outputs) and self.outputs[slot]:
            for other in self.meeting(self.inputs[slot], self.outputs[slot]):
                self._known.pop(other, None)
