import json

import pytest

import symals
from symals import ArgumentError, FormatError, SymalsWarning
from tests.support import brute
from tests.support.outside import symals as command
from tests.support.outside import tool, without_comment

WORDS = [1, 2, 7, 12, 12, 12, 26, 0]
TABLE = [f"{word:05b}" for word in WORDS]
MIF = "DEPTH = 8; WIDTH = 5;\nADDRESS_RADIX = {}; DATA_RADIX = {};\nCONTENT\nBEGIN\n{}\nEND;\n"
COE = "memory_initialization_radix = {};\nmemory_initialization_vector =\n{};\n"

pytestmark = pytest.mark.filterwarnings("error::symals.SymalsWarning")


@pytest.fixture
def read(tmp_path):
    def written_and_read(name, text, **options):
        (tmp_path / name).write_text(text)
        return symals.read(tmp_path / name, **options)

    return written_and_read


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("a.mem", "1\n2\n7\nc\nC\nc\n1a\n0", {}),
        ("a.hex", "/* two\nlines */ @6 1_A 00 // last\n@0 01 02 0x07 0c 0c 0c", {}),
        ("a.txt", "\n".join(TABLE), {"format": "binary"}),
        ("a.csv", "1, 2, 7, 12.0,\n12, 12, 26, 0\n", {"format": "decimal"}),
        ("a.coe", "; x = 1;\n" + COE.format(10, "1, 2, 7,\n; note\n12 12 12,\n26, 0") + ";", {}),
        ("a", "MEMORY_INITIALIZATION_RADIX=16; memory_initialization_vector=1 2 7 c c c 1a 0;", {}),
        (
            "a.mif",
            MIF.format("DEC", "UNS", "0 : 1 2 7; % a\n; b % [3..5]:12;\n6:26; 7:0; -- x"),
            {},
        ),
        ("a", MIF.format("BIN", "OCT", "[0..10] : 1 2 7; [11..101] : 14; 110 : 32 0;").lower(), {}),
        ("a.mem", "1 ; start\n2\n7 ; a peak\n; none\nc c c 1a 0", {}),
        ("a.mem", "1;2;7;c;\nc;c;1a;0;", {}),
        ("a", " ".join(f"0b{word}" for word in TABLE), {"format": "binary"}),
        ("image", "v2.0 raw\n1 2 7 3*c # the plateau\n1a 0\n", {}),
        ("a.hex", "v3.0 hex words addressed\n00: 01 02 07 0c\n04: 0c 0c 1a 00\n", {}),
        ("a.mem", "#Format=Bin\n#Depth=8\n#Width=5\n#Data\n1 10 111 1100 1100 1100 11010 0", {}),
        ("a.mem", "#Format=AddrHex\n#Depth=8\n#Width=5\n0:1 2 7\n3:c c c 1a 0", {}),
        ("a", ":040000000102070CE6\n:040004000C0C1A00C6\n:00000001FF", {"word_bits": 5}),
        ("xilinx.mif", "\n".join(TABLE), {}),
    ],
)
def test_spellings(read, name, text, options):
    circuit = read(name, text, **options)
    assert brute.table(circuit) == TABLE
    assert (circuit.cover.input_names[0], circuit.cover.output_names[0]) == (
        "address[2]",
        "word[4]",
    )


@pytest.mark.parametrize(
    ("name", "text", "last"),
    [
        ("a.mem", "1 2 @2 3", "--"),
        ("a.coe", COE.format(2, "01,10,11"), "00"),
        ("a.mif", "DEPTH=4; WIDTH=2; CONTENT BEGIN 0: 1 2 3; END;", "00"),
        ("a.mif", "DEPTH=3; WIDTH=2; CONTENT BEGIN 0: 1 2 3; END;", "--"),
    ],
)
def test_addresses_without_a_word_follow_the_format(read, name, text, last):
    with pytest.warns(SymalsWarning, match="--unlisted"):
        assert brute.table(read(name, text)) == ["01", "10", "11", last]
    assert brute.table(read(name, text, unlisted="zero"))[3] == "00"
    assert brute.table(read(name, text, unlisted="free"))[3] == "--"


