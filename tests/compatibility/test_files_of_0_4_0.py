"""What release 0.4.0 stored, in `written_by_0_4_0`, opens whole."""

import shutil
from pathlib import Path

import pytest

import symals
from tests.compatibility.test_files_of_0_2_0 import SQUARES, assert_unchanged
from tests.support import brute
from tests.support.outside import EXAMPLE

STORED = Path(__file__).parent / "written_by_0_4_0"
BOTH = symals.from_function(
    lambda a, b: (a + b, a * b), inputs={"a": 2, "b": 2}, outputs={"s": 3, "p": 4}
)
ROWS = [f"{k * k % 256:08b}" for k in range(40)]
SWEEPS = {
    "cover": (EXAMPLE, {"error_rates": ["5%", "20%"], "exact_outputs": ["y[3]"], "seed": 2}),
    "words": (BOTH, {"mean_distance": [{"s": 0.5, "p": 1}], "multi_level": True}),
    "luts": (SQUARES, {"max_distance": [1, 4], "luts": 3, "confidence": "99%"}),
    "held": (EXAMPLE, {"error_rates": ["20%"], "trace": ROWS, "holdout": "25%"}),
    "verilog": (STORED / "sources/stage.v", {"mean_distance": [1, 3], "luts": 4}),
}

pytestmark = pytest.mark.filterwarnings("ignore::symals.SymalsWarning")


@pytest.mark.parametrize("name", SWEEPS)
def test_sweep_points_are_taken_over_unchanged(tmp_path, name):
    folder = Path(shutil.copytree(STORED / name, tmp_path / name))
    circuit, options = SWEEPS[name]
    points = symals.sweep(circuit, output_dir=folder, effort="fast", **options)
    assert {(k.status, k.seconds) for k in points} == {("ok", None)}
    assert_unchanged(folder, STORED / name)


@pytest.mark.parametrize("name", ["luts.v", "ice40.v", "ecp5.v", "xilinx.v", "luts.blif", "a.ihex"])
def test_written_luts_and_intel_hex(name):
    table = brute.table(symals.read(STORED / name))
    assert [int(word, 2) for word in table] == [x * x // 4 for x in range(16)]
