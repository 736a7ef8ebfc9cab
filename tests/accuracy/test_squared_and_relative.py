"""The mean squared error and the mean relative error."""

import json
from fractions import Fraction

import pytest
from hypothesis import given, settings

import symals
from symals import ArgumentError, approximate, compare, from_function, generators, sweep
from tests.support import outside
from tests.support.requests import assert_promise_is_kept, measured, requests

BOTH = ("mean_squared_error", "mean_relative_error")
SQUARE = from_function(lambda x: x * x, inputs=5, outputs=10)


@settings(max_examples=150)
@given(requests(BOTH))
@pytest.mark.slow
def test_with_every_weighting_and_bound(request_):
    circuit, asked = request_
    result = approximate(circuit, **asked, effort="fast")
    assert_promise_is_kept(circuit, asked, result, result.cover)
    shared = {k: v for k, v in asked.items() if k not in ("protected", "exact_outputs")}
    found, truth = compare(circuit, result, **shared), measured(circuit, result.cover, asked)
    assert found.within_budget
    assert [getattr(found, name) for name in BOTH] == [truth[name] for name in BOTH]


@outside.needs_kernel
@pytest.mark.parametrize("bound", [{"mean_squared_error": 100}, {"mean_relative_error": "10%"}])
def test_each_buys_literals(bound):
    result = approximate(SQUARE, **bound, effort="fast")
    assert result.literals < 0.7 * symals.minimize(SQUARE).literals


def test_relative_error_is_over_one_where_the_word_is_zero():
    exact = from_function(lambda x: (0, -4)[x], inputs=1, outputs=4, signed=["y"])
    other = from_function(lambda x: (3, -3)[x], inputs=1, outputs=4, signed=["y"])
    assert compare(exact, other).mean_relative_error == (3 + Fraction(1, 4)) / 2


def test_relative_error_works_at_20_inputs():
    exact = symals.from_expressions([f"a{k} ^ b{k}" for k in range(10)])
    cut = symals.from_expressions([*(f"a{k} ^ b{k}" for k in range(9)), "a9 & b9 & ~a9"])
    found = compare(exact, cut, bit_order="msb-first", mean_relative_error="1%")
    assert found.mean_relative_error == sum(Fraction(1, k) for k in range(1, 1024, 2)) / 1024


def test_relative_error_is_refused_beyond_20_inputs_but_for_a_trace():
    wide, asked = generators.comparator(11), {"mean_relative_error": 0.3, "bit_order": "msb-first"}
    with pytest.raises(ArgumentError, match="20 inputs"):
        approximate(wide, **asked)
    result = approximate(wide, **asked, trace=range(0, 1 << 22, 40_001), effort="fast")
    assert result.mean_relative_error <= 0.3


@pytest.mark.parametrize("name", BOTH)
def test_a_sweep(name, tmp_path):
    points = sweep({"square": SQUARE}, **{name: ["1%", "5%"]}, output_dir=tmp_path, effort="fast")
    largest = 1023**2 if name == "mean_squared_error" else 1
    assert [getattr(p, name) <= largest * k for p, k in zip(points, (0.01, 0.05), strict=True)] == [
        True
    ] * 2


def test_the_flags(tmp_path):
    symals.write(SQUARE, tmp_path / "in.pla")
    flags = "--mean-squared-error 44 --mean-relative-error 2% --json"
    made = outside.symals(
        *f"approximate in.pla -o out.pla --effort fast {flags}".split(), cwd=tmp_path
    )
    compared = outside.symals(*f"compare in.pla out.pla {flags}".split(), cwd=tmp_path)
    made, compared = json.loads(made.stdout), json.loads(compared.stdout)
    assert made["mean_squared_error"] == compared["mean_squared_error"] <= 44
    assert made["mean_relative_error"] == compared["mean_relative_error"] <= 0.02
