import codecs
import gzip
import re
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symals
from symals import FileError, FormatError, SymalsError
from symals.api.reading import parse
from symals.model import limits
from symals.solving.collapse import CollapseLimits

FILES = {
    "pla": "# größe\n.i 3\n.o 2\n.ilb a ß c\n.ob p q\n.type fd\n.p 2\n1-0 10\n011 -1\n.e\n",
    "blif": "# größe\n.model m\n.inputs a ß \\\nc\n.outputs p\n"
    ".names a ß c p\n1-0 1\n011 1\n.end\n",
}
VARIANTS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "powershell": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "non-breaking": lambda text: text.replace(" ", "\xa0").encode(),
    "trailing": lambda text: text.replace("\n", " \xa0\n ").encode("latin-1"),
    "blank lines": lambda text: text.replace("\n", "\n\n").encode(),
    "upper": lambda text: re.sub(r"\.\w+| fd", lambda word: word[0].upper(), text).encode(),
    "title": lambda text: ("My circuit, v1.0\n-----\n" + text).encode(),
    "no newline": lambda text: text.rstrip().encode(),
    "after the end": lambda text: (text + "that's all\n111 11\n.i 9\n\x1a").encode(),
    "x": lambda text: text.replace("-", "X").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


def parsed(data, kind):
    return parse(data, "file", kind, CollapseLimits())


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("variant", VARIANTS)
def test_ordinary_files_read_as_clean_ones(kind, variant):
    with warnings.catch_warnings(action="error"):
        assert parsed(VARIANTS[variant](FILES[kind]), None) == parsed(FILES[kind].encode(), kind)


PIECES = [b"", b"\n", b" ", b"\\", b"#", b".", b"0", b"1", b"-", b"~", b"9", b"\xff", b"\0", b"|"]
PIECES += [b"\n.type r\n", b"\n.type fr\n", b"\n.exdc\n", b"\n.names ", b"\n#.phase 01\n", b"\n.e"]


PIECES += [b",", b";", b'"', b"x", b"[", b"..", b"99999999999", b"\x80", b"\nc\n", b"\ni0 ", b"0x"]
OTHERS = {
    "aag": b"aag 5 3 0 2 2\n2\n4\n6\n10\n9\n10 8 7\n8 2 5\ni0 a\ni2 c\no1 q\nc\nnote\n",
    "aig": b"aig 5 3 0 2 2\n10\n9\n\x03\x03\x02\x01i0 a\ni2 c\no1 q\nc\nnote\n",
    "csv": b"Title,,,\na,op[2..0],,p,q[1:0]\n1,x01,,1,00\n0,1-0,,x,11\n1,000,,0,10\n",
    "logisim": b"# note\na op[4..0] | p q[1..0]\n~~~~~~\n1 1F | 1 00\n0 x0100 | - 11\n",
}
SAMPLES = {kind: text.encode() for kind, text in FILES.items()} | OTHERS
FORMATS = {"csv": "table", "logisim": "table"}


@pytest.mark.filterwarnings("ignore::symals.SymalsWarning")
@pytest.mark.parametrize("is_named", [True, False])
@pytest.mark.parametrize("kind", SAMPLES)
@settings(max_examples=350)
@given(
    st.lists(st.tuples(st.integers(0, 90), st.integers(0, 6), st.sampled_from(PIECES)), max_size=4)
)
@pytest.mark.slow
def test_a_mutated_file_gives_a_circuit_or_our_error(kind, is_named, edits):
    data = SAMPLES[kind]
    for start, length, piece in edits:
        data = data[:start] + piece + data[start + length :]
    try:
        outcome = parsed(data, FORMATS.get(kind, kind) if is_named else None)
    except SymalsError as error:
        outcome = str(error)
    assert isinstance(outcome, symals.Circuit) or re.fullmatch(r"file:\d+: .+", outcome)


@pytest.mark.parametrize(
    "data", [gzip.compress(b".i 1\n" * 99, mtime=0)[:-9], b"\x1f\x8bnot gzip", b"\xff\xfe.\0i"]
)
def test_damaged_encodings(data):
    with pytest.raises(FormatError, match="truncated"):
        parsed(data, "pla")


def test_size_limits(tmp_path, monkeypatch):
    with open(tmp_path / "huge.pla", "wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(FormatError, match="256 MiB"):
        symals.read_pla(tmp_path / "huge.pla")
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1 << 20)
    with pytest.raises(FormatError, match="unpacked"):
        parsed(gzip.compress(b"\n" * (2 << 20)), "pla")
    monkeypatch.setattr(limits, "MAX_CUBES", 1)
    for kind, text in FILES.items():
        with pytest.raises(FormatError, match="limit of 1 cubes"):
            parse(text.encode(), "file", kind, CollapseLimits(1))
    for data in OTHERS.values():
        with pytest.raises(FormatError, match=r"limit of 1 (cubes|gates)"):
            parse(data, "file", None, CollapseLimits(1))


@pytest.mark.parametrize(
    "data",
    [
        b"aag 99999999 99999999 0 1 0\n",
        b"aig 1 1 0 99999999 0\n",
        b"aig 999999999 0 0 1 999999999\n",
        b"a[999999999..0],,y\n0,,1\n",
        b"a[9999..0],b[9999..0],,y\nx,x,,1\n",
    ],
)
def test_a_few_bytes_cannot_ask_for_much(data):
    with pytest.raises(FormatError, match=r"limit of|must be from"):
        parsed(data, None)


def test_missing_files(tmp_path):
    for path in (tmp_path / "absent.pla", tmp_path):
        with pytest.raises(FileError, match="cannot read"):
            symals.read_pla(path)


@pytest.mark.parametrize("header", [".i 2\n.o 1\n", ".inputs a b\n.outputs y\n.names a b y\n"])
@pytest.mark.slow
def test_too_many_rows_are_refused_before_they_are_parsed(header):
    with pytest.raises(FormatError, match="1,000,000 cubes") as caught:
        parsed((header + "11 1\n" * 1_000_001).encode(), None)
    assert caught.value.line <= 3
    assert parsed((header + "11 1\n.end\n" + "11 1\n" * 1_000_001).encode(), None).literals == 3
