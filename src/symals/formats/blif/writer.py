"""Write BLIF: an AND plane and an OR plane of small `.names` tables, or a table for each gate."""

import re
from collections.abc import Sequence

from symals.formats.names import netlist_names
from symals.model.builder import TRUE
from symals.model.circuit import Circuit
from symals.model.cover import Cover, clock_of, port_names
from symals.model.machine import with_latches
from symals.model.masks import bits, rising
from symals.model.netlist import Netlist, cells_of, ports_of
from symals.model.register import KEPT

# Yosys reads at most 12 inputs in one `.names`, so wider terms and sums become trees.
_MOST_FANINS = 12


def format_blif(circuit: Circuit) -> str:
    """A `dont_care` plane becomes `.exdc`. An `off` plane is the caller's to convert."""
    cover = circuit.cover
    wires = _wires(cover)
    inputs, outputs = netlist_names(cover, "BLIF", _spell, wires)
    ports = [" ".join([".inputs", *inputs]), " ".join([".outputs", *outputs])]
    lines = [f".model {_spell(cover.name or 'top')}", *ports]
    lines += _Planes(inputs, outputs).tables(cover, wires)
    if circuit.dont_care is not None:
        freed = [name for j, name in enumerate(outputs) if j not in wires]
        lines += ".exdc", ports[0], " ".join([".outputs", *freed])
        lines += _Planes(inputs, outputs).tables(circuit.dont_care, wires)
    return "\n".join([*lines, ".end", ""])


def format_blif_netlist(netlist: Netlist) -> str:
    ports, netlist = ports_of(netlist), with_latches(netlist)
    given_inputs, given_outputs = port_names(ports)
    by_name = {name: 2 * node for node, name in enumerate(given_inputs, 1)}
    cells, ends = cells_of(netlist)
    pairs = enumerate(zip(given_outputs, ends, strict=False))
    wires = {j for j, (name, wire) in pairs if by_name.get(name) == wire}
    inputs, outputs = netlist_names(ports, "BLIF", _spell, wires)
    lines = [f".model {_spell(ports.name or 'top')}"]
    clock = clock_of(ports)
    clocks = [_spell(clock.name)] if clock else []
    lines += " ".join([".inputs", *clocks, *inputs]), " ".join([".outputs", *outputs])
    taken = {*clocks, *inputs, *outputs}
    states = [_spell(KEPT * (own.name in taken) + own.name) for own in netlist.registers]
    stem = _unused_stem("n", [*taken, *states])
    names = [f"{stem}0", *inputs, *states, *(f"{stem}{k + 1}" for k in range(len(cells)))]
    for register, state in zip(netlist.registers, states, strict=True):
        outputs.append(f"{stem}{len(cells) + len(outputs)}")
        edge = "fe" if clock and clock.edge == "negedge" else "re"
        initial = register.initial.replace("x", "3")
        lines.append(" ".join([".latch", outputs[-1], state, edge, *clocks, initial]))
    lines += [f".names {names[0]}"] * any(wire <= TRUE for cell in cells for wire in cell.wires)
    for name, cell in zip(names[len(names) - len(cells) :], cells, strict=True):
        lines.append(" ".join([".names", *(names[wire >> 1] for wire in cell.wires), name]))
        for minterm in rising(cell.table):
            marks = (str((minterm >> k ^ wire) & 1) for k, wire in enumerate(cell.wires))
            lines.append("".join(marks) + " 1")
    for j, (name, wire) in enumerate(zip(outputs, ends, strict=True)):
        if wire <= TRUE:
            lines += [f".names {name}"] + ["1"] * wire
        elif j not in wires:
            lines += f".names {names[wire >> 1]} {name}", f"{~wire & 1} 1"
    return "\n".join([*lines, ".end", ""])


def _unused_stem(stem: str, names: Sequence[str]) -> str:
    while any(re.fullmatch(rf"{stem}\d+", name) for name in names):
        stem += "_"
    return stem


def _spell(name: str) -> str:
    """A # would start a comment, and a last backslash would continue the line."""
    return re.sub(r"#|\\$", "_", name)


def _wires(cover: Cover) -> set[int]:
    """The outputs that are named after an input and equal it."""
    inputs, outputs = port_names(cover)
    literal = {name: 2 << 2 * i for i, name in enumerate(inputs)}
    return {
        j
        for j, name in enumerate(outputs)
        if name in literal
        and not cover.inverted >> j & 1
        and {cube.inputs for cube in cover.cubes if cube.outputs >> j & 1} == {literal[name]}
    }


class _Planes:
    def __init__(self, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        self._inputs, self._outputs = inputs, outputs
        self._stem = _unused_stem("p", [*inputs, *outputs])
        self._lines: list[str] = []
        self._signals = 0

    def tables(self, cover: Cover, wires: set[int]) -> list[str]:
        sums: list[dict[str, None]] = [{} for _ in self._outputs]
        for cube in cover.cubes:
            if driven := [j for j in bits(cube.outputs) if j not in wires]:
                literals = [(self._inputs[k >> 1], k & 1) for k in reversed(bits(cube.inputs))]
                term = self._product(literals)
                for output in driven:
                    sums[output][term] = None
        for output, terms in enumerate(sums):
            if output not in wires:
                # A sum is 0 on the one row where all its terms are.
                value = cover.inverted >> output & 1
                self._product([(term, 0) for term in terms], self._outputs[output], value)
        return self._lines

    def _product(self, literals: list[tuple[str, int]], name: str = "", value: int = 1) -> str:
        """A signal that has `value` exactly where all `literals` hold."""
        while len(literals) > _MOST_FANINS:
            starts = range(0, len(literals), _MOST_FANINS)
            literals = [(self._product(literals[k : k + _MOST_FANINS]), 1) for k in starts]
        if not name:
            name, self._signals = f"{self._stem}{self._signals}", self._signals + 1
        self._lines.append(" ".join([".names", *(signal for signal, _ in literals), name]))
        if literals or value:
            self._lines.append(f"{''.join(str(phase) for _, phase in literals)} {value}".lstrip())
        return name
