"""Covers for the ordinary specifications that bounds on distance leave."""

from collections.abc import Sequence
from random import Random

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.specification import Specification
from symals.model.cover import Cube, merged_cubes, sorted_cubes
from symals.two_level.distance_search.freedom import freedom, leeway, mended
from symals.two_level.draw import completed
from symals.two_level.minimizer.minimize import minimize
from symals.two_level.problem import Problem
from symals.two_level.state import CoverState


def top_down(
    problem: Problem,
    model: ErrorModel,
    limit: int,
    rng: Random,
    most_cubes: int,
    start: Sequence[Cube] = (),
) -> list[Cube] | None:
    """Fix the outputs from the highest bit down, each with the freedom that `limit` still leaves.

    Outputs outside the word are exact. None if that takes more than `most_cubes`.
    """
    space, original = problem.space, model.specification
    nothing = [space.empty] * problem.outputs
    outcome, cubes = model.with_distances(original.on, nothing), list[Cube]()
    others = [output for output in range(problem.outputs) if output not in model.word]
    for output in [*reversed(model.word), *others]:
        on, off = nothing[:], nothing[:]
        if output in others:
            on[output], off[output] = original.on[output], original.off[output]
        else:
            on[output], off[output] = leeway(model, outcome, output, limit)
        alone = problem.exactly(Specification(space, tuple(on), tuple(off)))
        own = [Cube(cube.inputs, cube.outputs & 1 << output) for cube in start]
        state = completed(alone, own, rng, most_cubes - len(cubes))
        if state is None:
            return None
        minimize(state, patience=1 if start else 2)
        outcome = model.changed(outcome, {output: state.covered[output]})
        cubes += state.cubes()
    return merged_cubes(cubes)


def tightened(state: CoverState, model: ErrorModel, rng: Random, most_cubes: int) -> CoverState:
    """The cover, made right where it violates a limit, and minimised within its freedom."""
    problem = state.problem
    outcome = mended(model, state.outcome(model))
    order = rng.sample(range(problem.outputs), problem.outputs)
    exact = completed(
        problem.exactly(freedom(model, outcome, order)), state.cubes(), rng, most_cubes
    )
    if exact is None:
        return state
    minimize(exact, patience=2)
    return CoverState(problem, sorted_cubes(exact.cubes()))
