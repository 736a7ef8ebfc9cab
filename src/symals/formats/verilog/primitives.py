"""A LUT in Verilog: as a portable expression, or as an instance of an FPGA family's own cell."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from symals.errors import ArgumentError
from symals.formats.verilog.ports import identifier
from symals.model.builder import BinaryGate
from symals.model.cover import unused_name
from symals.model.devices import Cell
from symals.model.luts import Lut


class _Family(NamedTuple):
    most_fanins: int
    cell: str
    """With the number of its inputs in place of any braces."""
    parameter: str
    inputs: Sequence[str]
    output: str


FAMILIES = {
    "ice40": _Family(4, "SB_LUT4", "LUT_INIT", ["I0", "I1", "I2", "I3"], "O"),
    "ecp5": _Family(4, "LUT4", "INIT", ["A", "B", "C", "D"], "Z"),
    "xilinx": _Family(6, "LUT{}", "INIT", [f"I{k}" for k in range(6)], "O"),
}


_CHAIN_MODELS = {
    "SB_CARRY": "module SB_CARRY (output CO, input I0, I1, CI); "
    "assign CO = CI ? I0 | I1 : I0 & I1; endmodule",
    "LUT6_2": "module LUT6_2 #(parameter [63:0] INIT = 0) (output O6, O5, input I0, I1, I2, I3, "
    "I4, I5); assign O6 = INIT[{I5, I4, I3, I2, I1, I0}], "
    "O5 = INIT[{I4, I3, I2, I1, I0}]; endmodule",
    "CARRY4": "module CARRY4 (output [3:0] CO, O, input CI = 0, CYINIT = 0, input [3:0] DI, S); "
    "wire [4:0] c = {CO, CI | CYINIT}; for (genvar k = 0; k < 4; k++) "
    "assign O[k] = S[k] ^ c[k], CO[k] = S[k] ? c[k] : DI[k]; endmodule",
    "CCU2C": 'module CCU2C #(parameter [15:0] INIT0 = 0, INIT1 = 0, parameter INJECT1_0 = "YES", '
    'INJECT1_1 = "YES") (input CIN = 0, A0, B0, C0, D0, A1, B1, C1, D1, output S0, S1, COUT); '
    "wire p0 = INIT0[{D0, C0, B0, A0}], p1 = INIT1[{D1, C1, B1, A1}]; "
    'wire on0 = INJECT1_0 != "YES", on1 = INJECT1_1 != "YES"; '
    "wire c = p0 ? CIN : on0 & INIT0[{B0, A0}]; assign S0 = p0 ^ on0 & CIN, S1 = p1 ^ on1 & c, "
    "COUT = p1 ? c : on1 & INIT1[{B1, A1}]; endmodule",
}


def check_family(name: str, fanins: int) -> None:
    if fanins > (most := FAMILIES[name].most_fanins):
        raise ArgumentError(
            f"{name} has no LUT of {fanins} inputs; ask for at most {most} in luts (--luts)"
        )


def instance(name: str, label: str, table: int, fanins: Sequence[str], result: str) -> str:
    """A cell that has more inputs gets 0 on those."""
    family = FAMILIES[name]
    size = len(fanins) if "{}" in family.cell else family.most_fanins
    wires = [*fanins, *["1'b0"] * (size - len(fanins))]
    pins = [f".{pin}({wire})" for pin, wire in zip(family.inputs, wires, strict=False)]
    setting = f".{family.parameter}({_constant(table, size)})"
    pins.append(f".{family.output}({result})")
    return f"{family.cell.format(size)} #({setting}) {label} ({', '.join(pins)})"


def laid_out(
    cells: Sequence[Cell], operand: Callable[[int], str], taken: set[str]
) -> Iterator[str]:
    """The statements for cells that a search has packed."""
    spares = (identifier(unused_name(f"unused{k}", taken)) for k in count())
    for position, (kind, tables, pins) in enumerate(cells):
        joined = []
        for pin, wires in (own for own in pins if not own[0].startswith("_")):
            names = [next(spares) if wire is None else operand(wire) for wire in wires]
            yield from (
                f"wire {name}" for name, wire in zip(names, wires, strict=True) if wire is None
            )
            joined.append(
                f".{pin}({names[0] if len(names) == 1 else '{' + ', '.join(names[::-1]) + '}'})"
            )
        label = identifier(unused_name(f"cell{position}", taken))
        yield f"{kind} {_settings(kind, tables, len(pins))}{label} ({', '.join(joined)})"


def _settings(kind: str, tables: Sequence[int], pins: int) -> str:
    if kind == "CCU2C":
        own = (
            f'.INIT{k}({_constant(table, 4)}), .INJECT1_{k}("NO")' for k, table in enumerate(tables)
        )
        return f"#({', '.join(own)}) "
    name = "LUT_INIT" if kind == "SB_LUT4" else "INIT"
    return "".join(f"#(.{name}({_constant(table, min(pins - 1, 6))})) " for table in tables)


def cell_model(kind: str, pins: Sequence[str]) -> str | None:
    """A module for one of the families' cells. The pins tell one maker's LUT4 from another's."""
    if kind in _CHAIN_MODELS:
        return _CHAIN_MODELS[kind]
    for family in FAMILIES.values():
        sizes = range(1, family.most_fanins + 1) if "{}" in family.cell else [family.most_fanins]
        for size in sizes:
            inputs = family.inputs[:size]
            if kind == family.cell.format(size) and set(pins) <= {*inputs, family.output}:
                ports = ", ".join(f"input {pin} = 1'b0" for pin in inputs)
                return (
                    f"module {kind} #(parameter [{(1 << size) - 1}:0] {family.parameter} = 0) "
                    f"(output {family.output}, {ports}); assign {family.output} = "
                    f"{family.parameter}[{{{', '.join(reversed(inputs))}}}]; endmodule"
                )
    return None


def expression(cell: BinaryGate | Lut, fanins: Sequence[str], *, as_tree: bool) -> str:
    """A LUT is its table shifted by its address, whose lowest bit is the value.

    As a tree of choices it is longer, but known wherever its known fanins settle it.
    """
    if isinstance(cell, BinaryGate):
        return (" ^ " if cell.is_xor else " & ").join(fanins)
    if as_tree:
        return _choices(cell.table, fanins)
    table, one = _constant(cell.table, len(fanins)), _constant(1, len(fanins))
    return f"|({table} >> {{{', '.join(reversed(fanins))}}} & {one})"


def _choices(table: int, fanins: Sequence[str]) -> str:
    if not fanins:
        return f"1'b{table}"
    high, low = (_choices(k, fanins[:-1]) for k in divmod(table, 1 << (1 << len(fanins) - 1)))
    return low if low == high else f"({fanins[-1]} ? {high} : {low})"


def _constant(table: int, inputs: int) -> str:
    return f"{1 << inputs}'h{table:x}"
