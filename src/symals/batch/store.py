"""Finished points on disk: a PLA or a BLIF file, and beside it a record of what made it."""

import hashlib
import json
import math
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from symals._version import __version__
from symals.api.writing import signed
from symals.batch.point import RECORDED, SweepPoint
from symals.errors import FileError, FormatError, SymalsWarning
from symals.formats.atomic import check_writable, remove_drafts, write_atomically
from symals.formats.blif.writer import format_blif_netlist
from symals.formats.pla.reader import parse_pla
from symals.formats.pla.writer import format_pla
from symals.model.builder import BinaryGate
from symals.model.circuit import Circuit
from symals.model.cover import Cover, Cube, Preamble, preamble_in, rom_layout
from symals.model.devices import Cell
from symals.model.interface import Control, Element, Interface, Port
from symals.model.netlist import (
    Netlist,
    clocked,
    is_clocked,
    layout_of,
    of_cells,
    of_luts,
    ports_of,
)
from symals.model.register import Register
from symals.model.results import FIGURES, Stage, Statistics, findings_of, plain_findings
from symals.model.rom import RomLayout
from symals.solving.results import NetlistResult, Result

_FORMAT_VERSION = 1
WITHOUT_VERSION = ("0.2.0", "0.1.0")
"""The releases whose records do not say which wrote them."""
_PORTS = ("inputs", "outputs", "input_names", "output_names")
_COUNTS = ("status", "original_literals", "errors", "allowed_errors", "error_rate")
# With ".json" this is the 255 bytes that file systems allow.
_LONGEST_STEM, _SHORTENED_STEM = 250, 24


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def prepare(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"{folder}: cannot make this folder: {error.strerror}") from error
    remove_drafts(folder)
    check_writable(folder / "point")


def cover_path(folder: Path, bound: str, budget: str, *, is_netlist: bool = False) -> Path:
    """Covers and netlists can share a folder."""
    kind = {"error_rate": "rate", "max_errors": "errors"}.get(bound, bound.replace("_", "-"))
    stem = f"{'netlist-' * is_netlist}{kind}-{budget.replace('%', 'pct').replace('/', 'of')}"
    stem = re.sub(r"[^-\w.,=]", "_", stem)
    if len(stem) > _LONGEST_STEM:
        stem = f"{stem[:_SHORTENED_STEM]}-{digest(stem.encode())[:_SHORTENED_STEM]}"
    return folder / f"{stem}.{'blif' if is_netlist else 'pla'}"


def save(
    point: SweepPoint,
    folder: Path,
    key: str,
    unflipped: Sequence[Cube] | None,
    result: Result | NetlistResult,
) -> SweepPoint:
    """The record goes last, so a point that was interrupted halfway is not taken as finished."""
    path = cover_path(folder, point.bound, point.budget, is_netlist=point.netlist is not None)
    record: dict[str, Any] = {"format": _FORMAT_VERSION, "version": __version__, "key": key}
    if point.netlist is not None:
        ports, text = ports_of(point.netlist), format_blif_netlist(point.netlist)
        record |= _netlist_record(point, point.netlist)
    elif point.cover is not None:
        ports, text = point.cover, format_pla(Circuit(point.cover))
    else:
        return point
    write_atomically(path, data := str(signed(text, path.suffix[1:], ports, result)).encode())
    record["sha256"] = digest(data)
    record.update((name, getattr(point, name)) for name in (*_COUNTS, *FIGURES))
    record |= plain_findings(point)
    record["statistics"] = attrs.asdict(result.statistics, filter=attrs.filters.exclude("seconds"))
    if (layout := rom_layout(ports)) is not None:
        record["rom"] = attrs.asdict(layout)
    if ports.name is not None:
        record["model"] = ports.name  # A PLA has no place for it.
    if any(preamble := preamble_in(ports)):
        record["preamble"] = preamble
    if ports.signed_buses:
        record["signed_buses"] = sorted(ports.signed_buses)
    if ports.interface is not None:
        record["interface"] = {
            name.lstrip("_"): value for name, value in attrs.asdict(ports.interface).items()
        }
    if unflipped is not None:
        record["unflipped"] = attrs.evolve(ports, cubes=unflipped).rows()
    write_atomically(path.with_suffix(".json"), json.dumps(record, indent=2) + "\n")
    return attrs.evolve(point, path=path)


