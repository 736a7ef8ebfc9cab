from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from symals import Cover, Cube, generators
from symals.model import masks
from symals.sets.backends import open_bdd_space, open_space
from symals.sets.isop import irredundant_sum
from symals.sets.measure import scale
from symals.sets.order import connected_order
from tests.support import brute, strategies
from tests.support.outside import BACKENDS, BDD_BACKENDS

N = 5
orders = st.permutations(range(N))


def space_of(backend, order):
    return (
        open_space(backend, N, []) if backend == "table" else open_bdd_space(order, None, backend)
    )


def members(cover):
    return [v for v in brute.vectors(cover.inputs) if brute.sums(cover, v)]


@pytest.mark.parametrize("backend", BACKENDS)
@given(strategies.covers(N, 1, least=1), orders, strategies.probabilities(N), st.integers(0, 31))
def test_every_query_in_any_order(backend, cover, order, probabilities, near):
    space, inside = space_of(backend, order), members(cover)
    (vectors,) = space.sums(cover.cubes, 1)
    hull = "".join(c[0] if len(set(c)) == 1 else "-" for c in zip(*inside, strict=True))
    nearest = min(inside, key=lambda v: int(v[::-1], 2) ^ near)
    known = masks.parse_inputs(hull[:3])
    found = {
        "count": space.count(vectors),
        "rest": space.count(space.complement(vectors)),
        "chance": Fraction(space.measure(probabilities).of(vectors), scale(probabilities)),
        "hull": masks.format_inputs(space.supercube(vectors, known), N),
        "member": space.member(vectors, masks.parse_inputs(f"{near:05b}"[::-1])),
        "holds": [v for v in brute.vectors(N) if space.holds(vectors, masks.parse_inputs(v))],
    }
    del space, vectors
    assert found == {
        "count": len(inside),
        "rest": 32 - len(inside),
        "chance": sum(brute.chance(v, probabilities) for v in inside),
        "hull": hull,
        "member": masks.parse_inputs(nearest),
        "holds": inside,
    }


@pytest.mark.parametrize("backend", BDD_BACKENDS)
@given(strategies.covers(N, 1), strategies.covers(N, 1, 2), orders)
def test_isop_is_an_irredundant_cover_of_the_interval(backend, on, free, order):
    space = open_bdd_space(order, None, backend)
    lower, spare = space.sums(on.cubes, 1)[0], space.sums(free.cubes, 1)[0]
    cubes = [Cube(part, 1) for part in irredundant_sum(space, lower, lower | spare, 99)]
    del space, lower, spare
    assert set(members(on)) <= set(members(Cover(N, 1, cubes))) <= {*members(on), *members(free)}
    for cube in cubes:
        assert not set(members(on)) <= set(members(Cover(N, 1, set(cubes) - {cube})))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("circuit", [generators.or_of_ands(65), generators.comparator(10)])
def test_the_first_order_is_linear_however_the_file_is_shuffled(circuit, seed):
    cover = generators.shuffled(circuit, seed=seed).cover
    space = open_bdd_space(connected_order(cover.inputs, cover.cubes), None, "autoref")
    assert space.nodes(space.sums(cover.cubes, 1)) <= 3 * cover.inputs


@pytest.mark.parametrize("seed", range(3))
def test_a_shuffled_chain_is_ordered_from_one_end(seed):
    chain = generators.random_sparse(64, 100, literals=8, window=10)
    cover = generators.shuffled(chain, seed=seed).cover
    found = open_bdd_space(connected_order(64, cover.cubes), None, "autoref")
    natural = open_bdd_space(range(64), None, "autoref")
    nodes = found.nodes(found.sums(cover.cubes, 1))
    assert nodes <= 2 * natural.nodes(natural.sums(chain.cover.cubes, 1))


@pytest.mark.skipif("cudd" not in BACKENDS, reason="needs CUDD")
@pytest.mark.parametrize("shrinks", [False, True])
def test_after_a_futile_sifting_pass_the_next_one_waits_longer(monkeypatch, shrinks):
    space, passes = open_bdd_space(range(8), None, "cudd"), []
    size = 1000
    monkeypatch.setattr(space, "nodes", lambda _: size - 500 * (shrinks and bool(passes)))
    monkeypatch.setattr(space, "_size", lambda _: 4 * size)
    monkeypatch.setattr(space, "_sift", lambda *_: passes.append(None))
    space.settle([space.full])
    space.tidy(space.full)
    assert len(passes) == (2 if shrinks else 1)
