"""Which format a file is in, by its content."""

import re

from symals.errors import FormatError
from symals.formats.extensions import (
    WORD_LIST,
    abc_command,
    extension_of,
    format_of,
    refuse_foreign,
)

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
_WORDS = r"(?:\s*+(?://.*+|@?-?[0-9a-fA-FxX_]++,?))++\s*"
_IF_WORDS = "if it lists a ROM's words, give format (--input-format) as hex, binary or decimal"
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def declared_gates(data: bytes) -> int:
    """Those of an AIGER or a BLIF file, as far as can be seen without parsing it."""
    header = re.match(rb"a[ai]g(?: +\d+){4} +(\d{1,15})", data)
    return int(header[1]) if header else data.count(b"\n.names ")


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
