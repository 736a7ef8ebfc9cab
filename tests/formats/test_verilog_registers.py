"""Output registers with enables and resets, against their source cycle by cycle."""

import pytest

import symals
from tests.formats.test_verilog_simulation import read, simulated

pytestmark = pytest.mark.filterwarnings("ignore:.*(before the registers|sampled at each)")
PORTS = "input clk, rst, input [1:0] en, input [2:0] a, b, output reg valid, output reg [3:0] s = 9"
# Each body, with the inputs that remain.
STYLES = {
    "always @(posedge clk) {valid, s} <= rst ? 5'd3 : a * b + en;": "en a b",
    """wire low = !rst, off = 0; always @(posedge clk or negedge low) s <= !low ? 0 : a + b;
       always @(posedge clk or posedge off) if (off) valid <= 0; else valid <= a < b;""": "en a b",
    "always @(posedge clk) begin if (en[0]) s <= a + b; valid <= rst; end": "rst a b",
    """always @(posedge clk or negedge rst)
         if (!rst) {valid, s} <= 5; else {valid, s} <= a + b + en;""": "en a b",
    """always @(negedge clk, posedge rst)
         if (rst) s <= 0; else if (en == 2) {valid, s} <= a * b;""": "a b",
    """always @(posedge clk)
         if (rst) {valid, s} <= 3; else begin valid <= |en; if (en) s <= a - b; end""": "a b",
    """always @(posedge clk)
         begin if (en[0]) s[1:0] <= a; if (en[1]) s[3:2] <= b; valid <= rst; end""": "rst a b",
}
BENCH = """module bench;
  reg clk = 0, rst = 0; reg [1:0] en = 0; reg [2:0] a = 0, b = 0; wire valid; wire [3:0] s;
  m it(clk, rst, en, a, b, valid, s); integer k;
  initial begin
    $dumpfile("run.vcd"); $dumpvars(1, it);
    for (k = 0; k < 900; k = k + 1) begin
      #1 if (k % 3 == 0) clk = ~clk; else if (k % 3 == 1) {en, a, b} = $random; else rst = $random;
      #1 $display("%b%b", valid, s);
    end
  end
endmodule
"""


@pytest.mark.parametrize(("body", "inputs"), STYLES.items(), ids=range(len(STYLES)))
@pytest.mark.slow
def test_the_register_is_written_back_as_it_was(body, inputs, tmp_path):
    circuit = read(tmp_path, f"module m({PORTS});\n{body}\nendmodule")
    assert " ".join(dict.fromkeys(k.partition("[")[0] for k in circuit.ports.input_names)) == inputs
    (tmp_path / "bench.v").write_text(BENCH)
    exact = simulated(tmp_path, "bench.v", "in.v")
    for _ in range(2):
        asked = {"effort": "fast", "output_dir": tmp_path / "sweep"}
        (point,) = symals.sweep(tmp_path / "in.v", ["0%"], **asked)
        symals.write(point.cover, tmp_path / "out.v")
        assert simulated(tmp_path, "bench.v", "out.v") == exact
    assert len(set(exact)) > 10
    assert symals.compare(circuit, symals.read(tmp_path / "out.v")).errors == 0


def test_a_mean_is_taken_while_the_circuit_runs(tmp_path):
    text = """module m(input clk, clear, input [2:0] a, b, output reg [5:0] p);
      always @(posedge clk) p <= clear ? 0 : a * b; endmodule"""
    with pytest.warns(symals.SymalsWarning, match="the controls 'clear' stay exact"):
        circuit = read(tmp_path, text)
    cover = symals.approximate(circuit, mean_distance=3, effort="fast").cover
    words = {(a, b): int(cover.evaluate(f"{a:03b}{b:03b}"), 2) for a in range(8) for b in range(8)}
    assert 2 < sum(abs(word - a * b) for (a, b), word in words.items()) / 64 <= 3


def test_a_vcd_counts_only_the_cycles_that_load(tmp_path):
    loads = 'always @(posedge clk) if (en == 1) $display("load");'
    body = "always @(posedge clk) if (en == 1) s <= a + b; always @* valid = 1;"
    circuit = read(tmp_path, f"module m({PORTS});\n{body}\nendmodule")
    (tmp_path / "bench.v").write_text(BENCH.replace("endmodule", f"{loads}\nendmodule"))
    count = simulated(tmp_path, "bench.v", "in.v").count("load")
    found = symals.compare(circuit, symals.Cover(7, 5), trace=tmp_path / "run.vcd")
    assert 20 < found.errors == count < 75
