"""The one place that says how much error a set is and what a cube costs."""

from copy import copy
from functools import partial

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.spaces import space_for
from symals.accuracy.specification import Specification
from symals.model.circuit import Circuit
from symals.model.masks import bits
from symals.model.options import Options
from symals.model.requirements import Requirements
from symals.sets.algebra import VectorSet
from symals.sets.measure import Measure
from symals.sets.space import Space
from symals.two_level import forbidden
from symals.two_level.supports import Supports

# Under cost="terms", a product term is worth this many literals for each input and output.
_TERM_LITERALS = 2
_CACHED_OUTPUT_PARTS = 4096
# A list with at most one such part of all vectors is searched as samples.
_SPARSE = 4


class _OffSets(dict[int, VectorSet]):
    """Output part to the union of its outputs' OFF-sets."""

    def __init__(self, off: tuple[VectorSet, ...]) -> None:
        self._off = off

    def __missing__(self, outputs: int) -> VectorSet:
        first, *others = bits(outputs)
        union = self._off[first]
        for output in others:
            union |= self._off[output]
        if len(self) >= _CACHED_OUTPUT_PARTS:
            self.clear()
        self[outputs] = union
        return union


def problem_space(circuit: Circuit, requirements: Requirements, options: Options) -> Space:
    return space_for(circuit, requirements, options, has_extra_input=requirements.has_exact_parts)


class Problem:
    """What a cover must be, what its EICs weigh, and what its cubes cost."""

    def __init__(self, model: ErrorModel, cost: str = "literals") -> None:
        space, circuit, requirements = model.space, model.circuit, model.requirements
        self.space, self.inputs, self.outputs = space, circuit.inputs, circuit.outputs
        self.all_literals = (1 << 2 * self.inputs) - 1
        dear = _TERM_LITERALS * (self.inputs + self.outputs)
        self.term_cost = dear * (cost == "terms")
        self.connection_cost = dear * (cost == "output-terms")
        """What a cube costs more for each output that it drives."""
        self.supports = Supports.of_circuit(circuit)
        self.flips = 0
        """The outputs whose phase is not that of the circuit."""
        has_extra_input = space.inputs > self.inputs
        self.lenient = space.literals[-2] if has_extra_input else space.full
        """The vectors on which an error can be paid for."""
        self.weights, self.total = model.weights, model.weights.total
        listed = len(requirements.weighting.listed or ())
        self.samples = listed if _SPARSE * listed <= 1 << self.inputs else 0
        """How many vectors matter, if they are a sparse list; else 0. No backend affects it."""

        specification, measure = model.specification, self.weights.measure
        if has_extra_input:
            measure = forbidden.Forbidding(space, measure, self.total << 32)
        if (weighty := self.lenient & self.weights.support) != space.full:
            specification = specification.within([weighty | exact for exact in model.exact])
        self._on_eics = specification, measure
        # Where wrong outputs are counted, each EIC has at least one.
        counts = [int(most) for total, most in model.totals.items() if total.word is None]
        self._pose(specification, measure, min([self.total, *counts]))
        if requirements.bounds_magnitudes:
            self._pose_magnitudes(model.relaxed())

    def _pose_magnitudes(self, model: ErrorModel) -> None:
        measure = Measure(
            partial(self.weights.measure.of_product, 0, self.lenient), self.space.cube
        )
        self._pose(model.specification, measure, self.allowed_weight, model)
        # An output may have to make up for the others, and so read their inputs.
        read = self.all_literals if model.requirements.protected else self.supports.in_use
        self.supports = Supports(self.inputs, self.outputs, {(1 << self.outputs) - 1: read})

    def _pose(
        self,
        specification: Specification,
        measure: Measure,
        allowed_weight: int,
        magnitudes: ErrorModel | None = None,
    ) -> None:
        self.specification, self.measure = specification, measure
        self.allowed_weight = allowed_weight
        """Of the EICs. With more, no cover is within the budget."""
        self.magnitudes = magnitudes
        """What else a cover must satisfy, if the budget bounds how far wrong it is."""
        self._off_sets = _OffSets(specification.off)
        self.off_set = self._off_sets.__getitem__
        """The vectors that are 0 on any output of an output part."""

    @property
    def width(self) -> int:
        """The inputs that make a query slow. Samples are as quick as a truth table as long."""
        return self.samples.bit_length() or self.supports.inputs_in_use

    def release(self) -> None:
        """Forget everything that can be computed again."""
        self._off_sets.clear()
        self.space.release()

    def cost(self, inputs: int, outputs: int) -> int:
        """What a cube costs; nothing if it drives no output."""
        driven = outputs.bit_count() * (1 + self.connection_cost)
        return inputs.bit_count() + driven + self.term_cost if outputs else 0

    def for_literals(self) -> "Problem":
        """The same problem with no charge for product terms."""
        twin = copy(self)
        twin.term_cost = twin.connection_cost = 0
        return twin

    def unshared(self) -> "Problem":
        """For one output, whose connections are its terms."""
        twin = copy(self)
        twin.term_cost, twin.connection_cost = self.connection_cost, 0
        return twin

    def exactly(self, specification: Specification) -> "Problem":
        """The problem of covering another specification with no error."""
        twin = copy(self)
        twin._pose(specification, self.space.counting, 0)
        return twin

    def flipped(self, outputs: int) -> "Problem":
        """The same problem with these outputs inverted, or inverted no longer."""
        twin, (on_eics, measure) = copy(self), self._on_eics
        twin.flips, twin._on_eics = self.flips ^ outputs, (on_eics.flipped(outputs), measure)
        model = self.magnitudes and self.magnitudes.flipped(outputs)
        twin._pose(self.specification.flipped(outputs), self.measure, self.allowed_weight, model)
        return twin

    def alone(self, output: int, allowed_weight: int) -> "Problem":
        """The problem of one output, with a bound on its EICs only."""
        twin, (on_eics, measure) = copy(self), self._on_eics
        twin._pose(on_eics.alone(output), measure, allowed_weight)
        return twin

    def by_eics(self, allowed_weight: int) -> "Problem":
        """The problem that is left if only the EICs are bounded."""
        twin = copy(self)
        twin._pose(*self._on_eics, allowed_weight)
        return twin

    def describe(self, weight: int) -> str:
        if weight > self.total:
            return "still on protected inputs or exact outputs"
        return f"{100 * weight / self.total:.4g}%"

    def hull(self, vectors: VectorSet, known: int = 0) -> int:
        """The smallest input part around a non-empty set that lies in `known`."""
        return self.space.supercube(vectors, known) & self.all_literals

    def count(self, eics: VectorSet) -> int:
        return self.weights.counting.of_product(0, eics, self.lenient)

    def vectors_in(self, weight: int) -> int:
        """How many vectors of the mean weight make up this weight."""
        measure, _, support, _ = self.weights
        return weight * self.space.count(support) // (measure.of(support) or 1)
