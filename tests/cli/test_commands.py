import json
import shutil

import pytest

import symals as library
from symals import kernel
from tests.support import brute
from tests.support.outside import EXAMPLE, symals, without_comment


def test_json_describes_the_file(tmp_path):
    done = symals("approximate", EXAMPLE, "--error-rate", "5%", "-o", tmp_path / "o.pla", "--json")
    figures, circuit = json.loads(done.stdout), library.read_pla(EXAMPLE)
    cover = library.read_pla(tmp_path / "o.pla").cover
    errors = len(brute.eics(circuit, cover))
    assert (done.returncode, done.stderr, cover) == (
        0,
        "",
        library.approximate(circuit, 0.05).cover,
    )
    assert figures.pop("seconds") > 0
    unread = [f"x[{7 - k}]" for k in range(8) if all(row[k] == "-" for row in cover.rows())]
    assert figures.pop("unread_inputs") == unread
    exact, close = (brute.table(library.Circuit(own)) for own in (circuit.cover, cover))
    gaps = [int(b, 2) - int(a, 2) for a, b in zip(exact, close, strict=True)]
    assert list(figures.pop("words")) == ["y"]
    assert figures == {
        "worst_error_distance": max(map(abs, gaps)),
        "mean_error_distance": sum(map(abs, gaps)) / 256,
        "mean_hamming_distance": None,
        "worst_hamming_distance": None,
        "lower_bound": None,
        "mean_squared_error": None,
        "mean_relative_error": None,
        "bias": sum(gaps) / 256,
        "certificate": "exact",
        "estimates": {},
        "holdout": None,
        "inputs": 8,
        "outputs": 4,
        "original_literals": circuit.literals,
        "original_cubes": len(circuit.cover.cubes),
        "literals": cover.literals,
        "cubes": len(cover.cubes),
        "errors": errors,
        "allowed_errors": 12,
        "error_rate": errors / 256,
        "inverted_outputs": [],
        "rate_over": "all",
        "trace": None,
        "stopped": None,
        "method": "search",
        "backend": "table",
        "bounds": {"error_rate": 0.05},
        "confidence": None,
        "seed": 0,
        "version": library.__version__,
        "kernel": bool(kernel.load()),
    }


@pytest.mark.parametrize("command", [["minimize"], ["approximate", "--max-errors", "0"]])
def test_a_filter_from_stdin_to_stdout(command):
    done = symals(*command, "-", input=".i 2\n.o 1\n.p 9\n11 1\n10 1\n.e\n")
    assert without_comment(done.stdout) == ".i 2\n.o 1\n.p 1\n1- 1\n.e\n"
    warning, summary = done.stderr.splitlines()
    assert warning.startswith("symals: warning: <stdin>:3: ")
    assert summary.startswith("6 -> 2 literals")


@pytest.mark.slow
def test_formats_by_extension_flag_and_content(tmp_path):
    symals("minimize", EXAMPLE, "-o", tmp_path / "a.blif.gz")
    symals("minimize", tmp_path / "a.blif.gz", "-o", tmp_path / "b", "--output-format", "blif")
    symals("minimize", tmp_path / "b", "-o", tmp_path / "c.v")
    assert symals("compare", EXAMPLE, tmp_path / "b", "--max-errors", "0").returncode == 0
    assert without_comment((tmp_path / "c.v").read_text()).startswith("module top(")
    assert "BLIF" in symals("info", tmp_path / "b", "--input-format", "pla").stderr


def test_controls(tmp_path):
    flags = ["--protected", "--11----,0000----", "--exact-outputs", "0", "--cost", "terms"]
    flags += ["--input-probabilities", "x[7]=0.9", "--error-rate", "0.1"]
    assert symals("approximate", EXAMPLE, *flags, "-o", tmp_path / "o.pla").returncode == 0
    expected = library.approximate(
        library.read_pla(EXAMPLE),
        0.1,
        protected=["--11----", "0000----"],
        exact_outputs=[0],
        cost="terms",
        input_probabilities={"x[7]": 0.9},
    )
    assert library.read_pla(tmp_path / "o.pla").cover == expected.cover


