"""Netlists of LUTs, from the mapper to the cells of an FPGA."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symals
from symals import ArgumentError, SymalsWarning, approximate_netlist
from symals.model.as_netlist import source_netlist
from symals.multi_level.mapping import mapped
from tests.support import brute, networks, strategies
from tests.support.devices import cell_models
from tests.support.outside import needs_kernel, require, tool
from tests.support.requests import assert_promise_is_kept, requests

FAST = {"effort": "fast"}
MODULE = """module unit(input clk, en, input signed [2:0] a, b, output reg signed [5:0] p,
    output same, other, one);
  always @(posedge clk) if (en) p <= a * b;
  assign {same, other, one} = {a[0], !b[0], 1'b1};
endmodule
"""
BENCH = """module bench;
  reg clk = 0; reg [5:0] v; wire [8:0] y; integer k;
  unit it(clk, 1'b1, v[5:3], v[2:0], y[8:3], y[2], y[1], y[0]);
  initial for (k = 0; k < 64; k = k + 1) begin
    v = k; #1 clk = 1; #1 $display("%b", y); clk = 0;
  end
endmodule
"""


def by_tables(netlist, vector):
    values = [0, *map(int, vector)]
    for lut in netlist.luts:
        values.append(lut.table >> sum(values[k] << i for i, k in enumerate(lut.fanins)) & 1)
    return "".join(str(values[wire // 2] ^ wire % 2) for wire in netlist.lut_outputs)


def table_of(netlist):
    found = [by_tables(netlist, vector) for vector in brute.vectors(netlist.inputs)]
    assert found == [brute.simulated(netlist, vector) for vector in brute.vectors(netlist.inputs)]
    return found


@pytest.fixture
def multiplier(tmp_path):
    (tmp_path / "in.blif").write_text(networks.multiplier(4))
    return symals.read(tmp_path / "in.blif")


@given(strategies.circuits(7), st.integers(3, 6), st.sampled_from([None, 1, 3]))
def test_a_mapping_keeps_the_function(circuit, size, depth):
    gates = source_netlist(circuit)
    luts = mapped(gates, size, depth)
    assert table_of(luts) == list(map(gates.evaluate, brute.vectors(gates.inputs)))
    assert all(len(lut.fanins) <= size for lut in luts.luts)


def test_a_parity_takes_the_fewest_luts_there_can_be():
    parity = source_netlist(symals.from_expressions(" ^ ".join(f"x{k}" for k in range(16))))
    assert [len(mapped(parity, size).luts) for size in (4, 6)] == [5, 3]


@settings(max_examples=50)
@given(requests(), st.integers(3, 6))
@pytest.mark.slow
def test_every_bound_with_every_weighting(request_, size):
    circuit, asked = request_
    result = approximate_netlist(circuit, **asked, **FAST, luts=size)
    table_of(result.netlist)
    assert_promise_is_kept(circuit, asked, result, result.netlist)
    assert result.luts <= result.original_luts
    assert all(len(lut.fanins) <= size for lut in result.netlist.luts)


@needs_kernel
@pytest.mark.slow
def test_the_search_beats_a_mapping_of_the_gates(multiplier, tmp_path):
    gates = approximate_netlist(multiplier, mean_distance=2, **FAST)
    result = approximate_netlist(multiplier, mean_distance=2, luts=5, **FAST)
    assert result.luts < len(mapped(gates.netlist, 5).luts)
    symals.write(result, tmp_path / "out.blif")
    text = (tmp_path / "out.blif").read_text()
    assert len(re.findall(r"^\.names \S+ \S+ \S+", text, re.MULTILINE)) == result.luts
    assert brute.table(symals.read(tmp_path / "out.blif")) == table_of(result.netlist)
    assert symals.compare(multiplier, result).mean_error_distance == result.mean_error_distance


@needs_kernel
@pytest.mark.slow
def test_a_depth_and_a_size_count_luts(multiplier):
    assert approximate_netlist(multiplier, mean_distance=4, luts=6, max_depth=2, **FAST).depth <= 2
    fitted = symals.fit(multiplier, luts=4, max_luts=9, minimize="mean-distance", **FAST)
    assert fitted.luts <= 9
    assert fitted.mean_error_distance < 12


def test_stored_luts_come_back_as_they_were(tmp_path):
    asked = {"max_distance": [1, 4], "luts": 3, "output_dir": tmp_path, **FAST}
    circuit = symals.from_function(lambda x: x * x, inputs=4, outputs=8)
    made, stored = (symals.sweep(circuit, **asked) for _ in range(2))
    assert (made, [point.seconds for point in stored]) == (stored, [None, None])
    assert stored[1].luts <= stored[0].luts <= stored[0].original_luts
    assert ",original_luts,luts" in (tmp_path / "results.csv").read_text()


def test_without_the_kernel_the_gates_are_mapped(multiplier, monkeypatch):
    monkeypatch.setattr("symals.kernel.load", lambda: None)
    with pytest.warns(SymalsWarning, match="only a mapping of the gates"):
        result = approximate_netlist(multiplier, mean_distance=8, luts=4, **FAST)
    assert result.luts < result.original_luts


def test_what_no_family_has_is_refused(multiplier, tmp_path):
    with pytest.raises(ArgumentError, match="luts must be one of 3, 4, 5, 6"):
        approximate_netlist(multiplier, "1%", luts=7)
    with pytest.raises(ArgumentError, match="ice40 has no LUT of"):
        symals.write(mapped(source_netlist(multiplier), 6), tmp_path / "o.v", primitives="ice40")
    with pytest.raises(ArgumentError, match="luts"):
        symals.write(source_netlist(multiplier), tmp_path / "o.v", primitives="xilinx")


@pytest.mark.filterwarnings("ignore:.*before the registers")
@pytest.mark.parametrize(
    ("family", "size"),
    [
        (None, 6),
        *(
            pytest.param(*k, marks=pytest.mark.slow)
            for k in [("ice40", 4), ("ecp5", 3), ("xilinx", 6)]
        ),
    ],
)
def test_verilog_runs_on_the_models_of_the_cells_and_keeps_its_count(family, size, tmp_path):
    require("yosys", "iverilog")
    (tmp_path / "in.v").write_text(MODULE)
    (tmp_path / "bench.v").write_text(BENCH)
    result = approximate_netlist(symals.read(tmp_path / "in.v"), max_distance=2, luts=size, **FAST)
    symals.write(result, tmp_path / "out.v", primitives=family)
    models = cell_models(family) if family else []
    tool(
        "iverilog", "-g2012", "-s", "bench", "-o", "run", *models, "bench.v", "out.v", cwd=tmp_path
    )
    assert tool("vvp", "-n", "run", cwd=tmp_path).split()[:64] == table_of(result.netlist)
    if family is not None:
        script = f"read_verilog out.v; synth_{family} -top unit; write_blif mapped.blif"
        tool("yosys", "-q", "-p", script, cwd=tmp_path)
        found = re.findall(r"^\.subckt (?:SB_)?LUT\d", (tmp_path / "mapped.blif").read_text(), re.M)
        assert 0 < len(found) <= result.luts
