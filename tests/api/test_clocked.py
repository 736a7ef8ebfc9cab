"""Clocked modules, with each result recounted cycle by cycle in Icarus."""

import json
import os
from contextlib import nullcontext
from fractions import Fraction
from itertools import product
from random import Random

import pytest

import symals
from symals import ArgumentError, FormatError, SymalsWarning
from symals.cli.main import main
from tests.formats.test_verilog_simulation import read
from tests.support import clocked
from tests.support.outside import needs_kernel

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*read whole"),
    pytest.mark.filterwarnings("ignore:.*without the compiled kernel"),
]
FAST = {"multi_level": True, "effort": "fast"}
FILTER = """module m(input clk, rst, en, input [3:0] x, output reg [7:0] y);
  reg [3:0] late; reg [7:0] part;
  always @(posedge clk)
    if (rst) {late, part, y} <= 0;
    else if (en) begin late <= x; part <= 5 * x + 3; y <= part + 7 * late; end
endmodule"""
SUM = """module m(input clk, rst, input [3:0] x, k, output reg [11:0] y);
  always @(posedge clk)
    if (rst) y <= 0; else y <= y - (y >> 2) + x * k;
endmodule"""


def rows_of_sum(cycles=600, factors=range(16)):
    rng = Random(0)
    return [(int(k < 2), rng.randrange(16), rng.choice(factors)) for k in range(cycles)]


def columns(rows, *names):
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def check_random_module(seed, folder):
    (text, has_loop), rows, rng = clocked.module(seed), clocked.trace(seed), Random(seed)
    circuit, limit = read(folder, text), rng.choice([None, 12])
    asked = {"max_distance": {"y": limit}} if limit else {"mean_distance": {"y": 4}}
    asked |= {"trace": rows} if has_loop or not limit else {}
    asked |= {"luts": 4} if rng.random() < 0.25 else {}
    result = symals.approximate(circuit, **asked, **FAST)
    symals.write(result, folder / "out.v")
    exact, close = (clocked.run(folder, name, rows) for name in ("in.v", "out.v"))
    assert [valid for valid, _ in close] == [valid for valid, _ in exact]
    pairs = [(a, b) for (_, a), (_, b) in zip(exact, close, strict=True) if a is not None]
    assert None not in [b for _, b in pairs]
    if limit:
        assert max(abs(a - b) for a, b in pairs) <= limit
    elif len(pairs) == len(rows):
        assert Fraction(sum(abs(a - b) for a, b in pairs), len(rows)) == result.mean_error_distance
    else:
        assert sum(abs(a - b) for a, b in pairs) <= 4.05 * len(pairs)
    if text.count("(rst)") == text.count("always"):
        assert close[206] == exact[206]
    if "else if (go)" in text and "valid ?" not in text:
        stalls = [
            k for k in range(8, len(rows) - 1) if not (rows[k][0] or rows[k + 1][0] or rows[k][1])
        ]
        assert all(close[k] == close[k + 1] for k in stalls)
    return result


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("SYMALS_RANDOM_MODULES", "12"))))
def test_random_modules_with_resets_and_stalls(seed, tmp_path):
    result = check_random_module(seed, tmp_path)
    assert result.gates <= result.original_gates or result.luts is not None


def test_a_mean_is_over_the_last_inputs_while_it_runs(tmp_path):
    circuit = read(tmp_path, FILTER)
    result = symals.approximate(circuit, mean_distance=3, **FAST)
    runs = [[first, 0, 0] for first in range(16)]
    found = symals.simulate(result, rst=0, en=1, x=runs)["y"]
    gaps = [abs(run[-1] - (12 * first + 3)) for first, run in enumerate(found)]
    assert Fraction(sum(gaps), 16) == result.mean_error_distance <= 3
    assert result.registers < result.original_registers == 20
    assert symals.simulate(result, rst=[0, 0, 0, 1, 1], en=1, x=9)["y"][-1] == 0


def test_a_limit_holds_while_the_pipeline_fills(tmp_path):
    circuit = read(tmp_path, FILTER)
    result = symals.approximate(circuit, max_distance=5, **FAST)
    steps = list(product((0, 1), (0, 1), (0, 7, 15)))
    runs = [
        columns(((1, 0, 0), *own, (0, 0, 0)), "rst", "en", "x") for own in product(steps, repeat=3)
    ]
    given = {name: [run[name] for run in runs] for name in runs[0]}
    exact, close = (sum(symals.simulate(k, **given)["y"], []) for k in (circuit, result))  # noqa: RUF017
    assert 0 < max(abs(a - b) for a, b in zip(exact, close, strict=True)) <= 5


