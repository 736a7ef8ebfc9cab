"""Which format a file is in, and what to do about those that are not read."""

import re
import shutil

from symals.errors import FormatError

WORD_LIST = "word list"
"""One whose radix was not given."""
ROM_FORMATS = ("hex", "binary", "decimal", "coe", "mif", "ihex", WORD_LIST)

_EXTENSIONS = {
    "pla": "pla",
    "blif": "blif",
    "v": "verilog",
    "sv": "verilog",
    "aig": "aig",
    "aag": "aag",
    "csv": "table",
    "tsv": "table",
    "mem": WORD_LIST,
    "hex": WORD_LIST,
    "ihex": "ihex",
    "ihx": "ihex",
    "coe": "coe",
    "mif": "mif",
}
# Most files are told by their first pattern or two, so none is compiled before it is needed.
_BLIF = r"(?im)^[^\S\n]*\.(inputs|outputs|names)\b"
_PLA = r"(?im)^[^\S\n]*\.[io][^\S\n]+\d"
_AIGER = r"\s*aag[ \t]+\d"
_MODULE, _END_MODULE = r"(?m)^[^\S\n]*module\s", r"\bendmodule\b"
_COE = r"(?im)^[^\S\n]*(memory_initialization_)?radix\s*="
_MIF = r"(?im)^[^\S\n]*CONTENT\s+BEGIN\b"
# By extension: the name, what shows it in the text, and how ABC reads it.
_CONVERTED = {
    "bench": ("ISCAS bench", r"(?m)^[^\S\n]*INPUT[^\S\n]*\(", "read_bench"),
    "eqn": ("Synopsys equations", r"(?m)^[^\S\n]*INORDER[^\S\n]*=", "read_eqn"),
    "truth": ("truth tables in rows of bits", r"\A(?:[01]{2,}\n?)++\Z", "read_truth -xf"),
}
_VHDL = (
    "VHDL is not read; make Verilog of it by GHDL's: "
    "ghdl --synth --std=08 --out=verilog FILE -e ENTITY > converted.v"
)
_FOREIGN = {
    "bin": "a .bin file is not read. If it is a raw image of a ROM, make Intel HEX of it by: "
    "objcopy -I binary -O ihex FILE words.hex; if it lists words as text, give format "
    "(--input-format) as binary",
    "pld": "CUPL (.pld) is written, but not read; give the table or the PLA that it was made "
    "from, or have CUPL write a PLA with its option -b",
    "lib": "a Liberty library (.lib) is no circuit; give it in sources (--source) with a Verilog "
    "netlist of its cells",
    "vhd": _VHDL,
    "vhdl": _VHDL,
    "fst": "an FST waveform is not read; make a VCD of it by GTKWave's: fst2vcd FILE > trace.vcd",
}
_WORDS = r"(?:\s*+(?://.*+|@?-?[0-9a-fA-FxX_]++,?))++\s*"
_IF_WORDS = "if it lists a ROM's words, give format (--input-format) as hex, binary or decimal"
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def extension_of(name: str) -> str:
    _, dot, extension = name.lower().removesuffix(".gz").rpartition(".")
    return extension if dot else ""


def format_of(name: str) -> str | None:
    """The format that a file's extension names, with or without `.gz` after it."""
    return _EXTENSIONS.get(extension_of(name))


def declared_gates(data: bytes) -> int:
    """Those of an AIGER or a BLIF file, as far as can be seen without parsing it."""
    header = re.match(rb"a[ai]g(?: +\d+){4} +(\d{1,15})", data)
    return int(header[1]) if header else data.count(b"\n.names ")


def refuse_foreign(source: str) -> None:
    """For a file whose content is in no format that is read."""
    if cause := _FOREIGN.get(extension_of(source)):
        raise FormatError(source, None, cause)


def refuse_spreadsheets(data: bytes, source: str) -> None:
    if data.startswith(_SPREADSHEETS):
        raise FormatError(
            source, None, "this is a spreadsheet or an archive; save the table as CSV"
        )


def format_of_text(text: str, source: str, *, has_columns: bool) -> str:
    """For a file whose extension does not settle it. The caller may have named its columns."""
    if re.search(_BLIF, text):
        return "blif"
    if re.search(_PLA, text):
        return "pla"
    if re.match(_AIGER, text):
        return "aag"
    if re.search(_MODULE, text) and re.search(_END_MODULE, text):
        return "verilog"
    if re.search(_COE, text) or re.search(_MIF, text):
        return "coe" if re.search(_COE, text) else "mif"
    from symals.formats.roms.intel_hex import is_intel_hex
    from symals.formats.roms.word_list import LOGISIM_HEADER, refuse_records

    if is_intel_hex(text) or LOGISIM_HEADER.match(text):
        return WORD_LIST
    refuse_records(text, source)
    refuse_foreign(source)
    for extension, (name, sign, reading) in _CONVERTED.items():
        if extension_of(source) == extension or re.search(sign, text):
            command = abc_command(reading, source)
            cause = f"this is in the format of {name}"
            if extension == "truth":
                cause += f" ({_IF_WORDS})"
            raise FormatError(source, 1, f"{cause}; make BLIF of it by: {command}")
    from symals.formats.tables.grid import looks_like_table

    if has_columns or format_of(source) or looks_like_table(text):
        return "table"
    if re.fullmatch(_WORDS, text):
        raise FormatError(source, 1, f"its format is not clear. {_IF_WORDS}")
    return "pla"


def abc_command(reading: str, source: str) -> str:
    """A command line for ABC, under the name that it has here."""
    program = next(filter(shutil.which, ("abc", "berkeley-abc", "yosys-abc")), "abc")
    name = source if re.fullmatch(r"[\w./+][-\w./+]*", source) else "FILE"
    return f'{program} -c "{reading} {name}; strash; write_blif converted.blif"'
