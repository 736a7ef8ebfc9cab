import pytest

import symals
from symals import FormatError, SymalsWarning
from tests.support import brute
from tests.support.outside import tool

NOT = ".model not\n.inputs p\n.outputs q\n.names p q\n0 1\n.end\n"
TOP = ".model top\n.inputs a b\n.outputs y\n"
NOT_A_AND_B = TOP + ".subckt not p=a q=n\n.names n b y\n11 1\n.end\n"
ADDER = """
module half(input a, b, output s, c); assign {c, s} = a + b; endmodule
module whole(input a, b, d, output c, s);
  wire t, u, v;
  half first(a, b, t, u), second(t, d, s, v);
  assign c = u | v;
endmodule
"""


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "in.blif").write_text(text)
        return symals.read_blif(tmp_path / "in.blif")

    return read


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        NOT + NOT_A_AND_B,
        NOT_A_AND_B + NOT,
        NOT.removesuffix(".end\n") + NOT_A_AND_B,
        ".model not\n.names p q\n0 1\n" + NOT_A_AND_B,
        ".model cell\n.inputs i\n.outputs o\n.blackbox\n.end\n" + NOT + NOT_A_AND_B,
        NOT + "a remark \\\n\n" + NOT_A_AND_B + "and another \\",
    ],
)
def test_the_model_that_nothing_instantiates_is_read(read, text):
    circuit = read(text)
    assert (circuit.cover.name, brute.table(circuit)) == ("top", ["0", "1", "0", "0"])


def test_each_instance_has_its_own_signals_and_may_feed_itself(read):
    pair = (
        ".model pair\n.inputs i j\n.outputs k l\n.subckt not p=i q=k\n.subckt not p=j q=l\n.end\n"
    )
    circuit = read(NOT + pair + TOP + ".subckt pair i=a k=t j=t l=y\n.end\n")
    assert circuit.cover.rows() == ["1- 1"]


def test_of_several_roots_the_first_is_read_aloud(read):
    with pytest.warns(SymalsWarning, match="2 models .*'top', 'other'"):
        circuit = read(NOT + NOT_A_AND_B + ".model other\n.latch a b\n.end\n")
    assert circuit.cover.rows() == ["01 1"]


def test_ports_are_inferred_where_none_is_declared(read):
    cover = read(".names t b c\n11 1\n.names a t\n0 1\n.end\n").cover
    assert (cover.input_names, cover.output_names, cover.rows()) == (("b", "a"), ("c",), ["10 1"])


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (TOP + ".subckt top a=a b=b y=y\n", 4, "'top' is recursive"),
        (TOP + ".subckt m y=y\n.model m\n.subckt n\n.model n\n.subckt m\n", 8, "'m' is recursive"),
        (TOP + ".subckt $_DFF_P_ D=a Q=y\n", 4, "'$_DFF_P_' is refused: no such model"),
        (TOP + ".subckt not p=a z=y\n" + NOT, 4, "no port 'z'"),
        (TOP + ".subckt not q=y\n" + NOT, 4, "'p' of 'not' is not connected"),
        (TOP + ".subckt not p=a p=b\n" + NOT, 4, "connected twice"),
        (TOP + ".subckt not a y\n" + NOT, 4, "port=signal"),
        (TOP + ".names y\n.subckt not p=a q=y\n" + NOT, 5, "also driven on line 4"),
        (TOP + ".names y\n.subckt not p=a q=b\n" + NOT, 5, "input 'b' is driven"),
        (TOP + ".subckt not p=y q=y\n" + NOT, 7, "loop"),
        (NOT_A_AND_B + NOT + NOT, 14, "already on line 8"),
        (NOT_A_AND_B + ".model not\n.inputs p\n.outputs q\n.blackbox\n", 11, "no logic"),
        (NOT_A_AND_B + ".model not\n.inputs p\n.outputs q\n.latch p\n", 11, ".latch"),
    ],
)
def test_faults_name_their_line(read, text, line, cause):
    with pytest.raises(FormatError) as caught:
        read(text)
    assert caught.value.line == line
    assert cause in caught.value.cause


def nested(depth, copies):
    models = [NOT.replace("not", "m0")]
    for k in range(depth):
        wires = ["p", *(f"t{c}" for c in range(copies - 1)), "q"]
        body = "".join(f".subckt m{k} p={wires[c]} q={wires[c + 1]}\n" for c in range(copies))
        models.append(f".model m{k + 1}\n.inputs p\n.outputs q\n{body}.end\n")
    return "".join(models)


def test_depth_is_free_but_size_is_limited(read):
    assert read(nested(3000, 1)).cover.rows() == ["0 1"]
    assert read(nested(8, 2)).cover.rows() == ["1 1"]
    with pytest.raises(FormatError, match="flattened, this is past the limit"):
        read(nested(60, 2))


def test_a_hierarchy_from_yosys(tmp_path):
    (tmp_path / "in.v").write_text(ADDER)
    tool("yosys", "-q", "-p", "read_verilog in.v; synth; write_blif out.blif", cwd=tmp_path)
    circuit = symals.read_blif(tmp_path / "out.blif")
    assert brute.table(circuit) == [f"{v.count('1'):02b}" for v in brute.vectors(3)]
