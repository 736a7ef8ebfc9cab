"""`approximate_netlist` against brute force, and its results in the other functions."""

import gc
from fractions import Fraction

import dd
import pytest
from hypothesis import given, settings

import symals
from symals import ArgumentError, ResourceError, SymalsWarning, approximate_netlist, generators
from symals.model.as_netlist import source_netlist
from tests.support import brute, networks
from tests.support.outside import BACKENDS, BDD_BACKENDS, EXAMPLE, needs_cudd, needs_kernel
from tests.support.requests import assert_promise_is_kept, requests

FAST = {"effort": "fast"}


def read_blif(text, folder):
    (folder / "in.blif").write_text(text)
    return symals.read(folder / "in.blif")


@pytest.fixture
def multiplier(tmp_path):
    return read_blif(networks.multiplier(4), tmp_path)


@settings(max_examples=100)
@given(requests())
def test_every_bound_with_every_weighting(request_):
    circuit, asked = request_
    result = approximate_netlist(circuit, **asked, **FAST)
    assert_promise_is_kept(circuit, asked, result, result.netlist)
    assert result.gates <= result.original_gates
    assert result.depth <= 2 * result.original_depth
    shared = {k: v for k, v in asked.items() if k not in ("protected", "exact_outputs")}
    compared = symals.compare(circuit, result, **shared)
    assert (compared.within_budget, compared.errors) == (True, result.errors)


@settings(max_examples=30)
@given(requests())
def test_the_promise_holds_where_the_search_sees_only_a_few_vectors(request_):
    circuit, asked = request_
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("symals.multi_level.vectors._USUAL_VECTORS", 3)
        patch.setattr("symals.multi_level.vectors._PROBES", 1)
        result = approximate_netlist(circuit, **asked, **FAST)
    assert_promise_is_kept(circuit, asked, result, result.netlist)


@settings(max_examples=10)
@given(requests())
@pytest.mark.slow
def test_all_backends_give_the_same_netlist(request_):
    circuit, asked = request_
    assert (
        len({approximate_netlist(circuit, **asked, **FAST, backend=k).netlist for k in BACKENDS})
        == 1
    )


@needs_kernel
@pytest.mark.parametrize(
    "bound",
    [
        {"error_rate": "40%"},
        {"max_distance": 15},
        {"mean_distance": 4},
        {"mean_hamming_distance": 1},
        {"mean_squared_error": 40},
        {"mean_relative_error": "15%"},
    ],
)
@pytest.mark.slow
def test_each_bound_buys_gates(multiplier, bound):
    result = approximate_netlist(multiplier, **bound, **FAST)
    assert result.gates < 0.8 * result.original_gates
    assert result.depth <= result.original_depth


@needs_kernel
@pytest.mark.slow
def test_the_seed_decides(multiplier):
    netlists = [approximate_netlist(multiplier, "10%", seed=k, **FAST).netlist for k in (1, 1, 2)]
    assert netlists[0] == netlists[1] != netlists[2]


@needs_kernel
@needs_cudd
@pytest.mark.slow
def test_a_limit_holds_on_vectors_that_no_sample_has(tmp_path):
    wide = read_blif(networks.less_than(20), tmp_path)
    assert approximate_netlist(wide, max_errors=0, **FAST).errors == 0
    result = approximate_netlist(
        wide, "1%", protected=["1" * 12 + "-" * 8 + "1" * 12 + "-" * 8], **FAST
    )
    assert result.error_probability <= Fraction(1, 100)
    for a, b in (0, 1), (1, 0), (200, 201), (7, 7):
        vector = f"{'1' * 12}{a:08b}{'1' * 12}{b:08b}"
        assert result.netlist.evaluate(vector) == source_netlist(wide).evaluate(vector)


@needs_kernel
@needs_cudd
@pytest.mark.slow
def test_a_wide_circuit_at_a_rate(tmp_path):
    wide = read_blif(networks.less_than(20), tmp_path)
    result = approximate_netlist(wide, "1%", **FAST)
    assert result.gates < result.original_gates / 2
    assert symals.compare(wide, result).error_probability == result.error_probability <= 0.01


