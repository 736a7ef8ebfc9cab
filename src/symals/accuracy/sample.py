"""Vectors on which a search simulates its designs. They rank moves, and never certify."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import compress
from random import Random
from typing import NamedTuple

import attrs

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.losses import Outcome, exact_vectors
from symals.accuracy.specification import Specification
from symals.accuracy.weights import table_weights
from symals.model.circuit import Circuit
from symals.model.masks import random_minterm
from symals.model.requirements import Constraint, Requirements
from symals.model.weighting import Weighting
from symals.sets.measure import scale
from symals.sets.network import evaluate
from symals.sets.vector_list import VectorList, planes_of, random_vectors

# Vectors that only look for broken limits lean this way and that, to reach into wide gates.
_LEANINGS = tuple(map(Fraction, ("1/2", "1/8", "7/8", "1/32", "31/32")))
# A sample says next to nothing about a total that allows the loss of fewer vectors than this.
_FEW_VECTORS = 8
# A double holds this, with room for a price.
_VAST = Fraction(1 << 900)


class Expectation(NamedTuple):
    """Of one output, as masks of a sample's vectors."""

    ones: int
    """Where its function must be 1."""
    cares: int
    exact: int
    """Where it may not be wrong."""


class Total(NamedTuple):
    """A summed bound, as the annealers take it."""

    quantity: int
    word: int
    """Its position among the bounded words."""
    is_squared: bool
    is_relative: bool
    is_signed: bool
    allowed: float


@attrs.frozen
class Sample:
    vectors: VectorList
    weights: Sequence[int]
    share: Fraction
    """What a weight of 1 in the error model is here."""
    is_whole: bool
    """Whether it has every vector that any bound speaks of, at its true weight."""

    def totals(self, circuit: Circuit, requirements: Requirements) -> list[Fraction]:
        """What each of the totals allows, on this sample's scale."""
        weighting = requirements.weighting
        whole = whole_weight(circuit.inputs, weighting) * self.share
        if weighting.over_care:
            cares = Specification.of(self.vectors.algebra(), circuit).cares()
            whole = Fraction(sum(compress(self.weights, self.vectors.numbers([cares]))) or 1)
        return [
            total.allowed(circuit.outputs, whole / self.share) * self.share
            for total in requirements.totals
        ]

    def is_too_coarse(self, circuit: Circuit, requirements: Requirements) -> bool:
        """Whether the budget is so small that any error here is too much."""
        pairs = zip(requirements.totals, self.totals(circuit, requirements), strict=True)
        return not self.is_whole and any(
            most == 0 or (self.share < 1 and most < _FEW_VECTORS and not total.bound.is_relative)
            for total, most in pairs
            if not total.bound.is_signed
        )


def walk_total(requirements: Requirements, total: Constraint, allowed: Fraction) -> Total:
    bound, word = total.bound, requirements.bounded_words.index(total.word) if total.word else 0
    kind = bound.power == 2, bound.is_relative, bound.is_signed
    return Total(bound.quantity, word, *kind, float(min(allowed, _VAST)))


def draw_sample(inputs: int, requirements: Requirements, most: int, rng: Random) -> Sample:
    """In random order, so that any part of it is a sample too."""
    weighting, has_limits = requirements.weighting, requirements.has_limits
    listed = dict.fromkeys(weighting.listed, 1) if weighting.listed else None
    listed = weighting.trace.weights if weighting.trace else listed
    is_short = listed is not None and len(listed) <= most
    if 1 << inputs <= most and (listed or not weighting.place) and (has_limits or not is_short):
        return _table(inputs, weighting, listed, rng)
    if listed is None:
        return _random(inputs, weighting, most, rng)
    minterms, whole = sorted(listed), sum(listed.values())
    if is_short:
        minterms = rng.sample(minterms, len(minterms))
        weights = [listed[minterm] for minterm in minterms]
        return Sample(VectorList.of(inputs, minterms), weights, Fraction(1), not has_limits)
    drawn = rng.choices(minterms, [float(Fraction(listed[k], whole)) for k in minterms], k=most)
    return Sample(VectorList.of(inputs, drawn), [1] * most, Fraction(most, whole), False)


def whole_weight(inputs: int, weighting: Weighting) -> int:
    if weighting.trace is not None:
        return weighting.trace.total
    if weighting.place is not None:
        return 1 << weighting.place.network.inputs + weighting.place.unread
    return 1 << inputs if weighting.probabilities is None else scale(weighting.probabilities)


def _random(inputs: int, weighting: Weighting, size: int, rng: Random) -> Sample:
    share = Fraction(size, whole_weight(inputs, weighting))
    if weighting.place is None:
        chances = weighting.probabilities or [Fraction(1, 2)] * inputs
        return Sample(random_vectors(chances, size, rng), [1] * size, share, False)
    network = weighting.place.network
    primary = random_vectors([Fraction(1, 2)] * network.inputs, size, rng)
    *columns, observed = evaluate(primary.algebra(), network, network.outputs)
    return Sample(VectorList(size, tuple(columns)), primary.numbers([observed]), share, False)


def _table(inputs: int, weighting: Weighting, listed: dict[int, int] | None, rng: Random) -> Sample:
    chances = weighting.probabilities
    weights = [1] * (1 << inputs) if chances is None else table_weights(chances)
    if listed is not None:
        weights, given = [0] * len(weights), VectorList.of(inputs, list(listed))
        for index, weight in zip(given.numbers(given.columns), listed.values(), strict=True):
            weights[index] = weight
    order = rng.sample(range(1 << inputs), 1 << inputs)
    vectors = VectorList(len(order), tuple(planes_of(order)))
    return Sample(vectors, [weights[index] for index in order], Fraction(1), is_whole=True)


def probing_vectors(inputs: int, size: int, rng: Random) -> VectorList:
    """Vectors that are likelier than random ones to break a limit."""
    found = VectorList(0, (0,) * inputs)
    for turn, leaning in enumerate(_LEANINGS):
        found += random_vectors([leaning] * inputs, (size + turn) // len(_LEANINGS), rng)
    return found


def counterexamples(
    model: ErrorModel, outcome: Outcome, most: int, rng: Random, *, of_any_error: bool
) -> VectorList:
    """Vectors that break a limit, or else are wrong at all; none if there are none."""
    space, inputs = model.space, model.circuit.inputs
    broken = model.violations(outcome)
    if of_any_error and broken == space.empty:
        broken = space.union(outcome.wrong) & model.weights.support
    draws = range(0 if broken == space.empty else most)
    found = (space.member(broken, random_minterm(space.inputs, rng)) for _ in draws)
    return VectorList.of(inputs, list(dict.fromkeys(k % (1 << 2 * inputs) for k in found)))


def expectations(
    circuit: Circuit, requirements: Requirements, vectors: VectorList, flips: int
) -> list[Expectation]:
    """`flips` has the outputs whose functions are in another phase than the circuit's."""
    algebra = vectors.algebra()
    wanted = Specification.of(algebra, circuit).flipped(flips)
    exact = exact_vectors(algebra, requirements, circuit.outputs)
    return list(map(Expectation, wanted.on, map(int.__or__, wanted.on, wanted.off), exact))
