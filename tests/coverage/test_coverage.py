from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symals import Circuit, Cover, Cube, generators
from symals.algorithms.shared.sct import expansions
from symals.coverage.cores import Cores
from symals.coverage.coverage import Coverage
from symals.coverage.problem import Problem, problem_space
from symals.model import masks
from symals.model.budget import Budget
from symals.model.options import Options
from tests.support import brute, strategies
from tests.support.outside import BACKENDS


def coverage_of(circuit, backend):
    options = Options(backend=backend)
    problem = Problem(problem_space(circuit, options), circuit, Budget(), options)
    return Coverage(problem, circuit.cover.cubes)


def listed(coverage, vectors):
    every = brute.vectors(coverage.problem.inputs)
    return {v for v in every if coverage.space.holds(vectors, masks.parse_inputs(v))}


def check(coverage, circuit):
    n, m, index = circuit.inputs, circuit.outputs, coverage.index
    cover = Cover(n, m, coverage.cubes())
    wrong = brute.eics(circuit, cover)
    assert listed(coverage, coverage.eics) == wrong
    assert (coverage.errors, coverage.cost) == (len(wrong), cover.literals)
    for slot in index.slots():
        own = Cover(n, m, [index.cube(slot)])
        others = Cover(n, m, [index.cube(k) for k in index.slots() if k != slot])
        unique = {
            v
            for v in brute.vectors(n)
            for j in brute.sums(own, v) - brute.sums(others, v)
            if brute.expected(circuit, v)[j] == "1"
        }
        assert listed(coverage, coverage.unique(slot, index.outputs[slot])) == unique
        core, needed = Cores(coverage).compute(slot)
        assert bool(needed) == bool(unique - wrong)
        assert all(brute.matches(masks.format_inputs(core, n), v) for v in unique - wrong)


@pytest.mark.parametrize("backend", BACKENDS)
@given(strategies.circuits(4), st.data())
def test_any_sequence_of_edits_and_undos(backend, circuit, data):
    coverage, checkpoints = coverage_of(circuit, backend), []
    for action in data.draw(st.lists(st.sampled_from("prru"), max_size=8)):
        if action == "u" and checkpoints:
            coverage.undo(checkpoints.pop())
            continue
        checkpoints.append(coverage.checkpoint())
        slot = data.draw(st.sampled_from([*coverage.index.slots(), coverage.index.vacancy()]))
        cube = data.draw(strategies.cubes(circuit.inputs, circuit.outputs))
        coverage.put(slot, cube.inputs, cube.outputs if action == "p" else 0)
        coverage.recount()
    check(coverage, circuit)


@pytest.mark.parametrize("backend", sorted({*BACKENDS} - {"autoref"}))
def test_overlap_stays_exact_where_many_cubes_meet(backend):
    cover = generators.random_sparse(12, 200, 2, literals=5, window=None).cover
    coverage, rng = coverage_of(Circuit(cover), backend), Random(1)
    for step in range(300):
        before = coverage.checkpoint()
        for _ in range(3):
            cube = rng.choice(cover.cubes)
            coverage.put(rng.choice(coverage.index.slots()), cube.inputs, rng.choice([1, 2, 3]))
        if step % 3:
            coverage.undo(before)
    space = coverage.space
    for output in range(2):
        once = twice = space.empty
        for cube in coverage.cubes():
            if cube.outputs >> output & 1:
                twice |= once & space.cube(cube.inputs)
                once |= space.cube(cube.inputs)
        assert (coverage.covered[output], coverage.shared[output]) == (once, twice)


def test_load_keeps_the_cubes_that_stay():
    circuit = Circuit(Cover.from_rows(["11- 1", "0-1 1"]))
    coverage = coverage_of(circuit, "table")
    coverage.load([Cube.parse("0-1 1"), Cube.parse("1-- 1")])
    assert coverage.index.cube(1) == Cube.parse("0-1 1")
    check(coverage, circuit)


def test_the_problem_for_literals_counts_work_like_a_new_one():
    circuit = generators.adder(2)
    used, new = coverage_of(circuit, "table"), coverage_of(circuit, "table")
    expansions(used, 0, 0)
    twin = Coverage(used.problem.for_literals(), circuit.cover.cubes)
    for coverage in (twin, new):
        expansions(coverage, 0, 0)
    assert twin.work == new.work
