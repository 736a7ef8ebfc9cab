"""The promise: a design's errors, from its output functions and the circuit alone."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from symals.accuracy.error_model import ErrorModel, Outcome, share_of
from symals.accuracy.specification import with_phases
from symals.model.bounds import ERROR_RATE, MAGNITUDES, Bound, Quantity
from symals.model.budget import Budget
from symals.model.options import Options
from symals.sets.algebra import VectorSet


class Certificate(NamedTuple):
    errors: int
    error_probability: Fraction
    figures: dict[str, int | Fraction]
    """By the `figure` of each bound that is reported."""
    holds: bool
    """Whether every bound is met, and nothing is wrong that must be exact."""
    shares: tuple[Fraction, ...] = ()
    """What is used of each of the model's totals; above 1 if that is exceeded."""
    nodes: int = 0
    """What the circuit and the EICs take together."""


def certify(model: ErrorModel, values: Sequence[VectorSet]) -> Certificate:
    """`values` has the vectors on which each output is 1."""
    return certify_outcome(model, full_outcome(model, values))


def certify_outcome(model: ErrorModel, outcome: Outcome) -> Certificate:
    eics = model.space.union(outcome.wrong)
    return certify_with(model, outcome, eics, _reported(model.budget, model.options))


def certify_exact(budget: Budget, options: Options) -> Certificate:
    """For the circuit itself."""
    figures = {k.figure: Fraction(0) if k.is_summed else 0 for k in _reported(budget, options)}
    return Certificate(0, Fraction(0), figures, holds=True)


def applies(bound: Bound, options: Options) -> bool:
    return bound.quantity != Quantity.DISTANCE or options.word is not None


def _reported(budget: Budget, options: Options) -> list[Bound]:
    """Those that are bounded, and the quick ones that the caller has shown an interest in."""
    return [
        bound
        for bound in MAGNITUDES
        if bound in budget.bounds
        or (
            bound.is_quick
            and applies(bound, options)
            and (bound.quantity == Quantity.DISTANCE or bool(budget.magnitudes))
        )
    ]


def full_outcome(model: ErrorModel, values: Sequence[VectorSet]) -> Outcome:
    """With the distance if there is a word, also where no bound is on it."""
    word = model.options.word
    functions = with_phases(model.space, values, model.inverted)
    return model.outcome(functions, word.outputs if word else ())


def certify_with(
    model: ErrorModel, outcome: Outcome, eics: VectorSet, reported: list[Bound]
) -> Certificate:
    """`eics` has the vectors on which any output is wrong."""
    space, specification, whole = model.space, model.specification, model.weights.total
    # Each bound on the EICs has the same loss.
    weight = model.total(ERROR_RATE, outcome._replace(wrong=[eics]))
    totals = {bound: model.total(bound, outcome) for bound in reported if bound.is_summed}
    shares = tuple(share_of(totals.get(k, weight), most) for k, most in model.totals.items())
    return Certificate(
        errors=error_count(model, eics),
        error_probability=weight / whole,
        figures={
            bound.figure: totals[bound] / whole if bound.is_summed else model.largest(outcome)
            for bound in reported
        },
        holds=max(shares, default=0) <= 1 and model.violations(outcome) == space.empty,
        shares=shares,
        nodes=space.nodes([eics, *specification.on, *specification.off]),
    )


def error_count(model: ErrorModel, vectors: VectorSet) -> int:
    return model.weights.counting.of(vectors) >> model.space.inputs - model.circuit.inputs
