"""What symals reads is what Icarus simulates, vector by vector, and x exactly where it is x."""

import pytest

import symals
from symals import FormatError, SymalsWarning
from tests.support import brute, random_verilog
from tests.support.outside import tool

pytestmark = pytest.mark.slow


def simulated(folder, *files):
    tool("iverilog", "-g2012", "-o", "bench", *files, cwd=folder)
    lines = tool("vvp", "bench", cwd=folder).splitlines()
    return [line.replace("x", "-") for line in lines if not line.startswith("WARNING")]


def read(folder, text):
    (folder / "in.v").write_text(text)
    return symals.read(folder / "in.v")


@pytest.mark.filterwarnings("ignore:.*Yosys")
# In these two, Yosys sees that a comparison has one result whatever value an x has.
@pytest.mark.parametrize("seed", [seed for seed in range(40) if seed not in (2, 10)])
def test_generated_modules(tmp_path, seed):
    circuit = read(tmp_path, random_verilog.module(seed) + random_verilog.BENCH)
    assert brute.table(circuit) == simulated(tmp_path, "in.v")


@pytest.mark.filterwarnings("ignore:.*Yosys")
@pytest.mark.parametrize("seed", range(40))
def test_generated_arrays_slices_and_memory_files(tmp_path, seed):
    for name, text in random_verilog.module_with_arrays(seed).items():
        (tmp_path / name).write_text(text)
    assert brute.table(symals.read(tmp_path / "in.v")) == simulated(tmp_path, "in.v")


@pytest.mark.parametrize(
    "body",
    [
        "bit [5:0] r [0:7], t; initial r[1] = 9; always @(a) t = r[a]; assign y = t;",
        "bit [5:0] r [8], t; always @(a, b) t = r[a] + b; assign y = t;",
        "int unset; bit [2:0] t; assign t = a == 2 ? 3'bx1x : a; assign y = {unset[2:0], t};",
        "reg [5:0] r [0:2][1:3]; integer i, j; assign y = r[a][b[1:0]];"
        "initial for (i = 0; i < 3; i++) for (j = 1; j < 4; j++) r[i][j] = 5 * i + j;",
        'reg [7:0] r [0:5]; initial $readmemh("words.mem", r, 4, 1); assign y = r[a];',
        'reg [7:0] r [0:5]; initial $readmemh("words.mem", r, 2); assign y = r[a];',
        "wire [2:0] r [1:2]; assign r[1] = 5, r[2] = b; assign y = {pick(a, b[1:0]), r[a]};"
        "function pick(input [2:0] r, input [1:0] k); pick = r[k]; endfunction",
    ],
)
def test_two_state_variables_dimensions_and_ranges_to_load(tmp_path, body):
    (tmp_path / "words.mem").write_text("x 2b\n@3 4c 5d\n")
    circuit = read(tmp_path, f"{random_verilog.HEAD}\n{body}\nendmodule{random_verilog.BENCH}")
    assert brute.table(circuit) == simulated(tmp_path, "in.v")


def test_a_type_that_is_defined_as_bits_has_two_states(tmp_path):
    text = """module m(input [1:0] a, output [3:0] y);
      typedef bit [1:0] pair; typedef pair same; same r [0:2]; pair unset;
      initial r[1] = 2; assign y = {unset, r[a]};
    endmodule"""
    assert brute.table(read(tmp_path, text)) == ["0000", "0010", "0000", "0000"]


LOAD, LOAD_AGAIN = '$readmemh("first.mem", r);', '$readmemh("second.mem", r);'


