import gc
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symals import ArgumentError, Cover, SymalsWarning, approximate, compare, generators, read_pla
from tests.support import brute, strategies
from tests.support.outside import BACKENDS, BDD_BACKENDS, EXAMPLE, needs_cudd

STYLES = [{"method": "paper"}, {"effort": "fast"}, {"effort": "normal"}]
styles = st.sampled_from(STYLES)


@given(strategies.circuits(), st.integers(0, 12), styles, st.sampled_from(["literals", "terms"]))
def test_the_promise(circuit, errors, style, cost):
    result = approximate(circuit, max_errors=errors, cost=cost, **style)
    assert result.errors == len(brute.eics(circuit, result.cover)) <= errors
    assert result.error_probability == Fraction(result.errors, 2**circuit.inputs)
    assert result.literals <= circuit.literals
    assert pickle.loads(pickle.dumps(result)) == result


@settings(max_examples=25)
@given(strategies.circuits(least_inputs=4), st.integers(0, 8), styles)
def test_all_backends_give_the_same_cover(circuit, errors, style):
    results = {approximate(circuit, max_errors=errors, backend=b, **style) for b in BACKENDS}
    assert len(results) == 1


@needs_cudd
@pytest.mark.parametrize("style", STYLES)
def test_sifting_does_not_change_the_cover(style):
    circuit = generators.random_sparse(14, 40, 2, literals=6, window=None)
    assert len({approximate(circuit, "1%", backend=b, **style) for b in ("cudd", "table")}) == 1


@needs_cudd
def test_both_bdd_backends_agree_where_a_double_would_round():
    circuit = generators.random_sparse(70, 40, 8, literals=8, window=12)
    assert len({approximate(circuit, "2%", effort="fast", backend=b) for b in BDD_BACKENDS}) == 1


@settings(max_examples=150)
@given(strategies.circuits(5, 2), styles, st.sampled_from(["0", "1/8", "1/3", "1.0"]), st.data())
def test_probabilities_protection_and_exact_outputs(circuit, style, rate, data):
    n = circuit.inputs
    controls = {
        "input_probabilities": data.draw(st.none() | strategies.probabilities(n)),
        "protected": data.draw(st.none() | st.lists(strategies.parts(n), max_size=2)),
        "exact_outputs": data.draw(st.sets(st.integers(0, circuit.outputs - 1), max_size=1)),
    }
    result = approximate(circuit, rate, backend="table", **controls, **style)
    wrong = brute.eics(circuit, result.cover)
    chances = controls["input_probabilities"] or [Fraction(1, 2)] * n
    assert result.errors == len(wrong)
    assert (
        result.error_probability == sum(brute.chance(v, chances) for v in wrong) <= Fraction(rate)
    )
    for vector in wrong:
        assert not any(brute.matches(part, vector) for part in controls["protected"] or ())
        assert not brute.wrong_outputs(circuit, result.cover, vector) & controls["exact_outputs"]
    if style != {"effort": "normal"}:
        assert approximate(circuit, rate, backend=BACKENDS[0], **controls, **style) == result


@pytest.mark.parametrize("style", STYLES)
def test_controls_still_leave_room_to_approximate(style):
    cover = Cover.from_rows(
        ["111 10", "000 01"], input_names=["a", "b", "c"], output_names=["p", "q"]
    )
    assert approximate(cover, "1/4", **style).cover.rows() == []
    assert approximate(cover, "1/8", exact_outputs=["p"], **style).cover.rows() == ["111 10"]
    assert approximate(cover, "1/8", protected=["0--"], **style).cover.rows() == ["000 01"]
    rare = approximate(cover, "1%", input_probabilities={"a": 0.01}, **style)
    assert (rare.cover.rows(), rare.error_probability) == (["-00 01"], Fraction(2, 400))
    assert rare.allowed_errors is None


@settings(max_examples=30)
@given(strategies.circuits(least_inputs=4), st.integers(0, 8), styles)
def test_cost_in_terms_never_gives_more_terms(circuit, errors, style):
    by_literals, by_terms = (
        approximate(circuit, max_errors=errors, cost=cost, **style)
        for cost in ("literals", "terms")
    )
    assert len(by_terms.cover.cubes) <= len(by_literals.cover.cubes)


def test_cost_in_terms_prefers_two_short_cubes_gone_to_one_long_one():
    # The budget removes either the last cube, 9 literals, or both of the others, 8 literals.
    cover = Cover.from_rows(["111 10000000", "001 10000000", "0-0 01111111"])
    by_literals, by_terms = (
        approximate(cover, max_errors=2, cost=k) for k in ("literals", "terms")
    )
    assert by_terms.cover.rows() == ["0-0 01111111"]
    assert len(by_literals.cover.cubes) == 2
    assert by_literals.literals < by_terms.literals


