"""How wrong any output functions are, and whether that is within a budget."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from fractions import Fraction
from typing import NamedTuple

from symals.accuracy.relative import RelativeSum
from symals.accuracy.specification import Specification, with_phases
from symals.accuracy.weights import weigh
from symals.model.bounds import Bound, Quantity
from symals.model.budget import Budget
from symals.model.circuit import Circuit
from symals.model.options import Options
from symals.sets.algebra import Algebra, VectorSet, Word
from symals.sets.network import evaluate
from symals.sets.space import Space


class Outcome(NamedTuple):
    """What some output functions come to. They are in the phases of the model's specification."""

    functions: Sequence[VectorSet]
    wrong: Sequence[VectorSet]
    distance: Word
    too_small: VectorSet
    """Where the word is less than it should be."""


def exact_vectors(space: Algebra, options: Options, outputs: int) -> list[VectorSet]:
    """For each output, where it may not be wrong."""
    protected = space.empty
    if options.protected is not None:
        (protected,) = evaluate(space, options.protected, options.protected.outputs)
    return [space.full if options.exact_outputs >> j & 1 else protected for j in range(outputs)]


def share_of(total: Fraction, most: Fraction) -> Fraction:
    """Above 1 if a total is exceeded, even one that allows nothing."""
    return total / most if most else total + bool(total)


class ErrorModel:
    """A *total* bounds the weighted sum of a loss, and a *limit* holds on every vector.

    The space may have more inputs than the circuit, as long as no function reads them.
    """

    def __init__(
        self, space: Space, circuit: Circuit, budget: Budget | None, options: Options
    ) -> None:
        self.space, self.circuit, self.options = space, circuit, options
        self.budget = budget = budget or Budget(())
        self.specification = Specification.of(space, circuit)
        space.settle([*self.specification.on, *self.specification.off])
        self.inverted = circuit.ports.inverted
        """The outputs that are the complement of their function."""
        self.weights = weigh(space, circuit.inputs, self.specification, options)
        self.exact = exact_vectors(space, options, circuit.outputs)
        self.word = options.word.outputs if options.word and budget.needs_word else ()
        """The lowest bit first; empty unless a bound is on the distance."""
        shape = circuit.outputs, len(self.word), self.weights.total
        allowed = {bound: bound.allowed(amount, *shape) for bound, amount in budget.amounts}
        self.totals = {bound: most for bound, most in allowed.items() if bound.is_summed}
        limits = [most for bound, most in allowed.items() if not bound.is_summed]
        self.worst = math.floor(min(limits)) if limits else None
        """The limit on the distance."""
        self._guarded = [j for j, vectors in enumerate(self.exact) if vectors != space.empty]
        self._unread = space.inputs - circuit.inputs
        self._relative = RelativeSum(space, circuit.inputs, options)

    @property
    def has_limits(self) -> bool:
        return self.worst is not None or bool(self._guarded)

    @property
    def falling(self) -> int:
        """The outputs whose function makes the word smaller."""
        return self.options.word.falling(self.inverted) if self.options.word else 0

    def flipped(self, outputs: int) -> "ErrorModel":
        """The same for functions that are the complement of these outputs' present ones."""
        twin = copy(self)
        twin.specification, twin.inverted = (
            self.specification.flipped(outputs),
            self.inverted ^ outputs,
        )
        return twin

    def relaxed(self) -> "ErrorModel":
        """The same, but for a specification that is free wherever no bound would notice."""
        twin = copy(self)
        if self.worst is None and self.weights.support != self.space.full:
            cares = [self.weights.support | exact for exact in self.exact]
            twin.specification = self.specification.within(cares)
        return twin

    def outcome(self, functions: Sequence[VectorSet], word: Sequence[int] | None = None) -> Outcome:
        wrong = list(map(self.specification.wrong, range(len(functions)), functions))
        return self.with_distance(functions, wrong, word)

    def with_distance(
        self,
        functions: Sequence[VectorSet],
        wrong: Sequence[VectorSet],
        word: Sequence[int] | None = None,
    ) -> Outcome:
        """A don't-care bit is never wrong, and so is taken as it came out."""
        space, falling, word = self.space, self.falling, self.word if word is None else word
        rising = [
            space.complement(functions[j]) if falling >> j & 1 else functions[j] for j in word
        ]
        return Outcome(functions, wrong, *space.distance(rising, [wrong[j] for j in word]))

    def changed(self, outcome: Outcome, functions: Mapping[int, VectorSet]) -> Outcome:
        """The outcome if some outputs had other functions."""
        every, wrong = list(outcome.functions), list(outcome.wrong)
        for output, vectors in functions.items():
            every[output], wrong[output] = vectors, self.specification.wrong(output, vectors)
        return self.with_distance(every, wrong)

    def violations(self, outcome: Outcome) -> VectorSet:
        """The vectors that are too far off, or wrong where they must be exact."""
        space = self.space
        found = space.empty if self.worst is None else space.above(outcome.distance, self.worst)
        for output in self._guarded:
            found |= outcome.wrong[output] & self.exact[output]
        return found

    def total(self, bound: Bound, outcome: Outcome) -> Fraction:
        """The weighted sum of a bound's loss."""
        space, measure = self.space, self.weights.measure
        if bound.is_relative:
            values = with_phases(space, outcome.functions, self.inverted)
            return self._relative.of(values, outcome.wrong, outcome.distance)
        if bound.quantity == Quantity.ANY_WRONG:
            found = measure.of(space.union(outcome.wrong))
        elif bound.quantity == Quantity.WRONG_OUTPUTS:
            found = sum(map(measure.of, outcome.wrong))
        else:
            factor = outcome.distance if bound.power == 2 else [space.full]
            sums = (measure.of_word([0], outcome.distance, bit)[0] for bit in factor)
            found = sum(weight << k for k, weight in enumerate(sums))
        return Fraction(found >> self._unread)

    def largest(self, outcome: Outcome) -> int:
        """The greatest distance on any vector."""
        largest, reaching = 0, self.space.full
        for position, bit in reversed(list(enumerate(outcome.distance))):
            if (higher := reaching & bit) != self.space.empty:
                largest, reaching = largest | 1 << position, higher
        return largest

    def holds(self, outcome: Outcome) -> bool:
        return self.violations(outcome) == self.space.empty and all(
            self.total(bound, outcome) <= most for bound, most in self.totals.items()
        )

    def fullness(self, outcome: Outcome) -> Fraction:
        """The share that is used of the fullest total; above 1 if that is exceeded."""
        shares = (share_of(self.total(k, outcome), most) for k, most in self.totals.items())
        return max(shares, default=Fraction(0))
