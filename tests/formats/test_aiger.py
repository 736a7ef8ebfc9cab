import gzip

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import symals
from symals import ArgumentError, Cover, FormatError, SymalsWarning
from symals.api.reading import parse
from symals.formats.aiger.writer import format_aiger
from symals.solving.collapse import CollapseLimits
from tests.support import brute, strategies

# q is not (a and not b), and the first output is a and not b and not c.
ASCII = b"aag 5 3 0 2 2\n2\n4\n6\n10\n9\n10 8 7\n8 2 5\ni0 a\ni2 c\no1 q\nc\ni1 a comment\n"
BINARY = b"aig 5 3 0 2 2\n10\n9\n\x03\x03\x02\x01i0 a\ni2 c\no1 q\nc\n\x00\xff"


def parsed(data):
    return parse(data, "file", None, CollapseLimits())


@pytest.mark.parametrize(
    "data",
    [
        ASCII,
        BINARY,
        gzip.compress(BINARY, mtime=0),
        ASCII.decode().replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_gates_in_any_order_and_some_symbols(data):
    cover = parsed(data).cover
    assert (cover.input_names, cover.output_names) == (("a", "x1", "c"), ("y0", "q"))
    for v in brute.vectors(3):
        assert cover.evaluate(v) == f"{v == '100':d}{v[:2] != '10':d}"


def test_constants_and_wires():
    assert brute.table(parsed(b"aag 1 1 0 4 0\n2\n0\n1\n2\n3\n")) == ["0101", "0110"]


@given(strategies.circuits(5), st.booleans(), st.integers(0, 1))
def test_what_is_written_reads_back(circuit, is_binary, inverted):
    names = [f"in[{k}]" for k in range(circuit.inputs)]
    cover = attrs.evolve(circuit.cover, inverted=inverted, input_names=names)
    again = parsed(format_aiger(cover, is_binary=is_binary))
    assert brute.table(again) == brute.table(symals.Circuit(cover))
    assert (again.cover.input_names, again.cover.output_names) == (tuple(names), None)


def test_long_differences_take_several_bytes(tmp_path):
    cover = symals.generators.priority_encoder(150).cover
    symals.write(cover, tmp_path / "out.aig.gz")
    assert symals.compare(cover, symals.read(tmp_path / "out.aig.gz")).errors == 0


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (b"aag 2 1 1 1 0\n2\n4 2 3\n4\n", 3, "a latch starts as 0"),
        (b"aag 1 1 0 1 0 1\n2\n2\n3\n", 1, "bad states"),
        (b"aag 1 1 0 0 0\n2\n", 1, "no output"),
        (b"aag 3 1 0 1 1\n2\n6\n6 2 4\n", 4, "literal 4 is used but never defined"),
        (b"aag 3 1 0 1 2\n2\n6\n6 2 4\n4 6 2\n", 4, "loop"),
        (b"aag 2 1 0 1 1\n2\n2\n2 2 2\n", 4, "defined twice"),
        (b"aag 1 1 0 1 0\n3\n2\n", 2, "negated"),
        (b"aag 1 1 0 1 0\n2\n4\n", 3, "beyond"),
        (b"aag 2 1 0 1 1\n2\n4\n", 3, "truncated"),
        (b"aag 2 1 0 1 0\n2\n2\n4 2 2\n", 4, "no symbol"),
        (b"aig 2 1 0 1 1\n4\n\x02", 2, "truncated"),
        (b"aig 2 1 0 1 1\n4\n\x02\x05", 2, "damaged"),
    ],
)
def test_faults(data, line, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        parsed(data)
    assert caught.value.line == line


def test_repeated_symbols_are_numbered_with_a_warning():
    with pytest.warns(SymalsWarning, match="repeated symbols are read as '(a_1_|y_1)'"):
        cover = parsed(b"aag 3 3 0 2 0\n2\n4\n6\n2\n5\ni1 a\ni0 a\ni2 a_1\no0 y\no1 y\n").cover
    assert (cover.input_names, cover.output_names) == (("a", "a_1_", "a_1"), ("y", "y_1"))
    assert [cover.evaluate(v) for v in ("100", "010")] == ["11", "00"]


def test_a_symbol_with_a_space_is_renamed_with_a_warning():
    with pytest.warns(SymalsWarning, match="read as 'carry_in'"):
        assert parsed(b"aag 1 1 0 1 0\n2\n2\ni0 carry in\n").cover.input_names == ("carry_in",)


@pytest.mark.parametrize("name", ["a.pla", "a.BLIF", "a.aig", "a.aag.gz"])
def test_read_and_write_go_by_format(tmp_path, name):
    cover = Cover.from_rows(["10- 10", "-11 11"])
    symals.write(cover, tmp_path / name)
    (tmp_path / name).rename(tmp_path / "unnamed")
    assert symals.compare(cover, symals.read(tmp_path / "unnamed")).errors == 0


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.csv", {}), ("a", {}), ("a", {"format": "edif"}), ("a.pla", {"buses": True})],
)
def test_write_does_not_guess(tmp_path, name, options):
    with pytest.raises(ArgumentError, match=r"format|Verilog"):
        symals.write(Cover(1, 1), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