def _netlist_record(point: SweepPoint, netlist: Netlist) -> dict[str, Any]:
    """Reading the BLIF file would give the gates in another order, and may rename a port."""
    luts: dict[str, Any] = {}
    if netlist.luts is not None:
        rows = [[*(2 * fanin for fanin in lut.fanins), lut.table] for lut in netlist.luts]
        luts = {
            "luts": [" ".join(map(str, row)) for row in rows],
            "lut_outputs": netlist.lut_outputs,
        }
    if layout := layout_of(netlist):
        luts["layout"] = {
            "family": layout.family,
            "size": layout.size,
            "cells": json.dumps(layout.cells),
        }
    if is_clocked(netlist):
        luts["registers"] = [
            attrs.asdict(own, filter=attrs.filters.exclude("place")) for own in netlist.registers
        ]
    return luts | {
        **{name: getattr(point, name) for name in RECORDED},
        "ports": {name: getattr(netlist, name) for name in _PORTS},
        "nodes": " ".join(str(int(number)) for gate in netlist.nodes for number in gate),
        "output_wires": netlist.output_wires,
    }


def _netlist(ports: Cover, record: dict[str, Any]) -> Netlist:
    if "registers" not in record:
        return _logic(ports, record)
    registers = [Register(**fields) for fields in record["registers"]]
    core = Cover(ports.inputs + len(registers), len(record["output_wires"]))
    return clocked(_logic(core, record), ports, registers)


def _logic(ports: Cover, record: dict[str, Any]) -> Netlist:
    if layout := record.get("layout"):
        cells = [Cell(*cell) for cell in _frozen(json.loads(layout["cells"]))]
        return of_cells(ports, layout["family"], cells, record["lut_outputs"], layout["size"])
    if "luts" in record:
        rows = [list(map(int, row.split())) for row in record["luts"]]
        return of_luts(ports, rows, record["lut_outputs"])
    numbers = list(map(int, str(record["nodes"]).split()))
    nodes = map(BinaryGate, numbers[::3], numbers[1::3], map(bool, numbers[2::3]))
    return Netlist(ports, tuple(nodes), tuple(record["output_wires"]))


def releases_of(folder: Path, bound: str, budget: str, *, is_netlist: bool) -> Sequence[str]:
    """Those that may have written a point's record."""
    path = cover_path(folder, bound, budget, is_netlist=is_netlist).with_suffix(".json")
    try:
        version = json.loads(path.read_bytes()).get("version")
    except (OSError, ValueError, AttributeError):
        return ()
    return WITHOUT_VERSION if version is None else [version]


def _interface(stored: dict[str, Any]) -> Interface:
    def frozen(fields: dict[str, Any], **parts: Any) -> dict[str, Any]:
        return {name: _frozen(value) for name, value in fields.items()} | parts

    def port(fields: dict[str, Any]) -> Port:
        elements = tuple(Element(*element) for element in _frozen(fields.pop("_elements", [])))
        return Port(**frozen(fields, elements=elements))

    control = Control(**frozen(stored.get("control", {})))
    return Interface(**frozen(stored, ports=tuple(map(port, stored["ports"])), control=control))


def _statistics(stored: dict[str, Any]) -> Statistics:
    stages = tuple(Stage(seconds=math.nan, **stage) for stage in stored["stages"])
    fields: dict[str, Any] = stored | {"stages": stages}
    return Statistics(seconds=math.nan, **fields)


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


class Stored(NamedTuple):
    point: SweepPoint
    unflipped: tuple[Cube, ...] | None
    """With a free phase, the cubes that the next point's search without it goes on from."""


def load(
    circuit: str, budget: str, bound: str, folder: Path, key: str | None, *, is_netlist: bool
) -> Stored | None:
    """The stored point, if its design is intact and it was made under `key`, or under any."""
    path = cover_path(folder, bound, budget, is_netlist=is_netlist)
    try:
        record, data = json.loads(path.with_suffix(".json").read_bytes()), path.read_bytes()
        expected = _FORMAT_VERSION, key or record["key"], digest(data)
        if (record["format"], record["key"], record["sha256"]) != expected:
            return None
        with warnings.catch_warnings(action="ignore", category=SymalsWarning):
            if is_netlist:
                cover = Cover(**record["ports"])
            else:
                cover = parse_pla(data.decode(), str(path)).circuit.cover
        cover = attrs.evolve(
            cover,
            name=record.get("model"),
            signed_buses=record.get("signed_buses", ()),
            interface=_interface(record["interface"]) if "interface" in record else None,
            preamble=Preamble(*_frozen(record["preamble"])) if "preamble" in record else None,
            rom=RomLayout(**record["rom"]) if "rom" in record else None,
        )
        fields = {name: record[name] for name in _COUNTS} | findings_of(record)
        fields |= {name: record.get(name) for name in (*FIGURES, *RECORDED)}
        fields["statistics"] = _statistics(record["statistics"]) if "statistics" in record else None
        fields |= {"netlist": _netlist(cover, record)} if is_netlist else {"cover": cover}
        unflipped = tuple(map(Cube.parse, record["unflipped"])) if "unflipped" in record else None
        cover.check_cubes(unflipped or ())
    except (OSError, ValueError, LookupError, TypeError, AttributeError, FormatError):
        return None
    return Stored(
        SweepPoint(circuit=circuit, budget=budget, bound=bound, path=path, **fields), unflipped
    )
