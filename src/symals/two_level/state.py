"""A cover, with what it costs, what it covers and where it is wrong."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.losses import Outcome
from symals.model.cover import Cube
from symals.model.masks import bits
from symals.model.requirements import Constraint
from symals.sets.algebra import VectorSet
from symals.two_level.count import ErrorCount
from symals.two_level.problem import Problem

# An output's sum is built afresh, and not patched, after more changes than this, or in a large
# cover after changes to one such part of the cubes.
_MOST_PATCHES, _PATCHED_PART = 512, 16


class Snapshot(NamedTuple):
    covered: tuple[VectorSet, ...]
    error_count: ErrorCount


class CoverState:
    """Every answer is true of the present cubes.

    Sets are brought up to date when they are asked for, so many changes pay for one count.
    """

    def __init__(self, problem: Problem, cubes: Iterable[Cube]) -> None:
        self.problem, self.space = problem, problem.space
        self.index = self.space.new_cover(problem.outputs)
        """For queries. Cubes change only through `put`."""
        self.literals = self.cost = 0
        self._costs: list[int] = []
        self.cost_of = self._costs.__getitem__
        """What the cube in a slot costs."""
        self._covered = (self.space.empty,) * problem.outputs
        self._count = ErrorCount.none(problem)
        # Cubes, as input and output parts, that came and went since `_covered` was right.
        self._gained: list[tuple[int, int]] = []
        self._lost: list[tuple[int, int]] = []
        self._uncounted = (1 << problem.outputs) - 1
        for slot, cube in enumerate(cubes):
            self.put(slot, cube.inputs, cube.outputs)

    @property
    def covered(self) -> tuple[VectorSet, ...]:
        """For each output, the vectors of its cubes."""
        if self._gained or self._lost:
            self._catch_up()
        return self._covered

    @property
    def count(self) -> ErrorCount:
        if self._uncounted:
            self._count = self._count.updated(self.problem, self.covered, self._uncounted)
            self._uncounted = 0
        return self._count

    @property
    def eics(self) -> VectorSet:
        return self.count.eics

    @property
    def eic_weight(self) -> int:
        return self.count.weight

    @property
    def slack(self) -> int:
        """The weight of EICs that may yet be added."""
        return self.problem.allowed_weight - self.eic_weight

    @property
    def is_within_budget(self) -> bool:
        model = self.problem.magnitudes
        return self.slack >= 0 and (model is None or model.holds(self.outcome(model)))

    def outcome(self, model: ErrorModel) -> Outcome:
        return model.with_distances(self.covered, self.count.wrong)

    def total(self, total: Constraint) -> Fraction | int:
        """The weighted sum of a bound's loss."""
        model = self.problem.magnitudes
        return self.eic_weight if model is None else model.total(total.metric, self.outcome(model))

    def cube(self, slot: int) -> Cube:
        return Cube(self.index.inputs[slot], self.index.outputs[slot])

    def cubes(self) -> list[Cube]:
        return list(map(self.cube, self.index.slots()))

    def put(self, slot: int, inputs: int, outputs: int) -> tuple[int, int]:
        """Make this the cube in `slot`, and return the one before. No outputs means no cube."""
        index, costs, old_inputs, old_outputs = self.index, self._costs, 0, 0
        if slot < len(costs):
            old_inputs, old_outputs = index.inputs[slot], index.outputs[slot]
        else:
            costs += [0] * (slot + 1 - len(costs))
        index.put(slot, inputs, outputs)
        cost = self.problem.cost(inputs, outputs)
        self.cost += cost - costs[slot]
        costs[slot] = cost
        if outputs:
            self.literals += inputs.bit_count() + outputs.bit_count()
        if old_outputs:
            self.literals -= old_inputs.bit_count() + old_outputs.bit_count()
        if gaining := outputs if old_inputs & ~inputs else outputs & ~old_outputs:
            self._gained.append((inputs, gaining))
        if losing := old_outputs if inputs & ~old_inputs else old_outputs & ~outputs:
            self._lost.append((old_inputs, losing))
        self._uncounted |= gaining | losing
        return old_inputs, old_outputs

    def snapshot(self) -> Snapshot:
        return Snapshot(self.covered, self.count)

    def restore(self, snapshot: Snapshot) -> None:
        """A short cut for when the cubes are again those of the snapshot."""
        self._covered, self._count = snapshot
        self._gained, self._lost, self._uncounted = [], [], 0

    def _catch_up(self) -> None:
        space, index, covered = self.space, self.index, list(self._covered)
        most = min(len(index) // 2, max(_MOST_PATCHES, len(index) // _PATCHED_PART))
        if len(self._gained) + len(self._lost) > most:
            for output in bits(self._uncounted):
                covered[output] = space.complement(index.uncovered(0, output))
                space.poll()
        else:
            for inputs, outputs in self._gained:
                vectors = space.cube(inputs)
                for output in bits(outputs):
                    covered[output] |= vectors
            for inputs, outputs in self._lost:
                for output in bits(outputs):
                    covered[output] = space.minus(covered[output], index.uncovered(inputs, output))
        self._covered, self._gained, self._lost = tuple(covered), [], []
