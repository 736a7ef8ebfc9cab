import gzip
import json

import pytest

from symals import (
    ArgumentError,
    Cover,
    FormatError,
    ResourceError,
    SymalsWarning,
    compare,
    from_function,
)
from symals.formats.traces.reader import parse_trace
from symals.formats.traces.settings import TraceSettings
from tests.support.outside import EXAMPLE, symals

CLEAN = "0110\n1111 3\n0110\n"
BITS = Cover(3, 1, input_names=["p", "q", "r"], output_names=["y"])
BUSES = from_function(lambda a, b: 0, inputs={"a": 4, "b": 8}, outputs={"s": 2}).ports

pytestmark = pytest.mark.filterwarnings("error::symals.SymalsWarning")


def weights(text, ports=Cover(4, 1), **settings):  # noqa: B008
    return +parse_trace(text.encode(), "t", ports, TraceSettings(**settings)).weights


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "0x6 2\n0XF 3",
        "Pixel values\n-----\nvector,count\n0110,2\n\n1111,3,\n",
        '# a note\n"0110";2  # twice\n\t1111\t3\n0000 0\n',
        "0 1 1 0 2\n1,1,1,1,3\n",
        "0b01_10 2\n1111\xa03\n",
    ],
)
def test_spellings(text):
    assert weights(text) == {6: 2, 15: 3}


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        gzip.compress(CLEAN.encode(), mtime=0),
    ],
)
def test_encodings(tmp_path, data):
    (tmp_path / "t").write_bytes(data)
    assert compare(Cover.from_rows(["1111 1"]), Cover(4, 1), trace=tmp_path / "t").errors == 3


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("0110\n0110\n\n011\n011", 4, "3 bits for 4 inputs"),
        ("0110\n0x1f", 2, "5 bits for 4 inputs"),
        ("011 0", 1, "3 bits for 4 inputs"),
        ("0110 1.5", 1, "whole count"),
        ("0110 -1", 1, "whole count"),
        ("0110 1,000", 1, "whole count"),
        ("0110 often", 1, "whole count"),
        ("F\n0110", 1, "not a vector"),
        ("n/a,1,1,0\n0,1,1,0", 1, "is not 0 or 1"),
        ("0,1,1,n/a\n0,1,1,0", 1, "is not 0 or 1"),
        ("12\n0110", 1, "not a vector"),
        ("0110\nend", 2, "not a vector"),
        ("0110\n#N/A", 2, "not a vector"),
        ("# nothing", None, "no vector"),
    ],
)
def test_faults_name_their_line(text, line, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        weights(text)
    assert caught.value.line == line


@pytest.mark.slow
def test_the_commands_take_a_trace_and_say_what_it_leaves_out(tmp_path):
    trace, out = tmp_path / "dark.txt", tmp_path / "out.pla"
    trace.write_text("".join(f"{k:#x} {40 - k}\n" for k in range(40)))
    done = symals("approximate", EXAMPLE, "--error-rate", "5%", "--trace", trace, "-o", out)
    assert "of the trace; vectors outside it cost nothing) of 41 allowed" in done.stdout
    flags = "--error-rate", "5%", "--json"
    within = symals("compare", EXAMPLE, out, *flags, "--trace", "-", input=trace.read_text())
    assert (within.returncode, symals("compare", EXAMPLE, out, *flags).returncode) == (0, 1)
    assert f"; {json.loads(within.stdout)['errors']} errors" in done.stdout
    swept = symals("sweep", EXAMPLE, "--error-rates", "5%", "--trace", trace, "-o", tmp_path / "s")
    assert "outside it cost nothing" in swept.stdout
    assert (tmp_path / "s/gamma/rate-5pct.pla").read_text() == out.read_text()

    trace.write_text("00000000\n0000000\n")
    refused = symals("approximate", EXAMPLE, "--error-rate", "5%", "--trace", trace)
    assert (refused.returncode, "dark.txt:2: " in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    "text",
    [
        "p,q,r\n1,0,0\n1,1,0\n1,0,0\n",
        "r,q,p\n0,0,1\n0,1,1\n0,0,1\n",
        "Q;P;R\n0,0;1,0;0,0\n1;1;0\nFALSE;TRUE;FALSE\n",
        "// by $fdisplay\nr q p\n=====\n0 0 1 // twice\n0 1 1\n0 0 1\n",
        "# r,q,p\n0.0e+00,0E+00,1E+00\n0,1,1\n0,0,1\n",
        "Run of the 3rd board\ncount\ttb.dut.r\ttb.dut.q\ttb.dut.p\n2\t0\t0\t1\n1\t0\t1\t1\n",
        "r q p count\n001 2\n011\n",
        "r,q,p\n0,0,1\n0,1,1\nr,q,p\n0,0,1\n",
        "| r | q | p |\n|---|---|---|\n| 0 | 0 | 1 |\n| 0 | 1 | 1 |\n| 0 | 0 | 1 |\n",
        "1.0,0.0,0.0\n1.0,1.0,0.0\n1.0,0.0,0.0\n",
    ],
)
def test_columns_go_by_name(text):
    assert weights(text, BITS) == {0b100: 2, 0b110: 1}


@pytest.mark.parametrize(
    ("text", "ignored"),
    [
        ("p,q,r,y\n1,0,0,0\n1,1,0,1\n1,0,0,0\n", "'y'"),
        ("vector,Y\n100,0\n110,1\n100,0\n", "'Y'"),
        ("time,vector\n0,100\n5,110\n9,100\n", "'time'"),
        (',p,q,r,note\n0,1.0,0.0,0.0,"a, b;\nc"\n1,1,1,0,\n2,1,0,0,7\n', "'column 1', 'note'"),
        ("note,p,q,r\na // b; c,1,0,0\n,1,1,0\nd,1,0,0\n", "'note'"),
    ],
)
def test_other_columns_are_ignored_with_a_notice(text, ignored):
    with pytest.warns(SymalsWarning, match=f"ignored, as no input: {ignored}$"):
        assert weights(text, BITS) == {0b100: 2, 0b110: 1}


@pytest.mark.parametrize("text", ["p,q,r,seen\n1,0,0,5\n1,1,0,0\n", "vector,seen\n100,5\n110,0\n"])
def test_a_last_column_of_numbers_is_the_count_until_settled(text):
    with pytest.warns(SymalsWarning) as caught:
        assert weights(text, BITS) == {0b100: 5}
    assert ["'seen', is the count" in str(w.message) for w in caught] == [True]
    assert "--trace-count" in str(caught[0].message)
    assert weights(text, BITS, count="seen") == {0b100: 5}
    assert weights(text, BITS, count="none") == {0b100: 1, 0b110: 1}
    with pytest.raises(FormatError, match="--trace-count"):
        weights(text, BITS, count="y")


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n12,3\n7,250\n",
        "B,A\n3,-4\n-6,7\n",
        "a[3:0] b[7:0]\nc 03\n7 fa\n",
        "a,b\n4'hC,8'd3\n4'b0111,-8'sd6\n",
        "a,b\n1100,0000_0011\n0111,1111_1010\n",
        "a,b\n12.0,0x3\n7.0,0xfa\n",
        "b[3:0],a[0:3],b[7..4]\n3,0011,0\n10,1110,15\n",
        "// whole vectors\nc03\n7fa\n",
        "3075\n2042\n",
        "12'hc03 1\n12'h7fa\n",
    ],
)
def test_notations(text):
    assert weights(text, BUSES) == {0xC03: 1, 0x7FA: 1}


