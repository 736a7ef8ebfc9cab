"""Each stage of the choice of phase on its own."""

import pytest
from hypothesis import given, settings

from symals import approximate, read_pla
from symals.model.phase import Phase
from symals.two_level.phases.stages import PhaseSearch, search_phases
from tests.support import strategies
from tests.support.outside import EXAMPLE
from tests.support.states import run_of, state_of

# The first output is smaller inverted, and the second is not.
ROWS = ["1--- 10", "-1-- 10", "--1- 10", "---1 10", "1111 01"]


def phases_of(free=0b11):
    state = state_of(ROWS)
    run = run_of(state)
    return PhaseSearch(state.problem, run, run.best(), Phase(free=free), seed=0), run


@pytest.mark.parametrize(("free", "flips"), [(0b11, 0b01), (0b10, 0)])
def test_trials_find_the_output_that_is_smaller_inverted(free, flips):
    phases, run = phases_of(free)
    phases.try_phases()
    assert run.flips == flips


def test_the_method_goes_on_in_the_phase_that_was_chosen():
    (phases, _), searched = phases_of(), []
    phases.try_phases()
    phases.flip_outputs(lambda problem, _, effort: searched.append((problem.flips, effort)))
    assert searched == [(0b01, "trial")]


def test_an_output_of_the_best_cover_is_flipped_in_place():
    phases, run = phases_of()
    phases.flip_outputs(lambda *_: None)
    assert (run.flips, run.literals) == (0b01, 10)


def test_each_effort_first_does_what_the_one_below_does():
    (phases, _), efforts = phases_of(), []
    search_phases(phases, lambda *_: None, "thorough", efforts.append)
    assert efforts == ["fast", "normal", "thorough"]


@settings(max_examples=15)
@given(strategies.circuits(6, 3))
def test_more_effort_is_never_worse(circuit):
    fast, normal = (approximate(circuit, "10%", phase="free", effort=k) for k in ("fast", "normal"))
    assert normal.literals <= fast.literals


@pytest.mark.slow
def test_nor_under_a_distance_bound():
    asked = {"max_distance": 4, "bit_order": "msb-first", "phase": "free"}
    fast, normal = (approximate(read_pla(EXAMPLE), **asked, effort=k) for k in ("fast", "normal"))
    assert normal.literals <= fast.literals
