"""Each part of the search for a netlist on its own."""

from random import Random

import attrs
import pytest
from hypothesis import given

import symals
from symals import Circuit, Cover, Netlist
from symals.certify.seal import Judge
from symals.model.as_netlist import of_cover, source_netlist
from symals.multi_level.annealing import Annealer, Found
from symals.multi_level.checking import Checker
from symals.multi_level.cooling import Anneal
from symals.multi_level.policy import FOR_GATES
from symals.multi_level.pruning import prune
from symals.multi_level.ranking import Ranking
from symals.multi_level.starts.factoring import factorings
from symals.multi_level.targets import Gates, Sizes
from symals.multi_level.vectors import Trust, Vectors
from symals.multi_level.view import View
from symals.runs.threads import Crew
from tests.certify.test_ways import by_sets, job_of, vectors_in
from tests.support import brute, networks, strategies
from tests.support.outside import needs_kernel


def checker_of(circuit, **bounds):
    job, ranking = job_of(circuit, bounds), Ranking(Gates(), source_netlist(circuit), 999, 99, None)
    view = View(circuit, job.requirements, ranking.source)
    vectors = Vectors(view, FOR_GATES, None, Random(0))
    judge = Judge(circuit, job.requirements, by_sets(job))
    return Checker(judge, view, vectors, ranking, FOR_GATES, lambda: None), ranking


def annealer_of(checker, work):
    start = Found(checker.ranking.source, [0.0])
    return Annealer(checker, Random(0), start, Anneal(work, False, (3.2, 0.8)))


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
        assert Gates(sizes).size(Netlist(Cover(3, len(ends)), used, ends)) == size


def test_a_failed_check_adds_the_vectors_that_the_sample_lacked():
    checker, run = checker_of(Circuit(Cover.from_rows(["10" * 30 + " 1"])), max_errors=0)
    assert "10" * 30 not in vectors_in(checker.vectors.sample(9).listed)
    assert checker.vectors.trust is Trust.FALLIBLE
    assert (checker.check(of_cover(Cover(60, 1))), run.best) == (None, run.source)
    assert "10" * 30 in vectors_in(checker.vectors.sample(9).listed)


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
    Crew(1).side_by_side([annealer_of(checker, 3_000_000).anneal()])
    assert (run.best.gates, run.seal.certificate.errors) == (2, 0)


@needs_kernel
def test_pruning_spends_about_its_share_of_the_budget(tmp_path):
    (tmp_path / "in.blif").write_text(networks.multiplier(7))
    checker, run = checker_of(symals.read(tmp_path / "in.blif"), mean_distance=100)
    lanes = [prune(checker, Found(run.source, [0.0]), aim) for aim in (0.3, 1)]
    part, whole = Crew(2).side_by_side(lanes)
    assert 0.15 < part.shares[0] <= 0.3 < 0.5 < whole.shares[0] <= 1
    assert whole.netlist.gates < part.netlist.gates < 0.7 * run.source.gates


def test_more_effort_is_never_worse():
    circuit = symals.generators.adder(2)
    fast, normal = (
        symals.approximate_netlist(circuit, "10%", effort=k) for k in ("fast", "normal")
    )
    assert Gates().size(normal.netlist) <= Gates().size(fast.netlist)
