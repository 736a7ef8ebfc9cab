"""Which inputs each output reads."""

from collections import defaultdict
from collections.abc import Mapping

from symals.model import masks
from symals.model.circuit import (
    Circuit,
    all_cubes,
    source_of,
)
from symals.model.masks import bits


class Supports:
    def __init__(self, inputs: int, outputs: int, literals_by_outputs: Mapping[int, int]) -> None:
        self._supports, self._readers = [0] * outputs, [0] * inputs
        for driven, literals in literals_by_outputs.items():
            for literal in bits(literals):
                self._readers[literal >> 1] |= driven
            for output in bits(driven):
                self._supports[output] |= masks.both_phases(literals)
        self.inputs_in_use = sum(map(bool, self._readers))
        self.in_use = self.of((1 << outputs) - 1)
        """Both literals of each input that any output reads."""

    @classmethod
    def of_circuit(cls, circuit: Circuit) -> "Supports":
        found: dict[int, int] = defaultdict(int)
        if source := source_of(circuit):
            network = source.network
            supports = network.supports()
            for output, signal in [*enumerate(network.outputs), *enumerate(network.dont_cares)]:
                if signal is not None:
                    found[1 << output] |= sum(1 << 2 * i for i in masks.ones(supports[signal]))
        else:
            for cube in all_cubes(circuit):
                found[cube.outputs] |= cube.inputs
        return cls(circuit.inputs, circuit.outputs, found)

    def of(self, outputs: int) -> int:
        """Both literals of each input that any of `outputs` reads."""
        found = 0
        for output in bits(outputs):
            found |= self._supports[output]
        return found

    def outputs_reading(self, inputs: int) -> int:
        """The outputs whose support lacks at most one input of this part."""
        every = nearly = (1 << len(self._supports)) - 1
        for literal in bits(inputs):
            readers = self._readers[literal >> 1]
            nearly = nearly & readers | every
            every &= readers
        return nearly
