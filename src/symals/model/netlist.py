"""Multi-level logic as a result: two-input AND and XOR gates, and perhaps LUTs that cover them."""

from collections.abc import Iterable, Sequence
from copy import copy

import attrs

from symals.errors import ArgumentError
from symals.model.builder import BinaryGate, Builder, Gates
from symals.model.cover import Cover, check_vector
from symals.model.devices import DEVICES, Cell, Layout, functions_of
from symals.model.luts import Lut, as_gates, reduced, tidied
from symals.model.network import Network
from symals.model.register import Register


@attrs.frozen(repr=False)
class Netlist:
    """A wire is `2 * node`, plus 1 if it is inverted.

    Node 0 is the constant 0, the inputs follow from 1, and then come `nodes`: each is
    `(first wire, second wire, is_xor)`. `output_wires` has the wire of each output.

    A netlist for an FPGA also has `luts`, which are numbered after the inputs as well, and in
    `lut_outputs` each output's wire among those. Its `nodes` are then the same function in gates.

    In one with `registers`, those are numbered between the inputs and the gates. Its output wires
    are followed by the data of each register, and then by their enables and resets.
    """

    _ports: Cover
    nodes: tuple[tuple[int, int, bool], ...]
    output_wires: tuple[int, ...]
    luts: tuple[Lut, ...] | None = attrs.field(default=None, init=False)
    lut_outputs: tuple[int, ...] | None = attrs.field(default=None, init=False)
    registers: tuple[Register, ...] = attrs.field(default=(), init=False)
    _module: Cover | None = attrs.field(default=None, init=False)
    _layout: Layout | None = attrs.field(default=None, init=False)

    def __attrs_post_init__(self) -> None:
        first = self.inputs + 1
        end = 2 * (first + self.gates)
        gates = zip(range(2 * first, end, 2), self.nodes, strict=True)
        if not (
            len(self.output_wires) == self.outputs
            and all(0 <= wire < end for wire in self.output_wires)
            and all(0 <= a < own and 0 <= b < own for own, (a, b, _) in gates)
        ):
            raise ArgumentError("each output needs a wire, and each wire an earlier node")

    @property
    def inputs(self) -> int:
        return ports_of(self).inputs

    @property
    def outputs(self) -> int:
        return ports_of(self).outputs

    @property
    def input_names(self) -> tuple[str, ...] | None:
        return ports_of(self).input_names

    @property
    def output_names(self) -> tuple[str, ...] | None:
        return ports_of(self).output_names

    @property
    def gates(self) -> int:
        return len(self.nodes)

    @property
    def depth(self) -> int:
        """The most gates on a path from an input to an output; or the most LUTs, if it has
        those."""
        levels = [0] * (self._ports.inputs + 1)
        if self._layout is not None:
            return self._layout.depth
        if self.luts is not None:
            for lut in self.luts:
                levels.append(1 + max(levels[fanin] for fanin in lut.fanins))
            return max(levels[wire >> 1] for wire in self.lut_outputs or ())
        for first, second, _ in self.nodes:
            levels.append(1 + max(levels[first >> 1], levels[second >> 1]))
        return max(levels[wire >> 1] for wire in self.output_wires)

    def evaluate(self, vector: str) -> str:
        """The outputs for an input vector, both as strings of 0 and 1 in column order."""
        if is_clocked(self):
            raise ArgumentError("a clocked netlist is run cycle by cycle, with simulate")
        check_vector(vector, self.inputs)
        values = [0, *map(int, vector)]
        for first, second, is_xor in self.nodes:
            a, b = values[first >> 1] ^ first & 1, values[second >> 1] ^ second & 1
            values.append(a ^ b if is_xor else a & b)
        return "".join(str(values[wire >> 1] ^ wire & 1) for wire in self.output_wires)

    def __repr__(self) -> str:
        size = f"{self.gates} gates" if self.luts is None else f"{lut_count(self)} LUTs"
        size += f", depth {self.depth}"
        size += f", {len(self.registers)} registers" * is_clocked(self)
        return f"<Netlist: {self.inputs} inputs, {self.outputs} outputs, {size}>"


def ports_of(netlist: Netlist) -> Cover:
    """It has the names, and no cubes."""
    return netlist._module or netlist._ports


def is_clocked(netlist: Netlist) -> bool:
    return netlist._module is not None


def core_of(netlist: Netlist) -> Netlist:
    """The logic between the registers, which are further inputs and outputs of it."""
    return clocked(netlist, None, ()) if is_clocked(netlist) else netlist


def clocked(core: Netlist, ports: Cover | None, registers: Sequence[Register]) -> Netlist:
    found = copy(core)
    object.__setattr__(found, "_module", ports)
    object.__setattr__(found, "registers", tuple(registers))
    return found


