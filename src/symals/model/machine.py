"""Put a clocked netlist together, and take one apart."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import attrs

from symals.model.builder import FALSE, TRUE, BinaryGate, Builder, Gates
from symals.model.cover import Cover
from symals.model.netlist import Netlist, built, clocked, core_of, ports_of
from symals.model.register import Register


class Stored(NamedTuple):
    """A register with the wires at its pins."""

    register: Register
    data: int
    enable: int = TRUE
    reset: int = FALSE


def stored_in(registers: Sequence[Register], outputs: int, ends: Sequence[int]) -> list[Stored]:
    """`ends` has the wires of a core's outputs."""
    return [
        Stored(
            register,
            ends[outputs + position],
            TRUE if register.enable is None else ends[register.enable],
            FALSE if register.reset is None else ends[register.reset],
        )
        for position, register in enumerate(registers)
    ]


def stored_of(netlist: Netlist) -> list[Stored]:
    return stored_in(netlist.registers, netlist.outputs, netlist.output_wires)


def as_core(outputs: Sequence[int], stored: Sequence[Stored]) -> tuple[list[int], list[Register]]:
    """The inverse of `stored_in`."""
    ends, positions = [*outputs, *(own.data for own in stored)], dict[int, int]()

    def position(wire: int, unused: int) -> int | None:
        return None if wire == unused else positions.setdefault(wire, len(ends) + len(positions))

    registers = [
        attrs.evolve(register, enable=position(enable, TRUE), reset=position(reset, FALSE))
        for register, _, enable, reset in stored
    ]
    return [*ends, *positions], registers


def leaves(gates: Sequence[Sequence[int]], first_gate: int, wires: Iterable[int]) -> set[int]:
    """The inputs and registers, as nodes, that some wires read within one cycle."""
    seen, pending = {0}, [wire >> 1 for wire in wires]
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            if node >= first_gate:
                pending += (wire >> 1 for wire in gates[node - first_gate][:2])
    return {node for node in seen if 0 < node < first_gate}


def history(
    gates: Sequence[Sequence[int]], inputs: int, pins: Sequence[Sequence[int]], wires: Iterable[int]
) -> set[int]:
    """The same over any number of cycles. `pins` has the wires that each register reads."""
    first_gate = inputs + len(pins) + 1
    seen, pending = {0}, [wire >> 1 for wire in wires]
    while pending:
        if (node := pending.pop()) not in seen:
            seen.add(node)
            if node > inputs:
                read = (
                    gates[node - first_gate][:2] if node >= first_gate else pins[node - inputs - 1]
                )
                pending += (wire >> 1 for wire in read)
    return {node for node in seen if 0 < node < first_gate}


def assembled(
    ports: Cover, builder: Builder, outputs: Sequence[int], stored: Sequence[Stored]
) -> Netlist:
    """The builder's inputs are the ports' and then the registers, of which it may have spares.

    Those that no output needs are left out.
    """
    pins = [own[1:] for own in stored]
    pins += [(FALSE,) * 3] * (len(builder.inputs) - ports.inputs - len(stored))
    needed = history(builder.gates, ports.inputs, pins, outputs)
    live = sorted(node for node in needed if node > ports.inputs)
    ends, registers = as_core(outputs, [stored[node - ports.inputs - 1] for node in live])
    core = Builder(ports.inputs + len(live))
    wires = dict(zip([*range(1, ports.inputs + 1), *live], core.inputs, strict=True))
    inputs = [wires.get(wire >> 1, FALSE) for wire in builder.inputs]
    ends = core.replay(inputs, *builder.needed(ends))
    return clocked(built(Cover(len(core.inputs), len(ends)), core, ends), ports, registers)


def with_latches(netlist: Netlist) -> Netlist:
    """As BLIF and AIGER have registers: each takes its data at every edge."""
    if not any(own.enable is not None or own.reset is not None for own in netlist.registers):
        return netlist
    nodes, ends = plain_logic(netlist)
    core = Netlist(
        Cover(core_of(netlist).inputs, len(ends)), tuple(map(BinaryGate._make, nodes)), tuple(ends)
    )
    latches = [Register(own.name, own.initial) for own in netlist.registers]
    return clocked(core, ports_of(netlist), latches)


def next_value(builder: Builder, stored: Stored, held: int) -> int:
    loaded = builder.choose(stored.enable, held, stored.data)
    return builder.choose(stored.reset, loaded, stored.register.reset_value)


def plain_logic(netlist: Netlist, watched: Sequence[int] | None = None) -> Gates:
    """For registers with no enable and no reset. The ends are the outputs, or the watched wires,
    and then each register's next value. An asynchronous reset shows within its own cycle."""
    inputs, outputs, registers = netlist.inputs, netlist.outputs, netlist.registers
    watched = netlist.output_wires[:outputs] if watched is None else watched
    builder = Builder(inputs + len(registers))
    wires = list(builder.inputs)
    # Such a reset may come from a register that has one itself, as in a synchroniser.
    for _ in range(3 if any(register.is_asynchronous for register in registers) else 1):
        ends = builder.replay(wires, netlist.nodes, [*netlist.output_wires, *watched])
        stored, shown = stored_in(registers, outputs, ends), wires[inputs:]
        wires[inputs:] = (
            builder.choose(own.reset * own.register.is_asynchronous, held, own.register.reset_value)
            for own, held in zip(stored, builder.inputs[inputs:], strict=True)
        )
    nexts = (next_value(builder, own, held) for own, held in zip(stored, shown, strict=True))
    return builder.needed([*ends[len(netlist.output_wires) :], *nexts])