def test_a_loop_needs_a_trace_and_is_certified_on_its_run(tmp_path):
    circuit, rows = read(tmp_path, SUM), rows_of_sum()
    with pytest.raises(ArgumentError, match=r"in.v:2: register 'y\[\d+\]' closes a loop.*--trace"):
        symals.approximate(circuit, mean_distance=8, **FAST)
    result = symals.approximate(circuit, mean_distance=8, trace=rows, holdout="25%", **FAST)
    exact, close = (
        symals.simulate(k, **columns(rows, "rst", "x", "k"))["y"] for k in (circuit, result)
    )
    gaps = [abs(a - b) for a, b in zip(exact, close, strict=True)]
    assert result.mean_error_distance == Fraction(sum(gaps[1:450]), 449) <= 8
    assert result.holdout.mean_error_distance == Fraction(sum(gaps[450:]), 150) <= 8
    assert result.gates < result.original_gates


def test_a_free_input_of_a_loop_holds_for_a_run(tmp_path):
    circuit, rows = read(tmp_path, SUM), rows_of_sum(100)
    narrow = read(tmp_path, SUM.replace("x * k", "x * {k[3:1], 1'b0}"))
    found = symals.compare(circuit, narrow, trace=rows, free_inputs="k")
    given = columns(rows, "rst", "x", "k") | {"k": [[k] for k in range(16)]}
    exact, close = (symals.simulate(k, **given)["y"] for k in (circuit, narrow))
    gaps = [abs(a - b) for run in zip(exact, close, strict=True) for a, b in zip(*run, strict=True)]
    assert found.mean_error_distance == Fraction(sum(gaps), 16 * 99) > 0


@pytest.mark.parametrize(
    ("change", "is_met"),
    [
        (("5 * x + 3", "5 * x + 4"), True),
        (("5 * x + 3", "5 * x + 9"), False),
        (("7 * late", "7 * x"), False),
        (("{late, part, y} <= 0", "{late, part, y} <= 256 * 9"), False),
    ],
)
def test_compare_sees_timing_and_reset_values(change, is_met, tmp_path):
    circuit, other = read(tmp_path, FILTER), read(tmp_path, FILTER.replace(*change))
    assert symals.compare(circuit, other, max_distance=2).within_budget is is_met


@pytest.mark.parametrize("extension", ["v", "blif", "aig", "aag"])
def test_each_format_keeps_the_registers(extension, tmp_path):
    circuit, rows = read(tmp_path, FILTER), [(k % 9 < 1, k % 4 > 0, k * 7 % 16) for k in range(40)]
    symals.write(circuit, tmp_path / f"out.{extension}")
    again, given = symals.read(tmp_path / f"out.{extension}"), columns(rows, "rst", "en", "x")
    assert symals.simulate(again, **given) == symals.simulate(circuit, **given)
    assert symals.compare(circuit, again).errors == 0
    symals.write(
        symals.approximate(again, mean_distance=3, **FAST), tmp_path / "small.v", buses=True
    )
    small = symals.read(tmp_path / "small.v")
    assert symals.compare(circuit, small, mean_distance=3).within_budget


@pytest.mark.parametrize("body", ["assign y = 90;", "always @(posedge clk) y <= rst ? 0 : 90;"])
def test_compare_takes_a_design_that_has_lost_its_inner_registers(body, tmp_path):
    head = FILTER.partition(";")[0].replace("reg", "logic")
    circuit = read(tmp_path, FILTER)
    with pytest.warns(SymalsWarning) if "clk" in body else nullcontext():
        other = read(tmp_path, f"{head}; {body} endmodule")
    mean = Fraction(sum(abs(12 * x + 3 - 90) for x in range(16)), 16)
    assert symals.compare(circuit, other).mean_error_distance == mean


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        (
            "reg [3:0] t;\nalways @(posedge clk) t <= p;\nalways @(posedge other) y <= t;",
            4,
            "one clock",
        ),
        (
            "reg [3:0] t;\nalways @* if (other) t = p;\nalways @(posedge clk) y <= t + y;",
            3,
            "latch",
        ),
        ("reg [3:0] t [0:7];\nalways @(posedge clk) begin t[a] <= p; y <= t[b]; end", 4, "a RAM"),
    ],
)
def test_what_is_refused_has_its_line_and_a_module_to_take(body, line, cause, tmp_path):
    inner = "module product(input [2:0] a, b, output [3:0] p); assign p = a * b; endmodule"
    ports = "input clk, other, input [2:0] a, b, output reg [3:0] y"
    with pytest.raises(FormatError, match=f"{cause}.*--top.*'product'") as refusal:
        read(
            tmp_path,
            f"{inner}\nmodule m({ports}); wire [3:0] p; product it(a, b, p);\n{body}\nendmodule",
        )
    assert refusal.value.line in (line, line + 1)


