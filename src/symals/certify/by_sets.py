"""All that can be said of how one design differs from a circuit."""

from collections.abc import Sequence
from itertools import islice

from symals.accuracy.certificate import applies, certify_with, error_count, full_outcome
from symals.accuracy.error_model import ErrorModel, Outcome
from symals.accuracy.relative import is_summable
from symals.model import masks
from symals.model.bounds import MAGNITUDES
from symals.model.comparison import Comparison, WrongVector
from symals.sets.algebra import VectorSet

_EXAMPLES = 5


def comparison(model: ErrorModel, values: Sequence[VectorSet]) -> Comparison:
    """With every figure that can be had, and a few examples."""
    outcome, options, weights = full_outcome(model, values), model.options, model.weights
    weighting = options.weighting
    can_list = is_summable(model.circuit.inputs, weighting) and not (
        weighting.place and not weighting.trace
    )
    bounds = [k for k in MAGNITUDES if applies(k, options) and (can_list or not k.is_relative)]
    eics = model.space.union(outcome.wrong)
    found = certify_with(model, outcome, eics, bounds)
    return Comparison(
        errors=found.errors,
        error_probability=found.error_probability,
        output_errors=tuple(error_count(model, vectors) for vectors in outcome.wrong),
        examples=tuple(
            _example(model, values, outcome, minterm)
            for minterm in islice(model.space.minterms(eics & weights.support), _EXAMPLES)
        ),
        within_budget=found.holds if model.budget.amounts else None,
        **found.figures,  # type: ignore[arg-type]
    )


def _example(
    model: ErrorModel, values: Sequence[VectorSet], outcome: Outcome, minterm: int
) -> WrongVector:
    holds, specification, expected, got = model.space.holds, model.specification, "", ""
    for on, off, value, wrong in zip(
        specification.on, specification.off, values, outcome.wrong, strict=True
    ):
        bit = holds(value, minterm)
        cares = holds(on, minterm) or holds(off, minterm)
        expected += "01"[bit != holds(wrong, minterm)] if cares else "-"
        got += "01"[bit]
    return WrongVector(masks.format_inputs(minterm, model.circuit.inputs), expected, got)
