"""What release 0.3.0 stored, in `written_by_0_3_0`, opens whole."""

import shutil
from pathlib import Path

import pytest

import symals
from tests.compatibility.test_files_of_0_2_0 import SQUARES, assert_unchanged
from tests.support import brute
from tests.support.outside import EXAMPLE

STORED = Path(__file__).parent / "written_by_0_3_0"
SWEEPS = {
    "netlist": (EXAMPLE, {"error_rates": ["5%", "20%"], "multi_level": True}),
    "function": (SQUARES, {"mean_squared_error": [1, 4], "multi_level": True, "max_depth": 6}),
    "rom": (STORED / "sources/squares.mem", {"mean_relative_error": ["5%"]}),
}

pytestmark = pytest.mark.filterwarnings("ignore::symals.SymalsWarning")


@pytest.mark.parametrize("name", SWEEPS)
def test_sweep_points_are_taken_over_unchanged(tmp_path, name):
    folder = Path(shutil.copytree(STORED / name, tmp_path / name))
    circuit, options = SWEEPS[name]
    points = symals.sweep(circuit, output_dir=folder, effort="fast", **options)
    assert {(k.status, k.seconds, k.certificate) for k in points} == {("ok", None, "exact")}
    assert_unchanged(folder, STORED / name)


@pytest.mark.parametrize("kind", ["blif", "v", "aig", "mem", "coe", "mif"])
def test_written_netlists_and_roms(kind):
    table = brute.table(symals.read(STORED / f"squares.{kind}"))
    assert [int(word, 2) for word in table] == [x * x // 4 for x in range(16)]


def test_points_that_took_a_reset_for_data_open_but_are_run_again(tmp_path):
    folder = Path(shutil.copytree(STORED / "verilog", tmp_path / "verilog"))
    assert symals.read(folder / "scale/netlist-max-distance-1.blif").inputs == 5
    asked = {"max_distance": [1, 3], "multi_level": True, "effort": "fast", "output_dir": folder}
    points = symals.sweep(STORED / "sources/scale.v", **asked)
    assert [(k.status, k.netlist.inputs) for k in points] == [("ok", 4)] * 2
