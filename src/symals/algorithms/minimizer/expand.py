"""Expand: make each cube prime, in the direction that swallows the most other cubes."""

from collections.abc import Iterable
from enum import Enum, auto

from symals.coverage.coverage import Coverage
from symals.model.masks import bits, ones

# Cubes tried as directions for one expansion: more finds more, at one set operation each.
_DIRECTIONS = 48


class Sharing(Enum):
    """When a cube takes on further outputs, in the hope of making their cubes redundant."""

    NEVER = auto()
    BEFORE_INPUTS = auto()
    AFTER_INPUTS = auto()


def expand(coverage: Coverage, sharing: Sharing) -> None:
    """Adds no error. Large cubes go first, since they are the likeliest to swallow others."""
    index = coverage.index
    for slot in sorted(index.slots(), key=lambda slot: index.inputs[slot].bit_count()):
        if index.outputs[slot]:
            coverage.space.poll()
            inputs, outputs = _prime(coverage, slot, sharing)
            coverage.put(slot, inputs, outputs)
            for other in ones(index.inside(inputs) ^ 1 << slot):
                if not index.outputs[other] & ~outputs:
                    coverage.remove(other)


def _prime(coverage: Coverage, slot: int, sharing: Sharing) -> tuple[int, int]:
    index = coverage.index
    inputs, outputs = index.inputs[slot], index.outputs[slot]
    essential = sum(1 << k for k in bits(inputs) if not coverage.fits(inputs ^ 1 << k, outputs))
    inputs, outputs = _swallow(coverage, inputs, outputs, index.inside(essential) ^ 1 << slot)
    if sharing is Sharing.BEFORE_INPUTS:
        outputs = _share(coverage, inputs, outputs)
    # Of the literals left, first raise those that keep the most cubes of these outputs out.
    rivals = index.driving(outputs) & index.near(inputs)
    order = sorted(
        bits(inputs & ~essential), key=lambda k: -(index.by_literal[k ^ 1] & rivals).bit_count()
    )
    prime = raised(coverage, inputs, outputs, order)
    if (prime & ~essential).bit_count() > 1:
        # One literal that went early may do the work of several that had to stay.
        order.sort(key=lambda literal: not prime >> literal & 1)
        prime = min(prime, raised(coverage, inputs, outputs, order), key=int.bit_count)
    if sharing is Sharing.AFTER_INPUTS:
        outputs = _share(coverage, prime, outputs)
    return prime, outputs


def _swallow(coverage: Coverage, inputs: int, outputs: int, others: int) -> tuple[int, int]:
    """Grow around as many of the `others` as fit, nearest first."""
    index = coverage.index

    def distance(slot: int) -> int:
        lost, gained = inputs & ~index.inputs[slot], index.outputs[slot] & ~outputs
        return lost.bit_count() + gained.bit_count()

    for other in sorted(ones(others), key=distance)[:_DIRECTIONS]:
        wider, more = inputs & index.inputs[other], outputs | index.outputs[other]
        if (wider != inputs or more != outputs) and coverage.fits(wider, more):
            inputs, outputs = wider, more
    return inputs, outputs


def _share(coverage: Coverage, inputs: int, outputs: int) -> int:
    """`outputs` and every other that reads nearly the same inputs, and that the cube fits."""
    index, problem = coverage.index, coverage.problem
    meeting = index.meeting(inputs)
    for output in bits(problem.outputs_reading(inputs) & ~outputs):
        if index.by_output[output] & meeting and coverage.fits(inputs, 1 << output):
            outputs |= 1 << output
    return outputs


def raised(coverage: Coverage, inputs: int, outputs: int, literals: Iterable[int]) -> int:
    """`inputs` less each of `literals`, in turn, that can go without a new EIC."""
    fits = coverage.fits
    for literal in literals:
        if fits(inputs ^ 1 << literal, outputs):
            inputs ^= 1 << literal
    return inputs


def raise_literals(coverage: Coverage, slots: Iterable[int]) -> bool:
    """Drop each input literal that can go without error. Says whether there were any."""
    index, before = coverage.index, coverage.cost
    for slot in slots:
        coverage.space.poll()
        inputs, outputs = index.inputs[slot], index.outputs[slot]
        coverage.put(slot, raised(coverage, inputs, outputs, bits(inputs)), outputs)
    return coverage.cost < before
