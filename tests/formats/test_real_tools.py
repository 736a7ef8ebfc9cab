"""ABC, Yosys and Icarus read what we write, and we read what they write."""

import shlex

import attrs
import pytest

import symals
from symals import Cover, generators
from tests.support import brute
from tests.support.outside import EXAMPLE, require, tool

pytestmark = pytest.mark.slow

ODD = Cover.from_rows(
    ["10-1-- 1000", "-01--1 1100", "------ 0001"],
    input_names=["a[3]", "1x", "wire", "a*/b", "unused", "p0"],
    output_names=["module", "//y", "zero", "one"],
)
COVERS = {
    "odd names": ODD,
    "inverted": attrs.evolve(ODD, inverted=0b1101),
    "empty": Cover(3, 2),
    "adder": generators.adder(4).cover,
    "wide terms": generators.priority_encoder(40).cover,
}


def abc(script, folder):
    return tool("berkeley-abc", "-c", script, cwd=folder)


def reference(cover, folder):
    """The cover as one flat table for each output, written without symals."""
    inputs = cover.input_names or [f"x{i}" for i in range(cover.inputs)]
    outputs = cover.output_names or [f"y{j}" for j in range(cover.outputs)]
    lines = [".model top", f".inputs {' '.join(inputs)}", f".outputs {' '.join(outputs)}"]
    for j, name in enumerate(outputs):
        parts = [row.split()[0] for row in cover.rows() if row.split()[1][j] == "1"]
        value = 1 - (cover.inverted >> j & 1)
        if not parts:
            parts, value = ["-" * cover.inputs], 1 - value
        lines += [f".names {' '.join(inputs)} {name}", *(f"{part} {value}" for part in parts)]
    (folder / "reference.blif").write_text("\n".join([*lines, ".end\n"]))


@pytest.mark.filterwarnings("ignore:.*other tools take")
@pytest.mark.parametrize("name", COVERS)
def test_cec_proves_each_format(name, tmp_path):
    cover = COVERS[name]
    reference(cover, tmp_path)
    symals.write_pla(cover, tmp_path / "out.pla")
    symals.write_blif(cover, tmp_path / "out.blif")
    symals.write_verilog(cover, tmp_path / "out.v")
    for read, made in (("read_verilog out.v", "v.blif"), ("read_blif out.blif", "b.blif")):
        tool("yosys", "-q", "-p", f"{read}; synth; write_blif {made}", cwd=tmp_path)
    symals.write(cover, tmp_path / "out.aig")
    checks = ["out.blif", "out.aig -n", "b.blif -n", "v.blif -n"] + ["out.pla -n"] * (
        not cover.inverted
    )
    for file, *flags in map(str.split, checks):
        assert "are equivalent" in abc(f"cec {' '.join(flags)} reference.blif {file}", tmp_path)


def test_abc_reads_our_verilog_itself(tmp_path):
    reference(COVERS["adder"], tmp_path)
    symals.write_verilog(COVERS["adder"], tmp_path / "out.v")
    assert "are equivalent" in abc("cec reference.blif out.v", tmp_path)


def test_icarus_takes_odd_names_as_names(tmp_path):
    symals.write_verilog(ODD, tmp_path / "out.v")
    ports = [f".\\{name} (v[{5 - i}])" for i, name in enumerate(ODD.input_names)]
    ports += [f".\\{name} (y[{3 - j}])" for j, name in enumerate(ODD.output_names)]
    assert simulate(ODD, ports, tmp_path) == [brute.actual(ODD, v) for v in brute.vectors(6)]


def simulate(cover, ports, folder):
    (folder / "bench.v").write_text(
        f"module bench; integer v; wire [{cover.outputs - 1}:0] y; top it({', '.join(ports)});\n"
        f'initial for (v = 0; v < {2**cover.inputs}; v = v + 1) #1 $display("%b", y); endmodule\n'
    )
    tool("iverilog", "-g2012", "-o", "bench", "bench.v", "out.v", cwd=folder)
    return tool("vvp", "bench", cwd=folder).split()


