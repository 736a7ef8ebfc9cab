"""Multi-level logic of two-input AND and XOR gates, with inverters free on any wire."""

from collections.abc import Iterable, Sequence

import attrs

from symals.errors import ArgumentError
from symals.model.builder import BinaryGate, Builder
from symals.model.cover import Cover, check_vector
from symals.model.network import Network


@attrs.frozen(repr=False)
class Netlist:
    """A wire is `2 * node`, plus 1 if it is inverted.

    Node 0 is the constant 0, the inputs follow from 1, and then come `nodes`: each is
    `(first wire, second wire, is_xor)`. `output_wires` has the wire of each output.
    """

    _ports: Cover
    nodes: tuple[tuple[int, int, bool], ...]
    output_wires: tuple[int, ...]

    def __attrs_post_init__(self) -> None:
        first = self.inputs + 1
        wires = [(k, max(g[:2]), min(g[:2])) for k, g in enumerate(self.nodes, first)]
        wires += [(first + self.gates, wire, wire) for wire in self.output_wires]
        if len(self.output_wires) != self.outputs or any(
            high >> 1 >= node or low < 0 for node, high, low in wires
        ):
            raise ArgumentError("each output needs a wire, and each wire an earlier node")

    @property
    def inputs(self) -> int:
        return self._ports.inputs

    @property
    def outputs(self) -> int:
        return self._ports.outputs

    @property
    def input_names(self) -> tuple[str, ...] | None:
        return self._ports.input_names

    @property
    def output_names(self) -> tuple[str, ...] | None:
        return self._ports.output_names

    @property
    def gates(self) -> int:
        return len(self.nodes)

    @property
    def depth(self) -> int:
        """The most gates on a path from an input to an output."""
        levels = [0] * (self.inputs + 1)
        for first, second, _ in self.nodes:
            levels.append(1 + max(levels[first >> 1], levels[second >> 1]))
        return max(levels[wire >> 1] for wire in self.output_wires)

    def evaluate(self, vector: str) -> str:
        """The outputs for an input vector, both as strings of 0 and 1 in column order."""
        check_vector(vector, self.inputs)
        values = [0, *map(int, vector)]
        for first, second, is_xor in self.nodes:
            a, b = values[first >> 1] ^ first & 1, values[second >> 1] ^ second & 1
            values.append(a ^ b if is_xor else a & b)
        return "".join(str(values[wire >> 1] ^ wire & 1) for wire in self.output_wires)

    def __repr__(self) -> str:
        size = f"{self.gates} gates, depth {self.depth}"
        return f"<Netlist: {self.inputs} inputs, {self.outputs} outputs, {size}>"


def ports_of(netlist: Netlist) -> Cover:
    """It has the names, and no cubes."""
    return netlist._ports


def built(ports: Cover, builder: Builder, outputs: Sequence[int]) -> Netlist:
    """The gates that these wires need."""
    first, used = ports.inputs + 1, builder.used_nodes(outputs)
    numbers = {node: node for node in range(first)} | {k: new for new, k in enumerate(used, first)}

    def renamed(wire: int) -> int:
        return 2 * numbers[wire >> 1] | wire & 1

    gates = (builder.gates[node - first] for node in used)
    nodes = tuple(BinaryGate(renamed(a), renamed(b), is_xor) for a, b, is_xor in gates)
    if ports.cubes or ports.inverted:
        ports = attrs.evolve(ports, cubes=(), inverted=0)
    return Netlist(ports, nodes, tuple(map(renamed, outputs)))


def folded(ports: Cover, gates: Iterable[tuple[int, int, bool]], ends: Sequence[int]) -> Netlist:
    """With constants folded and equal gates shared."""
    return built(ports, *_replayed(ports.inputs, gates, ends))


def as_network(netlist: Netlist) -> Network:
    builder, outputs = _replayed(netlist.inputs, netlist.nodes, netlist.output_wires)
    return builder.network(outputs)


def with_only_ands(netlist: Netlist) -> Netlist:
    """Each XOR becomes three ANDs."""
    replayed = _replayed(netlist.inputs, netlist.nodes, netlist.output_wires, has_xors=False)
    return built(ports_of(netlist), *replayed)


def _replayed(
    inputs: int,
    gates: Iterable[tuple[int, int, bool]],
    ends: Sequence[int],
    *,
    has_xors: bool = True,
) -> tuple[Builder, list[int]]:
    builder = Builder(inputs)
    wires = [0, *builder.inputs]
    for first, second, is_xor in gates:
        a, b = wires[first >> 1] ^ first & 1, wires[second >> 1] ^ second & 1
        if is_xor and not has_xors:
            wires.append(builder.and_(builder.and_(a, b) ^ 1, builder.or_(a, b)))
        else:
            wires.append(builder.xor(a, b) if is_xor else builder.and_(a, b))
    return builder, [wires[wire >> 1] ^ wire & 1 for wire in ends]
