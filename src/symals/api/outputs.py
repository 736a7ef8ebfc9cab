"""Which format a design is written in, and whether that can hold it."""

import warnings
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from symals.api.options import Primitives
from symals.errors import ArgumentError, SymalsWarning
from symals.formats.atomic import check_writable
from symals.formats.extensions import ROM_FORMATS, WORD_LIST, extension_of, format_of
from symals.formats.text import FilePath, path_name
from symals.formats.verilog.primitives import check_family
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.options import check_choice

OutputFormat: TypeAlias = Literal[
    "pla", "blif", "verilog", "aig", "aag", "hex", "binary", "decimal", "coe", "mif", "ihex", "cupl"
]
OUTPUT_FORMATS: tuple[OutputFormat, ...] = get_args(OutputFormat)
PRIMITIVES: tuple[str, ...] = get_args(Primitives)
_NETLIST_FORMATS = ("blif", "verilog", "aig", "aag")
NAMING_HINT = (
    "end it in .pla, .blif, .v, .aig, .aag, .mem, .hex, .coe, .mif or .pld, or give a format"
)
_OTHER_EXTENSIONS = (
    *("vhd", "vhdl", "edf", "edif", "bench", "eqn", "il", "rtlil", "lib", "sp", "spice", "cdl"),
    *("bin", "jed", "srec", "s19", "mcs", "vcd", "fst", "circ", "dig", "truth", "cnf", "smt2"),
    *("json", "csv", "tsv", "xlsx", "xml", "c", "cpp", "h", "py", "dot", "svg", "png", "pdf"),
)


def output_format(path: FilePath) -> OutputFormat | None:
    if path_name(path).lower().removesuffix(".gz").endswith(".pld"):
        return "cupl"
    named = format_of(path_name(path))
    named = "hex" if named == WORD_LIST else named
    return next((known for known in OUTPUT_FORMATS if known == named), None)


def check_output(
    path: str,
    told: OutputFormat | None,
    is_netlist: bool,
    luts: int | None,
    has_library: bool,
    *,
    buses: bool,
    primitives: str | None,
    mapped: bool,
    module_name: str | None,
    testbench: str | None,
) -> OutputFormat | None:
    """Refuse before a search what could not be written after it. Returns `write`'s format."""
    named = output_format(path)
    if not (told or named) and (extension := extension_of(path)) in _OTHER_EXTENSIONS:
        raise ArgumentError(f"{path}: symals writes no .{extension} file; {NAMING_HINT}")
    file_format = told or named or ("blif" if is_netlist else "pla")
    if is_netlist:
        check_holds_netlist(file_format)
    check_buses(file_format, buses)
    if primitives is not None:
        check_primitives(primitives, file_format, luts)
    if mapped:
        check_mapped(file_format, has_library)
    Cover(1, 1, name=module_name)
    for each in filter(None, (path, testbench)):
        check_writable(each)
    check_apart(path, testbench)
    return None if named and not told else file_format


def check_buses(file_format: str, buses: bool) -> None:
    if buses and file_format != "verilog":
        raise ArgumentError(f"buses (--buses) is for Verilog, and the output is {file_format}")


def check_primitives(family: str, file_format: str, fanins: int | None) -> None:
    """`fanins` is the most of any LUT, or None for a design that is not of LUTs."""
    check_choice("primitives", family, PRIMITIVES)
    if file_format != "verilog" or fanins is None:
        raise ArgumentError(
            "primitives (--primitives) is for a netlist of LUTs (--luts), in Verilog"
        )
    check_family(family, fanins)


def check_holds_netlist(file_format: str) -> None:
    if file_format not in (*_NETLIST_FORMATS, *ROM_FORMATS):
        raise ArgumentError(
            f"the format {file_format} cannot hold a multi-level netlist; write "
            f"{', '.join(_NETLIST_FORMATS)}"
        )


def check_registers(netlist: Netlist, file_format: str) -> None:
    if file_format not in _NETLIST_FORMATS:
        formats = ", ".join(_NETLIST_FORMATS)
        raise ArgumentError(f"the format {file_format} cannot hold registers; write {formats}")
    if file_format != "verilog" and any(own.is_asynchronous for own in netlist.registers):
        message = f"{file_format} has no asynchronous reset, so one must last until a clock edge"
        warnings.warn(message, SymalsWarning, stacklevel=3)


def check_apart(path: FilePath, testbench: FilePath | None) -> None:
    if testbench is not None and Path(path).resolve() == Path(testbench).resolve():
        raise ArgumentError("testbench (--testbench) must be another file than the result")


def check_mapped(file_format: str, has_library: bool) -> None:
    if file_format != "verilog" or not has_library:
        raise ArgumentError("mapped (--mapped) is for a result for liberty (--liberty), in Verilog")