def test_a_hex_row_that_spells_the_header_is_a_row():
    assert weights("a,b\na,b\nf,1\n", BUSES) == {0xA0B: 1, 0xF01: 1}


def test_a_doubtful_radix_names_its_flag():
    text = "a,b\n1,12\n2,37\n"
    with pytest.warns(SymalsWarning, match="'b' is read as decimal, but may be hex.*--trace-radix"):
        assert weights(text, BUSES) == {0x10C: 1, 0x225: 1}
    assert weights(text, BUSES, radix="hex") == {0x112: 1, 0x237: 1}
    with pytest.warns(SymalsWarning, match="'b' is read as hex"):
        assert weights(text.replace("2,37", "f,37"), BUSES) == {0x112: 1, 0xF37: 1}
    with pytest.raises(FormatError, match=r"2 bits for 4 inputs.*--trace-radix"):
        weights("10\n11\n")
    assert weights("10\n11\n", radix="decimal") == {10: 1, 11: 1}


@pytest.mark.parametrize(
    ("text", "ports", "expected"),
    [
        ("12 3\n7 250\n", BUSES, {0xC03: 1, 0x7FA: 1}),
        ("u,v,w\n1,0,0\n", BITS, {0b100: 1}),
        ("p,q,carry\n1,0,0\n", BITS, {0b100: 1}),
    ],
)
def test_columns_that_go_by_position_say_so(text, ports, expected):
    with pytest.warns(SymalsWarning, match="taken in the.* order"):
        assert weights(text, ports) == expected


