"""The covering problem, and the full minimiser that poses it."""

from itertools import combinations
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symals import Cover, approximate, compare, minimize, read_pla
from symals.two_level.minimizer.covering import cheapest_columns
from symals.two_level.minimizer.full import minimize_fully
from symals.two_level.minimizer.specialise import cover_from_the_top
from tests.support import brute, strategies
from tests.support.decoders import DECODERS
from tests.support.outside import SHARED, needs_shared
from tests.support.states import cover_of, state_of

# What Espresso 2.3 gives with default options.
ESPRESSO = {
    "rv-i": 110,
    "rv-i-one-hot": 246,
    "rv-im": 128,
    "rv-im-one-hot": 235,
    "rv-imz": 177,
    "rv-imz-one-hot": 275,
    "rv-imzw": 181,
    "rv-imzw-one-hot": 304,
}
NOT_ALL_EQUAL = [f"{k:03b} 1" for k in range(1, 7)]
SMALL = [Cover.from_rows(NOT_ALL_EQUAL), Cover.from_rows(["1-0 1", "-10 1", "0-1 1", "-01 1"])]


def test_covering_nearly_always_finds_the_cheapest_columns():
    rng, hits = Random(0), 0
    for _ in range(60):
        rows = [frozenset(rng.sample(range(9), rng.randint(2, 3))) for _ in range(14)]
        costs = [rng.randint(2, 4) for _ in range(9)]
        choices = (set(some) for size in range(10) for some in combinations(range(9), size))
        least = min(
            sum(costs[k] for k in some) for some in choices if all(row & some for row in rows)
        )
        chosen = cheapest_columns(rows, costs, set(range(9)), rng)
        assert all(row & chosen for row in rows)
        hits += sum(costs[k] for k in chosen) == least
    assert hits >= 57


@settings(max_examples=60)
@given(strategies.circuits(6) | strategies.tables(), st.sampled_from(["literals", "terms"]))
def test_the_full_minimiser_adds_no_error_and_no_cost(circuit, cost):
    state = state_of(circuit, cost=cost)
    before = state.cost
    minimize_fully(state)
    assert (brute.eics(circuit, cover_of(state)), state.cost <= before) == (set(), True)


@given(strategies.circuits(6) | strategies.tables())
def test_a_cover_from_the_top_is_exact(circuit):
    assert not brute.eics(circuit, cover_of(cover_from_the_top(state_of(circuit).problem)))


@pytest.mark.parametrize("cover", SMALL)
def test_a_cyclic_core_gets_its_three_terms(cover):
    assert minimize(cover).literals == 9


@pytest.mark.parametrize("name", DECODERS)
def test_decoders_are_no_larger_than_by_espresso(tmp_path, name):
    (tmp_path / "decoder.pla").write_text(DECODERS[name])
    decoder = read_pla(tmp_path / "decoder.pla")
    result = minimize(decoder)
    assert compare(decoder, result, backend="autoref").errors == 0
    assert result.literals <= ESPRESSO[name]
    assert approximate(decoder, max_errors=1, effort="fast").literals <= result.literals


@pytest.mark.parametrize("effort", ["fast", "normal"])
@pytest.mark.parametrize(
    "budget",
    [{"max_errors": 0}, {"max_errors": 1}, {"error_rate": "1%"}, {"mean_hamming_distance": 0}],
)
@settings(max_examples=15)
@given(st.sampled_from(SMALL) | strategies.circuits(6, 4))
def test_approximate_is_never_larger_than_minimize(budget, effort, circuit):
    if "mean_hamming_distance" in budget:
        effort = "fast"
    assert approximate(circuit, **budget, effort=effort).literals <= minimize(circuit).literals


@needs_shared
@pytest.mark.parametrize(("name", "fewest"), [("inc", 29), ("opa", 77)])
@pytest.mark.slow
def test_the_fewest_terms_are_those_that_are_proven(name, fewest):
    result = minimize(read_pla(SHARED / f"circuits/raw/{name}.pla"), cost="terms")
    assert len(result.cover.cubes) == fewest
