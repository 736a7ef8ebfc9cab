"""Bounds on several output words at once, and on bias."""

import csv
import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symals
from symals import ArgumentError, approximate_netlist
from tests.support import brute
from tests.support.outside import needs_kernel
from tests.support.outside import symals as command
from tests.support.requests import BOUNDS, FIGURES, assert_promise_is_kept, measured, requests

FAST = {"effort": "fast"}
ON_WORDS = [name for name in BOUNDS if name != "error_rate" and "hamming" not in name]
BUSES = {"s": [0, 1, 2, 3], "d": [4, 5, 6, 7]}


@pytest.fixture(scope="module")
def circuit():
    return symals.from_function(
        lambda a, b: (a + b, a - b, a == b),
        inputs={"a": 3, "b": 3},
        outputs={"s": 4, "d": 4, "same": 1},
        signed=["d"],
    )


@pytest.mark.slow
@settings(max_examples=40)
@given(st.data())
def test_each_word_keeps_its_own_bounds_under_every_weighting(circuit, data):
    bounds = {}
    for word in BUSES:
        for name in data.draw(st.sets(st.sampled_from(ON_WORDS), min_size=1, max_size=2)):
            bounds.setdefault(name, {})[word] = data.draw(st.sampled_from(BOUNDS[name]))
    trace = {vector: k % 5 for k, vector in enumerate(brute.vectors(6)) if k % 3}
    chances = [Fraction(k, 7) for k in range(1, 7)]
    weighting = data.draw(st.sampled_from([{}, {"trace": trace}, {"input_probabilities": chances}]))
    result = approximate_netlist(circuit, **bounds, **weighting, **FAST)
    compared = symals.compare(circuit, result, **bounds, **weighting)
    for word, outputs in BUSES.items():
        asked = weighting | {"bit_order": outputs, "signed": word == "d"}
        truth = measured(circuit, result.netlist, asked)
        for name in (name for name in bounds if word in bounds[name]):
            assert abs(truth[name]) <= Fraction(bounds[name][word])
            for found in result, compared:
                assert getattr(found.words[word], FIGURES.get(name, name)) == truth[name]
    assert (compared.within_budget, compared.output_errors[-1]) == (True, 0)
    assert (result.mean_error_distance, list(result.words)) == (None, list(compared.words))


@settings(max_examples=40)
@given(requests(("max_bias",)))
def test_a_cover_keeps_a_bound_on_bias(request_):
    circuit, asked = request_
    result = symals.approximate(circuit, **asked, **FAST)
    assert_promise_is_kept(circuit, asked, result, result.cover)


@pytest.mark.slow
@needs_kernel
@pytest.mark.parametrize("find", [symals.approximate, approximate_netlist])
def test_a_tight_bias_keeps_most_of_the_saving(find):
    product = symals.from_function(lambda a, b: a * b, inputs=[4, 4], outputs=8)
    free, held = (find(product, mean_distance=4, max_bias=k) for k in (None, "0.05"))
    size = "gates" if find is approximate_netlist else "literals"
    assert abs(held.bias) <= Fraction("0.05")
    assert getattr(held, size) <= 1.5 * getattr(free, size) < getattr(free, f"original_{size}") / 4


def test_a_cover_takes_one_word_by_name_and_refuses_two(circuit):
    result = symals.approximate(circuit, max_distance={"s[2:0]": 1}, **FAST)
    assert result.words["s[2:0]"].worst_error_distance == result.worst_error_distance == 1
    with pytest.raises(ArgumentError, match="--multi-level"):
        symals.approximate(circuit, max_distance={"s": 1, "d": 1})
    with pytest.raises(ArgumentError, match="no output 'q'"):
        approximate_netlist(circuit, max_distance={"q": 1})


@needs_kernel
@pytest.mark.slow
def test_words_in_each_command(tmp_path):
    source = tmp_path / "in.blif"
    pair = symals.from_function(lambda a: (a * a, 3 * a), inputs=4, outputs={"y": 8, "z": 6})
    symals.write(pair, source)
    flags = "--mean-distance", "y=2,z=0.5", "--multi-level", "--effort", "fast"
    said = command("approximate", source, *flags, "-o", tmp_path / "out.blif").stdout
    assert "; y: distance at most" in said
    assert "; z: distance at most" in said
    done = command("compare", source, tmp_path / "out.blif", *flags[:2], "--json")
    words = json.loads(done.stdout)["words"]
    assert done.returncode == 0
    assert words["z"]["mean_error_distance"] <= 0.5 < words["y"]["mean_error_distance"] <= 2
    assert command("sweep", source, *flags, "-o", tmp_path / "curve").returncode == 0
    (row,) = csv.DictReader((tmp_path / "curve/results.csv").read_text().splitlines())
    assert float(row["mean_error_distance of y"]) == words["y"]["mean_error_distance"]
    bounds = {"max_distance": {"y": 63, "z": 15}, "minimize": "mean-distance"}
    fitted = symals.fit(pair, max_gates=12, **bounds, **FAST)
    assert (fitted.gates <= 12, fitted.words["z"].worst_error_distance <= 15) == (True, True)


@pytest.mark.parametrize(("word", "worst"), [("y[1:0]", 3), ("y[3:1]", 1), ("y", 1)])
def test_only_a_range_with_the_sign_bit_is_signed(word, worst):
    zero, less = (
        symals.from_function([k, k], inputs=1, outputs={"y": 4}, signed=["y"]) for k in (0, -1)
    )
    assert symals.compare(zero, less, max_distance={word: 1}).worst_error_distance == worst
