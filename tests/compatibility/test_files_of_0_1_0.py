"""What release 0.1.0 stored, in `written_by_0_1_0`, opens whole."""

import csv
import shutil
from pathlib import Path

import pytest

import symals
from tests.support import brute
from tests.support.outside import EXAMPLE, tool

STORED = Path(__file__).parent / "written_by_0_1_0"
UNIT = ["01", "10", "01", "10", "-1", "01", "11", "11"]

pytestmark = pytest.mark.filterwarnings("ignore:.*phase")


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_pla_and_blif():
    for circuit in (symals.read_pla(STORED / "unit.pla"), symals.read_blif(STORED / "unit.blif")):
        assert brute.table(circuit) == UNIT
        assert circuit.cover.input_names == ("a[0]", "a[1]", "wire")
    assert symals.read_pla(STORED / "empty.pla").cover == symals.Cover(2, 1)


def test_verilog(tmp_path):
    shutil.copy(STORED / "unit.v", tmp_path)
    tool("yosys", "-q", "-p", "read_verilog unit.v; synth; write_blif out.blif", cwd=tmp_path)
    found = symals.read_blif(tmp_path / "out.blif")
    assert symals.compare(symals.read_pla(STORED / "unit.pla"), found).errors == 0


def swept(folder, *circuits, rates=("2%", "25%")):
    return symals.sweep(circuits, rates, output_dir=folder, effort="fast", exact_outputs=[0])


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(STORED / "sweep", tmp_path / "sweep"))


def test_sweep_points_are_taken_over_unchanged(folder):
    before = files(folder)
    table = before.pop(Path("results.csv")).decode().splitlines()
    points = swept(folder, EXAMPLE, STORED / "unit.blif")
    assert [point.seconds for point in points] == [None] * 4
    assert [p.literals for p in points] == [int(r["literals"]) for r in csv.DictReader(table[:5])]
    assert points[-1].cover.name == "unit"
    assert before.items() <= files(folder).items()
    assert (folder / "results.csv").read_text().splitlines() == table[:5]


def test_a_sweep_goes_on_from_them(folder):
    points = swept(folder, EXAMPLE, rates=["2%", "25%", "50%"])
    assert [point.seconds is None for point in points] == [True, True, False]


def test_a_point_that_the_release_got_wrong_is_run_again(folder):
    points = swept(folder, STORED / "nested.blif")
    assert [point.cover.rows() for point in points] == [["0 1"]] * 2
    assert symals.read_pla(points[0].path).cover.rows() == ["0 1"]


def test_its_verilog_is_read_directly():
    assert (
        symals.compare(symals.read(STORED / "unit.blif"), symals.read(STORED / "unit.v")).errors
        == 0
    )