def test_compare_and_info(tmp_path):
    (tmp_path / "a.pla").write_text(".i 2\n.o 2\n11 11\n")
    (tmp_path / "b.pla").write_text(".i 2\n.o 2\n1- 10\n")
    pair = tmp_path / "a.pla", tmp_path / "b.pla"
    budgets = [[], ["--max-errors", 2], ["--max-errors", 1], ["--error-rate", "49%"]]
    assert [symals("compare", *pair, *budget).returncode for budget in budgets] == [0, 0, 1, 1]
    found = json.loads(symals("compare", *pair, "--bit-order", "msb-first", "--json").stdout)
    assert (found["errors"], found["output_errors"], found["mean_error_distance"]) == (
        2,
        [1, 1],
        0.75,
    )
    assert "10: expected 00, got 10" in symals("compare", *pair).stdout
    assert json.loads(symals("info", pair[0], "--json").stdout)["literals"] == 4


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--error-rate", "5"], "write 5%"),
        (["--error-rate", "1"], "write 1%"),
        (["--error-rate", "nan"], "--error-rate"),
        (["--error-rate", "-5%"], "--error-rate"),
        (["--max-errors", "-1"], "--max-errors"),
        (["--max-errors", "1", "--error-rate", "1%"], "conflict"),
        ([], "required"),
        (["--max-errors", "1", "--memory-limit", "512"], "512M"),
        (["--max-errors", "1", "--time-limit", "nan"], "--time-limit"),
        (["--max-errors", "1", "--exact-outputs", "nobody"], "no output 'nobody'"),
        (["--max-errors", "1", "--input-probabilities", "x[0]=0.1"], "conflict"),
    ],
)
def test_refusals_are_one_line(flags, cause):
    done = symals("approximate", EXAMPLE, *flags)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr


def test_a_malformed_file_is_one_line_and_the_output_stays(tmp_path):
    (tmp_path / "in.pla").write_text(".i 2\n.o 1\n1 1\n11 1\n")
    shutil.copy(EXAMPLE, tmp_path / "out.pla")
    done = symals("minimize", "in.pla", "-o", "out.pla", cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr == "symals: in.pla:3: short row: 2 symbols where .i 2 and .o 1 ask for 3\n"
    assert (tmp_path / "out.pla").read_bytes() == EXAMPLE.read_bytes()


def test_the_output_path_is_checked_first(tmp_path):
    done = symals("minimize", tmp_path / "absent.pla", "-o", tmp_path / "no" / "out.pla")
    assert "cannot write" in done.stderr


@pytest.mark.slow
def test_version_and_help():
    assert symals("--version").stdout.startswith(f"symals {library.__version__} (")
    for command in ([], ["approximate"], ["minimize"], ["compare"], ["sweep"], ["info"]):
        assert "examples:\n  symals " in symals(*command, "--help").stdout


def test_sweep_reports_a_failure_in_its_row_and_its_status(tmp_path):
    flags = ["--error-rates", "1%,0.05", "-o", tmp_path, "--effort", "fast"]
    done = symals("sweep", EXAMPLE, tmp_path / "absent.pla", *flags, "--json")
    points = json.loads(done.stdout)["points"]
    assert done.returncode == 1
    assert [point["status"] for point in points] == ["ok", "ok", "failed", "failed"]
    assert library.read_pla(tmp_path / points[1]["file"]).literals == points[1]["literals"]
    again = symals("sweep", EXAMPLE, *flags)
    assert (again.returncode, again.stdout.count("stored")) == (0, 2)


@pytest.mark.slow
def test_sweep_on_a_dask_scheduler(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        1, 1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        flags = ["--max-errors", "1,5", "--scheduler", cluster.scheduler_address, "--json"]
        done = symals("sweep", EXAMPLE, "-o", tmp_path, *flags)
        assert cluster.scheduler.n_tasks >= 2
    expected = [point.literals for point in library.sweep(EXAMPLE, max_errors=[1, 5])]
    assert [point["literals"] for point in json.loads(done.stdout)["points"]] == expected
