"""What a file's name says of its format, and how to convert those that are not read."""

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


def extension_of(name: str) -> str:
    _, dot, extension = name.lower().removesuffix(".gz").rpartition(".")
    return extension if dot else ""


def format_of(name: str) -> str | None:
    """The format that a file's extension names, with or without `.gz` after it."""
    return _EXTENSIONS.get(extension_of(name))


def refuse_foreign(source: str) -> None:
    """For a file whose content is in no format that is read."""
    if cause := _FOREIGN.get(extension_of(source)):
        raise FormatError(source, None, cause)


def abc_command(reading: str, source: str) -> str:
    """A command line for ABC, under the name that it has here."""
    program = next(filter(shutil.which, ("abc", "berkeley-abc", "yosys-abc")), "abc")
    name = source if re.fullmatch(r"[\w./+][-\w./+]*", source) else "FILE"
    return f'{program} -c "{reading} {name}; strash; write_blif converted.blif"'
