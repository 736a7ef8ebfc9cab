"""The ports of a written module: as its source declared them, as buses, or one for each bit."""

import re
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from symals.errors import SymalsWarning
from symals.formats.names import netlist_names, warn_of_lost_registers
from symals.formats.verilog.keywords import KEYWORDS
from symals.model.cover import Cover, clock_of
from symals.model.interface import Interface, Port
from symals.model.words import bus_bit, buses

FIXED_PARAMETER = "symals_fixed_the_value_of_"
"""With a parameter's name, a module that does not exist. It is used if that parameter changes."""
_PLAIN = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


class Ports(NamedTuple):
    interface: Interface
    inputs: list[str]
    """How each column is written in an expression."""
    outputs: list[str]


def ports_of(cover: Cover, *, as_buses: bool) -> Ports:
    declared = cover.interface
    if declared is not None and _still_holds(declared, cover, as_buses=as_buses):
        inputs, outputs = (
            [bit for port in declared.data_ports(outputs=side) for bit in spelt_bits(port)]
            for side in (False, True)
        )
        return Ports(declared, inputs, outputs)
    warn_of_lost_registers(cover, "Verilog with other ports")
    names = netlist_names(cover, "Verilog", spell)
    ports = {own.name: own for own in [clock_of(cover)] if own}
    columns: list[list[str]] = [[], []]
    for side in (0, 1):
        whole = (
            _whole_buses(names[side], names[1 - side], cover.signed_buses, bool(side))
            if as_buses
            else {}
        )
        for name in names[side]:
            bus, index = bus_bit(name) or ("", 0)
            port = whole.get(bus) or Port(name, is_output=bool(side))
            ports[port.name] = port
            columns[side].append(identifier(port.name) + (f"[{index}]" if port.span else ""))
    return Ports(Interface(tuple(ports.values())), *columns)


def _still_holds(declared: Interface, cover: Cover, *, as_buses: bool) -> bool:
    """Names may have changed since the cover was read, and loose bits may be wanted as buses."""
    names = declared.bit_names(outputs=False), declared.bit_names(outputs=True)
    has_loose_bits = any(bus_bit(port.name) for port in declared.ports)
    return names == (cover.input_names, cover.output_names) and not (as_buses and has_loose_bits)


def spelt_bits(port: Port) -> list[str]:
    return [identifier(port.name) + name.removeprefix(port.name) for name in port.bit_names]


def _whole_buses(
    names: Sequence[str], others: Sequence[str], signed: frozenset[str], is_output: bool
) -> dict[str, Port]:
    found, taken = {}, {*names, *others, *buses(others), ""}
    members = [bit[0] for bit in map(bus_bit, names) if bit]
    for bus, indices in buses(names).items():
        span = max(indices), min(indices)
        if bus in taken or not span[0] - span[1] + 1 == len(indices) == members.count(bus):
            message = f"{bus!r} lacks a bit or shares its name with another port; it stays in bits"
            warnings.warn(message, SymalsWarning, stacklevel=2)
        else:
            found[bus] = Port(bus, is_output, span, bus in signed)
    return found


def spell(name: str) -> str:
    """Identifiers are printable ASCII, and the preprocessor takes a backtick for a macro."""
    return re.sub(r"[^!-_a-~]", lambda match: f"_u{ord(match[0]):04x}_", name)


def identifier(name: str) -> str:
    return name if _PLAIN.fullmatch(name) and name not in KEYWORDS else f"\\{name} "
