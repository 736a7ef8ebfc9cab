"""The care set and traces, with every bound, against brute force."""

from collections import Counter
from fractions import Fraction

import dd
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symals import (
    ArgumentError,
    Circuit,
    Cover,
    Coverage,
    Cube,
    SymalsWarning,
    approximate,
    compare,
    from_expressions,
    from_function,
    minimize,
    read_pla,
    sweep,
)
from tests.support import brute, strategies
from tests.support.outside import BACKENDS, EXAMPLE

AND = Cover.from_rows(["111 1"])
TABLE = Circuit(Cover.from_rows(["0011 1", "0111 1"]), off=Cover.from_rows(["0001 1", "1111 1"]))


def maybe(*values):
    return st.none() | st.sampled_from(values)


@st.composite
def requests(draw):
    circuit = draw(strategies.circuits(5, 2) | strategies.tables())
    n, m = circuit.inputs, circuit.outputs
    traces = st.dictionaries(st.sampled_from(brute.vectors(n)), st.integers(1, 9), min_size=1)
    asked = {
        "error_rate": draw(maybe("0%", "20%", "40%")),
        "rate_over": draw(st.sampled_from(["all", "care"])),
        "trace": draw(st.none() | traces | traces),
    }
    if asked["error_rate"] is None or draw(st.booleans()):
        asked |= draw(
            st.sampled_from(
                [
                    {"max_distance": 1, "bit_order": "msb-first"},
                    {"mean_distance": "0.5", "bit_order": "lsb-first"},
                    {"max_distance": 2, "mean_distance": "0.25", "bit_order": "msb-first"},
                    {"mean_hamming_distance": "0.3"},
                ]
            )
        )
    controls = {
        "protected": draw(st.none() | st.none() | st.lists(strategies.parts(n), max_size=1)),
        "exact_outputs": draw(st.just(()) | st.sets(st.integers(0, m - 1), max_size=1)),
    }
    return circuit, asked, controls


def weights_and_total(circuit, asked):
    weights = asked["trace"] or dict.fromkeys(brute.vectors(circuit.inputs), 1)
    counted = [
        weight
        for vector, weight in weights.items()
        if asked["rate_over"] == "all" or brute.expected(circuit, vector).strip("-")
    ]
    return weights, sum(counted) or 1


@settings(max_examples=200)
@given(requests())
def test_every_weighting_with_every_bound(request_):
    circuit, asked, controls = request_
    result = approximate(circuit, **asked, **controls, effort="fast")
    weights, total = weights_and_total(circuit, asked)
    wrong = {
        v: brute.wrong_outputs(circuit, result.cover, v) for v in brute.vectors(circuit.inputs)
    }

    def mean(value):
        return Fraction(sum(weight * value(v) for v, weight in weights.items()), total)

    assert (
        result.error_probability == mean(lambda v: bool(wrong[v])) == Fraction(result.errors, total)
    )
    if asked["error_rate"]:
        rate = Fraction(asked["error_rate"][:-1]) / 100
        assert result.errors <= result.allowed_errors == int(rate * total)
    if "mean_hamming_distance" in asked:
        assert result.mean_hamming_distance == mean(lambda v: len(wrong[v])) <= Fraction("0.3")
    if "bit_order" in asked:
        word = sorted(range(circuit.outputs), reverse=asked["bit_order"] == "lsb-first")
        distances = {v: brute.distance(circuit, result.cover, v, word) for v in wrong}
        assert result.worst_error_distance == max(distances.values())
        assert result.worst_error_distance <= asked.get("max_distance", 7)
        assert result.mean_error_distance == mean(distances.get)
        assert result.mean_error_distance <= Fraction(asked.get("mean_distance", 7))
    for vector, outputs in wrong.items():
        is_protected = any(brute.matches(part, vector) for part in controls["protected"] or ())
        assert not (outputs if is_protected else outputs & set(controls["exact_outputs"]))

    found = compare(circuit, result, **asked)
    assert (found.errors, found.error_probability) == (result.errors, result.error_probability)
    assert found.within_budget
    assert all(example.inputs in weights for example in found.examples)
    coverage = Coverage(circuit, result, trace=asked["trace"], rate_over=asked["rate_over"])
    assert (coverage.errors, coverage.error_probability) == (found.errors, found.error_probability)
    assert coverage.eics.count == sum(bool(wrong[v]) for v in weights)


