import gc

import attrs
import pytest
from dd import autoref
from hypothesis import given
from hypothesis import strategies as st

import symals
from symals import ArgumentError, Circuit, Cover, Coverage, Cube
from tests.support import brute, strategies


def listed(vectors, inputs):
    return {v for v in brute.vectors(inputs) if v in vectors}


@given(strategies.circuits(4), st.data())
def test_costs_and_sets_through_apply_and_undo(circuit, data):
    n, coverage = circuit.inputs, Coverage(circuit)
    history = [set(circuit.cover.cubes)]

    def cover(cubes):
        return attrs.evolve(circuit.cover, cubes=cubes)

    for action in data.draw(st.lists(st.sampled_from("iru"), max_size=6)):
        cubes, errors = history[-1], coverage.errors
        if action == "i":
            cube = data.draw(strategies.cubes(n, circuit.outputs))
            errors += coverage.insertion_cost(cube)
            coverage.apply(insert=[cube])
            history.append(cubes | {cube})
        elif action == "r" and cubes:
            cube = data.draw(st.sampled_from(coverage.cover.cubes))
            own, others = cover([cube]), cover(cubes - {cube})
            alone = {v for v in brute.vectors(n) if brute.sums(own, v) - brute.sums(others, v)}
            assert listed(coverage.unique(cube), n) == alone
            errors += coverage.removal_cost(cube)
            coverage.apply(remove=[cube])
            history.append(cubes - {cube})
        elif len(history) > 1:
            coverage.undo()
            history.pop()
            errors = coverage.errors
        wrong = brute.eics(circuit, cover(history[-1]))
        assert set(coverage.cover.cubes) == history[-1]
        assert coverage.errors == coverage.eics.count == len(wrong) == errors
        assert listed(coverage.eics, n) == wrong


def test_sets():
    a, b = Cube.parse("1-- 1"), Cube.parse("-11 1")
    coverage = Coverage(Cover(3, 1), Cover(3, 1, [a, b]))
    only_a, everything = coverage.unique(a), coverage.eics
    assert only_a.cubes() == ["1-0", "10-"]
    assert (everything - only_a).cubes() == ["-11"]
    assert everything & only_a == only_a != everything == everything | only_a
    assert not only_a & coverage.unique(b)
    bdd = autoref.BDD()
    bdd.declare("x2", "x0", "x1")
    assert only_a.to_bdd(bdd) == bdd.add_expr(r"x0 /\ ~ (x1 /\ x2)")


def test_mistakes_change_nothing():
    cube = Cube.parse("11 1")
    coverage = Coverage(Circuit(Cover(2, 1, [cube])))
    for mistake in (
        lambda: coverage.apply(remove=[cube, Cube.parse("00 1")]),
        lambda: coverage.apply(remove=[cube], insert=[Cube.parse("111 1")]),
        lambda: coverage.eics & Coverage(Cover(2, 1)).eics,
        coverage.undo,
    ):
        with pytest.raises(ArgumentError):
            mistake()
        assert coverage.cover.cubes == (cube,)


def test_a_callers_reference_cycle_frees_nodes_before_their_manager(capfd):
    coverage = Coverage(Cover.from_rows(["11 1"]), Cover.from_rows(["0- 1"]))
    cycle = [coverage, coverage.eics]
    cycle.append(cycle)
    del coverage, cycle
    gc.collect()
    assert capfd.readouterr().err == ""


def test_sets_are_values_of_their_own_coverage():
    first, second = (symals.Coverage(symals.Cover.from_rows(["1- 1", "-1 1"])) for _ in range(2))
    left, right = (first.unique(symals.Cube.parse(row)) for row in ("1- 1", "-1 1"))
    assert (bool(left), bool(left & right), (left | right).cubes()) == (True, False, ["01", "10"])
    assert ((left & left).cubes(), repr(left)) == (["10"], "<InputSet: 1 vectors>")
    assert first.eics != second.eics != "text"


def test_a_step_that_fails_halfway_changes_nothing(monkeypatch):
    coverage = symals.Coverage(symals.Cover.from_rows(["1- 1"]))
    monkeypatch.setattr(coverage, "_find", lambda cube: 0 if cube.inputs == 2 else 1 / 0)
    with pytest.raises(ZeroDivisionError):
        coverage.apply(remove=[symals.Cube.parse("1- 1")], insert=[symals.Cube.parse("-1 1")])
    assert (coverage.cover.rows(), coverage.errors) == (["1- 1"], 0)
