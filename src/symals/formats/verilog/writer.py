"""Write Verilog-2001: one wire for each product term or gate, one assignment for each output."""

import re

from symals.formats.verilog.banks import Banks
from symals.formats.verilog.ports import FIXED_PARAMETER, identifier, ports_of, spell
from symals.formats.verilog.primitives import expression, instance, laid_out
from symals.formats.verilog.registers import output_statements
from symals.model.builder import TRUE
from symals.model.cover import Cover, unused_name
from symals.model.interface import Interface
from symals.model.masks import bits
from symals.model.netlist import Netlist, cells_of, is_clocked, layout_of
from symals.model.netlist import ports_of as netlist_ports

# Parsers recurse on long chains of operators, so these are bracketed in groups.
_CHAIN = 32
_LINE = re.compile(r"(\S.{0,93}|\S+)(?: +|$)")


def format_verilog(cover: Cover, *, as_buses: bool = False) -> str:
    interface, inputs, outputs = ports_of(cover, as_buses=as_buses)
    lines = declarations(identifier(spell(cover.name or "top")), interface)
    taken = {port.name for port in interface.ports} | dict(interface.parameters).keys()
    sums: list[list[str]] = [[] for _ in outputs]
    for position, cube in enumerate(cover.cubes):
        term = identifier(unused_name(f"p{position}", taken))
        literals = [("" if k & 1 else "~") + inputs[k >> 1] for k in reversed(bits(cube.inputs))]
        product = _chain("&", literals) or "1'b1"
        lines += f"  wire {term};", statement(f"assign {term} = {product}")
        for output in bits(cube.outputs):
            sums[output].append(term)
    totals = []
    for output, terms in enumerate(sums):
        total = _chain("|", terms) or "1'b0"
        if cover.inverted >> output & 1:
            total = f"~({total})"
        totals.append(total)
    lines += map(statement, output_statements(interface, totals, taken))
    return "\n".join([*lines, "endmodule", ""])


def format_verilog_netlist(
    netlist: Netlist, *, as_buses: bool = False, family: str | None = None
) -> str:
    """With a `family`, each LUT is an instance of its cell."""
    ports = netlist_ports(netlist)
    interface, inputs, _ = ports_of(ports, as_buses=as_buses)
    lines = declarations(identifier(spell(ports.name or "top")), interface)
    taken = {port.name for port in interface.ports} | dict(interface.parameters).keys()
    banks = Banks(netlist, taken)
    lines += map(statement, banks.declarations())
    names = ["1'b0", *inputs, *banks.names]

    def operand(wire: int) -> str:
        return "1'b1" if wire == TRUE else "~" * (wire & 1) + names[wire >> 1]

    cells, end_wires = cells_of(netlist)
    if (layout := layout_of(netlist)) and layout.family == family:
        first = len(names)
        names += (identifier(unused_name(f"n{k}", taken)) for k in range(len(cells)))
        lines += (f"  wire {name};" for name in names[first:])
        lines += map(statement, laid_out(layout.cells, operand, taken))
        cells = ()
    for position, cell in enumerate(cells):
        fanins, result = (
            list(map(operand, cell.wires)),
            identifier(unused_name(f"n{position}", taken)),
        )
        if family is None:
            text = f"assign {result} = {expression(cell, fanins, as_tree=is_clocked(netlist))}"
        else:
            label = identifier(unused_name(f"lut{position}", taken))
            text = instance(family, label, cell.table, fanins, result)
        names.append(result)
        lines += f"  wire {result};", statement(text)
    ends = list(map(operand, end_wires))
    lines += map(statement, banks.blocks(ends))
    lines += map(statement, output_statements(interface, ends[: netlist.outputs], taken))
    return "\n".join([*lines, "endmodule", ""])


def declarations(module: str, interface: Interface) -> list[str]:
    """Ports are declared in the body, and wires apart from their values: ABC reads only that."""
    names = ", ".join(identifier(port.name) for port in interface.ports)
    lines = [statement(f"module {module}({names})").lstrip()]
    supplies, types = dict(interface.supplies), dict(interface.parameter_types)
    for port in interface.ports:
        side = supplies.get(port.name, "output" if port.is_output else "input")
        words = [side, *(["signed"] if port.signed else [])]
        words += [f"[{port.span[0]}:{port.span[1]}]"] if port.span else []
        words += [identifier(port.name), *(f"[{left}:{right}]" for left, right in port.dimensions)]
        lines.append(f"  {' '.join(words)};")
    for position, (name, value) in enumerate(interface.parameters):
        # A testbench may set a parameter. Another value then fails, as a module that is missing.
        spelt, missing = identifier(name), identifier(FIXED_PARAMETER + name)
        declaration = types.get(name, "{}").format(spelt)
        differs = f"{spelt} != {value}"
        if declaration.startswith("type "):
            differs = f"$bits({spelt}) != $bits({value})"
        elif name in types:
            fixed = identifier(f"symals_value{position}")
            lines.append(f"  localparam {types[name].format(fixed)} = {value};")
            differs = f"{spelt} != {fixed}"
        lines.append(f"  parameter {declaration} = {value};")
        lines.append(f"  generate if ({differs}) begin : symals_differs{position}")
        lines.append(f"    {missing} symals_check{position}();")
        lines.append("  end endgenerate")
    return lines


def _chain(operator: str, operands: list[str]) -> str:
    join = f" {operator} ".join
    while len(operands) > _CHAIN:
        operands = [f"({join(operands[k : k + _CHAIN])})" for k in range(0, len(operands), _CHAIN)]
    return join(operands)


def statement(text: str) -> str:
    """Broken at spaces into lines. `textwrap` would take seconds over a large cover."""
    return "  " + "\n      ".join(_LINE.findall(text + ";"))


def with_directives(module: str, timescale: str | None) -> str:
    """An approximation leaves inputs unread, and its file may have any name. A reset of the control
    is logic too."""
    quiet = "".join(
        f"/* verilator lint_off {k} */ " for k in ("DECLFILENAME", "UNUSED", "SYNCASYNCNET")
    )
    head = f"`timescale {timescale}\n" if timescale else ""
    return (
        f"{head}/* verilator lint_save */\n{quiet.strip()}\n{module}/* verilator lint_restore */\n"
    )
