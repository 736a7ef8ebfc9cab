import csv
import multiprocessing
import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import attrs
import pytest
from dd import autoref
from hypothesis import given, settings
from hypothesis import strategies as st

import symals
from symals import ArgumentError, generators, sweep
from symals.api.arguments import resolve_job
from symals.batch import chain
from symals.model.budget import Budget
from symals.model.resumption import Resumption
from symals.solving.cover_solver import find_cover
from tests.support import brute, strategies
from tests.support.outside import EXAMPLE

RATES = ["5%", "0%", "1%"]
CIRCUITS = {"gamma": EXAMPLE, "adder": generators.adder(3), "wide": generators.or_of_ands(20, 3)}
AND = symals.Cover.from_rows(["11 1"])
FAST = {"effort": "fast"}


class Fatal(str):
    """An output's name that kills the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@settings(max_examples=40)
@given(
    strategies.circuits(),
    st.sampled_from(["search", "paper"]),
    st.sampled_from(["literals", "terms"]),
)
def test_points_are_certified_and_literals_never_rise(circuit, method, cost):
    points = sweep(circuit, max_errors=[4, 0, 1, 9, 1], method=method, cost=cost)
    assert [point.budget for point in points] == ["0", "1", "4", "9"]
    assert [p.literals for p in points] == sorted((p.literals for p in points), reverse=True)
    for point in points:
        assert point.errors == len(brute.eics(circuit, point.cover)) <= int(point.budget)


def test_default_and_awkward_budgets(tmp_path):
    assert len(sweep(EXAMPLE, **FAST)) == 7
    points = sweep(EXAMPLE, [Fraction(1, 3), 1e-7], output_dir=tmp_path, **FAST)
    assert [point.path.name for point in points] == ["rate-0.00001pct.pla", "rate-1of3.pla"]
    assert (
        repr(points[0])
        == f"<SweepPoint: gamma at 0.00001%: {points[0].literals} literals, 0 errors>"
    )


@pytest.mark.slow
def test_any_workers_give_the_same_files(tmp_path):
    distributed = pytest.importorskip("distributed")
    sweep(CIRCUITS, RATES, output_dir=tmp_path / "here")
    sweep(CIRCUITS, RATES, output_dir=tmp_path / "jobs", jobs=2)
    with ThreadPoolExecutor(3) as threads:
        sweep(CIRCUITS, RATES, output_dir=tmp_path / "threads", executor=threads)
    with (
        distributed.LocalCluster(
            2, 1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        sweep(CIRCUITS, RATES, output_dir=tmp_path / "dask", executor=client.get_executor())
    assert len(files(tmp_path / "here")) == 3 * 3 * 2 + 1
    for other in ("jobs", "threads", "dask"):
        assert files(tmp_path / other) == files(tmp_path / "here")


@pytest.mark.parametrize("own_pool", [False, True])
@pytest.mark.slow
def test_failures_stay_in_their_rows(tmp_path, own_pool):
    (tmp_path / "bad.pla").write_text(".i 2\n.o 1\n1 1\n")
    circuits = {
        "fatal": symals.Cover(1, 1, output_names=[Fatal("y")]),
        "bad": tmp_path / "bad.pla",
        "absent": tmp_path / "absent.pla",
        "blows up": generators.random_sparse(200, 400, window=None),
        "good": EXAMPLE,
    }
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        workers = {"executor": pool} if own_pool else {"jobs": 2}
        points = sweep(circuits, ["1%", "2%"], memory_limit=16 << 20, **workers, **FAST)
    assert [point.status for point in points] == ["failed"] * 8 + ["ok"] * 2
    for point, cause in zip(
        points[::2], ["died", "bad.pla:3", "cannot read", "memory"], strict=False
    ):
        assert cause in point.message


def test_finished_points_are_skipped_only_while_everything_matches(tmp_path, monkeypatch):
    source = Path(shutil.copy(EXAMPLE, tmp_path))

    def ran(**options):
        points = sweep(source, RATES, output_dir=tmp_path / "out", **FAST | options)
        return [point.seconds is not None for point in points]

    assert ran() == [True] * 3
    before = files(tmp_path / "out")
    assert ran() == [False] * 3
    (tmp_path / "out/gamma/rate-1pct.pla").write_text(".i 8\n.o 4\n")
    (tmp_path / "out/gamma/rate-5pct.json").write_text("[")
    assert ran() == [False, True, True]
    assert files(tmp_path / "out") == before
    assert ran(seed=1) == [True] * 3
    source.write_text("# edited\n" + source.read_text())
    assert ran(seed=1) == [True] * 3
    monkeypatch.setattr(chain, "__version__", "99")
    assert ran(seed=1) == [True] * 3


def test_files_of_the_same_name_keep_apart(tmp_path):
    for folder, row in (("a", "11 1"), ("b", "00 1"), ("c/a", "01 1")):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "x.pla").write_text(f".i 2\n.o 1\n{row}\n")
    folders = [tmp_path / name for name in ("a", "b", "c/a")]
    points = sweep(folders, max_errors=[0], output_dir=tmp_path / "out")
    assert [point.circuit for point in points] == ["a-x", "b-x", "a-x-2"]
    assert [symals.read_pla(p.path).cover.rows() for p in points] == [["11 1"], ["00 1"], ["01 1"]]


def test_names_stay_text_in_a_spreadsheet_and_inside_the_folder(tmp_path):
    quoted = ["=1+1", "@x", "-a", "1e5", "007", "mar1", "3-4", "TRUE"]
    plain = ["5xp1", "e64", "mark1", "../up", "results.csv", "größe"]
    circuits = dict.fromkeys(quoted + plain, generators.adder(1))
    points = sweep(circuits, ["1%"], output_dir=tmp_path, **FAST)
    with open(tmp_path / "results.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["circuit"] for row in rows] == [f"'{name}" for name in quoted] + plain
    assert all(point.path.resolve().parent.parent == tmp_path for point in points)


def test_controls_reach_the_workers():
    bdd = autoref.BDD()
    bdd.declare("x0")
    circuit = generators.adder(3)
    (point,) = sweep(circuit, ["20%"], protected=bdd.var("x0"), exact_outputs=iter([3]), jobs=1)
    wrong = brute.eics(circuit, point.cover)
    assert wrong
    assert all(v[0] == "0" and 3 not in brute.wrong_outputs(circuit, point.cover, v) for v in wrong)


@pytest.mark.parametrize(("name", "start"), [("c.svg", b"<?xml"), ("c.png", b"\x89PNG")])
def test_plots(tmp_path, name, start):
    pytest.importorskip("matplotlib")
    sweep(CIRCUITS | {"_a$^$": EXAMPLE}, RATES, plot=tmp_path / name, **FAST)
    image = (tmp_path / name).read_bytes()
    assert image.startswith(start)
    if name.endswith("svg"):
        assert all(
            word.encode() in image for word in [*CIRCUITS, "_a$^$", "error rate", "Literals"]
        )


@pytest.mark.parametrize(
    "wrong",
    [
        {"error_rates": ["1%"], "max_errors": [1]},
        {"error_rates": "1%"},
        {"error_rates": []},
        {"jobs": 0},
        {"jobs": 1, "executor": object()},
        {"plot": "curve.doc"},
        {"effort": "x"},
    ],
)
def test_bad_arguments_stop_the_sweep_before_it_starts(wrong):
    with pytest.raises(ArgumentError):
        sweep(EXAMPLE, on_point=pytest.fail, **wrong)


UNGUARDED = """
import concurrent.futures, multiprocessing, symals
pool = concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
(point,) = symals.sweep(symals.generators.adder(2), ["1%"], {workers})
print(point.status)
"""


@pytest.mark.parametrize(("workers", "said"), [("jobs=1", ""), ("executor=pool", "__main__")])
@pytest.mark.slow
def test_a_script_without_a_guard_does_not_run_on_in_a_worker(tmp_path, workers, said):
    (tmp_path / "script.py").write_text(UNGUARDED.format(workers=workers))
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True)
    assert done.stdout == "ok\n"
    assert said in done.stderr


def test_an_executor_that_is_shut_down_fails_the_points_that_are_left():
    release = threading.Event()

    class Closing(ThreadPoolExecutor):
        def submit(self, *call):
            super().submit(release.wait)
            future = super().submit(*call)
            self.shutdown(wait=False, cancel_futures=True)
            return future

    points = sweep(CIRCUITS, ["1%"], executor=Closing(1))
    release.set()
    assert [point.status for point in points] == ["failed"] * 3
    assert "cancelled" in points[0].message


def test_a_stored_point_keeps_its_model_name(tmp_path):
    (tmp_path / "in.blif").write_text(".model gate\n.names a b y\n11 1\n.end\n")
    for _ in range(2):
        (point,) = sweep(tmp_path / "in.blif", ["1%"], output_dir=tmp_path / "out")
    assert (point.seconds, point.cover.name) == (None, "gate")
    for name in ("one", "two"):
        (point,) = sweep({"c": symals.Cover(1, 1, name=name)}, ["1%"], output_dir=tmp_path / "out")
    assert (point.seconds, point.cover.name) == (None, "two")


@pytest.mark.parametrize(
    "budgets", [{"max_errors": [2**880, 2**880 + 1]}, {"error_rates": ["1e-300", "2e-300"]}]
)
def test_budgets_too_long_for_a_file_name(tmp_path, budgets):
    points = sweep(generators.adder(1), output_dir=tmp_path, **budgets)
    assert len({point.path for point in points if point.path.exists()}) == 2
    assert sweep(generators.adder(1), output_dir=tmp_path, **budgets)[1].seconds is None


@pytest.mark.parametrize(
    "change",
    [
        {"protected": ["11"]},
        {"protected": symals.from_expressions("x1 & ~x0").cover},
        {"exact_outputs": [0]},
        {"input_probabilities": [0.9, 0.9]},
        {"cost": "terms"},
        {"method": "paper"},
        {"effort": "fast"},
        {"circuits": symals.Circuit(AND, dont_care=symals.Cover.from_rows(["10 1"]))},
        {"circuits": symals.Circuit(AND, off=symals.Cover.from_rows(["0- 1"]))},
    ],
)
def test_each_option_and_plane_is_part_of_the_key(tmp_path, change):
    def ran(**options):
        arguments = {"circuits": AND, "error_rates": ["25%"], "output_dir": tmp_path}
        return sweep(**arguments | options)[0].seconds is not None

    assert [ran(), ran(backend="autoref"), ran(**change), ran(**change)] == [1, 0, 1, 0]


def test_a_start_that_is_never_improved_is_still_counted():
    circuit = symals.read_pla(EXAMPLE)
    start = symals.approximate(circuit, max_errors=5, **FAST)
    resumed = Resumption(start.cover.cubes, start.cover.cubes, afresh=False)
    job = resolve_job(circuit, Budget.of(max_errors=9), time_limit=0)
    result = find_cover(attrs.evolve(job, resumed=resumed))
    assert (result.stopped, result.cover) == ("time_limit", start.cover)
    assert result.errors == len(brute.eics(circuit, result.cover)) > 0


def test_each_point_goes_on_from_the_one_before(monkeypatch):
    starts = []
    monkeypatch.setattr(
        "symals.batch.chain.solve", lambda job: starts.append(job.resumed) or find_cover(job)
    )
    first, second, _ = sweep(EXAMPLE, RATES, **FAST)
    assert starts == [
        None,
        Resumption(first.cover.cubes, first.cover.cubes, afresh=False),
        Resumption(second.cover.cubes, first.cover.cubes, afresh=True),
    ]


def test_every_point_is_reported_once_under_its_own_name(tmp_path):
    (tmp_path / "bad.v1.pla.gz").write_text(".i 1\n")
    seen, folder = [], tmp_path / "new" / "folder"
    points = sweep(
        [tmp_path / "bad.v1.pla.gz", EXAMPLE],
        max_errors=[1, 2],
        on_point=seen.append,
        output_dir=folder,
    )
    assert seen == points
    assert [(p.circuit, p.budget) for p in points[:2]] == [("bad.v1", "1"), ("bad.v1", "2")]
    assert "bad.v1.pla.gz:1: not a PLA" in points[0].message
    assert points[-1].path == folder / "gamma" / "errors-2.pla"


def test_options_for_reading_and_probabilities_by_name(tmp_path):
    symals.write_blif(AND, tmp_path / "and.pla")
    options = {"input_format": "blif", "input_probabilities": {"x0": "1/10"}}
    (point,) = sweep(tmp_path / "and.pla", ["5%"], **options)
    assert (point.literals, point.error_rate) == (0, 0.05)
    with pytest.raises(ArgumentError, match="conflict"):
        sweep(AND, max_errors=[1], input_probabilities=[0.1, 0.1])


def test_protected_covers_of_one_size_are_told_apart(tmp_path):
    def literals(row):
        guard = symals.Cover.from_rows([row], input_names=["x0", "x1"])
        return sweep(AND, max_errors=[1], protected=guard, output_dir=tmp_path)[0].literals

    assert (literals("00 1"), literals("11 1")) == (0, 2)


def test_no_cell_of_the_table_is_a_formula(tmp_path):
    table = symals.from_function(lambda a: a, inputs=2, outputs={"=p": 2})
    symals.sweep(table, max_distance=[{"=p": 1}], output_dir=tmp_path, effort="fast")
    rows = list(csv.reader((tmp_path / "results.csv").read_text().splitlines()))
    assert rows[1][1] == "'=p=1"
    assert not any(cell.startswith("=") for row in rows for cell in row)
