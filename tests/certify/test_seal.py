"""Whatever a search gives out, no result is over its budget."""

from fractions import Fraction

import attrs
import pytest

import symals
from symals import ArgumentError, Cover, Cube, SymalsError
from symals.certify.by_sat import SatCertifier
from symals.certify.miter import Reference
from symals.certify.seal import Judge, Seal
from symals.model.as_netlist import of_cover, source_netlist
from symals.model.netlist import folded, ports_of
from symals.multi_level import targets
from symals.runs.threads import Crew
from tests.certify.test_ways import by_sets, job_of
from tests.support import brute
from tests.support.outside import needs_kernel

ADDER = symals.generators.adder(2)
ROWS = list(brute.vectors(4)) * 4
REFUSED = "over its budget|shown to meet"


def inverted(netlist):
    return folded(ports_of(netlist), netlist.nodes, [wire ^ 1 for wire in netlist.output_wires])


def test_a_way_that_shows_only_some_claims_gives_no_seal():
    asked = {"error_rate": "10%", "exact_outputs": [0]}
    job, source = job_of(ADDER, asked), source_netlist(ADDER)
    limits = SatCertifier(Reference(ADDER, job.requirements), Crew(1), 0, allows_errors=True)
    totals = by_sets(attrs.evolve(job, requirements=job.requirements.with_only_totals()))
    held = job_of(ADDER, asked | {"trace": ROWS, "holdout": "25%"})
    for requirements, way in (
        (job.requirements, limits),
        (job.requirements, totals),
        (held.requirements, by_sets(held)),
    ):
        certificate, seal = Judge(ADDER, requirements, way).judge(source)
        assert (certificate.holds, seal) == (True, None)


def test_only_a_judge_makes_a_seal():
    job = job_of(ADDER, {"error_rate": "10%"})
    _, seal = Judge(ADDER, job.requirements, by_sets(job)).judge(source_netlist(ADDER))
    with pytest.raises(SymalsError, match="only a judge"):
        Seal(seal.design, ADDER, seal.certificate, {}, object())
    with pytest.raises(SymalsError, match="only a judge"):
        attrs.evolve(seal, design=inverted(seal.design))


def test_a_result_that_a_caller_alters_or_builds_is_judged():
    result = symals.approximate(ADDER, max_errors=2)
    assert attrs.evolve(result, stopped="cancelled").errors == 2
    for change in {"cover": attrs.evolve(result.cover, cubes=())}, {"errors": 0}:
        with pytest.raises(ArgumentError, match="more errors than its result says"):
            attrs.evolve(result, **change)
    figures = {"errors": 0, "allowed_errors": 0, "error_probability": Fraction(0)}
    with pytest.raises(ArgumentError):
        symals.Result(circuit=ADDER, cover=Cover(4, 3), statistics=result.statistics, **figures)


@pytest.mark.parametrize(
    "call",
    [
        lambda: symals.approximate(ADDER, "10%"),
        lambda: symals.approximate(ADDER, "10%", time_limit=0),
        lambda: symals.approximate(ADDER, "10%", trace=ROWS, holdout="25%"),
        lambda: symals.approximate(
            ADDER, max_distance=1, bit_order="msb-first", phase="free", effort="fast"
        ),
        lambda: symals.minimize(ADDER),
        lambda: symals.fit(ADDER, max_literals=9, error_rate="50%"),
    ],
)
def test_a_corrupted_cover_is_refused(call, monkeypatch):
    monkeypatch.setattr("symals.two_level.cover_run.CoverRun.best", lambda _: [Cube(0, 0b111)])
    with pytest.raises(SymalsError, match=REFUSED):
        call()


@needs_kernel
@pytest.mark.parametrize("more", [{}, {"luts": 4}, {"trace": ROWS, "holdout": "25%"}])
def test_what_a_corrupted_annealer_gives_is_not_returned(more, monkeypatch):
    for target in targets.Gates, targets.Luts:
        monkeypatch.setattr(target, "of_rows", lambda own, ports, _: own.built(of_cover(ports)))
    found = symals.approximate_netlist(ADDER, "10%", effort="fast", **more)
    assert len(brute.eics(ADDER, found.netlist)) <= 1


@pytest.mark.parametrize("time_limit", [None, 0])
def test_a_corrupted_mapping_is_refused_even_of_the_source(time_limit, monkeypatch):
    mapped = targets.mapped
    monkeypatch.setattr(targets, "mapped", lambda gates, *rest: mapped(inverted(gates), *rest))
    monkeypatch.setattr("symals.solving.lut_solver.anneal_mappings", lambda *_: None)
    with pytest.raises(SymalsError, match=REFUSED):
        symals.approximate_netlist(ADDER, "10%", luts=4, effort="fast", time_limit=time_limit)


def test_a_corrupted_source_is_refused(monkeypatch):
    wrong = inverted(source_netlist(ADDER))
    monkeypatch.setattr("symals.solving.netlist_solver.source_netlist", lambda _: wrong)
    with pytest.raises(SymalsError, match=REFUSED):
        symals.approximate_netlist(ADDER, "10%", time_limit=0)
