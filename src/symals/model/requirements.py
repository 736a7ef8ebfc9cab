"""What a design must meet, as a plain value. How that is shown is another question."""

import math
from fractions import Fraction
from typing import NamedTuple

import attrs

from symals.model.bounds import (
    MAGNITUDES,
    MAX_DISTANCE,
    MAX_ERRORS,
    MAX_HAMMING_DISTANCE,
    Bound,
    Quantity,
)
from symals.model.network import Network
from symals.model.quantities import Amount
from symals.model.weighting import Weighting
from symals.model.words import OutputWord


class Metric(NamedTuple):
    """A loss, on the word that it is of. A loss that counts wrong outputs has no word."""

    bound: Bound
    word: OutputWord | None = None

    @classmethod
    def of_limit(cls, word: OutputWord | None) -> "Metric":
        return cls(MAX_HAMMING_DISTANCE if word is None else MAX_DISTANCE, word)


@attrs.frozen
class Constraint:
    """A *total* bounds the weighted sum of a loss, and a *limit* bounds it on every vector."""

    bound: Bound
    amount: Amount
    word: OutputWord | None = None

    @property
    def metric(self) -> Metric:
        return Metric(self.bound, self.word)

    def whole(self, outputs: int) -> int:
        """What a percentage is a share of."""
        return self.bound.whole(outputs, len(self.word.outputs) if self.word else 0)

    def allowed(self, outputs: int, total: Fraction | int) -> Fraction:
        """For the weighted sum, where all vectors together weigh `total`; or for each vector."""
        return self.bound.allowed(self.amount, self.whole(outputs), total)


@attrs.frozen(kw_only=True)
class Requirements:
    constraints: tuple[Constraint, ...] = ()
    weighting: Weighting = attrs.Factory(Weighting)
    words: tuple[OutputWord, ...] = ()
    """Those whose distances are reported, whether or not they are bounded."""
    protected: Network | None = None
    """Its one output holds the vectors on which no output may be wrong."""
    exact_outputs: int = 0
    """A mask of the outputs that may be wrong nowhere."""
    keeps_timing: bool = False
    """Whether a clocked design must be the source in reset, hold in a stall, and be known where the
    source is."""

    @property
    def totals(self) -> list[Constraint]:
        return [constraint for constraint in self.constraints if constraint.bound.is_summed]

    @property
    def limits(self) -> dict[OutputWord | None, int]:
        """The greatest distance that each word may have, where one is set. The distance of no word
        is the number of wrong outputs."""
        return {
            constraint.word: math.floor(constraint.allowed(0, 0))
            for constraint in self.constraints
            if not constraint.bound.is_summed
        }

    @property
    def has_exact_parts(self) -> bool:
        return self.protected is not None or bool(self.exact_outputs)

    @property
    def has_limits(self) -> bool:
        """Whether anything must hold on every vector, whatever it weighs."""
        return self.has_exact_parts or bool(self.limits)

    @property
    def bounded_words(self) -> list[OutputWord]:
        return [word for word in self.words if any(k.word == word for k in self.constraints)]

    @property
    def bounds_magnitudes(self) -> bool:
        """Whether it says how far wrong the outputs may be, and not just how often."""
        return any(k.bound.quantity != Quantity.ANY_WRONG for k in self.constraints)

    @property
    def is_relative(self) -> bool:
        return any(constraint.bound.is_relative for constraint in self.constraints)

    @property
    def allows_no_error(self) -> bool:
        """Whether they are met if and only if no vector is wrong."""
        weighting = self.weighting
        if weighting.place or not all(0 < chance < 1 for chance in weighting.probabilities or ()):
            return False
        zeros = [k for k in self.constraints if k.amount.value == 0 and not k.bound.is_signed]
        return any(k.word is None for k in zeros) or 0 < len(zeros) == len(self.constraints)

    def with_no_error(self) -> "Requirements":
        return attrs.evolve(self, constraints=(Constraint(MAX_ERRORS, Amount(Fraction(0))),))

    def with_only_totals(self) -> "Requirements":
        return attrs.evolve(self, constraints=tuple(self.totals), protected=None, exact_outputs=0)

    def on(self, bound: Bound) -> list[Constraint]:
        return [constraint for constraint in self.constraints if constraint.bound == bound]

    def allowed_errors(self, total: int) -> int | None:
        """The weight that the wrong vectors may have, of `total`; None if it is not bounded."""
        counts = (k for k in self.constraints if k.bound.quantity == Quantity.ANY_WRONG)
        return next((int(constraint.allowed(1, total)) for constraint in counts), None)

    def metrics(self) -> list[Metric]:
        """Every measure of how far wrong the outputs are that applies."""
        return [
            Metric(bound, word)
            for bound in MAGNITUDES
            for word in (self.words if bound.quantity == Quantity.DISTANCE else [None])
        ]

    def reported(self) -> list[Metric]:
        """Those that are bounded, and the quick ones that the caller has shown an interest in."""
        bounded = [constraint.metric for constraint in self.constraints]
        return [
            metric
            for metric in self.metrics()
            if metric in bounded
            or (metric.bound.is_quick and (metric.word is not None or self.bounds_magnitudes))
        ]
