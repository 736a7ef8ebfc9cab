"""A LUT in Verilog: as a portable expression, or as an instance of an FPGA family's own cell."""

from collections.abc import Sequence
from typing import NamedTuple

from symals.errors import ArgumentError
from symals.model.builder import BinaryGate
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


def check_family(name: str, fanins: int) -> None:
    if fanins > (most := FAMILIES[name].most_fanins):
        raise ArgumentError(
            f"{name} has no LUT of {fanins} inputs; ask for at most {most} in luts (--luts)"
        )


def instance(name: str, label: str, table: int, fanins: Sequence[str], result: str) -> str:
    """A cell that has more inputs gets 0 on those."""
    family = FAMILIES[name]
    count = len(fanins) if "{}" in family.cell else family.most_fanins
    wires = [*fanins, *["1'b0"] * (count - len(fanins))]
    pins = [f".{pin}({wire})" for pin, wire in zip(family.inputs, wires, strict=False)]
    setting = f".{family.parameter}({_constant(table, count)})"
    pins.append(f".{family.output}({result})")
    return f"{family.cell.format(count)} #({setting}) {label} ({', '.join(pins)})"


def cell_model(kind: str, pins: Sequence[str]) -> str | None:
    """A module for one of the families' cells. The pins tell one maker's LUT4 from another's."""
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
