"""Each stage of the default search on its own."""

import logging
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symals import approximate, generators, read_pla
from symals.two_level.edit import Edit
from symals.two_level.policy import POLICIES
from symals.two_level.rate_search.annealing import Walk, anneal
from symals.two_level.rate_search.constants import constant_cover
from symals.two_level.rate_search.descent import descend
from symals.two_level.rate_search.move_steps import MoveSteps
from symals.two_level.rate_search.moves import ERROR_MOVES, SHAPE_MOVES
from symals.two_level.rate_search.stages import Stages, search
from symals.two_level.rate_search.thinning import Ranking, offer_heaviest
from tests.support import brute, strategies
from tests.support.outside import EXAMPLE, needs_kernel
from tests.support.states import cover_of, run_of, state_of

CYCLE = ["1-0 1", "-10 1", "0-1 1", "-01 1"]


def test_each_constant_is_the_one_that_is_wrong_less_often():
    rows = ["111 10", "0-- 01", "-0- 01", "--0 01"]
    constants = constant_cover(state_of(rows, errors=1).problem)
    assert (cover_of(constants).rows(), constants.eic_weight) == (["--- 01"], 1)
    assert constant_cover(state_of(["1-- 1"], errors=1).problem) is None


def test_the_descent_takes_the_most_literals_for_each_error():
    state = state_of(["0000 1", "11-- 1", "101- 1"], errors=1)
    descend(state, run_of(state), rounds=1)
    assert cover_of(state).rows() == ["11-- 1", "1-1- 1"]


def test_one_error_pays_for_every_leaf_of_its_tree():
    # Three cubes of four literals share each vector, so one error removes all three.
    parts = ["100", "010", "001"] * 3
    state = state_of([f"{part} {1 << k:09b}" for k, part in enumerate(parts)], errors=1)
    descend(state, run_of(state), rounds=1)
    assert (state.eic_weight, state.cost) == (1, 36 - 12)


@given(strategies.circuits(5), st.integers(0, 8), st.integers(1, 4))
def test_the_descent_stays_within_the_budget(circuit, errors, rounds):
    state = state_of(circuit, errors)
    descend(state, run_of(state), rounds)
    assert len(brute.eics(circuit, cover_of(state))) == state.eic_weight <= errors
    assert state.cost <= circuit.literals


def test_annealing_leaves_a_cover_of_primes_that_are_all_needed():
    state = state_of(CYCLE)
    run = run_of(state)
    anneal(Walk(state, run, Random(0)), 200, heat=0.1)
    assert (run.literals, run.errors) == (9, 0)


@settings(max_examples=40)
@pytest.mark.parametrize("move", [*ERROR_MOVES, *SHAPE_MOVES], ids=lambda move: move.__name__)
@given(strategies.circuits(5, 3), st.integers(0, 99))
def test_any_move_keeps_the_count_true_and_can_be_undone(move, circuit, seed):
    state = state_of(circuit, errors=4)
    descend(state, run_of(state), rounds=1)
    editor, before = MoveSteps(Edit(state), Random(seed)), cover_of(state)
    for slot in state.index.slots():
        editor.ceiling = state.cost + 5
        move(editor, slot)
        assert state.eic_weight == len(brute.eics(circuit, cover_of(state)))
        editor.edit.undo()
        assert cover_of(state) == before


@pytest.mark.parametrize(("errors", "names"), [(2, ["pair SCTs"]), (0, []), (200, [])])
def test_pairing_is_for_small_budgets(errors, names):
    state = state_of(read_pla(EXAMPLE), errors)
    run = run_of(state)
    Stages(state.problem, run, POLICIES["normal"], Random(0)).pair(state.cubes())
    assert [stage.name for stage in run.stages] == names


def test_statistics_and_the_logger_tell_the_same(caplog):
    with caplog.at_level(logging.INFO, "symals"):
        result = approximate(read_pla(EXAMPLE), "5%", input_probabilities={"x[7]": 0.3})
    stages = result.statistics.stages
    assert {"minimise", "descend", "anneal"} <= {stage.name for stage in stages}
    assert [stage.literals for stage in stages] == sorted(
        (s.literals for s in stages), reverse=True
    )
    assert (stages[0].errors, stages[-1].errors, stages[-1].literals) == (
        0,
        result.errors,
        result.literals,
    )
    assert 0 < sum(stage.seconds for stage in stages) <= result.statistics.seconds
    assert caplog.messages == [
        f"{s.name}: {s.seconds:.3f} s, {s.literals} literals, {s.errors} errors" for s in stages
    ]


NESTED = ["1----- 1", "011--- 1", "00111- 1", "000111 1"]


@pytest.mark.parametrize(("errors", "kept"), [(0, 4), (1, 3), (2, 3), (3, 2), (11, 1)])
def test_the_smallest_cubes_go_first(errors, kept):
    state = state_of(NESTED, errors)
    ranking = Ranking.of(state.problem, state.cubes())
    assert set(cover_of(state, ranking.without_lightest(errors).cubes).rows()) == set(NESTED[:kept])
    run = run_of(state)
    offer_heaviest(state.problem, run, Ranking.of(state.problem, state.cubes()))
    assert set(cover_of(state, run.best()).rows()) == set(NESTED[:kept])


def test_overlapping_cubes_go_for_less_than_they_weigh():
    state = state_of(["1--- 1", "-111 1", "11-1 1", "111- 1"], errors=1)
    run = run_of(state)
    offer_heaviest(state.problem, run, Ranking.of(state.problem, state.cubes()))
    assert (run.literals, run.errors) == (2, 1)


def test_a_cover_too_dear_for_one_pass_is_only_thinned_out(monkeypatch):
    monkeypatch.setattr("symals.two_level.workload._PASS_WORK", 0)
    monkeypatch.setattr("symals.two_level.rate_search.stages._LARGE_WORK", 0)
    state = state_of(generators.comparator(6), errors=200)
    run = run_of(state)
    search(state.problem, run, POLICIES["normal"]._replace(pairing_size=0), seed=0)
    assert set(run.best()) < set(state.cubes())
    assert 100 < run.errors <= 200


@pytest.mark.parametrize(("rows", "runs"), [(CYCLE, 2), (["11- 1", "--1 1"], 1)])
def test_a_run_that_follows_a_gain_is_left_out_without_one(rows, runs):
    state = state_of(rows)
    (brief,) = POLICIES["normal"].annealings
    further = brief._replace(while_gaining=True)
    run, effort = (
        run_of(state),
        POLICIES["normal"]._replace(annealings=(brief, further, further)),
    )
    Stages(state.problem, run, effort, Random(0)).anneal_in_turn(state.cubes(), state.cubes())
    assert len(run.stages) == runs


@needs_kernel  # Half a minute without it, for the same cover.
def test_a_large_cover_may_be_replaced_by_a_few_drawn_primes():
    # The comparator's own largest cubes end at over 4,000 literals.
    assert approximate(generators.comparator(14), "1%", effort="fast").literals < 500