def test_widths_signs_and_unknown_digits(read):
    assert brute.table(read("a.mem", "x a", word_bits=6)) == ["------", "001010"]
    assert brute.table(read("a.mem", "xx 2x")) == ["------", "10----"]
    assert brute.table(read("a", "001 01x", format="binary")) == ["001", "01-"]
    signed = read("a", "-4 5", format="decimal")
    assert (brute.table(signed), signed.cover.signed_buses) == (["1100", "0101"], {"word"})


def test_a_range_repeats_its_words_and_the_last_word_stands(read):
    with pytest.warns(SymalsWarning, match=":6: address 2 has a word on line 5"):
        circuit = read("a.mif", MIF.format("HEX", "HEX", "[0..7] : 1 2 3;\n2 : 1F;"))
    assert [int(word, 2) for word in brute.table(circuit)] == [1, 2, 31, 1, 2, 3, 1, 2]


def test_a_doubtful_radix_names_its_flag(read):
    with pytest.warns(SymalsWarning, match="read as binary.*--input-format"):
        assert brute.table(read("a.mem", "0011 0110")) == ["0011", "0110"]
    assert read("a.mem", "0011 0110", format="hex").outputs == 9
    with pytest.warns(SymalsWarning, match="read as hex.*--input-format"):
        assert read("a.mem", " ".join(map(str, range(10, 26)))).outputs == 6
    with pytest.raises(FormatError, match="--input-format"):
        read("a.txt", "3\n1f\n")


@pytest.mark.parametrize(
    ("name", "text", "options", "line", "cause"),
    [
        ("a.hex", "\n:0400000000030609EB\n:00000001FF\n", {}, 2, "checksum"),
        ("a.s19", "S10700000003060AE5\n", {}, 1, "Motorola S records.*objcopy"),
        ("a.bin", "\x01\x02", {}, None, "a .bin file.*objcopy"),
        ("a.pld", "Name top;\nPIN = a;\n", {}, None, "CUPL.*not read"),
        ("a.lib", "library(cells) {\n}\n", {}, None, "Liberty.*--source"),
        ("a", ":0400000000030609EA\n", {"format": "decimal"}, 1, "Intel HEX"),
        ("a.mem", "1\n2g\n", {}, 2, "'2g' is no hexadecimal word"),
        ("a.mem", "1\n-2\n", {}, None, "may be hex or decimal"),
        ("a.mem", "1\n#N/A\n", {}, 2, "no hexadecimal word"),
        ("a.mem", "1\n@\n2", {}, 2, "hex address"),
        ("a.mem", "1\n1f\n", {"word_bits": 4}, 2, "does not fit 4 bits"),
        ("a.mem", "// nothing", {}, None, "no word"),
        ("a.coe", COE.format(8, "1"), {}, 1, "2, 10 or 16"),
        ("a.coe", COE.format(2, "1;\n0"), {}, 4, "outside any statement"),
        ("a.coe", "memory_initialization_vector=1;", {}, 1, "must come before"),
        ("a.mif", MIF.format("HEX", "HEX", "8 : 0;"), {}, 5, "beyond the ROM's depth"),
        ("a.mif", MIF.format("HEX", "HEX", "0 : 1\n1 : 2;"), {}, 5, "expected ADDRESS"),
        ("a.mif", MIF.format("HEX", "HEX", "[0..7] : 20;"), {}, 5, "does not fit 5 bits"),
        ("a.mif", MIF.format("HEX", "HEX", "0 : 1;")[:-5], {}, None, "truncated"),
        ("a.mif", "WIDTH = 2; CONTENT BEGIN END;", {}, None, "DEPTH"),
    ],
)
def test_faults(read, name, text, options, line, cause):
    with pytest.raises(FormatError, match=cause) as caught:
        read(name, text, **options)
    assert caught.value.line == line


