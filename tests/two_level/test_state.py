from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symals import Circuit, Cube, generators
from symals.model import masks
from symals.two_level.edit import Edit
from tests.support import brute, strategies
from tests.support.outside import BACKENDS
from tests.support.states import cover_of, state_of


def listed(state, vectors):
    every = brute.vectors(state.problem.inputs)
    return {v for v in every if state.space.holds(vectors, masks.parse_inputs(v))}


def check(state, circuit):
    n, index, edit = circuit.inputs, state.index, Edit(state)
    wrong = brute.eics(circuit, cover_of(state))
    assert listed(state, state.eics) == wrong
    assert (state.eic_weight, state.cost) == (len(wrong), cover_of(state).literals)
    for slot in index.slots():
        assert state.cost_of(slot) == state.cube(slot).literals
        own = cover_of(state, [state.cube(slot)])
        others = cover_of(state, [state.cube(k) for k in index.slots() if k != slot])
        unique = {
            v
            for v in brute.vectors(n)
            for j in brute.sums(own, v) - brute.sums(others, v)
            if brute.expected(circuit, v)[j] == "1"
        }
        assert listed(state, edit.unique(slot, index.outputs[slot])) == unique
        core, needed = edit.core(slot)
        assert bool(needed) == bool(unique - wrong)
        assert all(brute.matches(masks.format_inputs(core, n), v) for v in unique - wrong)


@pytest.mark.parametrize("backend", BACKENDS)
@given(strategies.circuits(4), st.data())
@pytest.mark.slow
def test_it_is_true_after_any_step_of_any_edits(backend, circuit, data):
    state, edits = state_of(circuit, backend=backend), []
    for action in data.draw(st.lists(st.sampled_from("epprruc"), max_size=10)):
        if action == "c":
            check(state, circuit)
        elif action == "e" or not edits:
            edits.append((Edit(state), state.cubes()))
        elif action == "u":
            edit, before = edits.pop()
            edit.undo()
            assert state.cubes() == before
        else:
            slot = data.draw(st.sampled_from([*state.index.slots(), state.index.vacancy()]))
            cube = data.draw(strategies.cubes(circuit.inputs, circuit.outputs))
            edits[-1][0].put(slot, cube.inputs, cube.outputs if action == "p" else 0)
    check(state, circuit)


@pytest.mark.parametrize("backend", sorted({*BACKENDS} - {"autoref"}))
def test_sums_stay_exact_where_many_cubes_meet(backend):
    cover = generators.random_sparse(12, 200, 2, literals=5, window=None).cover
    state, rng = state_of(Circuit(cover), backend=backend), Random(1)
    for step in range(100):
        edit = Edit(state)
        for _ in range(3):
            edit.put(
                rng.choice(state.index.slots()),
                rng.choice(cover.cubes).inputs,
                rng.choice([1, 2, 3]),
            )
        assert list(state.covered) == state.space.sums(state.cubes(), 2)
        if step % 3:
            edit.undo()


def test_paying_changes_the_edit_and_not_the_state():
    state = state_of(["11- 1"])
    edit, wider = Edit(state), Cube.parse("1-- 1").inputs
    assert (edit.fits(wider, 1), edit.price_of_cube(wider, 1)) == (False, 2)
    edit.pay(edit.spill(wider, 1))
    assert (edit.fits(wider, 1), state.eic_weight) == (True, 0)
    edit.undo()
    assert not edit.fits(wider, 1)
    with pytest.raises(AttributeError):
        state.eic_weight = 2


def test_an_exception_undoes_the_edit():
    state = state_of(["11- 1"])
    with pytest.raises(KeyError), Edit(state) as edit:
        edit.remove(0)
        assert state.eic_weight == 2
        raise KeyError
    assert (cover_of(state).rows(), state.eic_weight) == (["11- 1"], 0)