@settings(max_examples=40)
@given(requests(), st.sampled_from([{"effort": "fast"}, {"effort": "normal"}]))
def test_all_backends_give_the_same_cover(request_, style):
    circuit, asked, controls = request_
    if "bit_order" in asked or "mean_hamming_distance" in asked:
        style = {"effort": "fast"}
    results = set()
    for backend in [BACKENDS[0], "table", "listed"]:
        try:
            results.add(approximate(circuit, **asked, **controls, **style, backend=backend))
        except ArgumentError as error:
            assert "backend 'listed' needs" in str(error)
    assert len(results) == 1


@pytest.mark.parametrize("method", ["search", "paper"])
def test_a_rate_over_the_care_set_keeps_a_sparse_table(method):
    exact = approximate(TABLE, "20%", rate_over="care", method=method)
    assert (exact.cover.rows(), exact.allowed_errors) == (["0-1- 1"], 0)
    loose = approximate(TABLE, "25%", rate_over="care", method=method)
    assert (loose.literals, loose.errors, loose.error_rate) == (2, 1, 0.25)


def test_the_warning_about_an_erased_table_names_the_flag():
    with pytest.warns(SymalsWarning, match="--rate-over care"):
        approximate(TABLE, "25%")


def test_probabilities_over_the_care_set_are_conditional():
    found = compare(TABLE, Cover(4, 1), input_probabilities={"x0": "3/4"}, rate_over="care")
    assert found.error_probability == Fraction(2, 6)


@pytest.mark.parametrize(
    "trace",
    [
        ["110", "111", "110"],
        iter([6, 7, 6]),
        ("0x6", "0b111", 6),
        {"110": 2, 7: 1, "000": 0},
        Counter([6, 7, 6]),
        np.array([6, 7, 6], dtype=np.uint8),
        np.array([[1, 1, 0], [1, 1, 1], [1, 1, 0]], dtype=bool),
        np.array([[1.0, 1, 0], [1, 1, 1], [1, 1, 0]]),
        np.array(["110", "111", "110"]),
        [np.int64(6), np.array([1, 1, 1]), (1, 1, 0)],
        {np.int64(6): np.int64(2), 7: 1.0},
    ],
)
def test_the_forms_of_a_trace(trace):
    found = compare(AND, Cover.from_rows(["11- 1"]), trace=trace)
    assert (found.errors, found.error_probability) == (2, Fraction(2, 3))


def test_weights_that_are_fractions_give_a_rate_and_no_count():
    trace = {"110": 0.25, "111": Fraction(1, 3), "000": "1/12"}
    result = approximate(AND, "50%", trace=trace)
    assert (result.literals, result.errors, result.allowed_errors) == (0, 1, None)
    assert result.error_probability == Fraction(1, 2)
    with pytest.raises(ArgumentError, match="max_errors and a trace of fractions conflict"):
        approximate(AND, max_errors=1, trace=trace)


def test_words_go_by_bus_and_may_be_negative():
    less = from_function(lambda a, b: a < b, inputs={"a": 2, "b": 2}, outputs=1, signed=["a"])
    assert compare(less, Cover(4, 1), trace=[(-2, 0), (1, 0), (1, 3)]).errors == 2
    sign = from_function(lambda x: x < 0, inputs=3, outputs=1, signed=["x"])
    assert compare(sign, Cover(3, 1), trace=[-4, -1, 3]).errors == 2


