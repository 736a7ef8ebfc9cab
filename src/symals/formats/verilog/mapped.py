"""Write a design as instances of a library's cells."""

from symals.formats.verilog.ports import identifier, ports_of, spell, spelt_bits
from symals.formats.verilog.registers import output_statements
from symals.formats.verilog.writer import declarations, statement
from symals.model.cover import Cover, clock_of, unused_name
from symals.model.library import CLOCK, INVERTED_CLOCK, Cells


def format_verilog_cells(ports: Cover, cells: Cells, *, as_buses: bool) -> str:
    interface, inputs, outputs = ports_of(ports, as_buses=as_buses)
    lines = declarations(identifier(spell(ports.name or "top")), interface)
    taken = {port.name for port in interface.ports} | dict(interface.parameters).keys()
    names = {"0": "1'b0", "1": "1'b1"} | {f"i{k}": name for k, name in enumerate(inputs)}
    if clock := clock_of(ports):
        names |= {CLOCK: spelt_bits(clock)[0], INVERTED_CLOCK: f"~{spelt_bits(clock)[0]}"}

    def name_of(net: str) -> str:
        if net not in names:
            names[net] = identifier(unused_name(f"n{len(names)}", taken))
            lines.append(f"  wire {names[net]};")
        return names[net]

    for position, (kind, pins) in enumerate(cells.instances):
        joined = ", ".join(f".{identifier(pin)}({name_of(net)})" for pin, net in pins)
        label = identifier(unused_name(f"cell{position}", taken))
        lines.append(statement(f"{identifier(kind)} {label} ({joined})"))
    for net, other in cells.joins:
        lines.append(statement(f"assign {name_of(net)} = {name_of(other)}"))
    ends = [name_of(f"o{position}") for position in range(len(outputs))]
    lines += map(statement, output_statements(interface, ends, taken))
    return "\n".join([*lines, "endmodule", ""])
