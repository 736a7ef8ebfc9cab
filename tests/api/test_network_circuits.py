"""Circuits whose exact cover is past `max_cubes`."""

import json
import pickle
from fractions import Fraction

import attrs
import pytest
from dd import autoref
from hypothesis import given, settings
from hypothesis import strategies as st

import symals
from symals import Cover, ResourceError, approximate, compare
from tests.support import brute, networks, outside
from tests.support.outside import BACKENDS, needs_cudd

NAMES = list("abcdef")
tables = st.lists(st.integers(0, 2**64 - 1), min_size=1, max_size=2)


@pytest.fixture
def less(tmp_path):
    (tmp_path / "less.blif").write_text(networks.less_than(24))
    return tmp_path / "less.blif"


@settings(max_examples=40)
@given(tables, st.integers(0, 2**64 - 1), st.integers(0, 20), st.integers(0, 12), st.data())
def test_the_promise_or_a_refusal(ones, free, errors, max_cubes, data):
    listed = symals.from_truth_tables(ones, NAMES, dont_cares=free & free >> 7)
    circuit = symals.from_truth_tables(
        ones, NAMES, dont_cares=free & free >> 7, max_cubes=max_cubes
    )
    options = {
        "max_errors": errors,
        "effort": "fast",
        "protected": data.draw(st.sampled_from([None, ["111---"]])),
    }
    outcomes = set()
    for backend in BACKENDS:
        try:
            outcomes.add(approximate(circuit, backend=backend, **options))
        except ResourceError as error:
            assert "lowest error reached" in str(error)
            outcomes.add(None)
    (result,) = outcomes
    if result is not None:
        wrong = brute.eics(listed, result.cover)
        assert result.errors == len(wrong) == compare(circuit, result).errors <= errors
        assert len(result.cover.cubes) <= max_cubes
        assert not (options["protected"] and any(v.startswith("111") for v in wrong))


def test_a_wide_comparator(less):
    circuit = symals.read_blif(less)
    result = approximate(circuit, "1%", effort="fast")
    assert (result.original_literals, repr(result).count("->")) == (None, 0)
    assert 0 < result.error_probability <= Fraction(1, 100)
    assert result.literals < 400
    assert result.cover.input_names[0] == "a[23]"
    assert compare(circuit, result).errors == compare(result, circuit).errors == result.errors
    assert pickle.loads(pickle.dumps(result)) == result
    assert symals.Coverage(circuit, result).errors == result.errors


def test_what_needs_the_exact_cover_is_refused(less, tmp_path):
    circuit = symals.read_blif(less)
    assert repr(circuit) == "<Circuit: 48 inputs, 1 outputs, as a network>"
    for use in [
        lambda: circuit.cover,
        lambda: circuit.literals,
        lambda: symals.minimize(circuit),
        lambda: approximate(circuit, "1%", method="paper"),
        lambda: symals.write_pla(circuit, tmp_path / "out.pla"),
        lambda: symals.Coverage(circuit),
    ]:
        with pytest.raises(ResourceError, match=r"less\.blif: .* limit of 100,000 cubes"):
            use()


def test_a_function_that_is_nearly_one_cube_although_its_primes_are_tiny():
    sums = [" | ".join(f"x{k}_{i}" for i in range(12)) for k in range(8)]
    circuit = symals.from_expressions("a & " + " & ".join(f"({total})" for total in sums))
    result = approximate(circuit, "1%", effort="fast")
    assert (result.literals, result.error_probability) == (2, (1 - Fraction(4095, 4096) ** 8) / 2)


def test_parity_is_given_up_with_the_lowest_error():
    parity = symals.from_expressions(" ^ ".join(f"x{i}" for i in range(40)))
    with pytest.raises(ResourceError, match=r"100,000 cubes .* lowest error reached is 50%"):
        approximate(parity, "1%")
    with pytest.raises(ResourceError, match=r"cut short \(time_limit\)"):
        approximate(parity, "1%", time_limit=0)


def test_two_networks_are_matched_by_name_and_go_back_to_bdds():
    first = symals.from_expressions({"p": "a ^ b ^ c", "q": "a & ~c"}, max_cubes=1)
    second = symals.from_expressions({"q": "~c & a", "p": "c ^ b"}, max_cubes=1)
    assert compare(first, second).output_errors == (4, 0)
    assert first != second != Cover(3, 2)
    bdd = autoref.BDD()
    bdd.declare("a", "b", "c")
    assert symals.to_bdds(second, bdd).outputs[0] == bdd.add_expr("a & ~c")


@pytest.mark.parametrize("as_file", [True, False])
@pytest.mark.slow
def test_a_sweep_goes_on_past_a_budget_that_is_too_tight(less, tmp_path, as_file):
    def swept(max_cubes):
        source = less if as_file else symals.read_blif(less, max_cubes=max_cubes)
        options = {"max_cubes": max_cubes, "output_dir": tmp_path / "out", "effort": "fast"}
        return symals.sweep(source, ["0.01%", "3%", "10%"], plot=tmp_path / "p.svg", **options)

    assert [(point.status, point.original_literals) for point in swept(40)] == [
        ("failed", None),
        ("ok", None),
        ("ok", None),
    ]
    assert [point.seconds for point in swept(40)] == [None] * 3
    assert [point.status for point in swept(8)] == ["failed", "failed", "ok"]


@needs_cudd
def test_the_command(less, tmp_path):
    made = outside.symals(
        "approximate", less, "--error-rate", "5%", "-o", tmp_path / "o.pla", "--json"
    )
    figures = json.loads(made.stdout)
    assert (figures["original_literals"], figures["original_cubes"]) == (None, None)
    compared = json.loads(outside.symals("compare", less, tmp_path / "o.pla", "--json").stdout)
    assert (compared["original_literals"], compared["errors"]) == (None, figures["errors"])
    described = json.loads(outside.symals("info", less, "--json").stdout)
    assert (described["inputs"], described["cubes"]) == (48, None)
    assert outside.symals("minimize", less).returncode == 2


def test_repr_does_not_collapse_a_network():
    circuit = symals.from_expressions("a ^ b")
    assert repr(circuit) == "<Circuit: 2 inputs, 1 outputs, as a network>"
    assert attrs.evolve(circuit, dont_care=None) == circuit
    assert repr(circuit) == "<Circuit: 2 inputs, 1 outputs, 2 cubes, 6 literals>"