@needs_kernel
def test_a_node_in_a_network():
    bdd = dd.BDD()
    bdd.declare("p", "q", "r")
    fanins = [bdd.add_expr(text) for text in ("p & q", "p | q", "r")]
    node = symals.from_expressions("a & b & c | a & ~b")
    result = approximate_netlist(node, max_errors=0, fanins=fanins, **FAST)
    assert result.gates == 1
    assert symals.to_bdds(result, bdd) == ((bdd.add_expr("p & q & r"),), bdd.false)


@needs_kernel
def test_a_depth_below_the_sources(tmp_path):
    tables = "".join(f".names n{k} x{k + 1} n{k + 1}\n11 1\n" for k in range(7))
    inputs = " ".join(["n0", *(f"x{k}" for k in range(1, 8))])
    chain = read_blif(f".inputs {inputs}\n.outputs n7\n{tables}.end\n", tmp_path)
    result = approximate_netlist(chain, max_errors=0, max_depth=3, **FAST)
    assert (result.original_depth, result.depth, result.gates) == (7, 3, 7)
    with pytest.raises(ResourceError, match="the nearest has 3 levels"):
        approximate_netlist(chain, max_errors=0, max_depth=2, **FAST)


def test_what_means_nothing_here_is_refused_by_name(multiplier):
    for name, value in ("cost", "terms"), ("phase", "free"), ("method", "paper"):
        with pytest.raises(ArgumentError, match=name):
            approximate_netlist(multiplier, "1%", **{name: value})
    with pytest.raises(ArgumentError, match="max_depth"):
        approximate_netlist(multiplier, "1%", max_depth=-1)


def test_no_time_gives_the_source(multiplier):
    result = approximate_netlist(multiplier, "10%", time_limit=0)
    assert (result.stopped, result.gates, result.errors) == ("time_limit", result.original_gates, 0)


def test_a_cancelled_run_returns_the_best_so_far(multiplier):
    seen = []

    def progress(now):
        seen.append(now.gates)
        return now.gates < seen[0]

    result = approximate_netlist(multiplier, "10%", progress=progress)
    assert result.stopped == "cancelled"
    assert result.gates <= seen[-1] < seen[0]
    assert result.errors == len(brute.eics(multiplier, result.netlist)) <= 25


@pytest.mark.parametrize("backend", BDD_BACKENDS)
def test_an_exception_in_a_callback_leaks_no_node(backend):
    def fail(now):
        if now.stage in ("try a start", "tie gates"):
            raise KeyError("mine")

    with pytest.raises(KeyError) as caught:
        approximate_netlist(symals.read(EXAMPLE), "5%", backend=backend, progress=fail)
    caught.value.cycle = caught.value
    del caught
    gc.collect()


@needs_cudd
def test_a_circuit_with_no_certificate_is_refused(tmp_path):
    wide = read_blif(networks.multiplier(17), tmp_path)
    with pytest.raises(ResourceError, match=r"no certificate.*--confidence.*--trace"):
        approximate_netlist(wide, "1%", memory_limit=16 << 20)


def test_a_cover_that_is_larger_than_its_netlist_gets_a_warning(multiplier):
    with pytest.warns(SymalsWarning, match="--multi-level"):
        symals.approximate(multiplier, "1%", **FAST)


def test_the_search_says_when_it_has_no_kernel(monkeypatch):
    monkeypatch.setattr("symals.kernel.load", lambda: None)
    with pytest.warns(SymalsWarning, match="without the compiled kernel"):
        approximate_netlist(generators.adder(2), "10%", backend="table", **FAST)


@needs_kernel
def test_a_source_of_xors_shrinks_although_ands_would_take_less_area():
    carry, sums = "c", []
    for k in range(5):
        sums.append(f"a{k} ^ b{k} ^ ({carry})")
        carry = f"a{k} & b{k} | (a{k} ^ b{k}) & ({carry})"
    adder = symals.from_expressions([*sums, carry])
    result = approximate_netlist(adder, mean_distance=0.5, bit_order="lsb-first", **FAST)
    assert result.gates < result.original_gates == 25


@needs_cudd
def test_a_time_limit_ends_the_look_for_a_certificate_too(tmp_path):
    result = approximate_netlist(read_blif(networks.multiplier(17), tmp_path), "1%", time_limit=0.2)
    assert (result.stopped, result.errors) == ("time_limit", 0)
