"""Circuits whose BDDs are too large: which certificate each gets, and that it is true."""

import json
from random import Random

import attrs
import pytest

import symals
from symals import ArgumentError, approximate_netlist
from symals.certify.plan import Room
from symals.model.as_netlist import source_netlist
from symals.multi_level import policy
from tests.support import networks
from tests.support.outside import needs_cudd, needs_kernel
from tests.support.outside import symals as command

pytestmark = [needs_kernel, needs_cudd, pytest.mark.filterwarnings("ignore:.*occur once")]
SHORT = {"effort": "fast"}


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    trials = attrs.evolve(policy.FOR_GATES.trials, longest=10_000_000)
    monkeypatch.setattr(policy, "FOR_GATES", attrs.evolve(policy.FOR_GATES, trials=trials))


def multiplier(bits, folder):
    (folder / f"mul{bits}.blif").write_text(networks.multiplier(bits))
    return symals.read(folder / f"mul{bits}.blif")


def distances(design, pairs):
    a, b = map(list, zip(*pairs, strict=True))
    products = symals.simulate(design, a=a, b=b)["p"]
    return [abs(p - x * y) for p, x, y in zip(products, a, b, strict=True)]


def random_pairs(bits, count):
    rng = Random(bits)
    return [(rng.getrandbits(bits), rng.getrandbits(bits)) for _ in range(count)]


@pytest.mark.slow
def test_every_vector_is_simulated_and_any_number_of_threads_gives_one_result(tmp_path):
    numpy, circuit = pytest.importorskip("numpy"), multiplier(11, tmp_path)
    one, three = (
        approximate_netlist(circuit, mean_distance=900, threads=k, **SHORT) for k in (1, 3)
    )
    a, b = numpy.arange(2**11)[:, None], numpy.arange(2**11)
    off = symals.simulate(one, a=a, b=b)["p"] - a * b
    assert (one.netlist, one.statistics.backend) == (three.netlist, "simulation")
    assert (one.errors, one.worst_error_distance) == ((off != 0).sum(), abs(off).max())
    assert (one.mean_error_distance * 2**22, one.bias * 2**22) == (abs(off).sum(), off.sum())
    assert (one.certificate, one.gates < 0.7 * one.original_gates) == ("exact", True)


@pytest.mark.slow
def test_a_trace_is_counted_exactly(tmp_path):
    circuit, pairs = multiplier(18, tmp_path), random_pairs(18, 700)
    result = approximate_netlist(circuit, mean_distance=2**22, trace=pairs, **SHORT)
    assert result.mean_error_distance * 700 == sum(distances(result, pairs))
    assert (result.certificate, result.worst_error_distance) == ("exact", None)
    assert result.gates < 0.5 * result.original_gates
    assert symals.compare(circuit, result, trace=pairs).errors == result.errors


def test_a_limit_is_proved_by_sat_and_nothing_is_said_of_the_rest(tmp_path, monkeypatch):
    monkeypatch.setattr("symals.certify.plan.BESIDE_ANOTHER_WAY", Room(1 << 20, nodes=1))
    (tmp_path / "in.blif").write_text(networks.adder(20))
    circuit = symals.read(tmp_path / "in.blif")
    result = approximate_netlist(circuit, max_distance=100, **SHORT)
    assert (result.statistics.backend, result.certificate) == ("sat", "exact")
    assert (result.errors, result.error_rate, result.worst_error_distance) == (None, None, None)
    assert 25 <= symals.compare(circuit, result, backend="cudd").worst_error_distance <= 100


@pytest.mark.slow
def test_a_statistical_certificate_keeps_its_estimates_apart(tmp_path):
    circuit, asked = multiplier(17, tmp_path), {"mean_distance": 2**24, "confidence": "99.9%"}
    flags = "--mean-distance", 2**24, "--confidence", "99.9%"
    (point,) = symals.sweep(
        circuit,
        **asked | {"mean_distance": [2**24]},
        multi_level=True,
        output_dir=tmp_path,
        **SHORT,
    )
    estimate = point.estimates["mean_error_distance"]
    assert (point.certificate, point.errors, point.mean_error_distance) == (
        "statistical",
        None,
        None,
    )
    assert estimate.value < estimate.upper <= 2**24
    seen = distances(point.netlist, random_pairs(17, 20_000))
    assert sum(seen) / len(seen) == pytest.approx(estimate.value, rel=0.05)
    assert json.loads(point.path.with_suffix(".json").read_text())["certificate"] == "statistical"
    done = command("compare", tmp_path / "mul17.blif", point.path, *flags)
    assert "statistical, at a confidence of 99.9%" in done.stdout


def test_a_quick_count_is_given_even_with_a_confidence(tmp_path):
    result = approximate_netlist(multiplier(4, tmp_path), "10%", confidence="99%", **SHORT)
    assert (result.certificate, result.estimates) == ("exact", {})
    with pytest.raises(ArgumentError, match="--multi-level"):
        symals.sweep(multiplier(4, tmp_path), ["1%"], confidence="99%")


def test_compare_says_when_it_cannot_decide(tmp_path, monkeypatch):
    monkeypatch.setattr("symals.certify.by_sat._MOST_CONFLICTS_TO_COMPARE", 1)
    circuit = multiplier(17, tmp_path)
    swapped = networks.multiplier(17).replace(".names a[", ".names c[").replace("] b[", "] d[")
    head, tail = networks.multiplier(17).split(".names zero")[0], swapped.split(".names zero")[1]
    (tmp_path / "b.blif").write_text(
        f"{head}.names zero{tail.replace('c[', 'b[').replace('d[', 'a[')}"
    )
    other = source_netlist(symals.read(tmp_path / "b.blif"))
    found = symals.compare(circuit, other, max_distance=0, memory_limit=8 << 20)
    assert (found.within_budget, found.is_decided, found.errors) == (False, False, None)
