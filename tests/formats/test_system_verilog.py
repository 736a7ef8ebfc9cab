"""The language as its standard has it: types, casts, packages, ports, and what is refused."""

import os

import pytest

import symals
from symals import ArgumentError, FormatError, SymalsWarning
from tests.support import brute, random_system_verilog
from tests.support.outside import tool, verilated

# SYMALS_RANDOM_MODULES=5000 makes a long run of it.
SEEDS = range(int(os.environ.get("SYMALS_RANDOM_MODULES", "100")))
BATCH = 250


def read(folder, text, name="in.sv", **options):
    (folder / name).write_text(text)
    return symals.read(folder / name, **options)


def numbers(circuit):
    return [int(word, 2) for word in brute.table(circuit)]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*Yosys")
@pytest.mark.parametrize("first", SEEDS[::BATCH])
def test_generated_modules_are_as_in_verilator(tmp_path, first):
    seeds, width = SEEDS[first : first + BATCH], random_system_verilog.WIDTH
    circuit = read(tmp_path, random_system_verilog.design(seeds), top="m")
    words = symals.simulate(circuit, a=[[a] for a in range(8)], b=list(map(signed, range(8))))["y"]
    table = [f"{word:0{len(seeds) * width}b}" for row in words for word in row]
    rows = zip(table, verilated(tmp_path, "bench", "in.sv"), strict=True)
    assert not {
        seed
        for ours, theirs in rows
        for k, seed in enumerate(seeds)
        if ours[k * width :][:width] != theirs[k * width :][:width]
    }


def signed(x):
    return x - 8 * (x > 3)


