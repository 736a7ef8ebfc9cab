import json
import warnings

import pytest

import symals
from symals import FormatError, SymalsWarning
from symals.api.reading import parse
from symals.formats.hints import Hints
from symals.solving.collapse import CollapseLimits
from tests.support import brute
from tests.support.outside import symals as command

CLEAN = "en,op[1..0],,y,z[1..0]\n0,xx,,0,xx\n1,00,,1,01\n1,01,,0,10\n1,1x,,1,11\n"
TABLE = ["0--"] * 4 + ["101", "010", "111", "111"]
SPELLINGS = {
    "clean": CLEAN,
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "title": "Decoder, version 2,,,\nMade on 1.2.2024,,,,\n,,,,\n" + CLEAN + ",,,,\n",
    "margins": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "bar": CLEAN.replace(",,", ",|,"),
    "dashes": CLEAN.replace("xx", "\u2013").replace("1x", "1-").replace("..", ":"),
    "question marks": CLEAN.replace("0,xx", "0,??").replace("1x", "1?"),
    "plain names": CLEAN.replace("[1..0]", ""),
    "verilog": "en,op[1..0],,y,z[1..0]\n"
    "0,2'b??,,0,x\n1,2'd0,,1,2'h1\n1,2'd1,,0,'h2\n1,'b1x,,1,2'd3",
    "remarks": "// v2\n" + CLEAN.replace(",01\n", ",01 ; a, b\n").replace(",10\n", ",10 // c\n"),
    "default": CLEAN.replace("0,xx,,0,xx", "Default,,,0,xx"),
    "text with a default": "en op | y z ; v2\n1 00 | 1 01 ; a | b\n1 01 | 0 10 // c\n1 1? | 1 11\n"
    "default | 0 xx\n",
    "lost zeros": CLEAN.replace(",00,", ",0,").replace(",01", ",1"),
    "kept zeros": CLEAN.replace(",00,", ",'00,").replace(",01", ',"=""01"""'),
    "decimal": "en,op[1..0],,y,z[1..0]\n"
    "FALSE,x,,0E+00,x\nTRUE,0,,1.0,1\n1,1,,0,2\n1,2,,1,3\n1,3,,1,3\n",
    "prefixes": "en,op[1..0],,y,z[1..0]\n"
    "0,x,,0,X\n1,0x0,,1,0b1\n1,0x1,,0,0b10\n1,0x2,,1,0x3\n1,0x3,,1,0x3\n",
    "logisim text": "# Truth table\n\nen op[1..0] | y z[1..0]\n~~~~~~~~~~~\n0 -- | 0 --\n"
    "1 00 | 1 01\n1 01 |0 2  # in hex\n1 1- | 1 11\n",
    "logisim csv": '"en","op[1..0]",,"|","y","z:1","z:0"\n0,-,-,"|",0,-,-\n1,0,0,"|",1,0,1\n'
    '1,0,1,"|",0,1,0\n1,1,-,"|",1,1,1\n',
}


def parsed(text, source="file", **hints):
    data = text if isinstance(text, bytes) else text.encode()
    with warnings.catch_warnings(action="error"):
        return parse(data, source, None, CollapseLimits(), Hints(**hints))


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings(name):
    circuit = parsed(SPELLINGS[name])
    assert circuit.cover.input_names == ("en", "op[1]", "op[0]")
    assert circuit.cover.output_names == ("y", "z[1]", "z[0]")
    assert brute.table(circuit) == TABLE


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding):
    circuit = parsed(CLEAN.replace("en", "Tür auf").replace("\n", "\r\n").encode(encoding))
    assert (circuit.cover.input_names[0], brute.table(circuit)) == ("Tür_auf", TABLE)


def test_names_in_another_code_page_are_a_warning():
    with pytest.warns(SymalsWarning, match="save the file as UTF-8"):
        circuit = parse(CLEAN.replace("en", "пуск").encode("cp1251"), "t", None, CollapseLimits())
    assert brute.table(circuit) == TABLE


def test_names_that_look_like_values():
    assert parsed("A,B,x,,F\n1,x,0,,1\n").cover.rows() == ["1-0 1"]


def test_an_unclear_split_is_asked_for():
    text = "a,b,c\n0,0,1\n1,1,1\n"
    with pytest.raises(FormatError, match="--input-columns"):
        parsed(text)
    assert parsed(text, input_columns=2).cover.rows() == ["00 1", "11 1"]
    with pytest.raises(FormatError, match="leave no output"):
        parsed(text, input_columns=3)


def test_two_columns_of_numbers_are_a_lookup_table():
    circuit = parsed("x[1..0],y[2..0]\n0,-4\n1,3\n-2,0\n-1,-1\n")
    assert brute.table(circuit) == ["100", "011", "000", "111"]
    assert circuit.cover.signed_buses == {"x", "y"}