def with_core(netlist: Netlist, core: Netlist) -> Netlist:
    """The same ports and registers, if it has any, around other logic."""
    return clocked(core, netlist._module, netlist.registers) if is_clocked(netlist) else core


def cells_of(netlist: Netlist) -> tuple[Sequence[BinaryGate | Lut], tuple[int, ...]]:
    """What it is built of, each with its `wires` and its `table`; and each output's wire."""
    if netlist.luts is None or netlist.lut_outputs is None:
        return list(map(BinaryGate._make, netlist.nodes)), netlist.output_wires
    return netlist.luts, netlist.lut_outputs


def lut_count(netlist: Netlist) -> int | None:
    """Without any carries, which `luts` has as tables too."""
    if netlist._layout is not None:
        return netlist._layout.luts
    return None if netlist.luts is None else len(netlist.luts)


def layout_of(netlist: Netlist) -> Layout | None:
    return netlist._layout


def counts_wires(netlist: Netlist) -> bool:
    """Whether the delay that is given for it does."""
    return netlist._layout is not None and DEVICES[netlist._layout.family].has_wires


def node_count(netlist: Netlist) -> int:
    """Its size on a device, or its LUTs if it has those, and else its gates."""
    if netlist._layout is not None:
        return netlist._layout.size
    return netlist.gates if netlist.luts is None else len(netlist.luts)


def with_ports(netlist: Netlist, ports: Cover) -> Netlist:
    found = copy(netlist)
    object.__setattr__(found, "_module" if is_clocked(netlist) else "_ports", ports)
    return found


def of_luts(ports: Cover, rows: Iterable[Sequence[int]], ends: Sequence[int]) -> Netlist:
    """From rows as `luts.tidied` takes them. The gates follow from the tables and nothing else."""
    return _of_tables(ports, *tidied(ports.inputs, rows, ends))


def of_cells(
    ports: Cover, family: str, cells: Sequence[Cell], ends: Sequence[int], size: int
) -> Netlist:
    """The cells' outputs number the nodes that follow the inputs, each after what it reads."""
    device, luts = DEVICES[family], list[Lut]()
    times, levels = [0] * (ports.inputs + 1), [0] * (ports.inputs + 1)
    for own in sorted(function for cell in cells for function in functions_of(cell, device)):
        luts.append(lut := reduced(own.wires, own.table))
        idle = (times[k >> 1] + own.idle_delay for k in own.wires if own.idle_delay)
        times.append(max([*idle, own.delay + max((times[k] for k in lut.fanins), default=0)]))
        levels.append(max((levels[k] for k in lut.fanins), default=0) + (not own.is_carry))
    found = _of_tables(ports, tuple(luts), tuple(ends))
    count = sum(len(cell.tables) for cell in cells)
    layout = Layout(family, tuple(cells), count, size, max(levels), max(times) + device.overhead)
    object.__setattr__(found, "_layout", layout)
    return found


def _of_tables(ports: Cover, luts: tuple[Lut, ...], outputs: tuple[int, ...]) -> Netlist:
    builder = Builder(ports.inputs)
    wires = [0, *builder.inputs]
    for lut in luts:
        wires.append(as_gates(builder, lut.table, [wires[fanin] for fanin in lut.fanins]))
    found = built(ports, builder, [wires[wire >> 1] ^ wire & 1 for wire in outputs])
    object.__setattr__(found, "luts", luts)
    object.__setattr__(found, "lut_outputs", outputs)
    return found


def built(ports: Cover, builder: Builder, outputs: Sequence[int]) -> Netlist:
    """The gates that these wires need."""
    nodes, ends = builder.needed(outputs)
    if ports.cubes or ports.inverted:
        ports = attrs.evolve(ports, cubes=(), inverted=0)
    return Netlist(ports, tuple(map(BinaryGate._make, nodes)), tuple(ends))


def folded(ports: Cover, gates: Iterable[Sequence[int]], ends: Sequence[int]) -> Netlist:
    """With constants folded and equal gates shared."""
    builder = Builder(ports.inputs)
    return built(ports, builder, builder.replay(builder.inputs, gates, ends))


def as_network(netlist: Netlist) -> Network:
    """Of its core."""
    builder = Builder(core_of(netlist).inputs)
    return builder.network(builder.replay(builder.inputs, netlist.nodes, netlist.output_wires))


class _AndBuilder(Builder):
    def xor(self, first: int, second: int) -> int:
        return self.and_(self.and_(first, second) ^ 1, self.or_(first, second))


def with_only_ands(inputs: int, gates: Gates) -> Gates:
    """Each XOR becomes three ANDs."""
    builder = _AndBuilder(inputs)
    return builder.needed(builder.replay(builder.inputs, *gates))
