"""What release 0.3.0 stored, in `written_by_0_3_0`, opens whole."""

import shutil
from pathlib import Path

import pytest

import symals
from tests.compatibility.test_files_of_0_2_0 import SQUARES, assert_unchanged
from tests.support import brute
from tests.support.outside import EXAMPLE, require, tool

STORED = Path(__file__).parent / "written_by_0_3_0"
SWEEPS = {
    "netlist": (EXAMPLE, {"error_rates": ["5%", "20%"], "multi_level": True}),
    "function": (SQUARES, {"mean_squared_error": [1, 4], "multi_level": True, "max_depth": 6}),
    "verilog": (STORED / "sources/scale.v", {"max_distance": [1, 3], "multi_level": True}),
    "rom": (STORED / "sources/squares.mem", {"mean_relative_error": ["5%"]}),
}

pytestmark = pytest.mark.filterwarnings("ignore::symals.SymalsWarning")


@pytest.mark.parametrize("name", SWEEPS)
def test_sweep_points_are_taken_over_unchanged(tmp_path, name):
    if name == "verilog" and "Yosys 0.23 " not in tool("yosys", "-V", cwd=tmp_path):
        pytest.skip("another version of Yosys may give the gates in another order")
    folder = Path(shutil.copytree(STORED / name, tmp_path / name))
    circuit, options = SWEEPS[name]
    points = symals.sweep(circuit, output_dir=folder, effort="fast", **options)
    assert {(k.status, k.seconds, k.certificate) for k in points} == {("ok", None, "exact")}
    assert_unchanged(folder, STORED / name)


@pytest.mark.parametrize("kind", ["blif", "v", "aig", "mem", "coe", "mif"])
def test_written_netlists_and_roms(kind):
    if kind == "v":
        require("yosys")
    table = brute.table(symals.read(STORED / f"squares.{kind}"))
    assert [int(word, 2) for word in table] == [x * x // 4 for x in range(16)]
