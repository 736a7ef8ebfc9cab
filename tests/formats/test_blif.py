import attrs
import pytest
from hypothesis import given

import symals
from symals import Cover, FormatError, ResourceError, SymalsWarning
from tests.support import brute, strategies

HEAD = ".model m\n.inputs a b\n.outputs y\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **limits):
        (tmp_path / "in.blif").write_text(text)
        return symals.read_blif(tmp_path / "in.blif", **limits)

    return read


@given(strategies.circuits())
def test_round_trip_with_dont_cares(tmp_path, circuit):
    symals.write_blif(circuit, tmp_path / "out.blif")
    assert brute.table(symals.read_blif(tmp_path / "out.blif")) == brute.table(circuit)


@pytest.mark.parametrize(
    ("body", "values"),
    [
        (".names t b y\n01 1\n.names a t\n1 1\n", "0100"),
        (".names a b y\n11 0\n", "1110"),
        (".names y\n1\n", "1111"),
        (".names y\n", "0000"),
        (".names y\n 0\n", "0000"),
        (".names a \\\n  b y # both\n1\\\n0 1\n", "0010"),
        (".names a a y\n10 1\n", "0000"),
        (".conn b y\n.attr src x\n.default_input_arrival 0 0\n", "0101"),
        (".names a b y\n11 1\n.exdc\n.inputs a b\n.outputs y\n.names a y\n0 1\n", "--01"),
        (".names a t\n1 1\n.conn t y\n.exdc\n.names b t\n1 1\n.conn t y\n", "0-1-"),
    ],
)
def test_what_abc_and_yosys_write(read, body, values):
    assert "".join(brute.table(read(HEAD + body + ".end\n"))) == values


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        (".latch a y ah b 0\n", 4, "latch 'y' is refused"),
        (".subckt adder a=a\n", 4, ".subckt 'adder"),
        (".gate nand2 a=a\n", 4, ".gate"),
        (".names a b y\n1 1\n", 5, "short, long"),
        (".names a b y\n111 1\n", 5, "short, long"),
        (".names a b y\n11 1\n00 0\n", 6, "ON-set and OFF-set"),
        (".names a t y\n11 1\n", 4, "'t' is used but never driven"),
        ("", 3, "'y' is used but never driven"),
        (".names t y\n1 1\n.names y t\n1 1\n", 4, "loop"),
        (".names y\n.names y\n", 5, "already driven"),
        (".names y\n.names a\n", 5, "input 'a' is driven"),
        (".inputs a\n", 4, "duplicate"),
        ("11 1\n", 4, "outside"),
        (".names a b y\n", 4, "truncated"),
        (".names a \\\n", 4, "truncated"),
        (".i 2\n", 4, "PLA"),
        (".names y\n.exdc\n.outputs z\n", 6, "not a port"),
    ],
)
def test_ambiguous_files_name_line_and_cause(read, body, line, cause):
    with pytest.raises(FormatError) as caught:
        read(HEAD + body)
    assert f"in.blif:{line}: " in str(caught.value)
    assert cause in caught.value.cause


def test_a_missing_end_is_a_warning(read):
    with pytest.warns(SymalsWarning, match=r"no \.end"):
        assert read(HEAD + ".names a b y\n11 1").cover.rows() == ["11 1"]


def test_a_chain_of_20000_inverters(read):
    chain = "".join(f".names t{k} t{k + 1}\n0 1\n" for k in reversed(range(20_000)))
    assert read(f"{HEAD}.conn t20000 y\n{chain}.conn a t0\n.end\n").cover.rows() == ["1- 1"]


def test_the_cube_limit(read):
    text = HEAD + ".names a b y\n10 1\n01 1\n.end\n"
    assert len(read(text, max_cubes=2).cover.cubes) == 2
    with pytest.raises(ResourceError, match=r"in\.blif: .* limit of 1 cubes"):
        _ = read(text, max_cubes=1).cover


def test_an_output_that_is_an_input(read, tmp_path):
    circuit = read(".model m\n.inputs a b\n.outputs b\n.end\n")
    symals.write_blif(circuit, tmp_path / "same.blif")
    assert symals.read_blif(tmp_path / "same.blif") == circuit
    changed = attrs.evolve(circuit.cover, cubes=Cover.from_rows(["11 1"]).cubes)
    with pytest.warns(SymalsWarning, match="written as 'b_out'"):
        symals.write_blif(changed, tmp_path / "changed.blif")
    assert symals.read_blif(tmp_path / "changed.blif").cover.rows() == ["11 1"]


def test_names_that_blif_cannot_hold_are_changed_aloud(tmp_path):
    cover = Cover.from_rows(["10 1"], input_names=["a#1", "a_1"], output_names=["y\\"])
    with pytest.warns(SymalsWarning, match="cannot hold"):
        symals.write_blif(cover, tmp_path / "out.blif")
    back = symals.read_blif(tmp_path / "out.blif").cover
    assert (back.input_names, back.rows()) == (("a_1_", "a_1"), ["10 1"])
