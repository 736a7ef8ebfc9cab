"""The one place that says how much error a set is and what a cube costs.

Protected inputs and exact outputs take one extra input, which no cube mentions. Where it is 0,
every output cares as the circuit says. Where it is 1, an output cares only about the vectors it
may never get wrong, and any error there weighs more than every budget. So a paid error frees a
vector on the approximate outputs alone, and the algorithms need no special case.
"""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from operator import and_

from symals.coverage.bounds import Bounds
from symals.coverage.specification import Specification
from symals.model import masks
from symals.model.budget import Budget
from symals.model.circuit import Circuit, all_cubes
from symals.model.cover import Cube
from symals.model.masks import bits
from symals.model.network_circuit import NetworkCircuit
from symals.model.options import Options
from symals.sets.algebra import VectorSet
from symals.sets.backends import open_space
from symals.sets.measure import Measure, scale
from symals.sets.network import evaluate
from symals.sets.space import Space

# Under cost="terms", a product term is worth this many literals for each input and output.
_TERM_LITERALS = 2
_CACHED_OUTPUT_PARTS = 4096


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


def problem_space(circuit: Circuit, options: Options, more_cubes: Sequence[Cube] = ()) -> Space:
    """An empty space that suits the circuit and the options."""
    inputs = circuit.inputs + (options.protected is not None or bool(options.exact_outputs))
    weighted = options.input_probabilities is not None
    is_network = isinstance(circuit, NetworkCircuit)
    order = circuit.logic.order if isinstance(circuit, NetworkCircuit) else ()
    cubes = [*(() if is_network else all_cubes(circuit)), *more_cubes]
    return open_space(
        options.backend, inputs, cubes, options.memory_limit, weighted=weighted, order=order
    )


def _exact_vectors(space: Space, options: Options, outputs: int) -> list[VectorSet]:
    """For each output, where it may not be wrong."""
    protected = space.empty
    if options.protected is not None:
        (protected,) = evaluate(space, options.protected, options.protected.outputs)
    return [space.full if options.exact_outputs >> j & 1 else protected for j in range(outputs)]


def _literals_by_outputs(circuit: Circuit) -> dict[int, int]:
    """For some output parts, the literals that they read."""
    found: dict[int, int] = defaultdict(int)
    if isinstance(circuit, NetworkCircuit):
        network = circuit.logic.network
        supports = network.supports()
        for output, signal in [*enumerate(network.outputs), *enumerate(network.dont_cares)]:
            if signal is not None:
                found[1 << output] |= sum(1 << 2 * i for i in masks.ones(supports[signal]))
    else:
        for cube in all_cubes(circuit):
            found[cube.outputs] |= cube.inputs
    return found