def test_numbers_against_the_order_of_the_names_are_a_warning():
    circuit = from_expressions("a[0] & ~a[1]")
    with pytest.warns(SymalsWarning, match=r"puts a\[0\] above a\[1\]"):
        assert compare(circuit, Cover(2, 1), trace=[2]).errors == 1
    assert compare(circuit, Cover(2, 1), trace=[(1,)]).errors == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"trace": []}, "no vector"),
        ({"trace": {"111": 0}}, "no vector"),
        ({"trace": "111"}, "pathlib.Path"),
        ({"trace": ["11"]}, "2 bits for 3 inputs"),
        ({"trace": ["1-1"]}, "not a vector"),
        ({"trace": [8]}, "does not fit"),
        ({"trace": [-1]}, "does not fit"),
        ({"trace": [0.5]}, "whole number"),
        ({"trace": {1: -1}}, "0 or more"),
        ({"trace": {1: float("nan")}}, "must be a number"),
        ({"trace": np.full((3, 3), 5)}, "flatten the array"),
        ({"trace": [1], "input_probabilities": [0.5] * 3}, "conflict"),
        ({"rate_over": "trace"}, "one of all, care"),
        ({"backend": "listed"}, "needs a table"),
        ({"backend": "listed", "trace": [1], "exact_outputs": [0]}, "needs a table"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ArgumentError, match=message):
        approximate(AND, "1%", **arguments)


def test_a_dark_image_gets_its_own_rate():
    gamma, pixels = read_pla(EXAMPLE), [k * k % 61 for k in range(2000)]
    result = approximate(gamma, "5%", trace=pixels, effort="fast")
    wrong = sum(bool(brute.wrong_outputs(gamma, result.cover, f"{p:08b}")) for p in pixels)
    assert wrong == result.errors <= 100
    assert result.literals < 0.6 * approximate(gamma, "5%", effort="fast").literals


def test_rows_that_contradict_each_other_are_an_error():
    with pytest.raises(ArgumentError, match="overlap"):
        Circuit(Cover.from_rows(["0110 1"]), off=Cover.from_rows(["0110 1"]))


def test_a_table_of_wide_vectors_is_listed_even_for_exact_minimisation():
    rows = [f"{k * 0x9E3779B97F4A7C15 % 2**60:060b}" for k in range(1, 200)]
    on, off = (
        [f"{row} 1" for row in rows if (row[7] + row[40] == "10") == kept] for kept in (1, 0)
    )
    result = minimize(Circuit(Cover.from_rows(on), off=Cover.from_rows(off)))
    assert result.statistics.backend == "listed"
    assert (result.errors, result.cover.rows()) == (0, [f"{'-' * 7}1{'-' * 32}0{'-' * 19} 1"])


def test_a_coverage_prices_edits_by_the_trace():
    coverage = Coverage(AND, trace={"110": 5, "111": 2, "100": 1})
    assert coverage.insertion_cost(Cube.parse("1-- 1")) == 6
    assert coverage.removal_cost(Cube.parse("111 1")) == 2
    coverage.apply(insert=[Cube.parse("1-- 1")])
    assert (coverage.eics.cubes(), coverage.error_rate) == (["100", "110"], 0.75)
    assert coverage.probability(coverage.unique(Cube.parse("1-- 1"))) == Fraction(6, 8)
    bdd = dd.BDD()
    bdd.declare("x0", "x1", "x2")
    assert coverage.eics.to_bdd(bdd) == bdd.add_expr("x0 & ~x2")


def test_a_sweep_is_kept_for_the_same_trace_only(tmp_path):
    def run(trace, **options):
        (point,) = sweep(AND, ["10%"], trace=trace, output_dir=tmp_path, **options)
        return point.literals, point.seconds is None

    assert run([6, 7], jobs=1) == (2, False)
    assert run([7, 6]) == (2, True)
    assert run([6]) == (0, False)
    assert run([6], rate_over="care") == (0, False)
