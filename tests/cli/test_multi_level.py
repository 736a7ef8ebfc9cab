"""`--multi-level` in each command."""

import csv
import json

import pytest

import symals as library
from tests.support import networks
from tests.support.outside import needs_kernel, symals, without_comment

FLAGS = "--multi-level", "--effort", "fast"


@pytest.fixture
def source(tmp_path):
    (tmp_path / "mul.blif").write_text(networks.multiplier(3))
    return tmp_path / "mul.blif"


@needs_kernel
def test_the_json_describes_the_file(source, tmp_path):
    done = symals(
        "approximate", source, "--error-rate", "20%", *FLAGS, "-o", tmp_path / "o.blif", "--json"
    )
    figures = json.loads(done.stdout)
    result = library.approximate_netlist(library.read(source), "20%", effort="fast")
    names = "gates", "original_gates", "depth", "original_depth", "errors"
    assert [figures[name] for name in names] == [getattr(result, name) for name in names]
    compared = symals("compare", source, tmp_path / "o.blif", "--error-rate", "20%", "--json")
    assert (compared.returncode, json.loads(compared.stdout)["errors"]) == (0, result.errors)


def test_minimize_writes_blif_to_standard_output(tmp_path):
    library.write(library.generators.adder(1), tmp_path / "in.pla")
    done = symals("minimize", tmp_path / "in.pla", "--multi-level")
    assert without_comment(done.stdout).startswith(".model")
    assert "gates, depth" in done.stderr
    assert "0 errors" in done.stderr


@pytest.mark.parametrize(
    ("flags", "word"),
    [
        (["--multi-level", "--cost", "terms"], "--cost"),
        (["--multi-level", "--phase", "free"], "--phase"),
        (["--multi-level", "--method", "paper"], "--method"),
        (["--multi-level", "--output-format", "pla"], "cannot hold"),
        (["--max-depth", "3"], "--multi-level"),
    ],
)
def test_what_means_nothing_is_refused_by_name(source, flags, word):
    done = symals("approximate", source, "--error-rate", "1%", *flags)
    assert (done.returncode, word in done.stderr, done.stdout) == (2, True, "")


def test_without_the_flag_a_larger_cover_or_none_names_it(source, tmp_path):
    larger = symals("minimize", source, "-o", tmp_path / "o.pla")
    assert (larger.returncode, "--multi-level" in larger.stderr) == (0, True)
    none = symals("approximate", source, "--error-rate", "1%", "--max-cubes", "2")
    assert (none.returncode, "--multi-level" in none.stderr) == (2, True)


@needs_kernel
@pytest.mark.slow
def test_a_sweep_resumes_and_plots_gates(source, tmp_path):
    arguments = (
        "sweep",
        source,
        "--error-rates",
        "10%,40%",
        *FLAGS,
        "-o",
        tmp_path / "out",
        "--json",
    )
    first = json.loads(symals(*arguments, "--plot", tmp_path / "plot.svg").stdout)["points"]
    (tmp_path / "out/mul/netlist-rate-40pct.json").unlink()
    again = json.loads(symals(*arguments).stdout)["points"]
    assert [point["seconds"] is None for point in again] == [True, False]
    untimed = {"seconds": None, "statistics": None}
    assert [p | untimed for p in first] == [p | untimed for p in again]
    rows = list(csv.DictReader((tmp_path / "out/results.csv").read_text().splitlines()))
    assert int(rows[1]["gates"]) < int(rows[0]["gates"]) <= int(rows[0]["original_gates"])
    assert "Gates (% of the original)" in (tmp_path / "plot.svg").read_text()


def test_stored_netlists_come_back_as_they_were(tmp_path):
    asked = {"multi_level": True, "effort": "fast", "output_dir": tmp_path}
    circuit = library.from_function(lambda x: x * x, inputs=3, outputs=6)
    made, stored = (library.sweep(circuit, max_distance=[1, 4], **asked) for _ in range(2))
    assert made == stored
    assert [point.seconds for point in stored] == [None, None]
    assert library.sweep(circuit, max_distance=[1], effort="fast", output_dir=tmp_path)[0].cover
