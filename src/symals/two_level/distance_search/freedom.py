"""Turn bounds into ordinary ON and OFF sets, so that the minimiser applies as it is."""

from collections.abc import Iterable
from typing import assert_never

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.losses import Outcome
from symals.accuracy.specification import Specification
from symals.model.bounds import Quantity
from symals.sets.algebra import VectorSet


def mended(model: ErrorModel, outcome: Outcome) -> Outcome:
    """The outcome with the original's values on each vector that violates a limit."""
    space, violations = model.space, model.violations(outcome)
    if violations == space.empty:
        return outcome
    pairs = enumerate(zip(outcome.functions, outcome.wrong, strict=True))
    return model.changed(
        outcome, {j: space.differ(sum_, wrong & violations) for j, (sum_, wrong) in pairs}
    )


def freedom(model: ErrorModel, outcome: Outcome, order: Iterable[int]) -> Specification:
    """Any cover of this is, on every vector, within the limits and adds no more to any total.

    Outputs share their freedom, and those early in `order` get the most.
    """
    space, original = model.space, model.specification
    on, off = list(original.on), list(original.off)
    eics = space.union(outcome.wrong)
    # The sums with which the outputs so far make the word least, and greatest.
    lowest: dict[int, VectorSet] = {}
    highest: dict[int, VectorSet] = {}
    # How many outputs are wrong, or are free to be.
    doubtful = () if model.most_wrong is None else outcome.distances[None].size
    for output in order:
        fixed = model.exact[output]
        if (most := model.most_wrong) is not None:
            at_limit = space.above(doubtful, most - 1) if most else space.full
            fixed |= space.minus(at_limit, outcome.wrong[output])
        for total in model.totals:
            lossy = _already_lost(total.bound.quantity, eics, outcome.wrong[output])
            if total.bound.is_signed:
                # Even a smaller error may add to a bias.
                fixed |= model.weights.support
            elif lossy is not None:
                fixed |= space.minus(model.weights.support, lossy)
        covered, care = outcome.functions[output], original.on[output] | original.off[output]
        if covered & care in (space.empty, care):
            fixed = space.full  # A constant has no use for freedom.
        elif output in model.word:
            low, high = _extremes(model, output)
            fixed |= _too_far(model, model.changed(outcome, lowest | {output: low}), outcome)
            fixed |= _too_far(model, model.changed(outcome, highest | {output: high}), outcome)
            lowest[output] = space.choose(fixed, covered, low)
            highest[output] = space.choose(fixed, covered, high)
        fixed &= care
        if most is not None:
            doubtful = space.counted([space.minus(care, fixed | outcome.wrong[output])], doubtful)
        on[output], off[output] = fixed & covered, space.minus(fixed, covered)
    return Specification(space, tuple(on), tuple(off))


def _already_lost(quantity: Quantity, eics: VectorSet, wrong: VectorSet) -> VectorSet | None:
    """Where an output may be wrong without adding to a quantity; None if `_too_far` says that."""
    match quantity:
        case Quantity.ANY_WRONG:
            return eics
        case Quantity.WRONG_OUTPUTS:
            return wrong
        case Quantity.DISTANCE:
            return None
    assert_never(quantity)


def leeway(
    model: ErrorModel, outcome: Outcome, output: int, limit: int
) -> tuple[VectorSet, VectorSet]:
    """Where an output of the word must be 1, and 0, for the bits below to come within `limit`."""
    space, original = model.space, model.specification
    lower = model.word[: model.word.index(output)]
    needs = []
    for rises in (True, False):
        # With this bit at one extreme, the best that the lower bits can do is the other.
        sums = {
            j: space.choose(model.exact[j], original.on[j], _extremes(model, j)[rises])
            for j in lower
        }
        sums[output] = _extremes(model, output)[not rises]
        best = model.distance(model.changed(outcome, sums))
        side = best.too_small if rises else space.complement(best.too_small)
        needs.append(space.above(best.size, limit) & side)
    on, off = needs[::-1] if model.falling >> output & 1 else needs
    # Exact vectors, and those that are lost either way, keep the original's value.
    kept = model.exact[output] | on & off
    return space.choose(kept, original.on[output], on), space.choose(
        kept, original.off[output], off
    )


def _extremes(model: ErrorModel, output: int) -> tuple[VectorSet, VectorSet]:
    """The sums with which an output makes the word least, and greatest."""
    empty, full = model.space.empty, model.space.full
    return (full, empty) if model.falling >> output & 1 else (empty, full)


def _too_far(model: ErrorModel, extreme: Outcome, present: Outcome) -> VectorSet:
    space, far, now = model.space, model.distance(extreme).size, model.distance(present).size
    beyond = space.empty if model.worst is None else space.above(far, model.worst)
    if all(total.word is None for total in model.totals):
        return beyond
    _, is_less = space.distance(now, list(map(space.differ, now, far)))
    return space.choose(model.weights.support, is_less, beyond)