@pytest.mark.parametrize("backend", BDD_BACKENDS)
@pytest.mark.parametrize("inputs", [60, 200, 1100])
def test_closed_forms_where_a_double_is_wrong(inputs, backend):
    any_one = Cover.from_rows("-" * i + "1" + "-" * (inputs - i - 1) + " 1" for i in range(inputs))
    assert compare(any_one, Cover(inputs, 1), backend=backend).errors == 2**inputs - 1
    pairs = generators.or_of_ands(inputs // 2)
    assert compare(pairs, Cover(inputs, 1), backend=backend).errors == 2**inputs - 3 ** (
        inputs // 2
    )


@needs_cudd
@pytest.mark.parametrize("inputs", [60, 200, 1100])
def test_one_error_decides_the_budget(inputs):
    cover = Cover.from_rows(["1" + "-" * (inputs - 1) + " 10", "0" * inputs + " 01"])
    everything = 2 ** (inputs - 1) + 1
    assert approximate(cover, max_errors=everything, effort="fast").literals == 0
    assert approximate(cover, max_errors=everything - 1, effort="fast").literals > 0


def test_names_are_kept_and_nothing_is_printed(capfd):
    circuit = read_pla(EXAMPLE)
    result = approximate(circuit, "5%")
    assert result.cover.input_names == circuit.cover.input_names is not None
    assert repr(result).startswith(f"<Result: {circuit.literals} -> {result.literals} literals")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("method", ["search", "paper"])
def test_no_time_returns_the_input(method):
    circuit = read_pla(EXAMPLE)
    result = approximate(circuit, "5%", method=method, time_limit=0)
    assert (result.stopped, result.errors, result.literals) == ("time_limit", 0, circuit.literals)


def test_a_callback_watches_and_cancels():
    circuit, seen = read_pla(EXAMPLE), []
    result = approximate(
        circuit, "5%", progress=lambda now: seen.append(now) or now.stage == "anneal"
    )
    assert result.stopped == "cancelled"
    assert [now.literals for now in seen] == sorted((now.literals for now in seen), reverse=True)
    assert result.literals == seen[-1].literals < circuit.literals
    assert result.errors == len(brute.eics(circuit, result.cover)) <= 12


@pytest.mark.parametrize("backend", BDD_BACKENDS)
def test_an_exception_in_a_callback_leaks_no_node(backend):
    def fail(now):
        if now.stage == "descend":
            raise KeyError("mine")

    with pytest.raises(KeyError) as caught:
        approximate(read_pla(EXAMPLE), "5%", backend=backend, progress=fail)
    caught.value.cycle = caught.value
    del caught
    gc.collect()


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.slow
def test_two_threads(backend):
    nodes = [generators.random_sparse(6, 8, 2, literals=4, seed=k) for k in range(30)]

    def run(circuit):
        return approximate(circuit, "5%", effort="fast", backend=backend)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, nodes)) == list(map(run, nodes))


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.slow
def test_calls_leave_nothing_behind_even_without_the_collector(backend):
    node = generators.random_sparse(6, 8, 2, literals=4)
    approximate(node, "5%", effort="fast", backend=backend, progress=id)
    gc.collect()
    gc.disable()
    tracemalloc.start()
    try:
        for _ in range(20):
            approximate(node, "5%", effort="fast", backend=backend, progress=id)
        kept = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
        gc.enable()
    assert kept < 200_000


@pytest.mark.parametrize(
    "wrong",
    [
        {"method": "x"},
        {"effort": "x"},
        {"backend": "x"},
        {"cost": "x"},
        {"seed": -1},
        {"time_limit": float("nan")},
        {"memory_limit": 5},
        {"progress": 3},
        {"input_probabilities": [0.5]},
        {"input_probabilities": [0.5, 2]},
        {"input_probabilities": {"nobody": 0.5}},
        {"protected": ["1"]},
        {"exact_outputs": ["nobody"]},
        {"exact_outputs": [1]},
        {"max_errors": 1},
    ],
)
def test_bad_options_are_refused_by_name(wrong):
    with pytest.raises(ArgumentError, match=next(iter(wrong))):
        approximate(Cover.from_rows(["11 1"]), "1%", **wrong)


def test_other_refusals():
    with pytest.raises(ArgumentError, match="read_pla"):
        approximate("file.pla", "1%")
    with pytest.raises(ArgumentError, match="conflict"):
        approximate(Cover(1, 1), max_errors=1, input_probabilities=[0.1])
    with pytest.raises(ArgumentError, match="at most 24 inputs"):
        approximate(Cover(40, 1), "1%", backend="table")


@pytest.mark.filterwarnings("error")
def test_a_rate_of_one_still_allows_everything_but_not_silently():
    cover = Cover.from_rows(["11 1"])
    with pytest.warns(SymalsWarning, match="max_errors=1"):
        assert approximate(cover, 1).allowed_errors == 4
    for meant in ("100%", 1.0, Fraction(1)):
        assert approximate(cover, meant).allowed_errors == 4


@pytest.mark.parametrize(
    ("answer", "stopped"),
    [(np.True_, "cancelled"), (np.False_, None), (7, None), (np.ones(2), None), (None, None)],
)
def test_only_true_cancels(answer, stopped):
    assert approximate(generators.adder(2), "5%", progress=lambda _: answer).stopped == stopped
