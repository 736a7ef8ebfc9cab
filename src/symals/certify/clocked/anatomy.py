"""What is control in a clocked module and what is data, and how it runs."""

from collections import defaultdict
from functools import cached_property
from itertools import product
from typing import NamedTuple

from symals.formats.names import PortFinder
from symals.model.builder import FALSE, TRUE, Builder
from symals.model.cover import port_names
from symals.model.datapath import Datapath
from symals.model.machine import history, leaves, plain_logic, stored_of
from symals.model.netlist import Netlist, ports_of
from symals.model.register import Register
from symals.model.unrolling import Step, closing_register
from symals.model.words import bus_bits
from symals.sets.cycles import Levels, run_cycles

# Every setting of so many control inputs is tried, each of them as 0, 1 and x.
_MOST_CONTROLS = 7


def logic_of(netlist: Netlist) -> Datapath:
    inputs = netlist.inputs + len(netlist.registers)
    return Datapath(inputs, netlist.nodes, (), netlist.output_wires)


def held_at(settings: list[dict[int, int]], inputs: int, cycles: int) -> list[Levels]:
    """A run for each setting, which has the levels of some inputs by node. The others are x."""
    runs = [(1 << cycles) - 1 << run * cycles for run in range(len(settings))]

    def where(node: int, level: int) -> int:
        return sum(run for run, own in zip(runs, settings, strict=True) if own.get(node) == level)

    return [Levels(where(node, 1), where(node, 0)) for node in range(1, inputs + 1)]


class Running(NamedTuple):
    """A module's plain logic while it runs. Its first ends are its outputs."""

    logic: Datapath
    steps: dict[int, Step]