@pytest.mark.parametrize(
    "statements",
    [
        f"{LOAD} t = r[0]; {LOAD_AGAIN}",
        f"{LOAD} t = first(0); {LOAD_AGAIN}",
        f"{LOAD} t = r[0]; r[0] = r[1]; r[1] = t;",
        f"{LOAD} t = 0; for (i = 1; i < 4; i++) r[i] = r[i] + r[i - 1];",
        f"{LOAD} t = 1; mend;",
    ],
)
def test_an_array_is_read_as_it_is_between_initial_statements(tmp_path, statements):
    (tmp_path / "first.mem").write_text("11 22 33 04")
    (tmp_path / "second.mem").write_text("@0 05 06 07")
    body = f"""reg [5:0] r [0:3], t; integer i; assign y = {{t, r[a]}};
      function [5:0] first(input [1:0] k); first = r[k]; endfunction
      task mend; r[2] = r[2] ^ r[3]; endtask
      initial begin {statements} end"""
    circuit = read(tmp_path, f"{random_verilog.HEAD}\n{body}\nendmodule{random_verilog.BENCH}")
    assert brute.table(circuit) == simulated(tmp_path, "in.v")


CELLS = """primitive keep (q, d, g); output q; reg q; input d, g;
  table 0 1 : ? : 0; 1 1 : ? : 1; ? 0 : ? : -; endtable
endprimitive
module HOLD (input d, g, output q); keep (q, d, g); endmodule
module BOTH (input d, g, output q); and (q, d, g); endmodule
"""


def test_a_primitive_matters_only_if_it_is_used(tmp_path):
    (tmp_path / "cells.v").write_text(CELLS)
    assert brute.table(symals.read(tmp_path / "cells.v", top="BOTH")) == ["0", "0", "0", "1"]
    with pytest.raises(FormatError, match="primitive 'keep' has a state"):
        symals.read(tmp_path / "cells.v", top="HOLD")


@pytest.mark.parametrize(
    "value",
    [
        "a * b",
        "$signed(a) * b",
        "$signed(a) / b",
        "$signed(a) % b",
        "{a, a} / b",
        "b ** $signed(a)",
        "b * -5 + a",
        "table_[b]",
        "wide[b -: 3]",
        "$signed({b, a}) >>> a",
    ],
)
def test_signed_and_wide_arithmetic(tmp_path, value):
    text = f"""module m(input [2:0] a, input signed [2:0] b, output [23:0] y);
      reg [3:0] table_ [-2:2]; initial begin table_[-2] = 9; table_[-1] = 3; table_[1] = 6; end
      wire [2:-3] wide = {{a, ~a}};
      assign y = {value};
    endmodule"""
    circuit = read(tmp_path, text + random_verilog.BENCH)
    assert brute.table(circuit) == simulated(tmp_path, "in.v")


HEAD = "module m(input [1:0] a, output reg [1:0] y);\nwire [1:0] t = a == 3 ? 2'bxx : a;\n"
ALL_FOUR = "0: y = 1; 1: y = 2; 2: y = 3; 3: y = 1;"


@pytest.mark.parametrize(
    ("body", "table"),
    [
        (f"always @* case (t) {ALL_FOUR} default: y = 0; endcase", "01 10 11 00"),
        (f"always_comb case (a) {ALL_FOUR} endcase", "01 10 11 01"),
        ("always @* casex (t) 2: y = 3; default: y = 0; endcase", "00 00 11 11"),
        ("always @* if (t[0]) y = 1; else y = 2;", "10 01 10 10"),
        ("always @* y = {t !== 2'bxx, t != 1};", "11 10 11 0-"),
        ("always @* begin y = 0; y[t[0]] = 1; end", "01 10 01 00"),
        ("always @* begin y = 3; (* full_case *) case (a) 0: y = 1; endcase end", "01 11 11 11"),
        ("reg c; always @* begin y = 0; {c, y[a[0]]} = a; end", "00 10 00 10"),
        ("wire [1:0] c = {c[0] ^ a[1], a[0]}; always @* y = c;", "00 11 10 01"),
        (
            "wire never; assign never = a[0] ? 1'b1 : 1'bz; always @* y = {1'b0, never & a[0]};",
            "00 01 00 01",
        ),
    ],
)
def test_a_bit_is_free_only_where_a_simulator_gives_x(tmp_path, body, table):
    assert brute.table(read(tmp_path, f"{HEAD}{body}\nendmodule")) == table.split()


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (f"always @* case (t) {ALL_FOUR} endcase", "latch 'y'"),
        ("always @* y = a ? a : 2'bzz;", "tri-state"),
        ("always @* if (a) y = 2'b?1; else y = 0;", "tri-state"),
    ],
)
def test_what_the_inputs_do_not_settle_is_refused_with_its_line(tmp_path, body, cause):
    harmless = f"reg [1:0] y2; always @* case (a) {ALL_FOUR.replace('y', 'y2')} endcase"
    with pytest.raises(FormatError, match=cause) as caught:
        read(tmp_path, f"{HEAD}{body}\n{harmless}\nendmodule")
    assert caught.value.line == 3


