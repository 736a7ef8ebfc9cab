"""Clocked modules: time against stages, and a run of a million cycles."""

import subprocess
import sys
from random import Random

import pytest

import symals
from benchmarks.test_promptness import once

pytestmark = pytest.mark.filterwarnings("ignore:.*read whole")

PIPELINE = """module m(input clk, rst, en, input [7:0] x, output [11:0] y);
  reg [11:0] z [0:{0}];
  always @(posedge clk)
    if (rst) for (int k = 0; k <= {0}; k++) z[k] <= 0;
    else if (en) begin
      z[0] <= x;
      for (int k = 1; k <= {0}; k++) z[k] <= z[k - 1] - (z[k - 1] >> 3) + x;
    end
  assign y = z[{0}];
endmodule"""
ACCUMULATOR = """module m(input clk, rst, first, input [7:0] a, b, output reg [23:0] y);
  reg [15:0] product;
  always @(posedge clk)
    if (rst) {{product, y}} <= 0;
    else begin product <= a * {}; y <= (first ? 0 : y) + product; end
endmodule"""
# The command does its work in a child, so the peak is that of all its processes.
MEASURED = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)"""


@pytest.fixture(scope="module")
def seconds_by_stages():
    return {}


@pytest.mark.parametrize("stages", [4, 40])
def test_stages(study, tmp_path, seconds_by_stages, stages):
    (tmp_path / "in.sv").write_text(PIPELINE.format(stages))
    asked = {"multi_level": True, "mean_distance": 8, "confidence": "99.99%"}
    figures = study("stages", "filter", stages, symals.read(tmp_path / "in.sv"), **asked)
    assert figures["gates"] < figures["original_gates"]
    seconds_by_stages[stages] = figures["seconds"]
    assert figures["seconds"] <= 15 * seconds_by_stages.get(stages // 10, figures["seconds"])


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")
@pytest.mark.parametrize("cycles", [10_000, 1_000_000])
def test_a_long_run_is_certified(benchmark, tmp_path, cycles):
    rng = Random(0)
    rows = (
        f"{k < 2:d},{k % 16 == 0:d},{rng.randrange(256)},{rng.randrange(256)}"
        for k in range(cycles)
    )
    (tmp_path / "run.csv").write_text("\n".join(["rst,first,a,b", *rows]))
    for name, factor in ("exact.v", "b"), ("close.v", "(b | 1)"):
        (tmp_path / name).write_text(ACCUMULATOR.format(factor))
    command = [sys.executable, "-c", MEASURED, sys.executable, "-m", "symals", "compare"]
    command += ["exact.v", "close.v", "--trace", "run.csv", "--mean-distance", "600"]
    printed, seconds = once(
        benchmark, "run", lambda: subprocess.check_output(command, cwd=tmp_path)
    )
    benchmark.extra_info["peak_mib"] = peak = int(printed.split()[-1])
    assert (b"exact for this run" in printed, seconds < 20, peak < 1024) == (True, True, True)