@pytest.mark.filterwarnings("error::symals.SymalsWarning")
@pytest.mark.parametrize(
    ("body", "function"),
    [
        ("localparam signed G = 3'd2; assign y = G * $signed(x);", lambda x: 2 * signed(x)),
        ("gate #(.M('1)) it(x, y);", lambda x: x),
        ("wide it($signed(x), y);", signed),
        (
            "byte s; assign y = s; always_comb begin s = 0; "
            "for (int k = 1'b0; k < 3; k += 1'b1) s += $signed(x) * k; end",
            lambda x: 3 * signed(x),
        ),
        ("p::pair_t [1:0] h; assign h = x; assign y = h[1] + h[0];", lambda x: x // 4 + x % 4),
        ("assign y = p::least(x, 5);", lambda x: min(x, 5)),
        ("p::mode_t m; assign m = p::mode_t'(x[0]); assign y = m == p::ON;", lambda x: x % 2),
        (
            "reg [7:0] t [0:1][0:3]; assign y = t[x[2]][x[1:0]]; initial begin "
            'foreach (t[i, j]) t[i][j] = 9; $readmemh("t.hex", t); end',
            lambda x: x + 1 if x < 6 else 9,
        ),
        (
            "reg [7:0] t [0:7]; integer k; assign y = t[x]; "
            "initial for (k = 0; k < 8; k = k + 1) t[k] = $rtoi($sqrt(k * 100.0));",
            lambda x: int((100 * x) ** 0.5),
        ),
        ("assign y = later; wire [7:0] later = x + 1;", lambda x: x + 1),
        (
            "reg [7:0] s; assign y = s; always @* begin s = x; repeat (2) s = s * 3; end",
            (9).__mul__,
        ),
        ("supply1 one; supply0 none; assign y = {one, none, x};", lambda x: x + 16),
    ],
)
def test_functions_of_three_bits(tmp_path, body, function):
    (tmp_path / "t.hex").write_text("1 2 3 4 5 6")
    text = f"""package p;
      typedef logic [1:0] pair_t; typedef enum logic {{OFF, ON}} mode_t;
      function automatic int least(int a, b); if (a < b) return a; return b; endfunction
    endpackage
    module gate #(parameter [2:0] M = 0) (input [2:0] x, output [7:0] y); assign y = x & M;
    endmodule
    module wide(input signed [2:0] x, output signed [7:0] y); assign y = x; endmodule
    module m(input [2:0] x, output [7:0] y); {body} endmodule"""
    assert numbers(read(tmp_path, text, top="m")) == [function(x) % 256 for x in range(8)]


@pytest.mark.filterwarnings("ignore:.*implicit net")
def test_old_habits(tmp_path):
    text = """module m(x, y, ); input [1:0] x; output [1:0] y; reg y;
      and (both, x[0], x[1]); always @(x or both) y = {both, x[0]};
    endmodule"""
    assert numbers(read(tmp_path, text, "in.v")) == [0, 1, 0, 3]


def test_a_large_table(tmp_path):
    (tmp_path / "t.hex").write_text("\n".join(f"{k * k:x}" for k in range(4096)))
    text = """module m(input [11:0] x, output [23:0] y);
      reg [23:0] t [4095:0]; initial $readmemh("t.hex", t); assign y = t[x];
    endmodule"""
    assert symals.simulate(read(tmp_path, text), x=[0, 77, 4095])["y"] == [0, 5929, 4095**2]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("assign y = x * 0.5;", "cannot make logic"),
        ("always @* begin : b y = x; disable b; end", "Yosys"),
        ("reg [2:0] unset; assign y = x ^ unset;", "'unset' is used but never driven"),
        ("tri1 up; assign y = up;", "tri1 is not read"),
        ("always @(posedge x[0] or negedge x[0]) y <= x;", "in.sv"),
        ("assign y = $random;", "Yosys"),
        ("bufif1 (y[0], x[0], x[1]); assign y[2:1] = 0;", "tri-state"),
    ],
)
@pytest.mark.slow
def test_what_is_not_modelled_is_refused_with_its_line(tmp_path, body, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        read(tmp_path, f"module m(input [2:0] x, output logic [2:0] y);\n{body}\nendmodule")
    assert caught.value.line == 2


PACKED = """package p; typedef struct packed {logic signed [3:0] low; logic odd;} out_t; endpackage
module m(input logic [1:0][1:0] x, input [1:0] k [2], output p::out_t y, output [1:0][2:0] z);
  assign y = '{x[1] - x[0], k[0][0]}, z[1] = x[0] + k[1], z[0] = x[1] + k[0];
endmodule
"""
PACKED_BENCH = """module bench;
  logic [1:0][1:0] x; logic [1:0] k [2]; struct packed {logic signed [3:0] low; logic odd;} y;
  logic [1:0][2:0] z; m it(.*);
  initial begin
    for (int v = 0; v < 256; v++) begin
      {x, k[0], k[1]} = 8'(v); #1 $display("%0d %0d %0d %0d", y.low, y.odd, z[1], z[0]);
    end
    $finish;
  end
endmodule
"""


@pytest.mark.slow
def test_a_bound_names_an_element_and_the_result_drops_in(tmp_path):
    bounds = {"y.low": 2, "z[1]": 1}
    found = symals.approximate_netlist(read(tmp_path, PACKED), max_distance=bounds, effort="fast")
    symals.write(found, tmp_path / "out.sv")
    (tmp_path / "bench.sv").write_text(PACKED_BENCH)
    exact, close = (
        [list(map(int, line.split())) for line in verilated(tmp_path, "bench", name, "bench.sv")]
        for name in ("in.sv", "out.sv")
    )
    gaps = [max(abs(a[k] - b[k]) for a, b in zip(exact, close, strict=True)) for k in range(4)]
    worst = [found.words[name].worst_error_distance for name in bounds]
    assert gaps == [worst[0], 0, worst[1], 0]
    assert 0 < worst[0] <= 2 and worst[1] <= 1


def test_a_packed_port_is_not_taken_for_one_number_unasked(tmp_path):
    text = "module m(input [3:0] x, output [1:0][1:0] y); assign y = x; endmodule"
    with pytest.raises(ArgumentError, match=r"y\[1\], y\[0\]"):
        symals.approximate(read(tmp_path, text), max_distance=1)


@pytest.mark.parametrize(("family", "size"), [("ice40", 4), ("ecp5", 4), ("xilinx", 6)])
@pytest.mark.slow
def test_our_own_luts_read_with_no_further_file(tmp_path, family, size):
    source = read(
        tmp_path, "module m(input [2:0] a, b, output [5:0] y); assign y = a * b; endmodule"
    )
    found = symals.approximate_netlist(source, max_errors=0, luts=size, effort="fast")
    symals.write(found.netlist, tmp_path / "out.v", primitives=family)
    assert brute.table(symals.read(tmp_path / "out.v")) == brute.table(source)


LIBRARY = """library(small) { cell(nand2) { area: 1;
  pin(A) { direction: input; } pin(B) { direction: input; }
  pin(Y) { direction: output; function: "!(A B)"; } } }"""
MODELS = """primitive either(y, a, b); output y; input a, b;
  table 1 ? : 1; ? 1 : 1; 0 0 : 0; endtable
endprimitive
module nand2(Y, A, B); output Y; input A, B; supply1 VPWR; either (Y, !A, !B); endmodule"""


@pytest.mark.parametrize(("name", "cells"), [("cells.v", MODELS), ("cells.lib", LIBRARY)])
def test_a_placed_netlist_reads_with_its_fillers_and_power_pins(tmp_path, name, cells):
    (tmp_path / name).write_text(cells)
    text = """module m(VPWR, VGND, a, b, y); inout VPWR, VGND; input a, b; output y;
      nand2 g(.A(a), .B(b), .Y(y), .VPWR(VPWR), .VGND(VGND), .VPB(VPWR), .VNB(VGND));
      fill_2 f(.VPWR(VPWR), .VGND(VGND)); tap t();
    endmodule"""
    with pytest.warns(SymalsWarning, match="'fill_2', 'tap' have no model"):
        circuit = read(tmp_path, text, "in.v", sources=[tmp_path / name])
    assert numbers(circuit) == [1, 1, 1, 0]
    symals.write(circuit, tmp_path / "out.v")
    (tmp_path / "bench.v").write_text(
        "module b; wire p, g, y; m it(p, g, 1'b1, 1'b1, y); endmodule"
    )
    tool("iverilog", "bench.v", "out.v", cwd=tmp_path)


@pytest.mark.parametrize(("name", "converter"), [("a.vhd", "ghdl"), ("a.fst", "fst2vcd")])
def test_other_languages_get_their_converter_named(tmp_path, name, converter):
    with pytest.raises(FormatError, match=converter):
        read(tmp_path, "library ieee;\nentity a is\nend entity;", name)
