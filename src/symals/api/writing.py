"""Write designs. Formats other than PLA are imported when they are used."""

import warnings
from typing import Literal, TypeAlias, get_args

from symals.api.arguments import Design, as_circuit, netlist_in
from symals.api.options import Primitives
from symals.errors import ArgumentError, SymalsWarning
from symals.formats.atomic import check_writable, write_atomically
from symals.formats.extensions import ROM_FORMATS, WORD_LIST, extension_of, format_of
from symals.formats.names import warn_of_lost_registers
from symals.formats.pla.writer import format_pla
from symals.formats.text import FilePath, path_name
from symals.formats.verilog.primitives import check_family
from symals.model.as_netlist import as_given
from symals.model.circuit import Circuit, has_clock
from symals.model.netlist import Netlist, is_clocked, ports_of
from symals.model.options import check_choice
from symals.solving.collapse import without_off_set

OutputFormat: TypeAlias = Literal[
    "pla", "blif", "verilog", "aig", "aag", "hex", "binary", "decimal", "coe", "mif", "ihex", "cupl"
]
OUTPUT_FORMATS: tuple[OutputFormat, ...] = get_args(OutputFormat)
PRIMITIVES: tuple[str, ...] = get_args(Primitives)
_NETLIST_FORMATS = ("blif", "verilog", "aig", "aag")
_NAMING_HINT = (
    "end it in .pla, .blif, .v, .aig, .aag, .mem, .hex, .coe, .mif or .pld, or give a format"
)
_OTHER_EXTENSIONS = (
    *("vhd", "vhdl", "edf", "edif", "bench", "eqn", "il", "rtlil", "lib", "sp", "spice", "cdl"),
    *("bin", "jed", "srec", "s19", "mcs", "vcd", "fst", "circ", "dig", "truth", "cnf", "smt2"),
    *("json", "csv", "tsv", "xlsx", "xml", "c", "cpp", "h", "py", "dot", "svg", "png", "pdf"),
)


def write(
    design: Design,
    path: FilePath,
    *,
    format: OutputFormat | None = None,
    buses: bool = False,
    primitives: Primitives | None = None,
) -> None:
    """Write a result, a cover, a netlist or a circuit, whole or not at all.

    Args:
        design: PLA and BLIF keep a circuit's don't-cares; the others have no place for them.
        path: `-` is standard output, and `.gz` compresses.
        format: By default the extension decides.
        buses: In Verilog, make one port of the bits such as `a[3]`. A design that was read from
            Verilog has its ports in any case.
        primitives: In Verilog, make each LUT of a netlist a cell of "ice40", "ecp5" or "xilinx".
    """
    netlist, is_told = netlist_in(design), format is not None
    if isinstance(design, Circuit) and has_clock(design):
        netlist = as_given(design)
    format = format or (
        output_format(path) if path != "-" else "pla" if netlist is None else "blif"
    )
    if format is None:
        raise ArgumentError(f"{path}: the name says no format that is written; {_NAMING_HINT}")
    check_choice("format", format, OUTPUT_FORMATS)
    check_buses(format, buses)
    if primitives is not None:
        luts = None if netlist is None else netlist.luts
        widest = None if luts is None else max((len(lut.fanins) for lut in luts), default=0)
        check_primitives(primitives, format, widest)
    # A large netlist is not turned into a network only for the sake of its names.
    circuit = (
        as_circuit(design)
        if netlist is None or format in ROM_FORMATS
        else Circuit(ports_of(netlist))
    )
    if netlist is not None and is_clocked(netlist):
        _check_registers(netlist, format)
    if format in ROM_FORMATS:
        from symals.formats.roms.writer import format_rom
        from symals.solving.rom_words import rom_of

        kind = WORD_LIST if format == "hex" and not is_told else format
        write_atomically(path, format_rom(rom_of(circuit), kind, extension_of(path_name(path))))
    elif netlist is None:
        write_atomically(path, _formatted(circuit, format, buses))
    else:
        write_atomically(path, _formatted_netlist(netlist, format, buses, primitives))
    if format != "verilog":
        warn_of_lost_registers(circuit.ports, format)
    if format == "pla" and circuit.cover.inverted:
        warn_of_phase("<stdout>" if path == "-" else path_name(path))


def write_pla(design: Design, path: FilePath) -> None:
    """Write a result, a cover, or a circuit with its don't-cares."""
    write(design, path, format="pla")


def write_blif(design: Design, path: FilePath) -> None:
    """Write a result, a cover, or a circuit with its don't-cares as `.exdc`."""
    write(design, path, format="blif")


def write_verilog(design: Design, path: FilePath, *, buses: bool = False) -> None:
    """Write a module that computes the cover. Verilog has no place for don't-cares."""
    write(design, path, format="verilog", buses=buses)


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
    *,
    buses: bool,
    primitives: str | None,
) -> OutputFormat | None:
    """Refuse before a search what could not be written after it. Returns `write`'s format."""
    named = output_format(path)
    if not (told or named) and (extension := extension_of(path)) in _OTHER_EXTENSIONS:
        raise ArgumentError(f"{path}: symals writes no .{extension} file; {_NAMING_HINT}")
    file_format = told or named or ("blif" if is_netlist else "pla")
    if is_netlist:
        check_holds_netlist(file_format)
    check_buses(file_format, buses)
    if primitives is not None:
        check_primitives(primitives, file_format, luts)
    check_writable(path)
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


def _check_registers(netlist: Netlist, file_format: str) -> None:
    if file_format not in _NETLIST_FORMATS:
        formats = ", ".join(_NETLIST_FORMATS)
        raise ArgumentError(f"the format {file_format} cannot hold registers; write {formats}")
    if file_format != "verilog" and any(own.is_asynchronous for own in netlist.registers):
        message = f"{file_format} has no asynchronous reset, so one must last until a clock edge"
        warnings.warn(message, SymalsWarning, stacklevel=3)


def warn_of_phase(target: str) -> None:
    message = (
        f"{target}: a PLA marks its inverted outputs only by a #.phase line, which other tools "
        "take for a comment; BLIF and Verilog invert them"
    )
    warnings.warn(message, SymalsWarning, stacklevel=3)


def _formatted(circuit: Circuit, file_format: str, buses: bool) -> str | bytes:
    if file_format == "pla":
        return format_pla(circuit)
    if file_format == "blif":
        from symals.formats.blif.writer import format_blif

        return format_blif(without_off_set(circuit))
    if file_format == "cupl":
        from symals.formats.cupl.writer import format_cupl

        return format_cupl(circuit.cover)
    if file_format == "verilog":
        from symals.formats.verilog.writer import format_verilog

        return format_verilog(circuit.cover, as_buses=buses)
    from symals.formats.aiger.writer import format_aiger

    return format_aiger(circuit.cover, is_binary=file_format == "aig")


def _formatted_netlist(
    netlist: Netlist, file_format: str, buses: bool, family: str | None
) -> str | bytes:
    from symals.formats.aiger.writer import format_aiger_netlist
    from symals.formats.blif.writer import format_blif_netlist
    from symals.formats.verilog.writer import format_verilog_netlist

    check_holds_netlist(file_format)
    if file_format == "blif":
        return format_blif_netlist(netlist)
    if file_format == "verilog":
        return format_verilog_netlist(netlist, as_buses=buses, family=family)
    return format_aiger_netlist(netlist, is_binary=file_format == "aig")
