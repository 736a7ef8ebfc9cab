"""Verilog as designers keep it: in several files, with macros, parameters and testbenches."""

import json

import pytest

import symals
from symals import ArgumentError, FormatError, ResourceError, SymalsWarning
from tests.support import brute
from tests.support.outside import symals as command
from tests.support.outside import tool

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::symals.SymalsWarning")]

ROM = """module rom #(parameter FILE = "{}") (input [1:0] a, output [2:0] y);
  reg [2:0] words [0:2]; initial $readmemh(FILE, words); assign y = words[a];
endmodule"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")

    def write(texts):
        for name, text in texts.items():
            (tmp_path / "work" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "work" / name).write_text(text)

    return write


def test_a_project(files):
    files(
        {
            "rtl/top.v": "module top #(parameter N = 1) (input [N-1:0] x, output [3:0] y);\n"
            "`ifdef SYNTHESIS\n gain #(N) it(x, y);\n`endif\nendmodule",
            "lib/gain.v": '`include "k.vh"\nmodule gain #(parameter N = 9) (input [N-1:0] x, '
            "output [3:0] y);\nassign y = x * `K + `OFFSET;\nendmodule\n"
            "module spare(input a, output b); assign b = a; endmodule",
            "inc/k.vh": "`define K 3",
        }
    )
    given = {"defines": {"OFFSET": 2}, "parameters": {"N": 2}, "include_dirs": ["inc"]}
    circuit = symals.read("rtl/top.v", sources=["lib/gain.v", "rtl/top.v"], **given)
    assert [int(word, 2) for word in brute.table(circuit)] == [2, 5, 8, 11]
    flags = "--source", "lib/gain.v", "-Iinc", "-D", "OFFSET", "--parameter", "N=2'd3"
    assert command("minimize", "rtl/top.v", *flags, "-o", "out.v").returncode == 0
    assert [int(word, 2) for word in brute.table(symals.read("out.v"))][:3] == [1, 4, 7]
    assert (
        json.loads(command("compare", "rtl/top.v", "out.v", *flags, "--json").stdout)["errors"] == 0
    )
    with pytest.raises(FormatError, match=r"top\.v:3: module 'gain' is not in.*--source"):
        symals.read("rtl/top.v")
    with pytest.raises(FormatError, match=r"gain\.v:1: cannot find 'k.vh'.*-I"):
        symals.read("rtl/top.v", sources="lib/gain.v")
    with pytest.raises(FormatError, match=r"gain\.v:3: .*OFFSET"):
        symals.read("rtl/top.v", sources="lib/gain.v", include_dirs="inc")
    with pytest.raises(FormatError, match=r"no parameter 'M'"):
        symals.read("rtl/top.v", sources="lib/gain.v", **given | {"parameters": {"M": 1}})


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("w.mem", "w.mem"),
        ("w.mem", "rtl/w.mem"),
        ("rtl/w.mem", "rtl/w.mem"),
        ("../w.mem", "../w.mem"),
    ],
)
def test_words_are_sought_in_the_working_folder_and_beside_the_source(files, name, path):
    files({"rtl/rom.v": ROM.format(name), path: "\ufeff5\r\n// x\r\n6 7"})
    assert brute.table(symals.read("rtl/rom.v")) == ["101", "110", "111", "---"]


def test_two_files_of_one_name_that_differ_are_a_warning(files):
    include = '`include "k.vh"\nmodule m(input a, output y); assign y = `K; endmodule'
    files({"rtl/rom.v": ROM.format("w.mem"), "w.mem": "1 2 3", "rtl/w.mem": "1\n2\n3\n"})
    files({"rtl/m.v": include, "k.vh": "`define K 1", "rtl/k.vh": "`define K 0"})
    assert brute.table(symals.read("rtl/rom.v"))[0] == "001"
    files({"rtl/w.mem": "4 5 6"})
    with pytest.warns(SymalsWarning, match=r"'w.mem' and 'rtl/w.mem' both exist, and differ"):
        assert brute.table(symals.read("rtl/rom.v"))[0] == "001"
    with pytest.warns(SymalsWarning, match=r"m.v:1: 'k.vh' and 'rtl/k.vh' both exist"):
        assert brute.table(symals.read("rtl/m.v")) == ["1", "1"]
    assert brute.table(symals.read("rtl/rom.v", parameters={"FILE": '"rtl/w.mem"'}))[0] == "100"


@pytest.mark.parametrize(
    ("words", "cause"),
    [(None, "cannot find 'w.mem'"), (":0400000000030609EA", "Intel HEX"), ("1, 2", "'1,'")],
)
def test_words_that_cannot_be_read(files, words, cause):
    files({"rom.v": ROM.format("w.mem")} | ({} if words is None else {"w.mem": words}))
    with pytest.raises(FormatError, match=cause):
        symals.read("rom.v")


@pytest.mark.parametrize("ports", ["", "()", "(output reg done)"])
def test_a_testbench_does_not_matter(files, ports):
    bench = f"""`timescale 1ns / 1ps
    // module not_this(input a); endmodule
    module bench{ports}; reg a, clk; wire y; inverter dut(.a(a), .y(y));
      task check(input want);
        begin @(posedge clk); if (y !== want) $display("endmodule"); end endtask
      initial fork forever #5 clk = ~clk;
        begin $dumpvars; wait (clk) check(1); $finish; end join
    endmodule
    module inverter(input a, output y); assign #1 y = ~a; endmodule : inverter"""
    files({"all.v": bench})
    assert symals.read("all.v").cover.rows() == ["0 1"]


@pytest.mark.parametrize(
    "options",
    [
        {"parameters": {"N; write_json hit": 1}},
        {"parameters": {"N": "1; write_json hit"}},
        {"parameters": {"N": '"a" "b"'}},
        {"defines": {"N hit": 1}},
        {"defines": {"N": "1\nwrite_json hit"}},
        {"defines": "N=1"},
    ],
)
def test_names_and_values_are_checked(options):
    with pytest.raises(ArgumentError):
        symals.read("in.v", **options)


def test_no_name_or_value_becomes_a_command(files, tmp_path):
    odd = f'-p "; write_json {tmp_path}/hit; !touch hit'.replace("/", "_")
    files(
        {
            f"{odd}/{odd}.v": "",
            "m.v": 'module m #(parameter S = "") (input a, output y); assign y = a; endmodule',
        }
    )
    before = set(tmp_path.rglob("*"))
    text = f"; write_json {tmp_path}/hit;"
    given = {"defines": {"D": text}, "parameters": {"S": f'"{text}"'}}
    circuit = symals.read("m.v", sources=[f"{odd}/{odd}.v"], include_dirs=[odd], **given)
    assert circuit.ports.interface.parameters == (("S", f'"{text}"'),)
    assert set(tmp_path.rglob("*")) == before


def test_parameters_keep_their_sign(files, tmp_path):
    files(
        {
            "in.v": "module m #(parameter A = -2, parameter signed [3:0] B = -3,"
            "parameter [3:0] C = 13) (input a, output y); assign y = a; endmodule",
            "bench.v": "module bench; m #(-2, -3, 13) set(1'b0, ); m left(1'b0, );\n"
            'initial $display("%0d %0d %0d", left.A, left.B, left.C); endmodule',
        }
    )
    symals.write(symals.read("in.v"), "out.v")
    tool("iverilog", "-o", "bench", "bench.v", "out.v", cwd=".")
    assert tool("vvp", "bench", cwd=".").split() == ["-2", "-3", "13"]


@pytest.mark.parametrize(
    "body",
    [
        "assign y = a[0];",
        "integer k; reg r; always @* for (k = 0; k < 1000000; k = k + 1) r = a[k];",
    ],
)
def test_too_many_ports(files, body):
    files(
        {
            "in.v": f"module m #(parameter N = 1000000) (a, y); input [N-1:0] a; output y;"
            f"{body} endmodule"
        }
    )
    with pytest.raises(FormatError, match="1,000,000 input bits are past the limit of 10,000"):
        symals.read("in.v", yosys_time_limit=100)


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        ({"yosys_time_limit": 1}, r"limit of 1 s.*--yosys-time-limit"),
        (
            {"yosys_memory_limit": 96 << 20, "yosys_time_limit": 100},
            r"96 MiB.*--yosys-memory-limit",
        ),
    ],
)
def test_yosys_has_limits(files, limits, cause):
    loop = "integer k; always @* begin y = 0; for (k = 0; k < 2000000000; k = k + 1) y = y ^ a; end"
    files({"in.v": f"module m(input a, output reg y); {loop} endmodule"})
    with pytest.raises(ResourceError, match=f"in.v: Yosys .*{cause}"):
        symals.read("in.v", **limits)


def test_a_huge_rom_takes_only_the_room_of_its_words(files):
    rom = """module m(input [29:0] a, output [1:0] y);
      reg [1:0] w [0:(1<<30)-1]; {} assign y = w[a]; endmodule"""
    files({"empty.v": rom.format(""), "in.v": rom.format('initial $readmemh("w.mem", w);')})
    files({"w.mem": "@0 1 @3fffffff 2"})
    with pytest.raises(FormatError, match="memory 'w' is read, but nothing gives it any contents"):
        symals.read("empty.v")
    cover = symals.read("in.v").cover
    assert (cover.evaluate("0" * 30), cover.evaluate("1" * 30)) == ("01", "10")
