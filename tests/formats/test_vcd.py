import json
import warnings
from random import Random

import pytest

import symals
from symals import FormatError, SymalsWarning
from symals.formats.traces.reader import parse_trace
from symals.formats.traces.settings import TraceSettings
from tests.support.outside import require, tool
from tests.support.outside import symals as command

PORTS = symals.Cover(3, 1, input_names=["en", "a[1]", "a[0]"], output_names=["y"])
HEAD = """$date März $end $timescale 1 ns $end
$scope module bench $end
$var reg 1 c clk $end
$scope module left $end $var wire 2 A a [1:0] $end $var wire 1 E EN $end $upscope $end
$scope module right $end
$var wire 1 0 a [0] $end $var wire 1 1 a [1] $end $var wire 1 E en $end $var real 64 r gain $end
$upscope $end $upscope $end
$enddefinitions $end
"""
# At 20 the inputs change with the clock, and the file lists them first.
BODY = """#0 $dumpvars 1c 1E b1 A 10 01 r0.5 r $end
#5 0c
#10 1c
#15 0c
#20 b10 A 00 11 1c
#22 0E
#25 0c
#30 1c
#40
"""
BY_TIME, BY_CLOCK = {0b101: 20, 0b110: 2, 0b010: 18}, {0b101: 2, 0b010: 1}

pytestmark = pytest.mark.filterwarnings("error::symals.SymalsWarning")


def weights(text, **settings):
    return parse_trace(text.encode(), "t.vcd", PORTS, TraceSettings(**settings)).weights


@pytest.mark.parametrize("scope", [None, "left", "bench.right", "/bench/left"])
def test_by_time_and_by_clock(scope):
    assert weights(HEAD + BODY, scope=scope) == BY_TIME
    assert weights(HEAD + BODY, scope=scope, clock="clk") == BY_CLOCK
    assert weights(HEAD + BODY, scope=scope, clock="bench.CLK") == BY_CLOCK


def test_instances_that_differ_must_be_chosen():
    text = HEAD + BODY.replace("00 11", "10 11")
    with pytest.raises(FormatError, match=r"time 20.*--trace-scope.*'bench.left', 'bench.right'"):
        weights(text)
    assert weights(text, scope="left") == BY_TIME
    assert weights(text, scope="right") == {0b101: 20, 0b111: 2, 0b011: 18}


def test_x_and_z_are_skipped_and_counted():
    text = HEAD + BODY.replace("b1 A", "bx1 A").replace("0E", "zE")
    with pytest.warns(SymalsWarning, match="38 of 40 time units"):
        assert weights(text, scope="left") == {0b110: 2}
    with pytest.warns(SymalsWarning, match="2 of 3 clock edges"):
        assert weights(text.replace("zE", "LE"), scope="left", clock="clk") == {0b010: 1}


def test_a_last_vector_of_no_duration_is_named():
    with pytest.warns(SymalsWarning, match="holds for no time"):
        assert weights(HEAD + BODY + "1E\n") == BY_TIME


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        (HEAD + BODY, {"scope": "dut"}, "no scope 'dut'.*'bench.left'"),
        (HEAD + BODY, {"scope": "bench"}, "'bench' lacks 'en'"),
        (HEAD + BODY, {"clock": "tick"}, "--trace-clock.*'bench.clk'"),
        (HEAD + BODY.replace("0c", "1c"), {"clock": "clk"}, "never rises"),
        (HEAD.replace("2 A a [1:0]", "3 A a [2:0]") + BODY, {"scope": "left"}, r"lacks 'a\[1\]'"),
        (HEAD + BODY.replace("b10 A", "b110 A"), {}, ":13: a value of more than the 2 bits"),
        (HEAD + BODY.replace("#25", "#2"), {}, ":15: time runs backwards"),
        (HEAD + BODY.replace("#25", "?"), {}, ":15: damaged"),
        (HEAD + BODY + "b10", {}, "damaged|truncated"),
        (HEAD[:200], {}, "damaged|truncated"),
    ],
)
def test_faults(text, settings, cause):
    with pytest.raises(FormatError, match=cause):
        weights(text, **settings)


BENCH = """
module unit(input [3:0] a, input signed [0:2] b, output y); assign y = a > 9; endmodule
module bench;
  reg clk = 0; reg [3:0] a = 1; reg [2:0] b = 0; wire y;
  unit dut(a, b, y);
  always #5 clk = ~clk;
  always @(posedge clk) begin $display("%0d,%0d", a, b); a <= 5 * a + 3; b <= b + a[1]; end
  initial begin $display("a,b"); $dumpfile("run.vcd"); $dumpvars; #402 $finish(0); end
endmodule
"""


