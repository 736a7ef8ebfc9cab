"""A design as the words of a ROM."""

from collections.abc import Sequence

from symals.accuracy.specification import output_values
from symals.errors import ArgumentError
from symals.formats.names import PortFinder
from symals.formats.roms.writer import Rom
from symals.model import limits
from symals.model.circuit import Circuit
from symals.model.cover import Cover, port_names, rom_layout
from symals.sets.algebra import Algebra
from symals.sets.memory import guarded, usable_memory
from symals.sets.table import TableSpace

_CACHED_CUBES = 256


@guarded
def rom_of(circuit: Circuit) -> Rom:
    ports, depth = circuit.ports, 1 << circuit.inputs
    if depth > limits.MAX_WORDS:
        raise ArgumentError(
            f"a ROM file holds at most {limits.MAX_WORDS:,} words, "
            f"and {circuit.inputs} inputs are too many for that"
        )
    inputs, outputs = port_names(ports)
    tables = TableSpace(circuit.inputs, usable_memory(None))
    by_input = dict(zip(_highest_first(ports, inputs)[::-1], tables.literals[1::2], strict=True))
    variables = [by_input[position] for position in range(circuit.inputs)]
    values = output_values(Algebra(0, tables.complement, variables, _CACHED_CUBES), circuit)
    columns = [f"{values[j]:0{depth}b}"[::-1] for j in _highest_first(ports, outputs)]
    buses = PortFinder(ports, outputs).ports
    is_signed = len(buses) == 1 and ports.signed_buses.issuperset(buses)
    words = [int("".join(bits), 2) for bits in zip(*columns, strict=True)]
    return Rom(words, circuit.outputs, is_signed, rom_layout(ports))


def _highest_first(ports: Cover, names: Sequence[str]) -> list[int]:
    """As Verilog joins the ports in their order: `{a, b}`."""
    return [position for bus in PortFinder(ports, names).ports.values() for position in bus]
