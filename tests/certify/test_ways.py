"""Each way to certify against brute force, on netlists that no search has chosen."""

from fractions import Fraction
from random import Random

import attrs
import dd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symals
from symals.accuracy.error_model import ErrorModel
from symals.accuracy.spaces import space_for
from symals.api.arguments import portable, resolve_job
from symals.api.options import Group, take
from symals.certify.by_sample import SampleCertifier
from symals.certify.by_sat import SatCertifier
from symals.certify.by_sets import SetCertifier
from symals.certify.by_simulation import SimulationCertifier
from symals.certify.certificate import Doubts
from symals.certify.combined import TotalsAndLimits, WithFallback
from symals.certify.miter import Reference
from symals.certify.risk import Risk
from symals.certify.seal import Judge
from symals.model.as_netlist import of_cover, source_netlist
from symals.model.bounds import BOUNDS
from symals.model.budget import Budget
from symals.model.builder import TRUE
from symals.model.netlist import folded, ports_of
from symals.multi_level.mapping import mapped
from symals.runs.threads import Crew
from tests.support import brute, networks
from tests.support.outside import needs_kernel
from tests.support.requests import FIGURES, is_within_limits, measured, requests

SIMULATED = tuple(k for k in BOUNDS if k not in ("max_errors", "mean_relative_error"))


def job_of(circuit, asked):
    given = portable(asked | {"multi_level": True})
    return resolve_job(circuit, Budget.of(**take(given, Group.BOUNDS)), **given)


def damaged(circuit, seed):
    """With one gate tied to some earlier wire, or one output to any."""
    rng, netlist = Random(seed), source_netlist(circuit)
    gates, ends = list(netlist.nodes), list(netlist.output_wires)
    if gates and seed % 3:
        position = rng.randrange(len(gates))
        gates[position] = TRUE, rng.randrange(2 * (netlist.inputs + 1 + position)), False
    else:
        ends[rng.randrange(len(ends))] = rng.randrange(2 * (netlist.inputs + 1 + len(gates)))
    return folded(ports_of(netlist), gates, ends)


def without(asked, *names):
    return {name: value for name, value in asked.items() if name not in names}


def vectors_in(found):
    return ["".join(str(column >> k & 1) for column in found.columns) for k in range(found.size)]


def by_sets(job):
    space = space_for(job.circuit, job.requirements, job.options)
    return SetCertifier(ErrorModel(space, job.circuit, job.requirements))


@settings(max_examples=150)
@given(requests(SIMULATED, SIMULATED), st.integers(0, 999))
def test_simulation_and_sets_give_the_true_figures(request_, seed):
    circuit, asked = request_[0], without(request_[1], "trace")
    job, netlist = job_of(circuit, asked), damaged(circuit, seed)
    truth = measured(circuit, netlist, asked)
    holds = is_within_limits(circuit, asked, netlist) and all(
        abs(value) <= Fraction(asked[name]) for name, value in truth.items() if name in asked
    )
    metrics = [k for k in job.requirements.metrics() if not k.bound.is_relative]
    for way in by_sets(job), SimulationCertifier(Reference(circuit, job.requirements), Crew(2), 0):
        assert way.certify(netlist).holds == holds
        fields = way.compare(netlist, metrics).fields(job.requirements)
        for name in SIMULATED:
            assert fields[FIGURES.get(name, name)] == truth[name], (way.way, name)
        assert fields["errors"] == len(brute.eics(circuit, netlist))


@settings(max_examples=100)
@given(requests(("max_distance",), ("max_distance",)), st.integers(0, 999), st.booleans())
def test_sat_proves_a_limit_or_gives_a_vector_that_breaks_it(request_, seed, hunts):
    circuit, asked = request_[0], without(request_[1], "trace", "input_probabilities")
    netlist, reference = (
        damaged(circuit, seed),
        Reference(circuit, job_of(circuit, asked).requirements),
    )
    with pytest.MonkeyPatch.context() as patch:
        if not hunts:
            patch.setattr("symals.certify.scout.Scout.hunt", lambda *_: ((), None, 0))
        way = SatCertifier(reference, Crew(1), 0, allows_errors=True)
        found = way.certify(netlist, Doubts(4, Random(0), False))
    assert (found.holds, found.is_decided) == (is_within_limits(circuit, asked, netlist), True)
    for vector in [] if found.holds else vectors_in(found.counterexamples):
        assert not is_within_limits(circuit, asked, netlist, [vector])
    assert found.errors is None


