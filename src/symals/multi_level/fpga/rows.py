"""Between gates with marks, and the rows of LUTs and carries that those stand for."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

from symals.model import marks
from symals.model.builder import FALSE
from symals.model.cover import Cover
from symals.model.devices import CHOICE, DEVICES, MAJORITY, XOR
from symals.model.luts import FULL, VARIABLES, applied, as_gates, reduced
from symals.model.netlist import Netlist, built
from symals.multi_level.fpga.stages import ChainBuilder
from symals.multi_level.mapping import Cut, Mapper

WIRE = 0b10


class Row(NamedTuple):
    """A LUT has the code 0. The wires of a carry are its pins, and a sum lacks the second."""

    wires: tuple[int, ...]
    table: int
    code: int = 0


class Rows(NamedTuple):
    """The rows are the nodes that follow the inputs."""

    inputs: int
    rows: list[Row]
    ends: list[int]
    origins: list[int]
    """Each row's node among the gates."""


def rows_of(netlist: Netlist, family: str, *, for_speed: bool = False) -> Rows:
    return _ChainMapper(netlist, family).rows(for_speed)


def marked(ports: Cover, family: str, rows: Iterable[Row], ends: Sequence[int]) -> Netlist:
    """`rows_of` gives the same rows again, but for what constants make needless."""
    builder = ChainBuilder(ports.inputs, family)
    wires = [FALSE, *builder.inputs]
    for old, table, code in rows:
        own = [wires[wire >> 1] ^ wire & 1 for wire in old]
        if code == marks.CARRY:
            wires.append(builder.carry(*own))
        elif code == marks.SUM:
            wires.append(builder.total(*own))
        elif marks.is_register(code):
            wires.append(builder.mark(own[0], code))
        else:
            lut = reduced(own, table)
            wire = as_gates(builder, lut.table, lut.wires)
            is_lut = len(lut.fanins) > 1
            wires.append(builder.mark(wire & ~1, marks.KEPT_LUT) ^ wire & 1 if is_lut else wire)
    return built(ports, builder, [wires[wire >> 1] ^ wire & 1 for wire in ends])


class _ChainMapper(Mapper):
    """No cut reaches through a mark."""

    def __init__(self, netlist: Netlist, family: str) -> None:
        device = DEVICES[family]
        super().__init__(netlist, device.lut_size)
        self._carry_table = MAJORITY if family == "ice40" else CHOICE
        self._codes = dict(zip(self._gates, (gate[2] for gate in netlist.nodes), strict=True))
        delays = {
            marks.CARRY: device.carry_delay,
            marks.SUM: device.sum_delay,
            marks.KEPT_LUT: device.lut_delay,
        }
        for node, (wire, _, code) in zip(self._gates, netlist.nodes, strict=True):
            if code > 1:
                self._fixed[node] = self._leaves(wire) if code in delays else frozenset({wire >> 1})
                self._delays[node] = delays.get(code, 0) / device.lut_delay
            if marks.is_register(code):
                self._registers.add(node)
        wires = [*netlist.output_wires, *(wire for gate in netlist.nodes for wire in gate[:2])]
        self._readers = Counter(wire >> 1 for wire in wires)
        needed = {wire >> 1 for wire in netlist.output_wires}
        for node in reversed(self._gates):
            if node in needed:
                fanins = netlist.nodes[node - self._first][:2]
                needed.update(self._fixed.get(node) or (wire >> 1 for wire in fanins))
        self._mapped = [node for node in self._gates if node in needed]

    def _leaves(self, wire: int) -> Cut:
        leaves, seen, pending = set(), {0}, [wire >> 1]
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                if self._codes.get(node, 2) > 1:
                    leaves.add(node)
                else:
                    pending += (k >> 1 for k in self._netlist.nodes[node - self._first][:2])
        return frozenset(leaves)

    def _through(self, node: int) -> list[Cut]:
        """Only one LUT can read a carry for nothing, so what reads one is not done twice."""
        cuts = super()._through(node)
        if self._readers[node] > 1 and cuts:
            return [k for k in cuts if all(self._codes.get(n) != marks.CARRY for n in k)]
        return cuts

    def rows(self, for_speed: bool) -> Rows:
        self._choose_cuts(0 if for_speed else None)
        wires = {node: 2 * node for node in range(self._first)}
        found, origins = dict[Row, int](), list[int]()

        def add(row: Row, node: int) -> int:
            if row not in found:
                found[row] = 2 * (self._first + len(found))
                origins.append(node)
            return found[row]

        for node in filter(self._uses.__getitem__, self._mapped):
            leaves, code = sorted(self._cuts[node][0]), self._codes[node]
            own, table = [wires[leaf] for leaf in leaves], self._table(node, leaves)
            if code in (marks.CARRY, marks.SUM):
                wires[node] = add(self._stage(code, leaves, own, table), node)
            elif marks.is_register(code):
                wires[node] = add(Row((own[0] ^ table & 1,), WIRE, code), node)
            elif len((lut := reduced(own, table)).fanins) <= 1:
                wires[node] = sum(lut.wires) + (lut.table & 1)
            else:
                inverse = (1 << (1 << len(lut.fanins))) - 1 if lut.table & 1 else 0
                wires[node] = add(Row(lut.wires, lut.table ^ inverse), node) ^ lut.table & 1
        ends = [wires[wire >> 1] ^ wire & 1 for wire in self._netlist.output_wires]
        return Rows(self._first - 1, list(found), ends, origins)

    def _stage(self, code: int, leaves: list[int], wires: list[int], table: int) -> Row:
        """A pin with no mark is a constant, and the table says which."""
        pins = marks.PINS if code == marks.CARRY else marks.PINS[::2]
        whole = self._carry_table if code == marks.CARRY else XOR
        places: dict[int, int] = {
            self._codes[leaf]: position for position, leaf in enumerate(leaves)
        }
        wanted = applied(table, VARIABLES[: len(leaves)])
        for levels in product((0, 1), repeat=len(pins)):
            pairs = [(places.get(pin), level) for pin, level in zip(pins, levels, strict=True)]
            values = [FULL * k if at is None else VARIABLES[at] for at, k in pairs]
            if applied(whole, values) == wanted:
                return Row(tuple(k if at is None else wires[at] for at, k in pairs), whole, code)
        raise AssertionError("a stage is a function of its pins")