class Problem:
    """A circuit, a budget and the options that price errors and cubes."""

    def __init__(self, space: Space, circuit: Circuit, budget: Budget, options: Options) -> None:
        self.space = space
        self.inputs, self.outputs = circuit.inputs, circuit.outputs
        self.specification = Specification.of(space, circuit)
        space.settle([*self.specification.on, *self.specification.off])
        self.term_cost = _TERM_LITERALS * (self.inputs + self.outputs) * (options.cost == "terms")
        self.all_literals = (1 << 2 * self.inputs) - 1

        probabilities = options.input_probabilities
        self.total = 1 << self.inputs if probabilities is None else scale(probabilities)
        """The weight of all vectors."""
        self.budget = min(budget.allowed(self.total), self.total)
        self.weights: Measure = space.counting
        """How much error a set of vectors is."""
        if probabilities is not None:
            extra = [Fraction(1, 2)] * (space.inputs - self.inputs)
            self.weights = space.measure([*probabilities, *extra])
        self.lenient = space.full
        """The vectors on which an error can be paid for."""
        self.original, weights = self.specification, self.weights
        """The circuit as it is, whatever the extra input."""
        self.exact = _exact_vectors(space, options, self.outputs)
        if space.inputs > self.inputs:
            self._forbid()
        self.bounds: Bounds | None = None
        """If there are any, `errors` is their pressure, and `budget` their scale."""
        if budget.amounts:
            eics = self.budget << space.inputs - self.inputs
            ports = circuit.ports
            self.bounds = Bounds(
                space,
                self.original,
                self.exact,
                weights,
                budget,
                options.word,
                ports.inverted,
                eics,
            )
            self._by_eics = self.specification, self.weights, self.budget
            self.specification, self.weights, self.budget = (
                self.original,
                weights,
                self.bounds.scale,
            )

        self._off_sets = _OffSets(self.specification.off)
        self.off_set = self._off_sets.__getitem__
        """The vectors that are 0 on any output of an output part."""
        self._supports = [0] * self.outputs
        self._readers = [0] * self.inputs
        for outputs, literals in _literals_by_outputs(circuit).items():
            for literal in bits(literals):
                self._readers[literal >> 1] |= outputs
            for output in bits(outputs):
                self._supports[output] |= masks.both_phases(literals)
        if self.bounds is not None:
            # An output may have to make up for the others, and so read their inputs.
            self._supports = [
                self.all_literals if options.protected else self.support((1 << self.outputs) - 1)
            ] * self.outputs
            self._readers = [readers and (1 << self.outputs) - 1 for readers in self._readers]
        self.inputs_in_use = sum(map(bool, self._readers))

    def _forbid(self) -> None:
        space = self.space
        self.lenient = space.literals[-2]
        cares = [self.lenient | vectors for vectors in self.exact]
        on, off = self.specification.on, self.specification.off
        self.specification = Specification(
            space, tuple(map(and_, on, cares)), tuple(map(and_, off, cares))
        )
        self.weights = _Forbidding(space, self.weights, prohibitive=self.total << 32)

    def release(self) -> None:
        """Forget everything that can be computed again."""
        self._off_sets.clear()
        self.space.release()

    def cost(self, inputs: int, outputs: int) -> int:
        """What a cube costs; nothing if it drives no output."""
        return inputs.bit_count() + outputs.bit_count() + self.term_cost if outputs else 0

    def for_literals(self) -> "Problem":
        """The same problem with no charge for product terms."""
        twin = copy(self)
        twin.term_cost = 0
        return twin

    def exactly(self, specification: Specification) -> "Problem":
        """The problem of covering another specification with no error."""
        return self._without_bounds(specification, self.space.counting, 0)

    def by_eics(self) -> "Problem":
        """The problem that is left of one with `bounds` if only the EICs are bounded."""
        specification, weights, budget = self._by_eics
        if self.bounds is not None:
            budget = min(budget, self.bounds.most_eics >> self.space.inputs - self.inputs)
        return self._without_bounds(specification, weights, budget)

    def with_budget(self, budget: int) -> "Problem":
        twin = copy(self)
        twin.budget = budget
        return twin

    def _without_bounds(
        self, specification: Specification, weights: Measure, budget: int
    ) -> "Problem":
        twin = copy(self)
        twin.specification, twin.weights, twin.budget, twin.bounds = (
            specification,
            weights,
            budget,
            None,
        )
        twin._off_sets = _OffSets(specification.off)
        twin.off_set = twin._off_sets.__getitem__
        return twin

    def describe(self, errors: int) -> str:
        if errors > self.total:
            return "still on protected inputs or exact outputs"
        return f"{100 * errors / self.total:.4g}%"

    def support(self, outputs: int) -> int:
        """Both literals of each input that the circuit's cubes for `outputs` mention."""
        found = 0
        for output in bits(outputs):
            found |= self._supports[output]
        return found

    def outputs_reading(self, inputs: int) -> int:
        """The outputs whose support lacks at most one input of this part."""
        every = nearly = (1 << self.outputs) - 1
        for literal in bits(inputs):
            readers = self._readers[literal >> 1]
            nearly = nearly & readers | every
            every &= readers
        return nearly

    def hull(self, vectors: VectorSet, known: int = 0) -> int:
        """The smallest input part around a non-empty set that lies in `known`."""
        return self.space.supercube(vectors, known) & self.all_literals

    def errors(
        self, covered: Sequence[VectorSet], wrong: Sequence[VectorSet], eics: VectorSet
    ) -> int:
        """What `budget` bounds."""
        if self.bounds is None:
            return self.weights.of(eics)
        return self.bounds.pressure(self.bounds.outcome(covered, wrong))

    def count(self, eics: VectorSet) -> int:
        return self.space.counting.of_product(0, eics, self.lenient)


class _Forbidding(Measure):
    """Any vector where the extra input is 1 makes a set weigh `prohibitive`."""

    def __init__(self, space: Space, weights: Measure, prohibitive: int) -> None:
        self._meets, self._full, self._forbidden = (
            space.meets,
            space.full,
            2 << 2 * (space.inputs - 1),
        )
        self._weights, self._prohibitive = weights, prohibitive

    def of(self, vectors: VectorSet) -> int:
        return self.of_product(0, vectors, self._full)

    def of_product(self, part: int, first: VectorSet, second: VectorSet) -> int:
        if self._meets(part | self._forbidden, first, second):
            return self._prohibitive
        return self._weights.of_product(part, first, second)
