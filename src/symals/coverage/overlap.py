"""Which vectors two or more cubes of an output cover."""

from symals.model.masks import ones
from symals.sets.space import Space, VectorSet

# Up to this many cubes are visited one by one instead of through their range's summary.
_VISITED_CUBES = 16
# A range is summarised again once it has been asked for this often since its last edit.
_ASKED_BEFORE_SUMMARY = 4

_Range = tuple[int, int]
"""A level and a position: the `2**level` slots from `position << level` on."""


class OverlapTree:
    """One output's cubes, summarised over ranges of slots as covered once and covered twice.

    Where many cubes meet, a query takes a few summaries instead of all those cubes.
    """

    def __init__(self, space: Space, sets: list[VectorSet]) -> None:
        self._space, self._sets = space, sets
        self._summaries: dict[_Range, tuple[VectorSet, VectorSet]] = {}
        self._asked: dict[_Range, int] = {}
        self.stale = 0
        """The slots edited since the last query."""

    def overlap(self, cubes: int) -> tuple[VectorSet, VectorSet]:
        """The vectors in at least one, and in at least two, of the slots in the mask `cubes`."""
        return self._summary(cubes, cubes.bit_length().bit_length(), 0)

    def twice_within(self, region: VectorSet, meeting: int, cubes: int) -> VectorSet:
        """The vectors of `region` in at least two of `cubes`; only those in `meeting` touch it."""
        once = twice = self._space.empty
        pending = [(meeting, cubes, cubes.bit_length().bit_length(), 0)]
        if meeting.bit_count() > _VISITED_CUBES:
            self._forget_stale()
        while pending and twice != region:
            meeting, cubes, level, position = pending.pop()
            if meeting.bit_count() <= _VISITED_CUBES:
                first, sets = position << level, self._sets
                for offset in ones(meeting):
                    vectors = sets[first + offset] & region
                    twice |= once & vectors
                    once |= vectors
            elif self._is_worth_a_summary((level, position)):
                covered, shared = self._summary(cubes, level, position)
                vectors = covered & region
                twice |= shared & region | once & vectors
                once |= vectors
            else:
                half = 1 << level - 1
                low = (1 << half) - 1
                pending.append((meeting & low, cubes & low, level - 1, 2 * position))
                pending.append((meeting >> half, cubes >> half, level - 1, 2 * position + 1))
        return twice

    def _forget_stale(self) -> None:
        for slot in ones(self.stale):
            for level in range(len(self._sets).bit_length() + 1):
                self._summaries.pop((level, slot >> level), None)
                self._asked.pop((level, slot >> level), None)
        self.stale = 0

    def _is_worth_a_summary(self, span: _Range) -> bool:
        self._asked[span] = asked = self._asked.get(span, 0) + 1
        return span in self._summaries or asked > _ASKED_BEFORE_SUMMARY

    def _summary(self, cubes: int, level: int, position: int) -> tuple[VectorSet, VectorSet]:
        """`cubes` is shifted down to the range's first slot."""
        if cubes.bit_count() <= 2:
            pair = [self._sets[(position << level) + offset] for offset in ones(cubes)]
            low, high = [*pair, self._space.empty, self._space.empty][:2]
            return low | high, low & high
        found = self._summaries.get((level, position))
        if found is None:
            half = 1 << level - 1
            low, low_twice = self._summary(cubes & (1 << half) - 1, level - 1, 2 * position)
            high, high_twice = self._summary(cubes >> half, level - 1, 2 * position + 1)
            found = low | high, low_twice | high_twice | low & high
            self._space.tidy(found[1])
            if cubes.bit_count() > _VISITED_CUBES // 2:
                self._summaries[level, position] = found
        return found
