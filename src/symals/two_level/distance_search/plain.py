"""What stands in for the annealer without the kernel: drop cubes and literals, one at a time."""

from collections.abc import Iterator

from symals.model.cover import Cube
from symals.model.masks import bits
from symals.two_level.cover_run import CoverRun
from symals.two_level.problem import Problem
from symals.two_level.state import CoverState

# It ends after checks of so many cubes in all.
_MOST_WORK = 20_000


def drop_greedily(problem: Problem, run: CoverRun) -> None:
    """The cubes with the most literals come first, since they save most and cover least."""
    checks = _MOST_WORK // (len(run.best()) + 20)
    for cube in sorted(run.best(), key=lambda cube: -cube.literals):
        others = [other for other in run.best() if other != cube]
        for replacement in _replacements(cube):
            if (checks := checks - 1) < 0:
                return
            run.poll()
            before = run.rank
            run.offer(CoverState(problem, others + replacement))
            if run.rank < before:
                break


def _replacements(cube: Cube) -> Iterator[list[Cube]]:
    yield []
    for literal in bits(cube.inputs):
        yield [Cube(cube.inputs ^ 1 << literal, cube.outputs)]
