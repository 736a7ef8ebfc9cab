"""Write designs. Formats other than PLA are imported when they are used."""

import warnings

import attrs

from symals.api.arguments import Design, as_circuit, netlist_in
from symals.api.options import Primitives
from symals.api.outputs import (
    NAMING_HINT,
    OUTPUT_FORMATS,
    OutputFormat,
    check_apart,
    check_buses,
    check_holds_netlist,
    check_mapped,
    check_primitives,
    check_registers,
    output_format,
)
from symals.api.sign_off import statement
from symals.errors import ArgumentError, SymalsWarning
from symals.formats.atomic import write_atomically
from symals.formats.comments import commented
from symals.formats.extensions import ROM_FORMATS, WORD_LIST, extension_of
from symals.formats.names import warn_of_lost_registers
from symals.formats.pla.writer import format_pla
from symals.formats.text import FilePath, path_name
from symals.model.as_netlist import as_given
from symals.model.circuit import Circuit, has_clock
from symals.model.cover import Cover, preamble_in
from symals.model.netlist import Netlist, is_clocked, layout_of, ports_of, with_ports
from symals.model.options import check_choice
from symals.solving.collapse import without_off_set
from symals.solving.results import NetlistResult, Result, design_of, mapping_of, request_of


def write(
    design: Design,
    path: FilePath,
    *,
    format: OutputFormat | None = None,
    buses: bool = False,
    primitives: Primitives | None = None,
    mapped: bool = False,
    module_name: str | None = None,
    testbench: FilePath | None = None,
) -> None:
    """Write a result, a cover, a netlist or a circuit, whole or not at all.

    Args:
        design: PLA and BLIF keep a circuit's don't-cares; the others have no place for them.
        path: `-` is standard output, and `.gz` compresses.
        format: By default the extension decides.
        buses: In Verilog, make one port of the bits such as `a[3]`. A design that was read from
            Verilog has its ports in any case.
        primitives: In Verilog, make each LUT of a netlist a cell of "ice40", "ecp5" or "xilinx".
        mapped: In Verilog, write the cells of the library that the result was made for.
        module_name: In place of the source's.
        testbench: A further file, with a Verilog testbench that checks a result against its source.
    """
    netlist, is_told = netlist_in(design), format is not None
    if isinstance(design, Circuit) and has_clock(design):
        netlist = as_given(design)
    format = format or (
        output_format(path) if path != "-" else "pla" if netlist is None else "blif"
    )
    if format is None:
        raise ArgumentError(f"{path}: the name says no format that is written; {NAMING_HINT}")
    check_choice("format", format, OUTPUT_FORMATS)
    check_buses(format, buses)
    if primitives is not None:
        luts = None if netlist is None else netlist.luts
        widest = None if luts is None else max((len(lut.fanins) for lut in luts), default=0)
        if netlist and (layout := layout_of(netlist)) and layout.family == primitives:
            widest = 0
        check_primitives(primitives, format, widest)
    check_apart(path, testbench)
    result = design if isinstance(design, Result | NetlistResult) else None
    bench = None if testbench is None else _testbench(result, buses)
    # A large netlist is not turned into a network only for the sake of its names.
    is_light = netlist is not None and format not in ROM_FORMATS
    circuit = Circuit(ports_of(netlist)) if netlist and is_light else as_circuit(design)
    if module_name is not None and format not in ROM_FORMATS:
        circuit = Circuit(
            attrs.evolve(circuit.cover, name=module_name), circuit.dont_care, circuit.off
        )
        netlist = netlist and with_ports(netlist, circuit.cover)
    if netlist is not None and is_clocked(netlist):
        check_registers(netlist, format)
    content: str | bytes
    if mapped:
        content = _formatted_cells(result, circuit.cover, format, buses)
    elif format in ROM_FORMATS:
        from symals.formats.roms.writer import format_rom
        from symals.solving.rom_words import rom_of

        kind = WORD_LIST if format == "hex" and not is_told else format
        content = format_rom(rom_of(circuit), kind, extension_of(path_name(path)))
    elif netlist is None:
        content = _formatted(circuit, format, buses)
    else:
        content = _formatted_netlist(netlist, format, buses, primitives)
    write_atomically(path, signed(content, format, circuit.ports, result, is_mapped=mapped))
    if testbench is not None and bench is not None:
        write_atomically(testbench, signed(bench, "verilog", circuit.ports, result))
    if format != "verilog":
        warn_of_lost_registers(circuit.ports, format)
    if format == "pla" and circuit.cover.inverted:
        warn_of_phase("<stdout>" if path == "-" else path_name(path))


def signed(
    content: str | bytes,
    file_format: str,
    ports: Cover,
    result: Result | NetlistResult | None,
    *,
    is_mapped: bool = False,
) -> str | bytes:
    """With what a result says of itself, and what is kept of the beginning of its source."""
    licence, timescale = preamble_in(ports)
    if file_format == "verilog" and isinstance(content, str) and (result or timescale):
        from symals.formats.verilog.writer import with_directives

        content = with_directives(content, timescale)
    lines = [] if result is None else statement(result, is_mapped=is_mapped)
    return commented(content, file_format, lines, licence)


def _testbench(result: Result | NetlistResult | None, buses: bool) -> str:
    from symals.api.testbench import testbench_for

    if result is None or (request := request_of(result)) is None:
        raise ArgumentError("testbench (--testbench) is for a result, which knows its bounds")
    return testbench_for(design_of(result), request, as_buses=buses)


def _formatted_cells(
    result: Result | NetlistResult | None, ports: Cover, file_format: str, buses: bool
) -> str:
    from symals.formats.verilog.mapped import format_verilog_cells

    timed = mapping_of(result) if isinstance(result, NetlistResult) else None
    check_mapped(file_format, timed is not None)
    assert timed is not None and isinstance(result, NetlistResult)
    if any(register.initial != "x" for register in result.netlist.registers):
        message = "a library's flip-flops have no initial value, so the cells need a reset first"
        warnings.warn(message, SymalsWarning, stacklevel=3)
    cells = timed.mapper.cells(result.netlist, timed.mapping)
    return format_verilog_cells(ports, cells, as_buses=buses)


def write_pla(design: Design, path: FilePath) -> None:
    """Write a result, a cover, or a circuit with its don't-cares."""
    write(design, path, format="pla")


def write_blif(design: Design, path: FilePath) -> None:
    """Write a result, a cover, or a circuit with its don't-cares as `.exdc`."""
    write(design, path, format="blif")


def write_verilog(design: Design, path: FilePath, *, buses: bool = False) -> None:
    """Write a module that computes the cover. Verilog has no place for don't-cares."""
    write(design, path, format="verilog", buses=buses)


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
