"""Unroll the data of a clocked module, and roll what the search makes of it up again."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from symals.certify.clocked.anatomy import Anatomy
from symals.model import marks
from symals.model.builder import FALSE, Builder
from symals.model.cover import Cover
from symals.model.datapath import Datapath, DatapathBuilder
from symals.model.machine import Stored, stored_in
from symals.model.netlist import Netlist, built, ports_of
from symals.model.register import Register, anonymous_name
from symals.model.unrolling import Copy, Unrolling

# A design may get so many registers that no mark stands for.
_SPARES = 64


class Kind(NamedTuple):
    """What tells registers apart. The enable and the reset are positions among the source's."""

    timing: int
    reset: int = 0
    reset_value: int = 0
    is_asynchronous: bool = False
    initial: str = "x"


class Machine:
    """A clocked netlist in the making. It starts with the source's control."""

    def __init__(self, rolling: "Rolling", most_registers: int) -> None:
        source, anatomy = rolling.anatomy.source, rolling.anatomy
        shared = source.inputs + len(source.registers)
        self.builder = Builder(shared + most_registers + _SPARES)
        ends = self.builder.replay(self.builder.inputs[:shared], *rolling.control)
        self.outputs, self._first = ends[: source.outputs], source.inputs + 1
        self.stored = stored_in(source.registers, source.outputs, ends)
        controls = slice(source.outputs + len(source.registers), None)
        pins = dict(zip(source.output_wires[controls], ends[controls], strict=True))
        self._enables = [pins.get(wire, wire) for wire in anatomy.enables]
        self._resets = [pins.get(wire, wire) for wire in anatomy.resets]
        taken = {register.name for register in source.registers}
        self._names = (name for name in map(anonymous_name, count()) if name not in taken)
        self._known: dict[tuple[int, Kind], int] = {}
        self.kinds: dict[int, Kind] = {}
        """Of the new registers, by node."""

    def store(self, data: int, kind: Kind) -> int:
        if (data, kind) not in self._known:
            node = self._first + len(self.stored)
            register = Register(
                next(self._names),
                kind.initial,
                reset_value=kind.reset_value,
                is_asynchronous=kind.is_asynchronous,
            )
            pins = self._enables[kind.timing], self._resets[kind.reset]
            self.stored.append(Stored(register, data, *pins))
            self._known[data, kind], self.kinds[node] = 2 * node, kind
        return self._known[data, kind]

    def substitute(self, wires: Mapping[int, int]) -> None:
        """By node. No wire that takes a node's place may read any of those nodes."""
        old, new = self.builder, Builder(len(self.builder.inputs))
        others = new.replay(new.inputs, *old.needed(list(wires.values())))
        places = dict(zip(wires, others, strict=True))
        every = range(2 * (1 + len(old.inputs) + len(old.gates)))
        moved = new.replay([places.get(k >> 1, k) for k in new.inputs], old.gates, every)
        self.builder, self.outputs = new, [moved[wire] for wire in self.outputs]
        self.stored = [Stored(own[0], *(moved[wire] for wire in own[1:])) for own in self.stored]
        self._enables, self._resets = (
            [moved[k] for k in own] for own in (self._enables, self._resets)
        )


