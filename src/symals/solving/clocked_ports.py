"""Match a design's ports to those of a clocked module, however the design was read."""

from symals.model.builder import FALSE, Builder
from symals.model.cover import Cover, clock_of, port_names
from symals.model.interface import KEEP, LOAD, Interface, control_inputs, control_of
from symals.model.machine import Stored, assembled, stored_in
from symals.model.netlist import Netlist, ports_of
from symals.model.ports import input_columns, output_columns
from symals.model.register import Register


def with_ports_of(design: Netlist, like: Cover) -> Netlist:
    """An approximation may have lost every register, or all but those at its outputs. It was then
    read with its clock as an input, or as the logic before those registers."""
    ports, clock = ports_of(design), clock_of(like)
    staged = ports.interface if ports.interface and ports.interface.registers else None
    inputs, outputs = map(list, port_names(ports))
    given = [name for name in inputs if not (clock and name == clock.name)]
    given += (name for port in control_inputs(staged) for name in port.bit_names) if staged else ()
    builder = Builder(like.inputs + len(design.registers) + len(staged.registers if staged else ()))
    columns = input_columns(given if ports.input_names else None, len(given), like)
    wires = {name: builder.inputs[column] for name, column in zip(given, columns, strict=True)}
    states = builder.inputs[like.inputs :]
    own = [*(wires.get(name, FALSE) for name in inputs), *states[: len(design.registers)]]
    ends = builder.replay(own, design.nodes, design.output_wires)
    results, stored = (
        dict(zip(outputs, ends, strict=False)),
        stored_in(design.registers, design.outputs, ends),
    )
    if staged is not None:
        stored = _output_stage(builder, staged, wires, results, states)
        results |= zip(dict(staged.registers), states, strict=True)
    places = output_columns(list(results) if ports.output_names else None, len(results), like)
    ordered = [wire for _, wire in sorted(zip(places, results.values(), strict=True))]
    return assembled(like, builder, ordered, stored)


def _output_stage(
    builder: Builder,
    interface: Interface,
    inputs: dict[str, int],
    results: dict[str, int],
    states: list[int],
) -> list[Stored]:
    control, found = control_of(interface), []
    setting = [inputs[name] for port in control_inputs(interface) for name in port.bit_names][::-1]
    resets = {name: inputs[reset] ^ (edge == "negedge") for name, edge, reset in control.resets}
    for (name, initial), state in zip(interface.registers, states, strict=True):
        table = dict(control.actions).get(name, LOAD)
        wires = {KEEP: state, LOAD: results.get(name, FALSE), "0": 0, "1": 1}
        data = builder.lookup(setting, {k: wires[action] for k, action in enumerate(table)}, None)
        register = Register(
            name, initial, reset_value=int("1" in table), is_asynchronous=name in resets
        )
        found.append(Stored(register, data, reset=resets.get(name, FALSE)))
    return found
