"""Cubes in numbered slots, indexed by literal."""

from collections.abc import Iterable
from itertools import pairwise

from symals.model.cover import Cube
from symals.model.masks import bits


class CubeIndex:
    """Answers each query with a mask of slots, in one integer operation per literal.

    A slot whose output part is 0 is vacant.
    """

    def __init__(self, inputs: int, outputs: int, cubes: Iterable[Cube] = ()) -> None:
        self.inputs: list[int] = []
        self.outputs: list[int] = []
        self.by_literal = [0] * (2 * inputs)
        self.by_output = [0] * outputs
        self.live = 0
        for slot, cube in enumerate(cubes):
            self.put(slot, cube.inputs, cube.outputs)

    def put(self, slot: int, inputs: int, outputs: int) -> None:
        while slot >= len(self.inputs):
            self.inputs.append(0)
            self.outputs.append(0)
        bit = 1 << slot
        by_literal, by_output, before = self.by_literal, self.by_output, self.outputs[slot]
        for literal in bits(inputs ^ self.inputs[slot]):
            by_literal[literal] ^= bit
        for output in bits(outputs ^ before):
            by_output[output] ^= bit
        if not (before and outputs) and before != outputs:
            self.live ^= bit
        self.inputs[slot] = inputs
        self.outputs[slot] = outputs

    def vacancy(self) -> int:
        """The lowest vacant slot."""
        return (~self.live & self.live + 1).bit_length() - 1

    def slots(self) -> list[int]:
        return [slot for slot, outputs in enumerate(self.outputs) if outputs]

    def cube(self, slot: int) -> Cube:
        return Cube(self.inputs[slot], self.outputs[slot])

    def driving(self, outputs: int) -> int:
        """The cubes that drive any of `outputs`."""
        found = 0
        for output in bits(outputs):
            found |= self.by_output[output]
        return found

    def meeting(self, inputs: int) -> int:
        """The cubes that share a vector with `inputs`."""
        apart, by_literal = 0, self.by_literal
        for literal in bits(inputs):
            apart |= by_literal[literal ^ 1]
        return self.live & ~apart

    def near(self, inputs: int) -> int:
        """The cubes that conflict with `inputs` in at most one input."""
        once = twice = 0
        by_literal = self.by_literal
        for literal in bits(inputs):
            opposed = by_literal[literal ^ 1]
            twice |= once & opposed
            once |= opposed
        return self.live & ~twice

    def inside(self, inputs: int) -> int:
        """The cubes whose vectors all lie in `inputs`."""
        found, by_literal = self.live, self.by_literal
        for literal in bits(inputs):
            found &= by_literal[literal]
        return found

    def almost_inside(self, inputs: int, lacking: int) -> list[int]:
        """The cubes that lack none of the literals of `inputs`, one, and so on up to `lacking`."""
        within = [self.live] * (lacking + 1)
        for literal in bits(inputs):
            have = self.by_literal[literal]
            for allowed in range(lacking, 0, -1):
                within[allowed] = within[allowed] & have | within[allowed - 1]
            within[0] &= have
        return [within[0], *(more ^ fewer for fewer, more in pairwise(within))]
