"""What release 0.2.0 stored, in `written_by_0_2_0`, opens whole."""

import json
import shutil
from pathlib import Path

import pytest

import symals
from symals.studies.plots import load_studies
from tests.support import brute
from tests.support.outside import EXAMPLE

STORED = Path(__file__).parent / "written_by_0_2_0"
SOURCES = STORED / "sources"
SQUARES = symals.from_function(lambda x: x * x // 4, inputs=4, outputs=6)
HAMMING = {"error_rate": "30%", "bit_order": "msb-first", "signed": False}
SWEEPS = {
    "distance": (EXAMPLE, {"max_distance": [1, 2], "mean_distance": "0.75"}),
    "hamming": (EXAMPLE, {"mean_hamming_distance": ["5%", "10%"], **HAMMING}),
    "phase": (EXAMPLE, {"error_rates": ["2%", "10%"], "phase": "free"}),
    "trace": (
        EXAMPLE,
        {"error_rates": ["5%"], "trace": SOURCES / "counted.txt", "rate_over": "care"},
    ),
    "table": (
        SOURCES / "table.csv",
        {"max_errors": [0, 1], "input_columns": 3, "unlisted": "free"},
    ),
    "function": (SQUARES, {"max_distance": [1]}),
    "verilog": (SOURCES / "offset.v", {"max_distance": [1, 2], "top": "offset"}),
}

pytestmark = pytest.mark.filterwarnings("ignore::symals.SymalsWarning")


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def assert_unchanged(folder, stored):
    """But for columns that the table has gained at its end."""
    now, before = files(folder), files(stored)
    tables = (found.pop(Path("results.csv")).splitlines() for found in (now, before))
    assert all((new + b",").startswith(old + b",") for new, old in zip(*tables, strict=True))
    assert now == before


@pytest.mark.parametrize("name", SWEEPS)
def test_sweep_points_are_taken_over_unchanged(tmp_path, name):
    folder = Path(shutil.copytree(STORED / name, tmp_path / name))
    circuit, options = SWEEPS[name]
    points = symals.sweep(circuit, output_dir=folder, effort="fast", **options)
    assert {(point.status, point.seconds) for point in points} == {("ok", None)}
    assert_unchanged(folder, STORED / name)
    (again, *_) = symals.sweep(circuit, output_dir=folder, effort="fast", seed=1, **options)
    version = json.loads(again.path.with_suffix(".json").read_text()).get("version")
    # The key of a Verilog source came from another front end, so its options are not known.
    assert version == (None if name == "verilog" else symals.__version__)


@pytest.mark.parametrize("name", ["offset.aig", "offset.aag", "offset.v"])
def test_written_designs(name):
    sums = [(a - 8 * (a > 3) + b - 2) % 32 for a in range(8) for b in range(4)]
    assert brute.table(symals.read(STORED / name)) == [f"{total:05b}" for total in sums]


@pytest.mark.parametrize("name", ["counted.txt", "columns.csv"])
def test_traces(name):
    names = {"input_names": [f"x[{k}]" for k in reversed(range(8))]}
    for vector, count in {3: 40, 5: 7, 17: 2, 240: 1}.items():
        one = symals.Cover.from_rows([f"{vector:08b} 1"], **names)
        found = symals.compare(one, symals.Cover(8, 1), trace=SOURCES / name)
        assert (found.errors, found.error_probability * 50) == (count, count)


def test_a_study():
    points = load_studies(STORED / "study.json")["bits"]["equality"]
    assert [point["x"] for point in points] == [2, 4]