@pytest.mark.parametrize(
    "text",
    [
        "xxx\n100\n0x1\n1z0\n",
        "p,q,r\nx,x,x\n1,0,0\n0,X,1\n1'bz,0,0\n",
        "0 x 1\n1 0 0\nz 0 0\nx 0 0",
    ],
)
def test_rows_with_x_or_z_are_skipped_and_counted(text):
    with pytest.warns(SymalsWarning, match="3 of 4 rows have an x or a z"):
        assert weights(text, BITS) == {0b100: 1}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p,q,r\n1,n/a,0\n1,0,0\n", 2, "under 'q', 'n/a' is not 0 or 1"),
        ("p,q,r\nnone,none,none\n1,0,0\n", 2, "'none' is not 0 or 1"),
        ("p,q,r\n1,0,0\n1,,0\n", 3, "'' is not 0 or 1"),
        ("p,q,r\n1,0,0\n1,0\n", 3, "2 cells"),
        ("p,q,r\n1,0,0\n1,0,0,1,1\n", 3, "5 cells"),
        ("p,q,r\n1,0,0.5\n", 2, "is not 0 or 1"),
        ("p,q,y\n1,0,0\n", 1, "no column for the input 'r'"),
        ("q,p,count\n1,0,0\n", 1, "no column for the input 'r'"),
        ("p,q,r,P\n1,0,0,1\n", 1, "two columns hold 'p'"),
        ("p,q,r,count\n1,0,0,1\n1,0,0,-1\n", 3, "no whole count"),
        ("p,q,r\n", None, "no vector"),
    ],
)
def test_faults_under_a_header(text, line, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        weights(text, BITS)
    assert caught.value.line == line


def test_a_title_that_names_a_port_by_chance_is_no_header():
    assert weights("Values of p\n100,2\n", BITS, count="none") == {0b100: 1}


def test_a_title_that_may_be_a_row_is_not_skipped_in_silence():
    with pytest.warns(SymalsWarning, match="t:1: 'n/a' is taken for a title"):
        assert weights("n/a\n0110\n") == {6: 1}


def test_settings_that_do_not_apply_are_refused():
    with pytest.raises(ArgumentError, match=r"--trace-clock.*VCD"):
        weights("0110", clock="clk")
    with pytest.raises(ArgumentError, match=r"--trace-count.*needs a trace file"):
        compare(BITS, BITS, trace=["100"], trace_count="none")


CAPTURE = "Sample in Buffer,Sample in Window,TRIGGER,top/a[3:0],top/b[7:0],count\n"


def test_a_logic_analyser_s_capture():
    rows = "0,0,1,-2,10,7\n1,1,0,3,20,7\n"
    for radix, low in (("HEX", 16), ("UNSIGNED", 10), ("OCTAL", 8)):
        radices = f"Radix - UNSIGNED,UNSIGNED,UNSIGNED,SIGNED,{radix},HEX\n"
        with pytest.warns(SymalsWarning, match="as no input.*'count'"):
            found = weights(CAPTURE + radices + rows, BUSES)
        assert found == {0xE00 + low: 1, 0x300 + 2 * low: 1}
    with (
        pytest.warns(SymalsWarning),
        pytest.raises(FormatError, match=r":2: 'top/b\[7:0\]' is in the radix 'ascii'"),
    ):
        weights(CAPTURE + radices.replace("OCTAL", "ASCII") + rows, BUSES)


def test_a_bus_is_never_a_count():
    with pytest.warns(SymalsWarning, match=r"ignored, as no input: 'sum\[3:0\]'"):
        assert weights("p,q,r,sum[3:0]\n0,0,1,0011\n", BITS) == {1: 1}


def test_a_count_that_may_be_in_thousands():
    with pytest.raises(FormatError, match=r":1: .*'1.000' may be 1 or 1000"):
        weights("0110 1.000\n1111 300\n")
    with pytest.warns(SymalsWarning, match="'2.000' is read as 2, but may be 2000"):
        assert weights("0110 2.000\n1111 3.000\n") == {6: 2, 15: 3}
    assert weights("0110 2.000\n1111 0.000\n") == {6: 2}


def test_a_trace_that_exhausts_memory_is_named(tmp_path, monkeypatch):
    def exhaust(*_):
        raise MemoryError

    monkeypatch.setattr("symals.formats.traces.reader.parse_trace", exhaust)
    (tmp_path / "long.txt").write_text(CLEAN)
    with pytest.raises(ResourceError, match=r"long\.txt does not fit in memory"):
        compare(Cover(4, 1), Cover(4, 1), trace=tmp_path / "long.txt")
