"""Read and write circuits. Formats other than PLA are imported when they are used."""

import re
import warnings

from symals.api.arguments import Design, as_circuit
from symals.api.collapse import CollapseLimits, collapse, with_on_set, without_off_set
from symals.errors import FormatError, ResourceError, SymalsWarning
from symals.formats.atomic import write_atomically
from symals.formats.pla import Pla, format_pla, parse_pla
from symals.formats.text import FilePath, decode, path_name, read_bytes, source_name, warn
from symals.model.circuit import Circuit
from symals.model.limits import COLLAPSE_CUBES
from symals.model.masks import ones
from symals.sets.backends import open_space
from symals.sets.memory import guarded

INPUT_FORMATS = ("pla", "blif")
OUTPUT_FORMATS = ("pla", "blif", "verilog")

_EXTENSIONS = {"pla": "pla", "blif": "blif", "v": "verilog", "sv": "verilog"}
_BLIF_LINE = re.compile(r"^[^\S\n]*\.(inputs|outputs|names)\b", re.IGNORECASE | re.MULTILINE)


def read_pla(
    path: FilePath, *, max_cubes: int = COLLAPSE_CUBES, memory_limit: int | None = None
) -> Circuit:
    """Read an Espresso PLA. The limits bound the ON-set that types `r` and `dr` imply."""
    bounds = CollapseLimits(max_cubes, memory_limit)
    return parse(read_bytes(path), source_name(path), "pla", bounds)


def read_blif(
    path: FilePath, *, max_cubes: int = COLLAPSE_CUBES, memory_limit: int | None = None
) -> Circuit:
    """Read the top model of a combinational BLIF file, collapsed to an irredundant cover.

    Past `max_cubes` the circuit has no cover, but can still be approximated and compared.
    """
    bounds = CollapseLimits(max_cubes, memory_limit)
    return parse(read_bytes(path), source_name(path), "blif", bounds)


def write_pla(design: Design, path: FilePath) -> None:
    """Write a result, a cover, or a circuit with its don't-cares."""
    write(design, path, "pla")


def write_blif(design: Design, path: FilePath) -> None:
    """Write a result, a cover, or a circuit with its don't-cares as `.exdc`."""
    write(design, path, "blif")


def write_verilog(design: Design, path: FilePath) -> None:
    """Write a module that computes the cover. Verilog has no place for don't-cares."""
    write(design, path, "verilog")


def format_of(name: str) -> str | None:
    """The format that a file's extension names, with or without `.gz` after it."""
    _, dot, extension = name.lower().removesuffix(".gz").rpartition(".")
    return _EXTENSIONS.get(extension) if dot else None


def parse(data: bytes, source: str, file_format: str | None, bounds: CollapseLimits) -> Circuit:
    """Without a format, the extension decides, and failing that the keywords do."""
    text = decode(data, source)
    file_format = file_format or format_of(source) or ("blif" if _BLIF_LINE.search(text) else "pla")
    if file_format == "verilog":
        raise FormatError(source, 1, "Verilog is not read; make BLIF of it with Yosys's write_blif")
    try:
        if file_format == "blif":
            from symals.formats.blif_reader import parse_blif

            blif = parse_blif(text, source)
            return collapse(blif.ports, blif.network, bounds, source=source)
        pla = parse_pla(text, source)
        if pla.threes:
            _warn_of_threes(pla, source, bounds)
        return with_on_set(pla.circuit, bounds) if pla.lacks_on_set else pla.circuit
    except ResourceError as error:
        raise ResourceError(f"{source}: {error}") from None


@guarded
def _warn_of_threes(pla: Pla, source: str, bounds: CollapseLimits) -> None:
    circuit = pla.circuit
    settled = [cube for plane in (circuit.off, circuit.dont_care) if plane for cube in plane.cubes]
    space = open_space("auto", circuit.inputs, settled, bounds.memory_limit)
    unsettled = list(map(space.complement, space.sums(settled, circuit.outputs)))
    for line, cube in pla.threes.items():
        if any(space.cube(cube.inputs) & unsettled[j] != space.empty for j in ones(cube.outputs)):
            cause = "an output 3 means nothing, as Espresso's manual says, but its reader takes it"
            warn(source, line, f"{cause} for 0 and gets another function; write ~ or 0")
            return


def warn_of_phase(target: str) -> None:
    message = (
        f"{target}: a PLA marks its inverted outputs only by a #.phase line, which other tools "
        "take for a comment; BLIF and Verilog invert them"
    )
    warnings.warn(message, SymalsWarning, stacklevel=3)


def write(design: Design, path: FilePath, file_format: str) -> None:
    circuit = as_circuit(design)
    if file_format == "verilog":
        from symals.formats.verilog import format_verilog

        text = format_verilog(circuit.cover)
    elif file_format == "blif":
        from symals.formats.blif_writer import format_blif

        text = format_blif(without_off_set(circuit))
    else:
        text = format_pla(circuit)
        if circuit.cover.inverted:
            warn_of_phase("<stdout>" if path == "-" else path_name(path))
    write_atomically(path, text)