@needs_kernel
@settings(max_examples=60)
@given(requests(("mean_distance",), SIMULATED), st.integers(0, 999))
@pytest.mark.slow
def test_a_sample_brackets_the_true_figures(request_, seed):
    circuit = request_[0]
    totals = without(request_[1], "trace", "max_distance", "max_hamming_distance")
    asked = {k: v for k, v in totals.items() if v != "0"}
    job, netlist = job_of(circuit, asked), damaged(circuit, seed)
    requirements = attrs.evolve(job.requirements, protected=None, exact_outputs=0)
    risk = Risk(1 - Fraction(1, 10**6), str(seed))
    found = SampleCertifier(Reference(circuit, requirements), Crew(2), 0, risk).certify(netlist)
    fields, truth = found.fields(requirements), measured(circuit, netlist, asked)
    assert (fields["certificate"], fields["errors"], found.figures) == ("statistical", None, {})
    for name in truth.keys() & asked.keys():
        estimate = fields["estimates"][FIGURES.get(name, name)]
        assert abs(truth[name]) <= estimate.upper
        assert estimate.value == pytest.approx(truth[name], abs=0.3, rel=0.1)
        assert not found.holds or abs(truth[name]) <= Fraction(asked[name])


@pytest.mark.parametrize("width", [3, 20])
def test_simulation_counts_over_the_inputs_of_the_callers_network(width):
    bdd = dd.BDD()
    bdd.declare("unread", *(f"p{k}" for k in range(width)))
    parity = " ^ ".join(f"p{k}" for k in range(width))
    fanins = [bdd.add_expr(text) for text in ("p0 & p1", "p0 | p2", parity)]
    node = symals.from_expressions("a & b & c | ~a & ~b")
    asked = {"error_rate": "10%", "fanins": fanins, "observed": bdd.add_expr("~p1 | p2")}
    job, netlist = job_of(node, asked), of_cover(symals.Cover.from_rows(["0-- 1"]))
    simulation = SimulationCertifier(Reference(node, job.requirements, is_placed=True), Crew(1), 0)
    found, expected = simulation.certify(netlist), by_sets(job).certify(netlist)
    assert (found.errors, found.shares) == (expected.errors, expected.shares)
    assert found.errors > 0


def test_a_proof_that_runs_out_of_conflicts_decides_nothing(monkeypatch):
    monkeypatch.setattr("symals.certify.by_sat._MOST_CONFLICTS", 1)
    monkeypatch.setattr("symals.certify.by_sat._CONFLICTS_AT_ONCE", 1)
    circuit = symals.from_function(lambda x: x * x, inputs=8, outputs=16)
    requirements = job_of(circuit, {"max_errors": 0}).requirements
    way = SatCertifier(Reference(circuit, requirements), Crew(1), 0, allows_errors=False)
    found = way.certify(of_cover(symals.minimize(circuit).cover))
    assert (found.holds, found.is_decided) == (False, False)


@pytest.mark.parametrize("size", [3, 4, 6])
def test_a_mapping_of_a_multiplier_is_proved_by_sat(size, tmp_path):
    (tmp_path / "in.blif").write_text(networks.multiplier(12))
    circuit = symals.read(tmp_path / "in.blif")
    reference = Reference(circuit, job_of(circuit, {"max_errors": 0}).requirements)
    way = SatCertifier(reference, Crew(1), 0, allows_errors=False)
    assert way.certify(mapped(source_netlist(circuit), size)).holds
    assert not way.certify(mapped(damaged(circuit, 3), size)).holds


@settings(max_examples=40)
@given(requests(("mean_distance",), ("max_distance",)), st.integers(0, 999))
def test_two_ways_together_decide_as_one(request_, seed):
    circuit, asked = request_[0], without(request_[1], "trace")
    job, netlist = job_of(circuit, asked), damaged(circuit, seed)
    totals = by_sets(attrs.evolve(job, requirements=job.requirements.with_only_totals()))
    limits = SatCertifier(Reference(circuit, job.requirements), Crew(1), 0, allows_errors=True)
    both = Judge(circuit, job.requirements, TotalsAndLimits(job.requirements, totals, limits))
    assert bool(both.judge(netlist).seal) == by_sets(job).certify(netlist).holds


def test_another_way_takes_over_from_sets_that_outgrow_their_room():
    class Exhausted(SetCertifier):
        def certify(self, *_):
            raise MemoryError

    circuit = symals.generators.adder(2)
    job, netlist = job_of(circuit, {"error_rate": "50%"}), damaged(circuit, 1)
    other = SimulationCertifier(Reference(circuit, job.requirements), Crew(1), 0)
    way = WithFallback(Exhausted(by_sets(job).model), lambda: other)
    assert (way.way, way.certify(netlist).errors) == ("table", len(brute.eics(circuit, netlist)))
    assert way.way == "simulation"
