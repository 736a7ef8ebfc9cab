"""Each part of the search for a netlist on its own."""

from random import Random

import attrs
import pytest
from hypothesis import given

import symals
from symals import Circuit, Cover, Netlist
from symals.accuracy.error_model import ErrorModel
from symals.accuracy.spaces import space_for
from symals.api.arguments import resolve_job
from symals.certify.by_sets import SetCertifier
from symals.model.as_netlist import of_cover, source_netlist
from symals.model.budget import Budget
from symals.multi_level.annealing import Annealer
from symals.multi_level.checking import Checker
from symals.multi_level.cooling import Anneal
from symals.multi_level.factoring import factorings
from symals.multi_level.netlist_run import NetlistRun, Sizes
from symals.multi_level.vectors import Trust, Vectors
from tests.support import brute, strategies
from tests.support.outside import needs_kernel


def checker_of(circuit, **bounds):
    job, source = resolve_job(circuit, Budget.of(**bounds)), source_netlist(circuit)
    model = ErrorModel(space_for(circuit, job.requirements, job.options), circuit, job.requirements)
    run, vectors = (
        NetlistRun(source, 99, None),
        Vectors(circuit, job.requirements, 9, None, Random(0)),
    )
    return Checker(SetCertifier(model), vectors, run), run


@given(strategies.circuits(6, 3))
def test_factoring_keeps_the_function(circuit):
    cover = attrs.evolve(circuit.cover, inverted=1)
    for netlist in factorings(cover):
        assert list(map(netlist.evaluate, brute.vectors(cover.inputs))) == brute.table(
            Circuit(cover)
        )


def test_factoring_takes_out_common_literals_and_sums_shared_terms_once():
    cover = Cover.from_rows(["111--- 11", "11-1-- 11", "11--1- 11", "-----1 01"])
    assert [netlist.gates for netlist in factorings(cover)] == [5, 5]
    assert of_cover(cover).gates > 5


def test_an_and_is_dearer_as_a_root():
    gates, sizes = [(2, 4, False), (8, 6, False), (10, 2, True)], Sizes(10, 100, 1)
    for ends, size in ((10,), 21), ((8, 10), 22), ((12,), 121):
        used = tuple(gates[: max(ends) // 2 - 3])
        assert sizes.of(Netlist(Cover(3, len(ends)), used, ends)) == size


def test_a_failed_check_adds_the_vectors_that_the_sample_lacked():
    checker, run = checker_of(Circuit(Cover.from_rows(["10" * 30 + " 1"])), max_errors=0)
    before = checker.vectors.sample(afresh=False)
    assert checker.vectors.trust is Trust.FALLIBLE
    assert checker.check(of_cover(Cover(60, 1))) is None
    assert (before.ones[0], run.best) == (0, run.source)
    assert (
        checker.vectors.sample(afresh=False).ones[0] & checker.vectors.sample(afresh=False).exact[0]
    )


def test_a_netlist_over_its_budget_is_measured_and_not_kept():
    checker, run = checker_of(Circuit(Cover.from_rows(["11- 1"])), max_errors=1)
    assert checker.check(of_cover(Cover(3, 1))) == [pytest.approx(2)]
    assert run.best == run.source


def test_a_check_that_runs_out_of_memory_does_not_end_the_run_at_once(monkeypatch):
    checker, run = checker_of(Circuit(Cover.from_rows(["11- 1"])), max_errors=1)

    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("symals.certify.by_sets.output_sets", exhausted)
    assert [checker.check(run.source) for _ in range(4)] == [None] * 4
    with pytest.raises(MemoryError):
        checker.check(run.source)


@needs_kernel
def test_annealing_finds_the_xors_of_a_parity():
    rows = [f"{v} 1" for v in brute.vectors(3) if v.count("1") % 2]
    checker, run = checker_of(Circuit(Cover.from_rows(rows)), max_errors=0)
    found = Annealer(checker, run, Random(0), run.source, Anneal(3_000_000, ramps=False)).anneal()
    assert (found, found.gates, run.errors) == (run.best, 2, 0)


@needs_kernel
def test_a_run_that_ends_on_no_gain_still_checks_what_it_passed(monkeypatch):
    circuit = Circuit(Cover.from_rows(["11" + "-" * 18 + " 1", "-" * 2 + "1" * 18 + " 1"]))
    checker, run = checker_of(circuit, error_rate="1%")
    smaller = of_cover(Cover.from_rows(["11" + "-" * 18 + " 1"]))
    annealer = Annealer(checker, run, Random(0), run.source, Anneal(1000, ramps=False))
    legs = iter([smaller])
    monkeypatch.setattr(annealer, "_netlist", lambda _: next(legs, run.source))
    assert checker.vectors.is_drawn
    assert annealer.anneal() == run.best == smaller


def test_more_effort_is_never_worse():
    circuit = symals.generators.adder(2)
    fast, normal = (
        symals.approximate_netlist(circuit, "10%", effort=k) for k in ("fast", "normal")
    )
    run = NetlistRun(fast.netlist, 99, None)
    assert run.rank(normal.netlist)[-1] <= run.rank(fast.netlist)[-1]
