"""Find the enables and the resets in the logic that gives each register its next value.

A *control* wire depends on no data, in any cycle. A word of registers is *idle* where control wires
alone make each of its bits keep its value or take a constant. What is left is its data.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

import attrs

from symals.model.as_netlist import network_wires, of_network
from symals.model.builder import FALSE, TRUE, Builder
from symals.model.cover import Cover, port_names
from symals.model.datapath import DatapathBuilder, in_gates
from symals.model.machine import Stored, as_core, history, stored_in
from symals.model.network import Network
from symals.model.register import Register
from symals.model.source import Source
from symals.model.words import bus_bits

# Enables are sought so many gates back, and in tables over at most so many control signals.
_DEEPEST, _MOST_SIGNALS = 24, 14


def clocked_source(
    ports: Cover, builder: DatapathBuilder, outputs: Sequence[int], stored: Sequence[Stored]
) -> Source:
    """Each register comes with its whole next value as its data, and any asynchronous reset."""
    finder, words = _Finder(ports, builder, stored), defaultdict(list)
    for position, bit in enumerate(bus_bits([own.register.name for own in stored])):
        words[bit[0] if bit else position].append(position)
    found = {
        k: own for word in words.values() for k, own in zip(word, finder.split(word), strict=True)
    }
    ends, registers = as_core(outputs, [found[position] for position in range(len(stored))])
    datapath, gates = builder.datapath(ends), Builder(len(builder.inputs))
    network = gates.network(gates.replay(gates.inputs, *in_gates(datapath)))
    words_of_bits = datapath if datapath.operations else None
    return Source(ports, network, datapath=words_of_bits, registers=tuple(registers))


def control_names(source: Source) -> list[str]:
    """The inputs that reach an enable or a reset, in any cycle."""
    core = of_network(Cover(source.network.inputs, len(source.network.outputs)), source.network)
    pins = [
        own[1:]
        for own in stored_in(source.registers or (), source.ports.outputs, core.output_wires)
    ]
    controls = [wire for own in pins for wire in own[1:]]
    read = history(core.nodes, source.ports.inputs, pins, controls)
    return [name for node, name in enumerate(port_names(source.ports)[0], 1) if node in read]


def source_with_latches(ports: Cover, core: Network, registers: Sequence[Register]) -> Source:
    """The core's last inputs are the registers, and its last outputs their next values."""
    builder = DatapathBuilder(core.inputs)
    ends = network_wires(builder, builder.inputs, core)
    stored = list(map(Stored, registers, ends[ports.outputs :]))
    return clocked_source(ports, builder, ends[: ports.outputs], stored)


class _Cases(NamedTuple):
    """The values of the control signals at which a wire is 0, 1, a register's own value, and the
    inverse of that. Each is a truth table."""

    zero: int
    one: int
    same: int = 0
    inverse: int = 0

    def inverted(self) -> "_Cases":
        return _Cases(self.one, self.zero, self.inverse, self.same)


