"""The losses of some output functions as weighted sums, and whether they are allowed."""

from copy import copy
from fractions import Fraction

from symals.accuracy.losses import Distance, Losses, Outcome
from symals.accuracy.relative import RelativeSum
from symals.accuracy.specification import with_phases
from symals.accuracy.weights import weigh
from symals.errors import ResourceError
from symals.model.bounds import Quantity
from symals.model.circuit import Circuit
from symals.model.requirements import Constraint, Metric, Requirements
from symals.sets.algebra import VectorSet
from symals.sets.space import Space


def share_of(total: Fraction, most: Fraction) -> Fraction:
    """Beyond 1 if a total is exceeded, even one that allows nothing."""
    return total / most if most else total + (total > 0) - (total < 0)


TOO_MANY_FREE_VALUES = (
    "the trace with every value of free_inputs (--free-inputs) is too many vectors for this count. "
    "Give fewer, or ask for a netlist (--multi-level) with confidence (--confidence 99.99%) and a "
    "bound other than the relative error"
)


class ErrorModel(Losses):
    """The space may have more inputs than the circuit, as long as no function reads them."""

    space: Space

    def __init__(
        self,
        space: Space,
        circuit: Circuit,
        requirements: Requirements,
        memory_limit: int | None = None,
    ) -> None:
        if requirements.weighting.free:
            raise ResourceError(TOO_MANY_FREE_VALUES)
        super().__init__(space, circuit, requirements)
        specification, weighting = self.specification, requirements.weighting
        space.settle([*specification.on, *specification.off])
        self.weights = weigh(space, circuit.inputs, specification, weighting, memory_limit)
        self.totals: dict[Constraint, Fraction] = {
            total: total.allowed(circuit.outputs, self.weights.total)
            for total in requirements.totals
        }
        self._unread = space.inputs - circuit.inputs
        self._relative = RelativeSum(space, circuit.inputs, weighting)

    @property
    def word(self) -> tuple[int, ...]:
        """The outputs of a cover's one bounded word, the lowest bit first; or none."""
        return self._words[0].outputs if self._words else ()

    @property
    def worst(self) -> int | None:
        """The limit on that word's distance."""
        return self._limits.get(self._words[0]) if self._words else None

    @property
    def most_wrong(self) -> int | None:
        """The limit on the number of wrong outputs."""
        return self._limits.get(None)

    @property
    def falling(self) -> int:
        """The outputs whose function makes that word smaller."""
        return self._words[0].falling(self.inverted) if self._words else 0

    def distance(self, outcome: Outcome) -> Distance:
        """Of that word."""
        return outcome.distances[self._words[0]]

    def flipped(self, outputs: int) -> "ErrorModel":
        """The same for functions that are the complement of these outputs' present ones."""
        twin = copy(self)
        twin.specification = self.specification.flipped(outputs)
        twin.inverted = self.inverted ^ outputs
        return twin

    def relaxed(self) -> "ErrorModel":
        """The same, but for a specification that is free wherever no bound would notice."""
        twin = copy(self)
        if not self._limits and self.weights.support != self.space.full:
            cares = [self.weights.support | exact for exact in self.exact]
            twin.specification = self.specification.within(cares)
        return twin

    def total(self, metric: Metric, outcome: Outcome, *, is_rough: bool = False) -> Fraction:
        """The weighted sum of a loss. With `is_rough`, a relative one is rounded up."""
        (bound, word), space, measure = metric, self.space, self.weights.measure
        if word is None:
            is_any = bound.quantity == Quantity.ANY_WRONG
            found = sum(map(measure.of, [space.union(outcome.wrong)] if is_any else outcome.wrong))
            return Fraction(found >> self._unread)
        distance = outcome.distances[word]
        if bound.is_relative:
            values = with_phases(space, outcome.functions, self.inverted)
            return self._relative.of(word, values, outcome.wrong, distance.size, is_rough)
        if bound.is_signed:
            sides = space.full, distance.too_small
            whole, below = (measure.of_word([0], distance.size, side)[0] for side in sides)
            return Fraction((whole - 2 * below) >> self._unread)
        factor = distance.size if bound.power == 2 else [space.full]
        sums = (measure.of_word([0], distance.size, bit)[0] for bit in factor)
        return Fraction(sum(weight << k for k, weight in enumerate(sums)) >> self._unread)

    def count(self, vectors: VectorSet) -> int:
        """As a number of errors."""
        return self.weights.counting.of(vectors) >> self._unread

    def holds(self, outcome: Outcome) -> bool:
        return self.violations(outcome) == self.space.empty and all(
            abs(self.total(total.metric, outcome)) <= most for total, most in self.totals.items()
        )

    def fullness(self, outcome: Outcome) -> Fraction:
        """The share that is used of the fullest total; above 1 if that is exceeded."""
        shares = (share_of(self.total(k.metric, outcome), most) for k, most in self.totals.items())
        return max(map(abs, shares), default=Fraction(0))