def test_icarus_counts_the_errors_that_we_report(tmp_path):
    circuit = symals.read_pla(EXAMPLE)
    result = symals.approximate(circuit, "5%")
    symals.write_verilog(result, tmp_path / "out.v")
    ports = [f"v[{i}]" for i in reversed(range(circuit.inputs))]
    ports += [f"y[{j}]" for j in reversed(range(circuit.outputs))]
    pairs = zip(simulate(circuit, ports, tmp_path), brute.table(circuit), strict=True)
    assert sum(got != want for got, want in pairs) == result.errors > 0


@pytest.mark.parametrize("script", ["strash; dc2", "strash; if -K 4", "collapse; sop"])
def test_we_read_abc(script, tmp_path):
    reference(COVERS["adder"], tmp_path)
    abc(
        f"read reference.blif; {script}; write_blif abc.blif; collapse; write_pla abc.pla", tmp_path
    )
    assert symals.compare(COVERS["adder"], symals.read_blif(tmp_path / "abc.blif")).errors == 0
    assert symals.compare(COVERS["adder"], symals.read_pla(tmp_path / "abc.pla")).errors == 0


def test_we_read_the_aiger_of_abc_and_yosys(tmp_path):
    reference(COVERS["adder"], tmp_path)
    abc("read reference.blif; strash; dc2; write_aiger -s abc.aig", tmp_path)
    script = "read_blif reference.blif; synth; aigmap; write_aiger -ascii -symbols yosys.aag"
    tool("yosys", "-q", "-p", script, cwd=tmp_path)
    for name in ("abc.aig", "yosys.aag"):
        circuit = symals.read(tmp_path / name)
        assert sorted(circuit.cover.output_names) == [f"y{j}" for j in range(5)]
        assert symals.compare(COVERS["adder"], circuit).errors == 0


FOREIGN = {
    "gate.bench": "# a gate\nINPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NOT(b)\ny = AND(a, n)\n",
    "lut": "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = LUT 0x2 (a, b)\n",
    "gate.eqn": "INORDER = a b;\nOUTORDER = y;\ny = a * !b;\n",
    "gate.truth": "0010\n",
    "mapped.blif": ".model m\n.inputs a b\n.outputs y\n.gate inv a=a O=n\n"
    ".gate nor2 a=n b=b O=y\n.end\n",
}
CELLS = """GATE zero 0 O=CONST0;
GATE one 0 O=CONST1;
GATE buf 1 O=a; PIN * NONINV 1 999 1 0 1 0
GATE inv 1 O=!a; PIN * INV 1 999 1 0 1 0
GATE nor2 2 O=!(a+b); PIN * INV 1 999 1 0 1 0
"""


@pytest.mark.parametrize("name", FOREIGN)
def test_the_conversion_command_works_as_it_is_given(name, tmp_path, monkeypatch):
    require("berkeley-abc")
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(FOREIGN[name])
    (tmp_path / "CELLS.genlib").write_text(CELLS)
    with pytest.raises(symals.FormatError) as caught:
        symals.read(name)
    tool(*shlex.split(caught.value.cause.partition(" by: ")[2]), cwd=tmp_path)
    assert symals.read("converted.blif").cover.rows() == ["10 1"]


def test_abc_keeps_our_exdc(tmp_path):
    circuit = symals.from_expressions(["a & b", "a ^ c"], dont_cares=["~a & c", None])
    symals.write_blif(circuit, tmp_path / "out.blif")
    abc("read out.blif; write_blif abc.blif", tmp_path)
    assert brute.table(symals.read_blif(tmp_path / "abc.blif")) == brute.table(circuit)


def test_we_read_yosys(tmp_path):
    (tmp_path / "in.v").write_text(
        "module m(input [2:0] a, b, output [3:0] s, output k);\n"
        "assign s = a + b; assign k = 1; endmodule\n"
    )
    tool("yosys", "-q", "-p", "read_verilog in.v; synth; write_blif in.blif", cwd=tmp_path)
    cover = symals.read_blif(tmp_path / "in.blif").cover
    assert (cover.name, cover.input_names[0]) == ("m", "a[0]")
    for v in brute.vectors(6):
        assert cover.evaluate(v) == f"{int(v[2::-1], 2) + int(v[:2:-1], 2):04b}"[::-1] + "1"
