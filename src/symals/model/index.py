"""Cubes in numbered slots, indexed by literal. `kernel/sets/index.hpp` answers the same queries."""

from symals.model.masks import bits, ones


class CubeIndex:
    """A slot whose output part is 0 is vacant. Queries list slots in rising order.

    Where a query takes `outputs`, it keeps the cubes that drive one of them; 0 stands for all.
    """

    def __init__(self, inputs: int, outputs: int) -> None:
        self.inputs: list[int] = []
        self.outputs: list[int] = []
        # Masks of slots, so that a query is one integer operation for each literal.
        self._by_literal = [0] * (2 * inputs)
        self._by_output = [0] * outputs
        self._live = 0

    def __len__(self) -> int:
        return self._live.bit_count()

    def put(self, slot: int, inputs: int, outputs: int) -> None:
        while slot >= len(self.inputs):
            self.inputs.append(0)
            self.outputs.append(0)
        bit = 1 << slot
        for literal in bits(inputs ^ self.inputs[slot]):
            self._by_literal[literal] ^= bit
        for output in bits(outputs ^ self.outputs[slot]):
            self._by_output[output] ^= bit
        if bool(outputs) != bool(self.outputs[slot]):
            self._live ^= bit
        self.inputs[slot], self.outputs[slot] = inputs, outputs

    def vacancy(self) -> int:
        """The lowest vacant slot."""
        return (~self._live & self._live + 1).bit_length() - 1

    def slots(self) -> list[int]:
        return [slot for slot, outputs in enumerate(self.outputs) if outputs]

    def meeting(self, inputs: int, outputs: int = 0) -> list[int]:
        """The cubes that share a vector with `inputs`."""
        apart = 0
        for literal in bits(inputs):
            apart |= self._by_literal[literal ^ 1]
        return _listed(self._driving(outputs) & ~apart)

    def near(self, inputs: int, outputs: int = 0) -> list[int]:
        """The cubes that conflict with `inputs` in at most one input."""
        return _listed(self._near(inputs, outputs))

    def inside(self, inputs: int) -> list[int]:
        """The cubes whose vectors all lie in `inputs`."""
        found = self._live
        for literal in bits(inputs):
            found &= self._by_literal[literal]
        return _listed(found)

    def contained(self, inputs: int, outputs: int) -> list[int]:
        """The cubes inside `inputs` that drive only `outputs`."""
        return [slot for slot in self.inside(inputs) if not self.outputs[slot] & ~outputs]

    def almost_contained(self, inputs: int, outputs: int) -> list[int]:
        """The cubes that drive only `outputs`, and lack at most one literal of `inputs`."""
        every = nearly = self._live
        for literal in bits(inputs):
            nearly = nearly & self._by_literal[literal] | every
            every &= self._by_literal[literal]
        return [slot for slot in _listed(nearly) if not self.outputs[slot] & ~outputs]

    def nearest(self, inputs: int, outputs: int, within: int, most: int) -> list[int]:
        """Cubes inside `within` that this one does not contain, by how little it would take.

        Of equals, the later slot comes first.
        """
        ranked = []
        for slot in self.inside(within):
            lost, gained = inputs & ~self.inputs[slot], self.outputs[slot] & ~outputs
            if lost or gained:
                ranked.append((lost.bit_count() + gained.bit_count(), -slot))
        return [-slot for _, slot in sorted(ranked)[:most]]

    def almost_inside(self, inputs: int, lacking: int, most: int) -> list[int]:
        """Cubes that lack at most `lacking` literals of `inputs`, those that lack fewest first."""
        within = [self._live] * (lacking + 1)
        for literal in bits(inputs):
            have = self._by_literal[literal]
            for allowed in range(lacking, 0, -1):
                within[allowed] = within[allowed] & have | within[allowed - 1]
            within[0] &= have
        found = _listed(within[lacking])
        return sorted(found, key=lambda slot: (inputs & ~self.inputs[slot]).bit_count())[:most]

    def opponents(self, inputs: int, outputs: int) -> dict[int, int]:
        """For each literal of `inputs`, how many cubes it alone keeps away."""
        near = self._near(inputs, outputs)
        return {k: (self._by_literal[k ^ 1] & near).bit_count() for k in bits(inputs)}

    def driven(self, inputs: int) -> int:
        """The outputs of the cubes that meet `inputs`."""
        found = 0
        for slot in self.meeting(inputs):
            found |= self.outputs[slot]
        return found

    def _driving(self, outputs: int) -> int:
        found = 0 if outputs else self._live
        for output in bits(outputs):
            found |= self._by_output[output]
        return found

    def _near(self, inputs: int, outputs: int) -> int:
        once = twice = 0
        for literal in bits(inputs):
            opposed = self._by_literal[literal ^ 1]
            twice |= once & opposed
            once |= opposed
        return self._driving(outputs) & ~twice


def _listed(slots: int) -> list[int]:
    return ones(slots)[::-1]
