"""The inputs and outputs that a walk may change, and a sample's vectors as it sees them."""

from collections.abc import Iterable, Sequence

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.sample import expectations
from symals.model.cover import Cube, merged_cubes
from symals.model.masks import bits, rising
from symals.sets.vector_list import VectorList
from symals.two_level.distance_search.walk import WIDTH, PackedCube


class Window:
    """Of a cover with more than `WIDTH` inputs or outputs, some cubes have to stay as they are."""

    def __init__(
        self, model: ErrorModel, cubes: Sequence[Cube], readable: int, frozen: int
    ) -> None:
        """`readable` has the literals that a new cube may have. `frozen` outputs get none."""
        self.frozen = frozen
        used = [
            literal >> 1
            for cube in sorted(cubes, key=lambda k: k.literals)
            for literal in bits(cube.inputs)
        ]
        self.inputs = list(dict.fromkeys([*used, *(k >> 1 for k in rising(readable))]))[:WIDTH]
        self.outputs = list(dict.fromkeys([*model.word, *range(model.circuit.outputs)]))[:WIDTH]
        self._model = model
        self._input_bits = {position: 1 << k for k, position in enumerate(self.inputs)}
        self._output_bits = {position: 1 << k for k, position in enumerate(self.outputs)}
        self.packed: list[PackedCube] = []
        self.outside: list[Cube] = []
        for cube in cubes:
            is_inside = all(literal >> 1 in self._input_bits for literal in bits(cube.inputs))
            is_inside &= not cube.outputs & frozen
            if is_inside and all(output in self._output_bits for output in bits(cube.outputs)):
                self.packed.append(self._packed(cube))
            else:
                self.outside.append(cube)

    def _packed(self, cube: Cube) -> PackedCube:
        literals = bits(cube.inputs)
        fixed = sum(self._input_bits[literal >> 1] for literal in literals)
        values = sum(self._input_bits[literal >> 1] for literal in literals if literal & 1)
        return fixed, values, self.output_mask(cube.outputs)

    def output_mask(self, outputs: int) -> int:
        return sum(self._output_bits.get(output, 0) for output in bits(outputs))

    def cubes(self, packed: Iterable[PackedCube]) -> list[Cube]:
        """The whole cover."""
        found = [
            Cube(
                sum(1 << 2 * self.inputs[k] + (values >> k & 1) for k in rising(fixed)),
                sum(1 << self.outputs[k] for k in rising(outputs)),
            )
            for fixed, values, outputs in packed
        ]
        return merged_cubes(found + self.outside)

    def rows(
        self, vectors: VectorList, weights: Sequence[float]
    ) -> list[tuple[int, int, int, int, int, float]]:
        model = self._model
        flips = model.inverted ^ model.circuit.ports.inverted
        expected = expectations(model.circuit, model.requirements, vectors, flips)
        covered = vectors.algebra().sums(self.outside, len(expected))
        ones, cares, exact = zip(*(expected[output] for output in self.outputs), strict=True)
        planes = (
            [vectors.columns[position] for position in self.inputs],
            ones,
            cares,
            exact,
            [covered[output] for output in self.outputs],
        )
        return list(zip(*map(vectors.numbers, planes), weights, strict=True))
