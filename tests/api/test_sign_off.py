"""What a reviewer gets: the comment in each file, the JSON, and a testbench."""

import json
import re
import subprocess

import attrs
import pytest

import symals
from symals.cli.main import main
from tests.api.test_clocked import FILTER, SUM, rows_of_sum
from tests.formats.test_verilog_simulation import read
from tests.support.outside import EXAMPLE, needs_kernel, require, tool

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*(read whole|before the registers|compiled kernel)"),
]
LICENCE = "/*\n * Copyright 2020 A. Corp\n verilator nonsense \\\n */\n"
LICENCE += "// .phase 0 */ x\n`timescale 1ns/1ps\n"
PRODUCT = """module m #(parameter W = 4) (input signed [W-1:0] a, b, output signed [2*W-1:0] y);
  assign y = a * b;
endmodule
"""
WIDE = "module m(input [11:0] a, b, output [12:0] y, output z); assign y = a + b, z = ^a; endmodule"
STAGE = """module m(input clk, rst, en, input [3:0] a, b, output reg [7:0] y);
  always @(negedge clk) if (rst) y <= 0; else if (en) y <= a * b;
endmodule"""
ASYNCHRONOUS = FILTER.replace("clk)", "clk, negedge rst)").replace("if (rst)", "if (!rst)")
FAST = {"multi_level": True, "effort": "fast"}


@pytest.mark.parametrize(
    "extension", ["pla", "blif", "v", "aig", "aag", "mem", "coe", "mif", "pld"]
)
def test_each_file_says_what_it_is_and_still_reads(extension, tmp_path):
    result = symals.approximate(
        read(tmp_path, LICENCE + PRODUCT), max_distance=3, seed=7, effort="fast"
    )
    symals.write(result, path := tmp_path / f"out.{extension}")
    text = path.read_bytes().decode(errors="replace")
    first = text.partition("\nc\n")[2] if extension in ("aig", "aag") else text
    assert f"symals {symals.__version__}. This design is APPROXIMATE" in first.splitlines()[0]
    for said in "Bounds: max_distance 3", "worst error distance of y", "Seed: 7", "Copyright 2020":
        assert said in text
    assert str(tmp_path) not in text
    assert ("`timescale 1ns / 1ps" in text) == (extension == "v")
    if extension != "pld":
        again = symals.read(path, word_bits=8)
        assert (
            symals.compare(
                result,
                symals.Circuit(attrs.evolve(again.cover, input_names=None, output_names=None)),
            ).errors
            == 0
        )


def test_the_hash_is_of_the_logic_and_info_gives_it(tmp_path, capsys):
    def hash_of(text):
        (tmp_path / "in.pla").write_bytes(text.encode())
        main(["info", str(tmp_path / "in.pla"), "--json"])
        return json.loads(capsys.readouterr().out)["logic_hash"]

    text = EXAMPLE.read_text()
    symals.write(symals.minimize(symals.read(EXAMPLE)), tmp_path / "out.pla")
    assert hash_of(text.replace("\n", "\r\n")) in (tmp_path / "out.pla").read_text()
    assert hash_of(text) != hash_of(re.sub(r"(?m)^1", "0", text, count=1))


def test_a_result_gives_the_json_of_the_command(tmp_path, capsys):
    asked = ["--error-rate", "5%", "--max-distance", "y=50%", "--seed", "3", "--effort", "fast"]
    main(["approximate", str(EXAMPLE), *asked, "-o", str(tmp_path / "o.pla"), "--json"])
    printed = json.loads(capsys.readouterr().out)
    result = symals.approximate(
        symals.read(EXAMPLE), "5%", max_distance={"y": "50%"}, seed=3, effort="fast"
    )
    assert result.to_dict() | {"seconds": 0} == printed | {"seconds": 0}
    assert printed["bounds"] == {"error_rate": 0.05, "max_distance": {"y": "50%"}}
    assert (result.seed, result.version) == (3, symals.__version__)


def in_icarus(folder):
    tool("iverilog", "-g2012", "-o", "run", "in.v", "bench.v", cwd=folder)
    return subprocess.run(["vvp", "run"], capture_output=True, text=True, cwd=folder)


def in_verilator(folder):
    flags = "--binary", "-Wno-WIDTH", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "-o", "run"
    tool("verilator", *flags, "in.v", "bench.v", cwd=folder)
    return subprocess.run([folder / "obj_dir/run"], capture_output=True, text=True, cwd=folder)


CASES = {
    "all vectors": (
        PRODUCT,
        {"max_distance": 6, "max_bias": 1, "mean_squared_error": 9, "protected": "a=0"},
    ),
    "a trace": (
        PRODUCT,
        {"error_rate": "40%", "mean_relative_error": "20%", "trace": [(1, 2), (-3, 4), (5, 5)] * 2},
    ),
    "random vectors": (WIDE, {"mean_distance": {"y": 20}}),
    "output registers": (STAGE, {"mean_distance": 4}),
    "a pipeline": (ASYNCHRONOUS, {"mean_distance": 3, "max_distance": 9}),
    "a run": (SUM, {"mean_distance": 8, "trace": rows_of_sum()}),
}


@pytest.mark.slow
@needs_kernel
@pytest.mark.parametrize(
    ("case", "run"),
    [
        *((case, in_icarus) for case in CASES),
        ("all vectors", in_verilator),
        ("a pipeline", in_verilator),
    ],
)
def test_the_testbench_passes_and_fails_on_a_changed_source(case, run, tmp_path):
    text, asked = CASES[case]
    result = symals.approximate(
        read(tmp_path, LICENCE[LICENCE.index("`") :] + text), **asked, **FAST
    )
    symals.write(result, tmp_path / "out.v", testbench=tmp_path / "bench.v")
    done = run(tmp_path)
    assert (done.returncode, "PASSED" in done.stdout) == (0, True), done.stdout
    if "mean_distance" in asked:
        measured = float(re.findall(r"mean error distance of y: (\S+),", done.stdout)[0])
        assert measured == pytest.approx(float(result.mean_error_distance), rel=0.03)
    changed = (tmp_path / "in.v").read_text().replace("a * b", "a * a").replace("a + b", "a + a")
    (tmp_path / "in.v").write_text(
        changed.replace("7 * late", "9 * late").replace("x * k", "x * x")
    )
    done = run(tmp_path)
    assert (done.returncode != 0, "FAILED" in done.stdout) == (True, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "asked"), [(PRODUCT, {}), (PRODUCT, {"luts": 4}), (STAGE, {}), (ASYNCHRONOUS, FAST)]
)
def test_a_result_passes_lint_under_another_name(text, asked, tmp_path):
    require("verilator")
    circuit = read(tmp_path, text)
    result = symals.approximate(circuit, **{"effort": "fast"} | asked, mean_distance=9)
    symals.write(result, tmp_path / "out.v", module_name="other")
    assert "module other(" in (tmp_path / "out.v").read_text()
    assert tool("verilator", "--lint-only", "-Wall", "out.v", cwd=tmp_path) == ""
