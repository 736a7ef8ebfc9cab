"""Least area on a library's cells, within a clock period."""

import json
import re

import pytest

import symals
from symals import ArgumentError, FormatError, ResourceError
from symals.cli.main import main
from tests.formats.test_verilog_simulation import read
from tests.support import cells, clocked
from tests.support.outside import needs_kernel

pytestmark = [needs_kernel, pytest.mark.filterwarnings("ignore:.*read whole")]
PRODUCT = "module m(input [4:0] a, b, output [9:0] y); assign y = a * b; endmodule"
STAGES = f"""{clocked.HEAD} reg [8:0] first, second; reg flag; assign valid = flag, y = second;
  always @(posedge clk, posedge rst)
    if (rst) {{first, second, flag}} <= 19'h00400;
    else if (go) begin first <= a * b; second <= 3 * first + a; flag <= ready; end
endmodule"""


@pytest.fixture
def library(tmp_path):
    (tmp_path / "small.lib").write_text(cells.LIBERTY)
    return {"liberty": tmp_path / "small.lib", "effort": "fast"}


def test_the_mapped_cells_are_the_result_and_have_its_area(library, tmp_path):
    circuit = read(tmp_path, PRODUCT)
    result = symals.approximate(circuit, mean_distance=6, **library)
    assert result.area < 0.8 * result.original_area
    assert result.delay <= result.clock_period == result.original_delay
    symals.write(result, tmp_path / "cells.v", mapped=True)
    kinds = re.findall(r"(?m)^  ([A-Z]+) cell", (tmp_path / "cells.v").read_text())
    assert sum(map(cells.AREAS.get, kinds)) == result.area
    mapped = symals.read(tmp_path / "cells.v", sources=[library["liberty"]])
    assert symals.compare(result, mapped).errors == 0


@pytest.mark.slow
def test_mapped_flip_flops_run_as_the_result_does(library, tmp_path):
    result = symals.approximate(read(tmp_path, STAGES), mean_distance={"y": 3}, **library)
    symals.write(result, tmp_path / "plain.v")
    symals.write(result, tmp_path / "cells.v", mapped=True)
    (tmp_path / "models.v").write_text(cells.VERILOG)
    plain, mapped = (
        clocked.run(tmp_path, k, clocked.trace(0), "models.v") for k in ("plain.v", "cells.v")
    )
    assert plain == mapped
    assert "always" not in (tmp_path / "cells.v").read_text()


@pytest.mark.slow
def test_error_buys_speed_but_not_any(library, tmp_path):
    circuit = read(tmp_path, PRODUCT)
    with pytest.raises(ResourceError, match=r"period of 0.1 ns; the best delay reached is") as said:
        symals.approximate(circuit, max_errors=0, clock_period=0.1, **library)
    period = 0.8 * float(re.findall(r"reached is ([\d.]+)", str(said.value))[0])
    result = symals.approximate(circuit, mean_distance=30, clock_period=period, **library)
    assert result.delay <= period < result.original_delay


@pytest.mark.slow
def test_fit_and_sweep(library, tmp_path):
    circuit = read(tmp_path, PRODUCT)
    asked = {"mean_distance": [2, 20], "output_dir": tmp_path / "out", "plot": tmp_path / "c.svg"}
    points, again = (symals.sweep(tmp_path / "in.v", **asked, **library) for _ in range(2))
    assert points == again and again[0].seconds is None
    assert points[1].area < points[0].area < points[0].original_area
    assert " ns" in (tmp_path / "c.svg").read_text()
    fitted = symals.fit(circuit, minimize="mean-distance", max_area=points[0].area * 0.8, **library)
    assert fitted.area <= points[0].area * 0.8 and 2 < fitted.mean_error_distance < 20


def test_the_command_says_that_wires_are_not_counted(library, tmp_path, capsys):
    (tmp_path / "in.v").write_text(PRODUCT)
    words = ["approximate", str(tmp_path / "in.v"), "--mean-distance", "200", "--effort", "fast"]
    words += [
        "--liberty",
        str(library["liberty"]),
        "--clock-period",
        "9ns",
        "-o",
        str(tmp_path / "o.v"),
    ]
    assert not main([*words, "--mapped"])
    assert re.search(r"area [\d.]+ -> [\d.]+, delay .* of 9 ns, wires not", capsys.readouterr().out)
    assert not main([*words, "--json"])
    figures = json.loads(capsys.readouterr().out)
    assert (figures["clock_period"], figures["wires_counted"]) == (9, False)


@pytest.mark.parametrize("text", ["", "not a library", cells.LIBERTY[:900], "library(none) { }"])
def test_a_library_that_cannot_be_read(text, library, tmp_path):
    library["liberty"].write_text(text)
    with pytest.raises(FormatError, match=r"small\.lib.*ABC"):
        symals.approximate(symals.from_expressions("a & b ^ c"), max_errors=1, **library)


def test_options_that_do_not_go_together(library, tmp_path):
    circuit = symals.from_expressions("a & b ^ c")
    with pytest.raises(ArgumentError, match="needs liberty"):
        symals.approximate_netlist(circuit, max_errors=1, clock_period=2)
    with pytest.raises(ArgumentError, match="conflicts with luts"):
        symals.approximate(circuit, max_errors=1, luts=4, **library)
    with pytest.raises(ArgumentError, match="go together"):
        symals.fit(circuit, max_area=20)
    with pytest.raises(ArgumentError, match="is for a result for liberty"):
        symals.write(symals.minimize(circuit), tmp_path / "out.v", mapped=True)