def test_covers_and_roms_are_refused(tmp_path):
    circuit = read(tmp_path, FILTER)
    with pytest.raises(ArgumentError, match=r"no two-level cover.*--multi-level"):
        symals.approximate(circuit, mean_distance=3)
    with pytest.raises(ArgumentError, match="cannot hold registers"):
        symals.write(circuit, tmp_path / "out.mem")


@pytest.mark.slow
def test_with_no_error_even_a_loop_needs_no_trace(tmp_path):
    circuit, given = read(tmp_path, SUM), columns(rows_of_sum(), "rst", "x", "k")
    result = symals.approximate(circuit, max_errors=0, **FAST)
    assert symals.simulate(result, **given) == symals.simulate(circuit, **given)


def test_protected_values_hold_through_the_registers(tmp_path):
    circuit = read(tmp_path, FILTER)
    result = symals.approximate(circuit, mean_distance=6, protected="x=15", **FAST)
    assert symals.simulate(result, rst=0, en=1, x=[15] * 3)["y"][-1] == 12 * 15 + 3


@needs_kernel
@pytest.mark.slow
@pytest.mark.parametrize("size", [{"max_gates": 15}, {"luts": 4, "max_luts": 6}])
def test_fit(size, tmp_path):
    result = symals.fit(read(tmp_path, FILTER), minimize="mean-distance", effort="fast", **size)
    assert (result.luts or result.gates) <= max(size.values())
    assert result.mean_error_distance < 12


@pytest.mark.slow
def test_a_sweep_stores_the_registers(tmp_path):
    read(tmp_path, FILTER)
    first, again = (
        symals.sweep(tmp_path / "in.v", mean_distance=[1, 6], output_dir=tmp_path / "out", **FAST)
        for _ in range(2)
    )
    assert again == first
    assert (again[1].seconds, again[1].original_registers) == (None, 20)
    assert 0 < again[1].registers < 20
    assert "original_registers,registers" in (tmp_path / "out/results.csv").read_text()


def test_unknown_inputs_of_a_run_are_0_and_no_cycle_is_skipped(tmp_path):
    circuit, other = read(tmp_path, SUM), read(tmp_path, SUM.replace("x * k", "x"))
    (tmp_path / "run.csv").write_text("rst,x,k\n1,x,x\n0,3,2\n0,x,1\n0,0,0\n")
    with pytest.warns(SymalsWarning, match="taken as 0"):
        found = symals.compare(circuit, other, trace=tmp_path / "run.csv")
    assert found.mean_error_distance == Fraction(0 + (6 - 3) + (5 - 3), 3)


def test_the_command_says_what_its_certificate_is_for(tmp_path, capsys):
    (tmp_path / "in.v").write_text(SUM)
    rows = "".join(f"{r},{x},{k}\n" for r, x, k in rows_of_sum())
    (tmp_path / "run.csv").write_text(f"rst,x,k\n{rows}")
    asked = ["--mean-distance", "40", "--trace", str(tmp_path / "run.csv")]
    files = [str(tmp_path / "in.v"), str(tmp_path / "out.v")]
    assert not main(
        ["approximate", files[0], *asked, "--multi-level", "--effort", "fast", "-o", files[1]]
    )
    said = capsys.readouterr()
    assert "12 -> " in said.out.partition(" registers")[0] and "exact for this run" in said.out
    assert not main(["compare", *files, *asked, "--json"])
    assert json.loads(capsys.readouterr().out)["original_registers"] == 12
