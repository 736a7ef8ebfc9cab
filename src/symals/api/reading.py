"""Read circuits. Formats other than PLA are imported when they are used."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Literal, TypeAlias, Unpack, get_args

import attrs

from symals.api.keywords import ReadKeywords
from symals.api.options import Group, spelled_out, take, with_defaults
from symals.errors import FormatError, ResourceError
from symals.formats.comments import preamble_of
from symals.formats.extensions import ROM_FORMATS, format_of, refuse_foreign
from symals.formats.hints import NO_HINTS, Hints
from symals.formats.pla.reader import Pla, parse_pla
from symals.formats.recognition import format_of_text, refuse_spreadsheets
from symals.formats.text import FilePath, decode, read_bytes, source_name, unpacked, warn
from symals.model.circuit import (
    Circuit,
)
from symals.model.cover import Cover
from symals.model.limits import COLLAPSE_CUBES
from symals.model.masks import ones
from symals.model.network import Network
from symals.model.options import check_choice
from symals.model.source import Source
from symals.sets.backends import open_bdd_space, open_space
from symals.sets.memory import guarded
from symals.sets.network import depth_first_order, evaluate
from symals.solving.collapse import CollapseLimits, from_network, with_on_set

InputFormat: TypeAlias = Literal[
    "pla",
    "blif",
    "verilog",
    "aig",
    "aag",
    "table",
    "hex",
    "binary",
    "decimal",
    "coe",
    "mif",
    "ihex",
]
INPUT_FORMATS: tuple[str, ...] = get_args(InputFormat)


@spelled_out
def read(
    path: FilePath, *, format: InputFormat | None = None, **keywords: Unpack[ReadKeywords]
) -> Circuit:
    """Read PLA, BLIF, Verilog, AIGER, a truth table or the contents of a ROM.

    The file may be gzipped, and `-` is standard input. Without `format` the extension decides, and
    failing that the content.
    """
    if format is not None:
        check_choice("format", format, INPUT_FORMATS)
    bounds, hints = take_reading(with_defaults("read", keywords))
    return parse(read_bytes(path), source_name(path), format, bounds, hints)


def take_reading(given: dict[str, Any]) -> tuple[CollapseLimits, Hints]:
    """Removes the options for reading files from `given`."""
    own = take(given, Group.READING)
    return CollapseLimits(own.pop("max_cubes"), given["memory_limit"]), Hints(**own)


def read_pla(
    path: FilePath, *, max_cubes: int = COLLAPSE_CUBES, memory_limit: int | None = None
) -> Circuit:
    """Read an Espresso PLA. The limits bound the ON-set that types `r` and `dr` imply."""
    return read(path, format="pla", max_cubes=max_cubes, memory_limit=memory_limit)


def read_blif(
    path: FilePath, *, max_cubes: int = COLLAPSE_CUBES, memory_limit: int | None = None
) -> Circuit:
    """Read the top model of a combinational BLIF file, collapsed to an irredundant cover."""
    return read(path, format="blif", max_cubes=max_cubes, memory_limit=memory_limit)


def _recognised(data: bytes, source: str, file_format: str | None, hints: Hints) -> str:
    if file_format is not None:
        return file_format
    # A file named as a table may hold a PLA, and is told by its content.
    if (by_name := format_of(source)) and by_name != "table":
        return by_name
    refuse_spreadsheets(data, source)
    if data.startswith(b"aig "):
        return "aig"
    try:
        text = decode(data, source)
    except FormatError:
        refuse_foreign(source)
        raise
    return format_of_text(text, source, has_columns=hints.has_columns)


def self_contained(
    data: bytes, source: str, file_format: str | None, bounds: CollapseLimits, hints: Hints
) -> bytes | Source:
    """What `parse` can take with no need of other files or of Yosys."""
    plain = unpacked(data, source)
    if _recognised(plain, source, file_format, hints) != "verilog":
        return data
    with _naming(source):
        return _verilog(plain, source, bounds, hints)


def parse(
    data: bytes | Source,
    source: str,
    file_format: str | None,
    bounds: CollapseLimits,
    hints: Hints = NO_HINTS,
) -> Circuit:
    with _naming(source):
        found: Circuit | Source
        if isinstance(data, Source):
            found = data
        else:
            data = unpacked(data, source)
            found = _design(
                data, source, _recognised(data, source, file_format, hints), bounds, hints
            )
        if isinstance(found, Circuit):
            return found
        return from_network(found, bounds, source)


@contextmanager
def _naming(source: str) -> Iterator[None]:
    try:
        yield
    except ResourceError as error:
        raise ResourceError(f"{source}: {error}") from None


def _design(
    data: bytes, source: str, file_format: str, bounds: CollapseLimits, hints: Hints
) -> Circuit | Source:
    if file_format == "pla":
        text = decode(data, source)
        circuit = _from_pla(parse_pla(text, source), source, bounds)
        ports = _with_preamble(circuit.cover, text, "pla")
        return circuit if ports is circuit.cover else Circuit(ports, circuit.dont_care, circuit.off)
    if file_format == "table":
        from symals.formats.tables.reader import parse_table

        return parse_table(decode(data, source), source, hints)
    if file_format in ROM_FORMATS:
        from symals.formats.roms.reader import parse_rom

        return parse_rom(decode(data, source), source, file_format, hints)
    if file_format == "blif":
        from symals.formats.blif.reader import parse_blif

        found = parse_blif(text := decode(data, source), source, hints.top)
        return found._replace(ports=_with_preamble(found.ports, text, "blif"))
    if file_format in ("aig", "aag"):
        from symals.formats.aiger.reader import parse_aiger

        return parse_aiger(data, source)
    return _verilog(data, source, bounds, hints)


def _verilog(data: bytes, source: str, bounds: CollapseLimits, hints: Hints) -> Source:
    from symals.formats.verilog.reader import parse_verilog

    text = decode(data, source)
    found = parse_verilog(text, source, hints, partial(_is_possible, bounds))
    return found._replace(ports=_with_preamble(found.ports, text, "verilog"))


def _with_preamble(ports: Cover, text: str, file_format: str) -> Cover:
    preamble = preamble_of(text, file_format)
    return attrs.evolve(ports, preamble=preamble) if any(preamble) else ports


@guarded
def _is_possible(bounds: CollapseLimits, network: Network) -> bool:
    space = open_bdd_space(depth_first_order(network), bounds.memory_limit)
    return bool(next(evaluate(space, network, network.outputs)) != space.empty)


def _from_pla(pla: Pla, source: str, bounds: CollapseLimits) -> Circuit:
    if pla.threes:
        _warn_of_threes(pla, source, bounds)
    return with_on_set(pla.circuit, bounds) if pla.lacks_on_set else pla.circuit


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