class Anatomy:
    """Inputs and registers are named by their nodes."""

    def __init__(self, source: Netlist, exact_outputs: int) -> None:
        self.source, self._first = source, source.inputs + 1
        self.stored = dict(enumerate(stored_of(source), self._first))
        self._scalars = {
            node for node, bit in enumerate(bus_bits(port_names(ports_of(source))[0]), 1) if not bit
        }
        pins = [wire for own in self.stored.values() for wire in (own.enable, own.reset)]
        data = self._data_registers(self._history(pins))
        outputs, ports = source.output_wires[: source.outputs], ports_of(source)
        free = [
            j for j, wire in enumerate(outputs) if wire >> 1 in data and not exact_outputs >> j & 1
        ]
        buses = PortFinder(ports, port_names(ports)[1]).ports.values()
        self.judged = sorted(j for bus in buses if not set(bus).isdisjoint(free) for j in bus)
        """The outputs of every port that may be wrong. One that no data reaches may not."""
        self.budgeted = [j for j in self.judged if not exact_outputs >> j & 1]
        self.roots = [outputs[output] for output in self.budgeted]
        exact = [wire for output, wire in enumerate(outputs) if output not in self.budgeted]
        self.control = self._history([*pins, *exact])
        """All that reaches an enable, a reset or an exact output."""
        self.kept = self.stored.keys() & self.control | self._varying(self.stored.keys() - data)
        """The registers that stay as they are."""
        enables = tuple(dict.fromkeys([TRUE, *(own.enable for own in self.stored.values())]))
        self.steps = {
            node: Step(own.data, enables.index(own.enable))
            for node, own in self.stored.items()
            if node not in self.kept
        }
        """Through the other registers."""
        self.enables = enables
        self.resets = tuple(dict.fromkeys([FALSE, *(own.reset for own in self.stored.values())]))

    def _history(self, wires: list[int]) -> set[int]:
        pins = [own[1:] for own in self.stored.values()]
        return history(self.source.nodes, self.source.inputs, pins, wires)

    def _data_registers(self, controls: set[int]) -> set[int]:
        """Those that a bus reaches; or where there is none, any input that is no control."""
        inputs = set(range(1, self._first))
        reached = inputs - self._scalars or inputs - controls
        readers = defaultdict(list)
        for node, gate in enumerate(self.source.nodes, self._first + len(self.stored)):
            for wire in gate[:2]:
                readers[wire >> 1].append(node)
        for node, own in self.stored.items():
            readers[own.data >> 1].append(node)
        pending = list(reached)
        for node in pending:
            pending += set(readers[node]) - reached
            reached.update(readers[node])
        return reached

    def _varying(self, registers: set[int]) -> set[int]:
        """All but those that only ever load a constant."""
        first_gate = self._first + len(self.stored)
        read = {k: leaves(self.source.nodes, first_gate, [self.stored[k].data]) for k in registers}
        constant = set[int]()
        while more := {k for k in registers - constant if read[k] <= constant}:
            constant |= more
        return registers - constant

    def register(self, node: int) -> Register:
        return self.stored[node].register

    @cached_property
    def data_loop(self) -> Register | None:
        node = closing_register(logic_of(self.source), self.steps, self.roots)
        return None if node is None else self.register(node)

    @cached_property
    def reset_levels(self) -> dict[int, int]:
        """The inputs that by themselves reset a register, or make several of the control's
        constant, with their levels then."""
        inputs, nodes = self.source.inputs, sorted(self._scalars)
        settings = [{node: level} for node in nodes for level in (0, 1)]
        logic, found = plain_logic(self.source, self.resets), dict[int, int]()
        for setting in settings:
            builder = Builder(inputs + len(self.stored))
            wires = [setting.get(wire >> 1, wire) for wire in builder.inputs]
            pairs = zip(ends := builder.replay(wires, *logic), logic.ends, strict=True)
            forced = [tied <= TRUE and free >> 1 > inputs for tied, free in pairs]
            nexts = dict(enumerate(forced[len(self.resets) :], self._first))
            if TRUE in ends[: len(self.resets)] or sum(nexts[k] for k in self.kept) > 1:
                found |= setting
        return found

    @cached_property
    def settings(self) -> dict[int, int] | None:
        """The levels of the control inputs at which every register behind the roots loads in every
        cycle. None if there are no such levels."""
        behind = self._history(self.roots)
        stored = [own for node, own in self.stored.items() if node in behind]
        wanted = list({wire for own in stored for wire in (own.enable, own.reset ^ 1)} - {TRUE})
        fixed = {node: 1 - level for node, level in self.reset_levels.items() if node in behind}
        controls = sorted(self._history(wanted) - self.stored.keys() - fixed.keys())
        if len(controls) > _MOST_CONTROLS:
            return None
        choices = product((None, 1, 0), repeat=len(controls))
        settings = [
            fixed | {node: k for node, k in zip(controls, own, strict=True) if k is not None}
            for own in choices
        ]
        settings.sort(key=len)
        cycles = len(self.kept) + 2
        inputs = held_at(settings, self.source.inputs, cycles)
        levels = run_cycles(self.source, inputs, cycles, len(settings), watched=wanted)
        for run, setting in enumerate(settings, 1):
            # A register that loads only once after power-up must not pass for one that runs.
            if all(own.ones >> run * cycles - 2 & 3 == 3 for own in levels):
                return setting
        return None

    def running(self, design: Netlist) -> Running:
        """Of the source or of another design. Registers that come to rest are constants."""
        tied, logic = dict(self.settings or {}), plain_logic(design)
        inputs, count = design.inputs + len(design.registers), -1
        while count < len(tied):
            builder, count = Builder(inputs), len(tied)
            ends = builder.replay([tied.get(wire >> 1, wire) for wire in builder.inputs], *logic)
            nexts = dict(enumerate(ends[design.outputs :], self._first))
            tied |= {node: wire for node, wire in nexts.items() if wire <= TRUE}
        steps = {node: Step(wire) for node, wire in nexts.items()}
        return Running(Datapath(inputs, tuple(builder.gates), (), tuple(ends)), steps)

    @cached_property
    def loop(self) -> Register | None:
        """A register that keeps the outputs from being a function of the last few inputs."""
        if self.data_loop is not None:
            return self.data_loop
        logic, steps = self.running(self.source)
        node = closing_register(logic, steps, [logic.ends[output] for output in self.judged])
        if node is None and self.settings is None:
            node = next(k for k, own in self.stored.items() if own[2:] != (TRUE, FALSE))
        return None if node is None else self.register(node)
