"""Flip single outputs of a cover, with its errors as don't-cares."""

from random import Random

from symals.accuracy.specification import Specification
from symals.model.cover import Cube
from symals.two_level.distance_search.freedom import freedom
from symals.two_level.draw import completed
from symals.two_level.minimizer.minimize import minimize
from symals.two_level.state import CoverState


def with_flipped_output(state: CoverState, output: int, rng: Random) -> CoverState | None:
    """None if that more than doubles the output's cubes."""
    problem = state.problem.flipped(1 << output)
    kept = [Cube(cube.inputs, cube.outputs & ~(1 << output)) for cube in state.cubes()]
    most = len(state.index) + len(state.index.meeting(0, 1 << output))
    exact = problem.exactly(_freedom(state, output).flipped(1 << output))
    found = completed(exact, kept, rng, most, is_hasty=True)
    if found is None:
        return None
    minimize(found, patience=1, most_passes=2)
    return CoverState(problem, found.cubes())


def _freedom(state: CoverState, first: int) -> Specification:
    """Any cover of this is no further over the budget. The output `first` has the most freedom."""
    problem = state.problem
    if (model := problem.magnitudes) is None:
        return problem.specification.within([state.space.complement(state.eics)] * problem.outputs)
    order = sorted(range(problem.outputs), key=lambda output: output != first)
    return freedom(model, state.outcome(model), order)