class _Finder:
    def __init__(self, ports: Cover, builder: DatapathBuilder, stored: Sequence[Stored]) -> None:
        self._builder, self._stored = builder, stored
        self._first_register, self._first_gate = ports.inputs + 1, len(builder.inputs) + 1
        self._data = self._reached_by(self._data_inputs(ports))
        self._signals: dict[int, int] = {}
        self._full = 1

    def _fanins(self, node: int) -> Sequence[int]:
        if own := self._builder.owners.get(node):
            return own.first + own.second
        return self._builder.gates[node - self._first_gate][:2] if node >= self._first_gate else ()

    def _data_inputs(self, ports: Cover) -> list[int]:
        """The bits of buses. With no bus, all but those that idle half of the registers."""
        nodes = range(1, ports.inputs + 1)
        if any(bits := bus_bits(port_names(ports)[0])):
            return [node for node, bit in zip(nodes, bits, strict=True) if bit]
        self._full, data, every = 0b11, [], range(1, self._first_gate + len(self._builder.gates))
        for node in nodes:
            self._data, self._signals = set(every) - {node}, {node: 0b10}
            cases = map(self._cases_of, range(len(self._stored)))
            if 2 * sum(any(own[:3]) for own in cases) < max(len(self._stored), 3):
                data.append(node)
        return data

    def _reached_by(self, inputs: list[int]) -> set[int]:
        readers = defaultdict(list)
        for node in range(self._first_gate, self._first_gate + len(self._builder.gates)):
            for wire in self._fanins(node):
                readers[wire >> 1].append(node)
        for node, own in enumerate(self._stored, self._first_register):
            readers[own.data >> 1].append(node)
        reached = set(inputs)
        for node in inputs:
            inputs += set(readers[node]) - reached
            reached.update(readers[node])
        return reached

    def split(self, word: Sequence[int]) -> list[Stored]:
        """Registers that hold no data, or whose controls are too many, stay as they are."""
        stored = [self._stored[position] for position in word]
        wires = [wire for own in stored for wire in (own.data, own.reset)]
        signals = sorted(self._controls_behind(wires) - {self._first_register + k for k in word})
        if len(signals) > _MOST_SIGNALS or all(own.data >> 1 not in self._data for own in stored):
            return stored
        self._full = full = (1 << (1 << len(signals))) - 1
        tables = (full // ((1 << (1 << k)) + 1) << (1 << k) for k in range(len(signals)))
        self._signals = dict(zip(signals, tables, strict=True))
        cases = list(map(self._cases_of, word))
        idle = reduce(and_, (own.zero | own.one | own.same for own in cases))
        return [self._split(own, k, idle) for own, k in zip(stored, cases, strict=True)]

    def _split(self, stored: Stored, cases: _Cases, idle: int) -> Stored:
        register, reset = stored.register, stored.reset
        if register.is_asynchronous:
            resetting = self._cases(reset, 0, 0, {}).one
        else:
            value = int((cases.one & idle).bit_count() > (cases.zero & idle).bit_count())
            register, resetting = attrs.evolve(register, reset_value=value), cases[value] & idle
            reset = self._wire_of(resetting, resetting, list(self._signals))
        holding = cases.same & idle & ~resetting
        hold = self._wire_of(holding, holding | resetting, list(self._signals))
        data = self._within(stored.data, self._full & ~holding & ~resetting, _DEEPEST, {})
        return Stored(register, data, hold ^ 1, reset)

    def _controls_behind(self, wires: Iterable[int]) -> set[int]:
        """The inputs, registers and results of arithmetic that the nearby control wires read."""
        found, seen, level = set(), {0}, {wire >> 1 for wire in wires}
        depth = 0
        while level := level - seen:
            seen |= level
            ends = {node for node in level if self._is_leaf(node)}
            found |= ends - self._data
            level -= ends | (self._data if depth >= _DEEPEST else set())
            level, depth = {wire >> 1 for node in level for wire in self._fanins(node)}, depth + 1
        return found

    def _is_leaf(self, node: int) -> bool:
        return node < self._first_gate or node in self._builder.owners

    def _cases_of(self, position: int) -> _Cases:
        return self._cases(self._stored[position].data, self._first_register + position, 0, {})

    def _cases(self, wire: int, register: int, depth: int, known: dict[int, _Cases]) -> _Cases:
        node, full = wire >> 1, self._full
        if node in known:
            found = known[node]
        elif node == 0 or node in self._signals:
            found = _Cases(full ^ self._signals.get(node, 0), self._signals.get(node, 0))
        elif self._is_leaf(node) or depth > (_DEEPEST if node in self._data else 10 * _DEEPEST):
            found = _Cases(0, 0, full * (node == register))
        else:
            a, b = (self._cases(k, register, depth + 1, known) for k in self._fanins(node))
            found = _xor(a, b) if self._builder.gates[node - self._first_gate][2] else _and(a, b)
        known[node] = found
        return found.inverted() if wire & 1 else found

    def _within(self, wire: int, loading: int, depth: int, known: dict[int, int]) -> int:
        """An equal of a wire wherever the register loads, without the controls that say so."""
        node = wire >> 1
        if node not in known:
            known[node] = 2 * node
            if node not in self._data:
                cases = self._cases(2 * node, 0, 0, {})
                if not (loading & ~cases.zero and loading & ~cases.one):
                    known[node] = int(not loading & ~cases.one)
            elif depth and not self._is_leaf(node):
                a, b = (self._within(k, loading, depth - 1, known) for k in self._fanins(node))
                kind = self._builder.gates[node - self._first_gate][2]
                known[node] = self._builder.join(a, b, kind)
        return known[node] ^ wire & 1

    def _wire_of(self, least: int, most: int, signals: list[int]) -> int:
        """Of a function between two tables. Equal tables over the signals give one wire."""
        if not least or most == (1 << (1 << len(signals))) - 1:
            return TRUE if least else FALSE
        half = 1 << len(signals) - 1
        (least_1, least_0), (most_1, most_0) = divmod(least, 1 << half), divmod(most, 1 << half)
        if not (least_0 | least_1) & ~(most_0 & most_1):
            return self._wire_of(least_0 | least_1, most_0 & most_1, signals[:-1])
        low, high = (
            self._wire_of(*k, signals[:-1]) for k in ((least_0, most_0), (least_1, most_1))
        )
        return Builder.choose(self._builder, 2 * signals[-1], low, high)


def _and(a: _Cases, b: _Cases) -> _Cases:
    return _Cases(
        a.zero | b.zero | a.same & b.inverse | a.inverse & b.same,
        a.one & b.one,
        a.same & (b.one | b.same) | b.same & a.one,
        a.inverse & (b.one | b.inverse) | b.inverse & a.one,
    )


def _xor(a: _Cases, b: _Cases) -> _Cases:
    return _and(_and(a, b).inverted(), _and(a.inverted(), b.inverted()).inverted())