class Rolling:
    """An unrolled netlist has the module's outputs, with 0 for the exact ones, and then the value
    of each register at which a loop is cut."""

    def __init__(self, anatomy: Anatomy, cut: Sequence[int], tied: Mapping[int, int]) -> None:
        """`tied` has kept registers that the data may take for constants."""
        self.anatomy, self.cut, self._tied = anatomy, cut, tied
        self._kinds: dict[Kind, int] = {}
        self._by_code: dict[int, Kind] = {}
        self.variables: list[Copy] = []
        source, budgeted = anatomy.source, set(anatomy.budgeted)
        data = {source.outputs + node - source.inputs - 1 for node in anatomy.steps}
        builder = Builder(source.inputs + len(source.registers))
        ends = builder.replay(builder.inputs, source.nodes, source.output_wires)
        self.control = builder.needed([k * (j not in budgeted | data) for j, k in enumerate(ends)])

    def code(self, kind: Kind) -> int:
        code = marks.register_code(kind.timing, self._kinds.setdefault(kind, len(self._kinds)))
        self._by_code[code] = kind
        return code

    def kind_of(self, node: int) -> Kind:
        anatomy = self.anatomy
        register, _, enable, reset = anatomy.stored[node]
        return Kind(
            anatomy.enables.index(enable),
            anatomy.resets.index(reset),
            register.reset_value * (reset != FALSE),
            register.is_asynchronous,
            register.initial,
        )

    def unrolling(self, logic: Datapath) -> Unrolling:
        """Of the source's core, in gates or in words."""
        source, budgeted = self.anatomy.source, set(self.anatomy.budgeted)
        first = source.inputs + 1 - source.outputs
        steps = {
            k: own._replace(data=logic.ends[k - first]) for k, own in self.anatomy.steps.items()
        }
        roots = [logic.ends[j] * (j in budgeted) for j in range(source.outputs)]
        return Unrolling(logic, steps, [*roots, *(2 * node for node in self.cut)], set(self.cut))

    def read_by(self, logic: Datapath) -> list[Copy]:
        return [copy for copy in self.unrolling(logic).copies() if copy.node not in self._tied]

    def unrolled(self, logic: Datapath) -> Datapath:
        builder, unrolling = DatapathBuilder(len(self.variables)), self.unrolling(logic)
        wires = dict(zip(self.variables, builder.inputs, strict=True))
        # A word may have bits that no gate of it reads.
        inputs = {k: wires.get(k, self._tied.get(k.node, FALSE)) for k in unrolling.copies()}
        registers, operations = (
            set(unrolling.copies(of_registers=True)),
            {k.node for k in logic.operations},
        )
        codes = {node: self.code(self.kind_of(node)) for node in self.anatomy.steps}
        firsts, twins = dict[int, int](), dict[int, int]()

        def finish(copy: Copy, wire: int) -> int:
            if copy.node in operations and wire >> 1 in builder.owners:
                twins[wire >> 1] = firsts.setdefault(copy.node, wire >> 1)
            return builder.mark(wire, codes[copy.node]) if copy in registers else wire

        ends = unrolling.build(builder, inputs, finish)
        return builder.datapath(ends)._replace(twins=tuple(twins.items()))

    def rolled(self, netlist: Netlist) -> tuple[Machine, list[int]]:
        """Also gives the wire that each of the netlist's nodes comes to."""
        machine = Machine(self, sum(marks.is_register(gate[2]) for gate in netlist.nodes))
        wires, join = [FALSE, *(2 * copy.node for copy in self.variables)], machine.builder.join
        for first, second, code in netlist.nodes:
            wire = wires[first >> 1] ^ first & 1
            if marks.is_register(code):
                wire = machine.store(wire, self._by_code[code & ~marks.FROZEN])
            elif code != marks.FROZEN_WIRE:
                wire = join(wire, wires[second >> 1] ^ second & 1, code)
            wires.append(wire)
        return machine, wires

    def machine(self, netlist: Netlist, outputs: Collection[int]) -> Machine:
        """With these of the netlist's outputs as its own. Any beyond the cut registers follow."""
        machine, wires = self.rolled(netlist)
        ends = [wires[wire >> 1] ^ wire & 1 for wire in netlist.output_wires]
        first, own = len(machine.outputs), set(outputs)
        machine.outputs = [ends[j] if j in own else k for j, k in enumerate(machine.outputs)]
        machine.outputs += ends[first + len(self.cut) :]
        if self.cut:
            machine.substitute(dict(zip(self.cut, ends[first:], strict=False)))
        return machine

    def shared(self, netlist: Netlist) -> set[int]:
        wires, gates = self.rolled(netlist)[1], dict(enumerate(netlist.nodes, netlist.inputs + 1))
        copies = Counter(wires[k] >> 1 for k, gate in gates.items() if gate[2] != marks.FROZEN_WIRE)
        return {node for node in gates if copies[wires[node] >> 1] > 1}

    def frozen(self, netlist: Netlist) -> Netlist:
        """What serves several ages has a copy for each. They must stay alike, so they freeze."""
        shared, builder = self.shared(netlist), Builder(netlist.inputs)
        plain, outside = [FALSE, *builder.inputs], [FALSE, *builder.inputs]
        for node, (a, b, code) in enumerate(netlist.nodes, netlist.inputs + 1):
            is_shared = node in shared
            if code == marks.FROZEN_WIRE:
                plain.append(plain[a >> 1] ^ a & 1)
                outside.append(outside[a >> 1] ^ a & 1)
                continue
            read = plain if is_shared else outside
            kind = code & ~marks.FROZEN | is_shared if marks.is_register(code) else code
            wire = builder.join(read[a >> 1] ^ a & 1, read[b >> 1] ^ b & 1, kind)
            is_hidden = is_shared and not marks.is_register(code)
            plain.append(wire)
            outside.append(builder.mark(wire, marks.FROZEN_WIRE) if is_hidden else wire)
        ends = [outside[wire >> 1] ^ wire & 1 for wire in netlist.output_wires]
        return built(ports_of(netlist), builder, ends)

    def netlist(self, gates: Datapath) -> Netlist:
        """Of what `unrolled` made of gates."""
        builder = Builder(gates.inputs)
        ends = builder.replay(builder.inputs, gates.gates, gates.ends)
        return built(Cover(gates.inputs, len(ends)), builder, ends)