def test_vectors_in_no_row():
    assert brute.table(parsed("p,q,,y\n1,X,,1\n0,1,,1\n")) == list("0111")
    partial = "p,q,,y\n1,X,,1\n0,1,,0\n"
    with pytest.raises(SymalsWarning, match="--unlisted"):
        parsed(partial)
    assert brute.table(parsed(partial, unlisted="zero")) == list("0011")
    assert brute.table(parsed(partial, unlisted="free")) == list("-011")


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("a,,y\n0,,1\n1,,0\nx,,1\n", 4, "line 3 overlap"),
        ("a,b,,y\n0,1,,1\n1,,,0\n", 3, "is empty"),
        ("a,b,,y\n0,1,,1\n1,0\n", 3, "2 cells where the header has 4"),
        ("a b | y\n0 1 | 1\n1 0 | 1 1\n", 3, "5 cells"),
        ("a,b,,y\n0,1,,1\n1,2,,0\n", 3, r"'2' under 'b' is not 0, 1 or x"),
        ("a,b,,y\n0,1,,1\nl,0,,1\n", 3, "'l' under 'a'.*--input-columns"),
        ("a,,y\n01,,1\n1,,0\n", 2, "'01' under 'a' is not 0, 1 or x"),
        ("a,,y\n0,,1\ndefault,,0\nelse,,1\n", 4, "line 3 is a default row too"),
        ("a[3..0],,y\n0,,1\n10,,1\n11,,0\n", 3, "may be binary, decimal or hex"),
        ("a[1..0],,y\n2,,1\n4,,1\n", 3, "no value of 2 bits"),
        ("a,b,,y\n0,0,,1\n#N/A,1,,1\n", 3, "'#N/A' under"),
        ("a,,y\n0,1,1\n", 2, "column 2 has values but no name"),
        ("a,a,,y\n0,1,,1\n", 1, "duplicate input name"),
        ("a,,b,,y\n0,,1,,1\n", 1, "not clear"),
        ("0,1,,1\n1,0,,1\n", 1, "header of names"),
    ],
)
def test_faults(text, line, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        parsed(text, "file.csv")
    assert caught.value.line == line


def test_a_workbook_is_named():
    with pytest.raises(FormatError, match="save the table as CSV"):
        parsed(b"PK\x03\x04\x14\x00", "book.xlsx")


def test_the_hints_reach_the_commands_and_the_key_of_a_sweep(tmp_path):
    table = tmp_path / "t.csv"
    table.write_text("a,b,c,y\n1,1,1,1\n0,0,0,0\n")
    flags = "--input-columns", 3, "--unlisted", "free"
    assert json.loads(command("minimize", table, *flags, "--json").stderr)["literals"] == 2
    for unlisted, literals in (("free", 2), ("zero", 4)):
        hints = {"input_columns": 3, "unlisted": unlisted}
        (point,) = symals.sweep(tmp_path, ["0%"], output_dir=tmp_path, **hints)
        assert point.literals == literals


SHEET = """Mnemonic,op,funct,Format,,write,alu,Remarks,Since
add,01,0,R,,1,00,,v1
dec,01,1,R,,1,01,"one less;
see ""add"", above",v1
Jumps,,,,,,,,
jump,1?,?,J,,0,xx,2,v2
default,,,,,0,10,,
"""
SHEET_TABLE = ["010", "010", "100", "101", "0--", "0--", "0--", "0--"]


def test_a_decoder_sheet_says_what_it_skips():
    with pytest.warns(SymalsWarning) as caught:
        circuit = parse(SHEET.encode(), "t.csv", None, CollapseLimits())
    assert [str(warning.message) for warning in caught] == [
        "t.csv:1: ignored, as neither input nor output: 'Mnemonic', 'Format', 'Remarks', 'Since'",
        "t.csv:5: a row with no input and no output is skipped",
    ]
    assert circuit.cover.input_names == ("op[1]", "op[0]", "funct")
    assert brute.table(circuit) == SHEET_TABLE


def test_columns_by_name(tmp_path):
    sheet = SHEET.replace("Jumps,,,,,,,,\n", "")
    circuit = parsed(sheet, input_columns=["FUNCT", "op"], output_columns="alu")
    assert brute.table(circuit) == [SHEET_TABLE[k][1:] for k in (0, 2, 4, 6, 1, 3, 5, 7)]
    assert brute.table(parsed("a,b,y,z\n1,1,1,0\n", output_columns=["z", "y"]))[3] == "01"
    assert brute.table(parsed("y,a[1],a[0]\n1,1,0\n", input_columns=["a"])) == list("0010")
    with pytest.raises(FormatError, match="no column 'carry'"):
        parsed(sheet, output_columns=["carry"])
    with pytest.raises(FormatError, match="both an input and an output"):
        parsed(sheet, input_columns=["op"], output_columns=["op"])
    (tmp_path / "t.csv").write_text(sheet)
    flags = "--input-columns", "op,funct", "--output-columns", "write", "--json"
    assert json.loads(command("info", tmp_path / "t.csv", *flags).stdout)["outputs"] == 1


@pytest.mark.parametrize("unlisted", ["zero", "free"])
def test_a_value_wins_over_an_x_in_another_row(unlisted):
    circuit = parsed("a,b,,y,z\nx,x,,x,1\n1,1,,0,x\n0,1,,1,1\n", unlisted=unlisted)
    assert brute.table(circuit) == ["-1", "11", "-1", "01"]


def test_numbers_that_may_mean_something_else(tmp_path):
    (tmp_path / "t.csv").write_text('a,,y[10:0]\n0,,"2,000"\n1,,7\n')
    with pytest.raises(FormatError, match=r":2: '2,000' under .* may be 2 or 2000"):
        symals.read(tmp_path / "t.csv")
    (tmp_path / "t.csv").write_text("a,,y[7:0]\n0,,07\n1,,12\n")
    with pytest.warns(SymalsWarning, match=r":3: '12' under .* read as hex, but may be decimal"):
        assert brute.table(symals.read(tmp_path / "t.csv")) == ["00000111", "00010010"]


def test_naming_columns_makes_a_file_a_table(tmp_path):
    (tmp_path / "t.txt").write_text("p q y\n0 x 0\n1 0 1\n1 1 0\n")
    assert brute.table(symals.read(tmp_path / "t.txt", input_columns=2)) == ["0", "0", "1", "0"]