@pytest.mark.parametrize(
    ("case", "pragma", "table"),
    [
        (
            "casez (a) // synopsys parallel_case\n 2'b?1: y = 1; 2'b1?: y = 2; 0: y = 0;",
            "parallel_case",
            "00 01 10 01",
        ),
        ("case (a) /* synopsys full_case */ 0: y = 1; 1: y = 2;", "full_case", "01 10 -- --"),
        ("unique case (a) 0: y = 1; 1: y = 2;", "unique", "01 10 -- --"),
    ],
)
def test_pragmas_are_a_warning(tmp_path, case, pragma, table):
    with pytest.warns(SymalsWarning, match=f"in.v:3: .*{pragma}"):
        circuit = read(tmp_path, f"{HEAD}always @* begin {case} endcase end\nendmodule")
    assert brute.table(circuit) == table.split()


REGISTERED = """module m(input [1:0] a, input clock, clear, output reg [2:0] q = 5, output odd);
  always @({edge} clock) if (clear) q <= 0;
    else case (a) 0: q <= 1; 1: q <= 6; 2: q <= 3; 3: q <= 4; endcase
  assign odd = a[0];
endmodule
"""
CLOCKED_BENCH = """module bench;
  reg [1:0] a = 0; reg clock = {start}, clear = 0; wire [2:0] q; wire odd; integer k;
  m it(a, clock, clear, q, odd);
  initial for (k = 0; k < 90; k = k + 1) begin
    #1 $display("%b%b", q, odd);
    if (k % 3) {{clear, a}} = k * k / 7; else clock = ~clock;
  end
endmodule
"""


@pytest.mark.filterwarnings("ignore:.*before the registers")
@pytest.mark.parametrize(("edge", "start"), [("posedge", 0), ("negedge", 1)])
def test_registered_outputs_are_written_back_cycle_for_cycle(tmp_path, edge, start):
    with pytest.warns(SymalsWarning, match=f"before the registers on {edge} 'clock'"):
        circuit = read(tmp_path, REGISTERED.format(edge=edge))
    assert circuit.ports.input_names == ("a[1]", "a[0]")
    assert brute.table(circuit) == ["0010", "1101", "0110", "1001"]
    (tmp_path / "bench.v").write_text(CLOCKED_BENCH.format(start=start))
    for _ in range(2):
        (point,) = symals.sweep(tmp_path / "in.v", ["0%"], output_dir=tmp_path / "sweep")
        symals.write(point.cover, tmp_path / "out.v")
        exact = simulated(tmp_path, "bench.v", "in.v")
        assert simulated(tmp_path, "bench.v", "out.v") == exact
        assert (exact[0], len(set(exact)) > 6) == ("1010", True)
    with pytest.warns(SymalsWarning, match="as blif, this is the logic before the registers"):
        symals.write(circuit, tmp_path / "out.blif")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("always @(posedge c) p <= a; always @(negedge c) q <= a;", "one edge of one clock"),
        ("always @(posedge c) begin p <= a; q <= c; end", "clock 'c' is read as data"),
        ("always @(posedge c, posedge a) if (a) {p, q} <= {q, p}; else p <= q;", "a constant"),
        (
            "reg m [0:1]; always @(posedge c) begin m[a] <= a; {p, q} <= m[!a]; end",
            "memory 'm' is written",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*Yosys", "error:.*before the registers")
def test_other_registers_are_refused(tmp_path, body, cause):
    with pytest.raises(FormatError, match=cause):
        read(tmp_path, f"module m(input c, a, output reg p, q);\n{body}\nendmodule")
