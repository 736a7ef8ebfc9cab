"""Every name, argument, flag and JSON key that release 0.3.0 added. Add to this; never edit it."""

import json
from fractions import Fraction

import pytest

import symals
from tests.support import outside

TABLE = symals.from_function(lambda x: x * x // 4, inputs={"x": 3}, outputs={"y": 4})
BOUNDS = {"mean_squared_error": 2, "mean_relative_error": "30%"}
SIZES = "gates original_gates depth original_depth"
FAST = {"effort": "fast"}


def fields(value, names):
    return [getattr(value, name) for name in names.split()]


def test_netlists():
    seen = []
    result = symals.approximate_netlist(
        circuit=TABLE, error_rate="50%", max_depth=9, progress=seen.append, **BOUNDS, **FAST
    )
    netlist, found = result.netlist, symals.compare(TABLE, result, **BOUNDS)
    assert isinstance(result, symals.NetlistResult)
    assert isinstance(netlist, symals.Netlist)
    assert all(isinstance(size, int) for size in fields(result, SIZES + " errors allowed_errors"))
    assert fields(netlist, "inputs outputs gates depth") == [3, 4, len(netlist.nodes), result.depth]
    assert fields(netlist, "input_names output_names") == fields(
        TABLE.ports, "input_names output_names"
    )
    assert all(len(node) == 3 for node in netlist.nodes)
    assert (len(netlist.output_wires), len(netlist.evaluate("101"))) == (4, 4)
    names = "errors error_rate error_probability mean_squared_error mean_relative_error"
    assert fields(result, names) == fields(found, names)
    assert isinstance(symals.compare(TABLE, netlist).mean_relative_error, Fraction)
    assert seen[0].gates >= result.statistics.stages[-1].gates == result.gates
    (point,) = symals.sweep(TABLE, ["25%"], multi_level=True, max_depth=9, **FAST)
    assert None not in fields(point, SIZES + " netlist")


def test_fit():
    sizes = {"max_literals": 20, "max_terms": 4, "max_terms_per_output": [2, 2, 2, 2]}
    cover = symals.fit(TABLE, minimize="mean-distance", phase="free", **sizes, **FAST)
    assert max(cover.terms_per_output) <= 2
    assert symals.fit(circuit=TABLE, max_gates=3, max_depth=2, **FAST).gates <= 3
    assert symals.minimize(TABLE, cost="output-terms").errors == 0


def test_registers_and_the_hints_of_verilog(tmp_path):
    source = outside.ROOT / "tests/compatibility/written_by_0_3_0/sources/scale.v"
    hints = {"sources": [], "include_dirs": [tmp_path], "defines": {"A": "1"}}
    limits = {"yosys_time_limit": 60, "yosys_memory_limit": 1 << 31}
    with pytest.warns(symals.SymalsWarning, match="before the registers"):
        circuit = symals.read(source, parameters={"GAIN": "3"}, **hints, **limits)
    interface = circuit.ports.interface
    # That release counted the reset as a fifth input, which halved every mean.
    assert (circuit.inputs, interface.ports[0].edge, len(interface.registers)) == (4, "posedge", 7)
    again = symals.Interface(interface.ports, interface.parameters, interface.registers)
    assert repr(again) == repr(interface)


@pytest.mark.parametrize("kind", ["hex", "binary", "decimal", "coe", "mif"])
def test_roms(tmp_path, kind):
    symals.write(TABLE, tmp_path / "file", format=kind)
    assert (
        symals.compare(TABLE, symals.read(tmp_path / "file", format=kind, word_bits=4)).errors == 0
    )


@pytest.mark.slow
def test_flags_and_keys(tmp_path):
    (tmp_path / "t.csv").write_text("a,b,y[1],y[0]\n0,0,0,0\n0,1,0,1\n1,0,1,0\n1,1,1,1\n")
    (tmp_path / "trace").write_text("a,b,n\n0,1,2\n1,1,3\n")
    hints = "--input-columns", "a,b", "--output-columns", "y[1],y[0]", "--effort", "fast"
    bounds = "--mean-squared-error", 1, "--mean-relative-error", "50%", "--trace", "trace"
    bounds += "--trace-count", "n", "--trace-radix", "binary"

    def run(*arguments):
        done = outside.symals(*arguments, *hints, *bounds, "--json", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    keys, netlist = {*SIZES.split(), *BOUNDS}, ("--multi-level", "--max-depth", 3)
    assert run("approximate", "t.csv", *netlist, "-o", "out.blif").keys() >= keys
    assert run("sweep", "t.csv", *netlist, "-o", "curve")["points"][0].keys() >= keys
    assert run("fit", "t.csv", "--max-gates", 1, "-o", "out.aig").keys() >= keys
    sizes = "--max-terms", 2, "--max-literals", 9, "--max-terms-per-output", 1
    fitted = run("fit", "t.csv", *sizes, "--minimize", "max-distance", "-o", "out.pld")
    assert max(fitted["terms_per_output"]) <= 1