@pytest.mark.parametrize("kind", ["hex", "binary", "decimal", "coe", "mif", "ihex"])
@pytest.mark.parametrize("signed", [False, True])
def test_what_is_written_reads_back(tmp_path, kind, signed):
    values = [word - 16 * signed for word in WORDS]
    table = symals.from_function(values, inputs=3, outputs=5, signed=["y"] * signed)
    symals.write(table, tmp_path / "out", format=kind)
    again = symals.read(tmp_path / "out", format=kind, word_bits=5 if kind == "ihex" else None)
    assert brute.table(again) == brute.table(table)
    assert bool(again.cover.signed_buses) == (
        signed and kind not in ("hex", "binary", "ihex", "coe")
    )


def test_the_names_say_which_bits_are_highest(tmp_path):
    names = {"input_names": ["a[0]", "a[1]"], "output_names": ["y[0]", "y[1]"]}
    symals.write(symals.Cover.from_rows(["10 01"], **names), tmp_path / "out.mem")
    assert (tmp_path / "out.mem").read_text().split() == ["0", "2", "0", "0"]
    with pytest.raises(ArgumentError, match="21 inputs are too many"):
        symals.write(symals.Cover(21, 1), tmp_path / "out.mem")


def test_an_approximate_table_is_simulated_in_place_of_the_exact_one(tmp_path):
    exact = [k * k // 16 + 4 for k in range(32)]
    (tmp_path / "in.mem").write_text("".join(f"{word:x}\n" for word in exact))
    bound = "--max-distance", 3
    command("approximate", "in.mem", *bound, "--effort", "fast", "-o", "out.mem", cwd=tmp_path)
    (tmp_path / "bench.v").write_text("""module bench; reg [6:0] m [0:31]; integer k; initial begin
        $readmemh("out.mem", m); for (k = 0; k < 32; k = k + 1) $display("%0d", m[k]); end
        endmodule""")
    tool("iverilog", "-o", "bench", "bench.v", cwd=tmp_path)
    close = list(map(int, tool("vvp", "bench", cwd=tmp_path).split()))
    worst = max(abs(a - b) for a, b in zip(exact, close, strict=True))
    found = json.loads(command("compare", "in.mem", "out.mem", "--json", cwd=tmp_path).stdout)
    assert 0 < worst == found["worst_error_distance"] <= 3


def numbers(circuit):
    sign = bool(circuit.ports.signed_buses) << circuit.outputs - 1
    return [(int(word, 2) ^ sign) - sign for word in brute.table(circuit) if "-" not in word]


@pytest.mark.parametrize(
    ("name", "text", "words", "warning"),
    [
        ("a.mem", "0b011\n0b100\n", [3, 4], "starts with 0b"),
        ("a.mem", "0 3d\n1 0a\n", [61, 10], "taken for the addresses"),
        ("a.mem", "3d ; bad\n0a ; face\n", [61, 10], "'bad' after a ; is taken for a remark"),
        ("a.coe", COE.format(16, "3d, a") + "depth = 2;", [61, 10], "unknown keyword 'depth'"),
    ],
)
def test_what_is_assumed_is_said(read, name, text, words, warning):
    with pytest.warns(SymalsWarning, match=warning):
        assert numbers(read(name, text)) == words


def test_signs(read):
    assert numbers(read("a.hex", "-0x1c 0x20")) == [-28, 32]
    filters = "radix={}; coefficient_width=6; coefdata={};"
    assert numbers(read("a.coe", filters.format(16, "3e,05"))) == [-2, 5]
    assert numbers(read("a.coe", filters.format(10, "62,5"))) == [62, 5]
    low, high = read("a.mem", "00 3f"), read("b.mem", "00 3f", word_bits=8)
    with pytest.raises(ArgumentError, match=r"which bit is the sign.*--word-bits"):
        symals.compare(low, symals.Cover(1, 6), signed=True)
    assert symals.compare(high, symals.Cover(1, 8), signed=True).worst_error_distance == 63


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.mem", "003\n01a\n0ff\n"),
        ("a.hex", "v2.0 raw\n03\n1a\nff\n"),
        (
            "a.mem",
            "#Format=Hex\n#Depth=3\n#Width=10\n#AddrRadix=3\n#DataRadix=3\n#Data\n003\n01a\n0ff\n",
        ),
        ("a.hex", ":020000001234B8\n:020001000056A7\n:02000200780084\n:00000001FF\n"),
        ("a.hex", ":03000000031AFFE1\n:00000001FF\n"),
        ("a.coe", "Radix=16;\nCoefficient_Width=8;\nCoefData=\n03,\n1a,\nff;\n"),
        ("a.coe", "memory_initialization_radix=2;\nmemory_initialization_vector=\n01,\n10,\n11;\n"),
        (
            "a.mif",
            "DEPTH = 3;\nWIDTH = 7;\nADDRESS_RADIX = UNS;\nDATA_RADIX = OCT;\nCONTENT BEGIN\n"
            "0 : 003;\n1 : 032;\n2 : 077;\nEND;\n",
        ),
    ],
)
def test_a_rom_is_written_back_as_it_was(read, tmp_path, name, text):
    result = symals.minimize(read(name, text, unlisted="free"))
    symals.write(result, tmp_path / f"new_{name}")
    assert without_comment((tmp_path / f"new_{name}").read_text()) == text


