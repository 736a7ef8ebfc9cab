"""Inputs that a trace does not show."""

from fractions import Fraction
from random import Random

import pytest

import symals
from symals import ArgumentError, ResourceError, SymalsWarning
from tests.formats.test_verilog_simulation import read
from tests.support.outside import needs_kernel, tool

SCALE = symals.from_function(lambda p, k: p * k, inputs={"p": 7, "k": 4}, outputs={"y": 11})
COARSE = symals.from_function(lambda p, k: p * (k & 12), inputs={"p": 7, "k": 4}, outputs={"y": 11})
PIXELS = [*range(100), 7, 7]
WIDE = "module m(input [9:0] p, input [{}:0] k, output [31:0] y); assign y = p * ({}); endmodule"


def test_a_port_with_few_values_is_a_warning():
    with pytest.warns(SymalsWarning, match="'k' takes at most 1 values.*--free-inputs k"):
        assert symals.compare(SCALE, COARSE, trace=[(p, 4) for p in PIXELS]).errors == 0


@pytest.mark.parametrize("header", ["p", "p,k"])
def test_a_free_input_takes_every_value_whether_or_not_the_file_has_it(header, tmp_path):
    rows = "".join(f"{p}{',4' * (header != 'p')}\n" for p in PIXELS)
    (tmp_path / "t.csv").write_text(f"{header}\n{rows}")
    asked = {"trace": tmp_path / "t.csv", "trace_radix": "decimal", "free_inputs": "k"}
    found = symals.compare(SCALE, COARSE, **asked)
    assert found.mean_error_distance == Fraction(sum(PIXELS), len(PIXELS)) * Fraction(3, 2)


def test_a_result_names_the_bits_that_it_no_longer_reads():
    both = symals.from_function(lambda p, k: 4 * p + (k >> 1), inputs={"p": 2, "k": 3}, outputs=4)
    assert symals.approximate(both, max_distance=3).unread_inputs == ("k[2]", "k[1]")


@pytest.mark.filterwarnings("ignore:.*occur once")
@pytest.mark.parametrize("bits", [12, pytest.param(22, marks=needs_kernel)])
def test_too_many_values_to_list_are_simulated_or_sampled(bits, tmp_path):
    exact, coarse = (read(tmp_path, WIDE.format(bits - 1, k)) for k in ("k", "k & ~7"))
    rng = Random(0)
    rows = [(rng.randrange(1024), 0) for _ in range(700)]
    mean, asked = Fraction(7 * sum(p for p, _ in rows), 1400), {"trace": rows, "free_inputs": ["k"]}
    if bits == 12:
        assert symals.compare(exact, coarse, **asked).mean_error_distance == mean
        return
    with pytest.raises(ResourceError, match="--confidence"):
        symals.compare(exact, coarse, **asked)
    found = symals.compare(exact, coarse, confidence="99%", **asked).estimates[
        "mean_error_distance"
    ]
    assert found.value == pytest.approx(mean, rel=0.01) and found.upper > mean


@needs_kernel
@pytest.mark.slow
def test_a_search_keeps_what_the_free_inputs_need(tmp_path):
    exact, rows = read(tmp_path, WIDE.format(9, "k")), [(p, 3) for p in range(0, 1024, 2)] * 2
    asked = {"trace": rows, "free_inputs": "k", "mean_distance": 500}
    result = symals.approximate_netlist(exact, effort="fast", holdout="25%", **asked)
    found = symals.simulate(result, p=[[p] for p, _ in rows[:512]], k=range(1024))["y"]
    gaps = [abs(y - 2 * row * k) for row, own in enumerate(found) for k, y in enumerate(own)]
    assert sum(gaps) / len(gaps) <= 500
    assert result.gates < result.original_gates


def test_faults():
    with pytest.raises(ArgumentError, match="needs a trace"):
        symals.compare(SCALE, COARSE, free_inputs="k")
    with pytest.raises(ArgumentError, match="no input 'q'; the inputs are 'p', 'k'"):
        symals.compare(SCALE, COARSE, trace=[(1, 1)], free_inputs="q")
    with pytest.raises(ArgumentError, match="'16' is no value of the 4 bits of k"):
        symals.compare(SCALE, COARSE, protected="k=16")


@pytest.mark.parametrize(
    ("protected", "is_met"),
    [
        ("p=0", True),
        ("k=0xc", True),
        ({"p": 1, "k": 4}, True),
        ("p=1&k[0]=0", False),
        (["p=0", "k=1"], False),
    ],
)
def test_protected_takes_values_by_port(protected, is_met):
    assert symals.compare(SCALE, COARSE, protected=protected).within_budget is is_met


@pytest.mark.parametrize("scope", [["lane[0].it", "lane[1].it"], "lane[*].it"])
def test_instances_are_pooled(scope, tmp_path):
    (tmp_path / "bench.v").write_text("""module unit(input [6:0] p, input [3:0] k); endmodule
    module bench; reg clk = 0; reg [6:0] count = 0; always #1 clk = !clk;
      always @(posedge clk) count <= count + 1;
      for (genvar g = 0; g < 2; g++) begin: lane localparam [3:0] K = 4 - 3 * g;
        unit it(count, K); end
      initial begin $dumpfile("run.vcd"); $dumpvars; #20 $finish; end
    endmodule""")
    tool("iverilog", "-g2012", "bench.v", cwd=tmp_path)
    tool("vvp", "a.out", cwd=tmp_path)
    asked = {"trace": tmp_path / "run.vcd", "trace_scope": scope, "trace_clock": "clk"}
    assert symals.compare(SCALE, COARSE, **asked).mean_error_distance == Fraction(45, 20)
