"""The limit on the number of wrong outputs. `tests/support/requests.py` mixes it with the rest."""

import json
import re

import pytest

import symals
from symals.cli.main import main
from tests.formats.test_verilog_simulation import read
from tests.support import brute
from tests.support.outside import tool

ADDER = symals.generators.adder(3)


def most_wrong(circuit, design):
    return max(len(brute.wrong_outputs(circuit, design, v)) for v in brute.vectors(circuit.inputs))


@pytest.mark.parametrize("most", [0, 1, 2])
def test_a_cover_keeps_it_and_is_smaller_for_it(most):
    result = symals.approximate(ADDER, max_hamming_distance=most, effort="fast")
    assert result.worst_hamming_distance == most_wrong(ADDER, result.cover) <= most
    assert result.literals <= symals.minimize(ADDER).literals * 0.7**most
    assert symals.compare(ADDER, result).worst_hamming_distance == result.worst_hamming_distance


@pytest.mark.parametrize("luts", [None, 4])
def test_a_netlist_keeps_it(luts):
    result = symals.approximate_netlist(ADDER, max_hamming_distance=1, luts=luts, effort="fast")
    assert result.worst_hamming_distance == most_wrong(ADDER, result.netlist) == 1
    assert result.gates < result.original_gates
    assert not symals.compare(ADDER, result, max_hamming_distance=0).within_budget


@pytest.mark.slow
@pytest.mark.parametrize("multi_level", [False, True])
def test_it_is_proved_on_a_wide_circuit(multi_level):
    circuit = symals.generators.priority_encoder(48)
    result = symals.approximate(
        circuit, max_hamming_distance=1, multi_level=multi_level, effort="fast"
    )
    assert symals.compare(circuit, result).worst_hamming_distance == 1


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*read whole")
@pytest.mark.parametrize("state", ["a", "y"])
def test_a_clocked_module_keeps_it_in_its_testbench(state, tmp_path):
    circuit = read(
        tmp_path,
        f"""module m(input clk, rst, input [3:0] a, b, output reg [3:0] y);
          reg [3:0] p;
          always @(posedge clk) if (rst) {{p, y}} <= 0; else {{p, y}} <= {{a * b, p + {state}}};
        endmodule""",
    )
    rows = [(int(k < 2), k * 7 % 16, k * k // 3 % 16) for k in range(200)]
    result = symals.approximate_netlist(
        circuit, max_hamming_distance=2, trace=rows if state == "y" else None, effort="fast"
    )
    assert result.gates < result.original_gates
    symals.write(result, tmp_path / "out.v", testbench=tmp_path / "check.v")
    tool("iverilog", "-g2012", "-o", "run", "in.v", "check.v", cwd=tmp_path)
    said = tool("vvp", "-n", "run", cwd=tmp_path)
    assert re.search("worst Hamming distance: [12], bound 2", said)


def test_the_commands(tmp_path, capsys):
    source, result = str(tmp_path / "adder.pla"), str(tmp_path / "result.pla")
    symals.write(ADDER, source)
    assert main(["approximate", source, "--max-hamming-distance", "1", "-o", result]) == 0
    assert "worst Hamming distance 1" in capsys.readouterr().out
    assert main(["compare", source, result, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["worst_hamming_distance"] == 1
    folder = str(tmp_path / "sweep")
    assert main(["sweep", source, "--max-hamming-distance", "1,2", "-o", folder, "--json"]) == 0
    points = json.loads(capsys.readouterr().out)["points"]
    assert [point["worst_hamming_distance"] for point in points] == [1, 2]


@pytest.mark.parametrize("amount", [-1, 1.5, "10%", {"y": 1}])
def test_it_is_one_whole_number(amount):
    with pytest.raises(symals.ArgumentError, match="max_hamming_distance"):
        symals.approximate(ADDER, max_hamming_distance=amount)
