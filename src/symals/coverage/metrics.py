"""Exact error measures of a design's outputs against a circuit."""

from collections.abc import Sequence
from fractions import Fraction

from symals.coverage.specification import Specification
from symals.model import masks
from symals.model.circuit import Circuit
from symals.model.results import Comparison, WrongVector
from symals.sets.algebra import VectorSet
from symals.sets.measure import scale
from symals.sets.space import Space

_EXAMPLES = 5


def measure_errors(
    space: Space,
    circuit: Circuit,
    actual: list[VectorSet],
    probabilities: Sequence[Fraction] | None,
    word: Sequence[int] | None,
) -> Comparison:
    """`word` lists the outputs from the least significant; without it, no distances are taken."""
    specification = Specification.of(space, circuit)
    wrong = []
    for output, value in enumerate(actual):
        is_inverted = circuit.ports.inverted >> output & 1
        wrong.append(specification.wrong(output, space.complement(value) if is_inverted else value))
    eics = space.union(wrong)
    weigh = space.count if probabilities is None else space.measure(probabilities).of
    total = 1 << space.inputs if probabilities is None else scale(probabilities)
    worst = mean = None
    if word is not None:
        distance = _distance(space, [actual[j] for j in word], [wrong[j] for j in word])
        worst = _maximum(space, distance)
        mean = Fraction(sum(weigh(bit) << k for k, bit in enumerate(distance)), total)
    return Comparison(
        errors=space.count(eics),
        error_probability=Fraction(weigh(eics), total),
        output_errors=tuple(map(space.count, wrong)),
        mean_hamming_distance=Fraction(sum(map(weigh, wrong)), total),
        examples=tuple(
            _example(space, specification, actual, wrong, minterm)
            for minterm in _first_minterms(space, eics)
        ),
        worst_error_distance=worst,
        mean_error_distance=mean,
    )


def _distance(space: Space, actual: list[VectorSet], wrong: list[VectorSet]) -> list[VectorSet]:
    """The bits of |expected - actual|, least first. A don't-care bit is taken as it came out."""
    too_small = space.empty
    for value, differs in zip(actual, wrong, strict=True):
        too_small = space.minus(differs, value) | space.minus(too_small, differs)
        space.tidy(too_small)
    distance, borrow = [], space.empty
    for value, differs in zip(actual, wrong, strict=True):
        distance.append(space.differ(differs, borrow))
        # Where the words differ, this is the bit of the larger one; a 0 there borrows.
        larger = space.differ(value, too_small)
        borrow = space.minus(differs, larger) | space.minus(borrow, differs)
        space.tidy(distance[-1])
    return distance


def _maximum(space: Space, word: list[VectorSet]) -> int:
    largest, reaching = 0, space.full
    for position in reversed(range(len(word))):
        if (higher := reaching & word[position]) != space.empty:
            largest, reaching = largest | 1 << position, higher
    return largest


def _first_minterms(space: Space, vectors: VectorSet) -> list[int]:
    found: list[int] = []
    while vectors != space.empty and len(found) < _EXAMPLES:
        found.append(space.member(vectors, masks.negatives(space.inputs)))
        vectors = space.minus(vectors, space.cube(found[-1]))
    return found


def _example(
    space: Space,
    specification: Specification,
    actual: list[VectorSet],
    wrong: list[VectorSet],
    minterm: int,
) -> WrongVector:
    expected = got = ""
    for on, off, value, differs in zip(
        specification.on, specification.off, actual, wrong, strict=True
    ):
        bit = space.holds(value, minterm)
        cares = space.holds(on, minterm) or space.holds(off, minterm)
        expected += "01"[bit != space.holds(differs, minterm)] if cares else "-"
        got += "01"[bit]
    return WrongVector(masks.format_inputs(minterm, space.inputs), expected, got)