def test_sampling_agrees_with_what_the_simulator_s_own_register_sees(tmp_path):
    (tmp_path / "unit.v").write_text(BENCH.partition("module bench")[0])
    (tmp_path / "all.v").write_text(BENCH)
    tool("iverilog", "-o", "run", "all.v", cwd=tmp_path)
    printed = [k for k in tool("vvp", "run", cwd=tmp_path).splitlines() if "VCD" not in k]
    (tmp_path / "run.csv").write_text("\n".join(printed))
    tool("yosys", "-V", cwd=tmp_path)
    ports = symals.read(tmp_path / "unit.v").ports
    logged, sampled = (
        parse_trace((tmp_path / name).read_bytes(), name, ports, settings).weights
        for name, settings in (
            ("run.csv", TraceSettings()),
            ("run.vcd", TraceSettings(clock="clk")),
        )
    )
    assert (sampled, sampled.total()) == (logged, 40)
    flags = "--trace", "run.vcd", "--trace-clock", "clk", "--trace-scope", "dut", "--json"
    done = command("approximate", "unit.v", "--error-rate", "50%", *flags, cwd=tmp_path)
    assert json.loads(done.stderr)["allowed_errors"] == 20


def test_a_shifted_time_and_the_inner_wires_of_a_flat_netlist():
    inner = r"$var wire 2 I \U1.a [1:0] $end $var wire 2 A a"
    text = "$timezero -5 $end\n" + HEAD.replace("$var wire 2 A a", inner) + "b0 I\n" + BODY
    assert weights(text) == BY_TIME
    with pytest.warns(SymalsWarning, match="U2.a' are taken for inputs"):
        assert weights(HEAD.replace("A a [", r"A \U2.a [") + BODY, scope="left") == BY_TIME


def test_the_edge_may_be_named():
    assert weights(HEAD + BODY, clock="posedge clk") == BY_CLOCK
    assert weights(HEAD + BODY, clock="negedge bench.clk") == {0b101: 2, 0b010: 1}
    assert weights(HEAD + BODY.replace("#25", "1E #25"), clock="negedge clk")[0b110] == 1


def _span(rng, width):
    low = rng.choice([0, 0, 1, 4])
    ends = [low, low + width - 1]
    rng.shuffle(ends)
    return f"[{ends[0]}:{ends[1]}]"


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_a_dumped_stimulus_reads_back_in_every_format(tmp_path, seed):
    """The outputs copy the inputs, so each read vector must give the words that were applied."""
    require("yosys")
    warnings.filterwarnings("ignore", ".*registers")
    rng, edge = Random(seed), ("posedge", "negedge")[seed % 2]
    design = f"""module unit(input clk, input {_span(rng, 3)} a, input {_span(rng, 2)} b,
      output reg [4:0] y); always @({edge} clk) y <= {{a, b}}; endmodule"""
    stimulus = [rng.randrange(32) for _ in range(12)]
    # Before the other edge the inputs are something else.
    steps = "".join(f"v = {k}; #2 c = ~c; #1 v = {31 - k}; #2 c = ~c; #1 " for k in stimulus)
    (tmp_path / "unit.v").write_text(design)
    (tmp_path / "bench.v").write_text(f"""module bench; reg c = {seed % 2}; reg [4:0] v;
      unit dut(c, v[4:2], v[1:0], );
      initial begin $dumpfile("run.vcd"); $dumpvars; {steps} $finish(0); end endmodule""")
    tool("iverilog", "-o", "run", "unit.v", "bench.v", cwd=tmp_path)
    tool("vvp", "run", cwd=tmp_path)
    for name in ("unit.v", "unit.pla", "unit.blif", "unit.aig"):
        if name != "unit.v":
            symals.write(symals.read(tmp_path / "unit.v"), tmp_path / name)
        circuit = symals.read(tmp_path / name)
        settings = TraceSettings(clock=None if name == "unit.v" else f"{edge} clk")
        found = parse_trace((tmp_path / "run.vcd").read_bytes(), "run", circuit.ports, settings)
        words = (circuit.cover.evaluate(f"{k:05b}") for k in found.weights.elements())
        assert sorted(int(word, 2) for word in words) == sorted(stimulus)
