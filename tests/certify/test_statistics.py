"""How often a statistical certificate is false."""

import math
from fractions import Fraction
from random import Random

import pytest

import symals
from symals import Circuit, Cover
from symals.certify.by_sample import SampleCertifier
from symals.certify.miter import Reference
from symals.certify.risk import Risk
from symals.certify.statistics import Observed
from symals.model.as_netlist import of_cover
from symals.runs.threads import Crew
from tests.certify.test_ways import job_of
from tests.support.outside import needs_kernel


def test_all_looks_together_spend_no_more_than_the_remainder():
    risk = Risk(Fraction(99, 100), "")
    assert 0.0099 < sum(risk.spend() for _ in range(1000)) <= 0.01


@pytest.mark.parametrize("rate", [0.001, 0.05, 0.5])
def test_the_bound_on_a_rate_fails_less_often_than_it_may(rate):
    size = 400
    chance = sum(
        math.comb(size, count) * rate**count * (1 - rate) ** (size - count)
        for count in range(size + 1)
        if Observed(count / size, 0, size, True, False).upper(0.05) < rate
    )
    assert chance <= 0.05


@pytest.mark.parametrize("rarity", [3, 300, 30_000])
def test_the_bound_on_a_mean_allows_for_a_huge_loss_that_the_sample_may_miss(rarity):
    rng, size, small, misses = Random(rarity), 500, 1e-6, 0
    mean = (1 + (rarity - 1) * small) / rarity
    for _ in range(400):
        losses = [small if rng.randrange(rarity) else 1 for _ in range(size)]
        deviation = math.sqrt(sum(loss * loss for loss in losses) / size)
        misses += Observed(sum(losses) / size, deviation, size, False, False).upper(0.05) < mean
    assert misses <= 20


@needs_kernel
@pytest.mark.parametrize(
    ("rows", "bound"),
    [
        (["111" + "-" * 37 + " 1000"], {"error_rate": "12.49%"}),
        (["11" + "-" * 38 + " 0001", "-" * 24 + "1" * 16 + " 1000"], {"mean_distance": "0.25"}),
    ],
)
def test_a_design_just_over_its_bound_seldom_passes(rows, bound, monkeypatch):
    monkeypatch.setattr("symals.certify.by_sample._USUAL_WORK", 1)
    circuit = Circuit(Cover.from_rows(rows))
    reference = Reference(circuit, job_of(circuit, bound | {"bit_order": "msb-first"}).requirements)
    passes = sum(
        SampleCertifier(reference, Crew(1), 0, Risk(Fraction(9, 10), str(seed)))
        .certify(of_cover(Cover(40, 4)))
        .holds
        for seed in range(150)
    )
    assert passes <= 15


def test_a_budget_that_a_rare_and_huge_error_could_take_is_refused():
    """One vector in 2**40 is off by 2**63, which is a mean of 2**23. No sample meets it."""
    circuit = Circuit(Cover.from_rows(["1" * 40 + " 1" + "0" * 63]))
    job = job_of(circuit, {"mean_distance": 2**22, "bit_order": "msb-first"})
    with pytest.raises(symals.ResourceError, match="too small to be shown"):
        SampleCertifier(Reference(circuit, job.requirements), Crew(1), 0, Risk(Fraction(1, 2), ""))


@pytest.mark.parametrize("rate", [0.001, 0.05, 0.5])
def test_the_lower_bound_on_a_rate_fails_less_often_than_it_may(rate):
    size = 400
    lowers = [Observed(k / size, 0, size, True, False).lower(0.05) for k in range(size + 1)]
    above = [k for k, lower in enumerate(lowers) if lower > rate]
    assert 0 < sum(math.comb(size, k) * rate**k * (1 - rate) ** (size - k) for k in above) <= 0.05


def on_a_sample(circuit, asked, seed=""):
    reference = Reference(circuit, job_of(circuit, asked).requirements)
    way = SampleCertifier(reference, Crew(1), 0, Risk(Fraction(999, 1000), seed))
    return way.certify(of_cover(Cover(circuit.inputs, 1)))


@needs_kernel
@pytest.mark.parametrize(
    ("rate", "verdict"), [("13%", (True, True)), ("12.5%", (False, False)), ("12%", (False, True))]
)
def test_a_sample_says_met_undecided_or_exceeded(rate, verdict, monkeypatch):
    monkeypatch.setattr("symals.certify.by_sample._USUAL_WORK", 1)
    circuit = Circuit(Cover.from_rows(["111" + "-" * 37 + " 1"]))
    found = [on_a_sample(circuit, {"error_rate": rate}, str(seed)) for seed in range(6)]
    assert {(k.holds, k.is_decided) for k in found} == {verdict}


@needs_kernel
@pytest.mark.parametrize(("errors", "holds"), [(2**37 + 2**33, True), (2**37 - 2**33, False)])
def test_a_number_of_errors_does_not_depend_on_what_rates_are_over(errors, holds):
    circuit = Circuit(*(Cover.from_rows([f"{part:-<40} 1"]) for part in ("111", "0")))
    assert on_a_sample(circuit, {"max_errors": errors, "rate_over": "care"}).holds == holds
