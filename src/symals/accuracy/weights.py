"""The one place where a weighting becomes a measure on a space."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from symals.accuracy.specification import Specification
from symals.model.weighting import Place, Trace, Weighting
from symals.sets.algebra import VectorSet
from symals.sets.backends import open_bdd_space
from symals.sets.measure import Measure, scale
from symals.sets.network import evaluate
from symals.sets.space import Space
from symals.sets.vector_list import VectorList
from symals.sets.weighted import Preimages, by_word, image, word_of

# If no more vectors than this reach a node, they are listed. Else each query composes BDDs.
_MOST_REACHING = 1 << 14


class Weights(NamedTuple):
    """In a space with an input that the circuit lacks, both measures take each vector twice."""

    measure: Measure
    counting: Measure
    """What is reported as a number of errors."""
    support: VectorSet
    """No vector outside it weighs anything."""
    total: int
    """What rates and means are shares of; at least 1."""


def weigh(
    space: Space,
    inputs: int,
    original: Specification,
    weighting: Weighting,
    memory_limit: int | None,
) -> Weights:
    extra = space.inputs - inputs
    found = Weights(space.counting, space.counting, space.full, 1 << inputs)
    if weighting.trace is not None:
        found = _of_trace(space, weighting.trace)
    elif weighting.place is not None:
        found = _of_place(space, weighting.place, extra, memory_limit)
    elif weighting.probabilities is not None:
        measure = space.measure([*weighting.probabilities, *[Fraction(1, 2)] * extra])
        found = found._replace(measure=measure, total=scale(weighting.probabilities))
    elif weighting.listed is not None:
        # Errors fall only on these, but estimates must not depend on whether others exist.
        found = _of_trace(space, Trace(dict.fromkeys(weighting.listed, 1), found.total))
    if weighting.over_care:
        found = found._replace(total=found.measure.of(original.cares()) >> extra or 1)
    return found


def _of_trace(space: Space, trace: Trace) -> Weights:
    word = word_of(space, trace.weights)
    measure, support = by_word(space, word), space.union(word)
    counting = measure if trace.is_counted else by_word(space, [support])
    return Weights(measure, counting, support, trace.total)


def _of_place(space: Space, place: Place, extra: int, memory_limit: int | None) -> Weights:
    source, functions, observed = _evaluated(place, extra, memory_limit)
    count, unread = Preimages(source, functions, observed).count, place.unread
    measure = Measure(lambda vectors: count(vectors) << unread, space.cube)
    return Weights(measure, measure, space.full, 1 << place.network.inputs + unread)


def listed_weights(inputs: int, weighting: Weighting) -> tuple[VectorList, Sequence[int]]:
    """All vectors that may weigh anything, and their weights on the scale of `weigh`."""
    if weighting.trace is not None:
        weights = weighting.trace.weights
        return VectorList.of(inputs, list(weights)), list(weights.values())
    if weighting.listed is not None:
        return VectorList.of(inputs, weighting.listed), [1] * len(weighting.listed)
    return VectorList.table(inputs), table_weights(
        weighting.probabilities or [Fraction(1, 2)] * inputs
    )


def table_weights(probabilities: Sequence[Fraction]) -> list[int]:
    """Of all vectors, in the order of a truth table."""
    weights = [1]
    for chance in probabilities:
        odds = chance.denominator - chance.numerator, chance.numerator
        weights = [weight * factor for factor in odds for weight in weights]
    return weights


def reaching(place: Place, memory_limit: int | None, *, in_full: bool = False) -> Trace | None:
    """The vectors on which the node is observed, as a trace; None if they are too many."""
    most = 1 << len(place.network.outputs) if in_full else _MOST_REACHING
    counts = image(*_evaluated(place, 0, memory_limit), most)
    if counts is None:
        return None
    weights = {minterm: count << place.unread for minterm, count in counts.items()}
    return Trace(weights, 1 << place.network.inputs + place.unread)


def _evaluated(
    place: Place, extra: int, memory_limit: int | None
) -> tuple[Space, list[VectorSet], VectorSet]:
    """A space of the primary inputs, the fan-ins with any extra input, and the observed set."""
    network = place.network
    source = open_bdd_space(range(network.inputs + extra), memory_limit)
    *fanins, observed = evaluate(source, network, network.outputs)
    return source, fanins + source.literals[-1:] * extra, observed
