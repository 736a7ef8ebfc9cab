"""Each stage of the search under distance bounds on its own."""

from random import Random

import pytest

from symals import approximate, from_function
from symals.model.budget import Budget
from symals.two_level.distance_search import stages as search
from symals.two_level.distance_search.annealing import Annealer
from symals.two_level.distance_search.window import Window
from symals.two_level.policy import POLICIES
from tests.support import brute
from tests.support.outside import needs_kernel
from tests.support.states import cover_of, run_of, state_of

SQUARE = from_function(lambda x: x * x // 4, inputs=5, outputs=8)
WORD = range(8)


def stages_of(effort="fast", **bounds):
    state = state_of(SQUARE, Budget.of(**bounds), bit_order=WORD)
    stages = search.Stages(
        state.problem, state.problem.magnitudes, run_of(state), POLICIES[effort], Random(0)
    )
    return stages, state


def distances(state, cubes):
    return [brute.distance(SQUARE, cover_of(state, cubes), v, WORD) for v in brute.vectors(5)]


def test_low_bits_are_tied_as_far_as_the_limit_allows():
    stages, state = stages_of(max_distance=4)
    stages.tie_low_bits()
    assert not any(cube.inputs for cube in stages.run.best() if cube.outputs >> 6)
    assert max(distances(state, stages.run.best())) <= 4


def test_bits_are_fixed_within_a_mean_distance():
    stages, state = stages_of(mean_distance=2)
    stages.fix_bits()
    assert sum(distances(state, stages.run.best())) <= 2 * 32
    assert stages.run.literals < state.literals


@needs_kernel
def test_long_walks_to_a_mean_start_afresh_from_looser_limits(monkeypatch):
    (stages, state), starts = stages_of("normal", mean_distance=2), []
    monkeypatch.setattr(Annealer, "anneal", lambda _, cubes, *__: starts.append(cubes) or [])
    stages.anneal()
    exact, loosest, loose, *_ = (max(distances(state, cubes)) for cubes in starts)
    assert exact == 0 < 2 < loose <= 4 < loosest <= 8


def test_eics_are_spent_only_where_a_bound_counts_them():
    for bounds, gains in ({"mean_distance": 2}, False), ({"mean_hamming_distance": 0.5}, True):
        stages, state = stages_of(**bounds)
        stages.spend_on_eics()
        assert (stages.run.errors > 0, stages.run.literals < state.literals) == (gains, gains)


def test_tightening_mends_a_cover_that_breaks_the_limit():
    stages, state = stages_of(max_distance=1)
    broken = type(state)(state.problem, state.cubes()[:-3])
    assert max(distances(state, broken.cubes())) > 1
    assert max(distances(state, stages.tighten(broken).cubes())) <= 1


@needs_kernel
@pytest.mark.parametrize("bounds", [{"max_distance": 3}, {"mean_distance": 3}])
def test_a_walk_ends_with_a_smaller_cover_within_the_budget(bounds):
    stages, state = stages_of(**bounds)
    stages.fix_bits()
    before = stages.run.literals
    best, *_ = Annealer(stages.problem, stages.model, stages.run, Random(0)).anneal(
        stages.run.best(), 5000, 0.3
    )
    assert best.is_within_budget
    assert best.literals < before < state.literals


@needs_kernel
def test_annealing_stops_after_so_many_runs_without_a_gain(monkeypatch):
    monkeypatch.setattr(Annealer, "anneal", lambda *_: [])
    monkeypatch.setattr(search.Stages, "_first_cubes", lambda stages, _: stages.run.best())
    stages, _ = stages_of("thorough", max_distance=1)
    stages.anneal()
    assert len(stages.run.stages) == search._PATIENCE < len(POLICIES["thorough"].to_limit)


def test_a_window_keeps_the_cubes_of_frozen_outputs_out_of_the_walk():
    stages, state = stages_of(max_distance=1)
    window = Window(stages.model, state.cubes(), readable=0, frozen=1 << 7)
    assert window.outside == [cube for cube in state.cubes() if cube.outputs >> 7]
    assert set(window.cubes(window.packed)) == set(state.cubes())


def test_a_cover_of_more_inputs_than_a_walk_takes():
    rows = ["-" * k + "111" + "-" * (77 - k) + f" {k % 3 + 1:02b}" for k in range(0, 78, 3)]
    wide = state_of(rows).problem
    result = approximate(
        cover_of(state_of(rows)), mean_distance=0.2, bit_order="msb-first", effort="fast"
    )
    assert wide.inputs > search.WIDTH
    assert result.mean_error_distance <= 0.2
    assert result.literals < result.original_literals
