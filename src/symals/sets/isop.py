"""An irredundant sum of products for a BDD, by Minato and Morreale's recursion."""

from collections.abc import Generator, Iterable
from typing import TypeAlias

import attrs

from symals.sets.algebra import VectorSet
from symals.sets.bdd import BddSpace, cofactors


@attrs.frozen(eq=False)
class _Sum:
    """A cover as a shared graph, so that its size is known before any cube is listed."""

    vectors: VectorSet
    cubes: int
    branches: tuple[tuple[int, "_Sum"], ...] = ()
    """A literal, or 0 for none, and the cubes to which it is added."""


_Interval: TypeAlias = tuple[VectorSet, VectorSet]


def irredundant_sum(
    space: BddSpace, lower: VectorSet, upper: VectorSet, most: int
) -> list[int] | None:
    """Input parts of primes that cover `lower` within `upper`; None if over `most`."""
    known: dict[_Interval, _Sum] = {}
    stack = [((lower, upper), _split(space, lower, upper))]
    answer = None
    while stack:
        interval, step = stack[-1]
        try:
            wanted = next(step) if answer is None else step.send(answer)
        except StopIteration as finished:
            known[interval] = answer = finished.value
            stack.pop()
            space.poll()
            if answer.cubes > most:
                return None
        else:
            answer = known.get(wanted)
            if answer is None:
                stack.append((wanted, _split(space, *wanted)))
    return _parts(known.values())


def _split(space: BddSpace, lower: VectorSet, upper: VectorSet) -> Generator[_Interval, _Sum, _Sum]:
    """One level of the recursion; it yields where it would call itself."""
    if lower == space.empty:
        return _Sum(space.empty, 0)
    if upper == space.full:
        return _Sum(space.full, 1)
    name = (lower if lower.level <= upper.level else upper).var
    lower_0, lower_1 = cofactors(lower, name)
    upper_0, upper_1 = cofactors(upper, name)
    negative = yield lower_0 & ~upper_1, upper_0
    positive = yield lower_1 & ~upper_0, upper_1
    free = yield lower_0 & ~negative.vectors | lower_1 & ~positive.vectors, upper_0 & upper_1
    literal = 2 * int(name)
    split = space.choose(space.literals[literal], negative.vectors, positive.vectors)
    branches = (1 << literal, negative), (2 << literal, positive), (0, free)
    return _Sum(split | free.vectors, negative.cubes + positive.cubes + free.cubes, branches)


def _parts(sums: Iterable[_Sum]) -> list[int]:
    """The cubes of the last sum. Each comes after its branches."""
    listed: dict[_Sum, list[int]] = {}
    parts: list[int] = []
    for total in sums:
        parts = [] if total.branches else [0] * total.cubes
        for literal, branch in reversed(total.branches):
            parts += [part | literal for part in listed[branch]] if literal else listed[branch]
        listed[total] = parts
    return parts
