"""What each vector loses if a circuit's outputs have other functions.

This is the one definition in Python. It needs only Boolean operations, so it serves BDDs, truth
tables, lists of vectors and the gates of a miter alike.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from symals.accuracy.specification import Specification
from symals.model.circuit import Circuit
from symals.model.requirements import Requirements
from symals.model.words import OutputWord
from symals.sets.algebra import Algebra, VectorSet, Word
from symals.sets.network import evaluate


class Distance(NamedTuple):
    size: Word
    too_small: VectorSet
    """Where the word is less than it should be."""


class Outcome(NamedTuple):
    """What some output functions come to. They are in the phases of the specification."""

    functions: Sequence[VectorSet]
    wrong: Sequence[VectorSet]
    distances: Mapping[OutputWord | None, Distance]
    """That of no word is the number of wrong outputs."""


def exact_vectors(space: Algebra, requirements: Requirements, outputs: int) -> list[VectorSet]:
    """For each output, where it may not be wrong."""
    protected = space.empty
    if requirements.protected is not None:
        (protected,) = evaluate(space, requirements.protected, requirements.protected.outputs)
    return [
        space.full if requirements.exact_outputs >> j & 1 else protected for j in range(outputs)
    ]


class Losses:
    def __init__(self, space: Algebra, circuit: Circuit, requirements: Requirements) -> None:
        self.space, self.circuit, self.requirements = space, circuit, requirements
        self.specification = Specification.of(space, circuit)
        self.inverted = circuit.ports.inverted
        """The outputs that are the complement of their function."""
        self.exact = exact_vectors(space, requirements, circuit.outputs)
        self._guarded = [j for j, vectors in enumerate(self.exact) if vectors != space.empty]
        self._limits, self._words = requirements.limits, requirements.bounded_words

    def outcome(
        self, functions: Sequence[VectorSet], words: Iterable[OutputWord | None] | None = None
    ) -> Outcome:
        """By default with the distances of the words that are bounded."""
        wrong = list(map(self.specification.wrong, range(len(functions)), functions))
        return self.with_distances(functions, wrong, words)

    def with_distances(
        self,
        functions: Sequence[VectorSet],
        wrong: Sequence[VectorSet],
        words: Iterable[OutputWord | None] | None = None,
    ) -> Outcome:
        """A don't-care bit is never wrong, and so is taken as it came out."""
        space, distances = self.space, dict[OutputWord | None, Distance]()
        for word in dict.fromkeys([*(self._words if words is None else words), *self._limits]):
            if word is None:
                count = [*space.counted(wrong), *[space.empty] * len(wrong).bit_length()]
                distances[word] = Distance(count[: len(wrong).bit_length()], space.empty)
                continue
            falling = word.falling(self.inverted)
            rising = [
                space.complement(functions[j]) if falling >> j & 1 else functions[j]
                for j in word.outputs
            ]
            distances[word] = Distance(*space.distance(rising, [wrong[j] for j in word.outputs]))
        return Outcome(functions, wrong, distances)

    def changed(self, outcome: Outcome, functions: Mapping[int, VectorSet]) -> Outcome:
        """The outcome if some outputs had other functions."""
        every, wrong = list(outcome.functions), list(outcome.wrong)
        for output, vectors in functions.items():
            every[output], wrong[output] = vectors, self.specification.wrong(output, vectors)
        return self.with_distances(every, wrong)

    def violations(self, outcome: Outcome) -> VectorSet:
        """The vectors that are too far off, or wrong where they must be exact."""
        found = self.space.empty
        for word, limit in self._limits.items():
            found |= self.space.above(outcome.distances[word].size, limit)
        for output in self._guarded:
            found |= outcome.wrong[output] & self.exact[output]
        return found