def test_a_change_of_radix_or_width_names_its_flag(read, tmp_path):
    with pytest.warns(SymalsWarning, match="--output-format binary"):
        symals.write(read("a", "0110 1000", format="binary"), tmp_path / "out.mem")
    signed = read("a.coe", COE.format(10, "-3, 2"))
    for name in ("out.mif", "out.coe"):
        with pytest.warns(SymalsWarning, match="with 3 bits.*--word-bits"):
            symals.write(signed, tmp_path / name)


def test_intel_hex_agrees_with_objcopy(tmp_path):
    image = bytes(k * k % 251 for k in range(64))
    (tmp_path / "image").write_bytes(image)
    tool("objcopy", "-I", "binary", "-O", "ihex", "image", "theirs.hex", cwd=tmp_path)
    circuit = symals.read(tmp_path / "theirs.hex")
    assert numbers(circuit) == list(image)
    symals.write(circuit, tmp_path / "ours.hex")
    tool("objcopy", "-I", "ihex", "-O", "binary", "ours.hex", "again", cwd=tmp_path)
    assert (tmp_path / "again").read_bytes() == image
    with pytest.warns(SymalsWarning, match="each word is 2 of them, the lowest first"):
        assert numbers(symals.read(tmp_path / "theirs.hex", word_bits=16))[1] == 9 * 256 + 4


def test_a_patch_record_does_not_change_the_width_of_intel_hex(tmp_path):
    def record(address, data):
        body = bytes([len(data), 0, address, 0, *data])
        return f":{body.hex()}{-sum(body) % 256:02x}\n"

    text = record(0, range(16)) + record(16, range(16)) + record(4, [4, 5, 6, 7])
    (tmp_path / "in.hex").write_text(text + ":00000001FF\n")
    assert [int(k, 2) for k in brute.table(symals.read(tmp_path / "in.hex"))] == [*range(16)] * 2


def test_the_words_of_a_signed_memory_are_patterns_in_a_coe_file(tmp_path):
    table = symals.from_function([-1, 2], inputs=1, outputs={"y": 4}, signed=["y"])
    symals.write(table, tmp_path / "out.coe")
    assert (tmp_path / "out.coe").read_text().split()[-2:] == ["f,", "2;"]


def test_names_that_differ_by_a_leading_zero_are_two_ports(tmp_path):
    names = {"input_names": ["a[1]", "a[01]"], "output_names": ["y[1]", "y[01]"]}
    cover = symals.Cover(2, 2, map(symals.Cube.parse, ["1- 10", "-1 01"]), **names)
    symals.write(cover, tmp_path / "out.mem")
    assert (tmp_path / "out.mem").read_text().split() == ["0", "1", "2", "3"]
