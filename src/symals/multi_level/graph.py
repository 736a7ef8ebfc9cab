"""A netlist that can be rewired, with its size and levels. `kernel/netlists/gate_graph.hpp` is the same."""

from collections import Counter
from typing import NamedTuple

from symals.model.builder import TRUE, BinaryGate
from symals.model.netlist import Wiring

ROOT_USES = 2
"""An AND with so many uses is a root. Another AND counts as one use, and all else as two."""

# Inputs beyond so many share their bits in a support.
_SUPPORT_BITS = 256
# A graph can grow by a quarter and so many gates.
_SPARE_GATES = 32


class Sizes(NamedTuple):
    """What gates count as."""

    and_gate: int
    xor_gate: int
    root: int
    """What an AND takes more if it cannot become part of the cell of another AND."""


def uses_by(is_xor: bool) -> int:
    return ROOT_USES if is_xor else 1


class GateGraph:
    """Node 0 is the constant. The inputs follow, then a buffer for each output, and the gates."""

    def __init__(self, inputs: int, wiring: Wiring, sizes: Sizes) -> None:
        given, ends = list(wiring[0]), wiring[1]
        self.sizes, self.inputs = sizes, inputs
        self.outputs = range(inputs + 1, inputs + 1 + len(ends))
        self.most_gates = len(given) + len(given) // 4 + _SPARE_GATES
        self._next, self._uses = self.outputs.stop, Counter[int]()
        self.gates: dict[int, BinaryGate] = {}
        self.order: list[int] = []
        """The gates in use, each after its fanins."""
        self.levels = dict.fromkeys(range(inputs + 1), 0)
        self.supports = {0: 0} | {i + 1: 1 << i % _SUPPORT_BITS for i in range(inputs)}

        def shifted(wire: int) -> int:
            return wire if wire >> 1 <= inputs else wire + 2 * len(ends)

        for first, second, is_xor in given:
            self.add(BinaryGate(shifted(first), shifted(second), is_xor))
        for node, wire in zip(self.outputs, ends, strict=True):
            self.gates[node] = BinaryGate(TRUE, shifted(wire), False)
        self.size = sum(self.use(shifted(wire), ROOT_USES) for wire in ends)
        self.tidy()

    def is_gate(self, node: int) -> bool:
        return node >= self.outputs.stop

    def size_of(self, is_xor: bool) -> int:
        return self.sizes.xor_gate if is_xor else self.sizes.and_gate

    def uses(self, node: int) -> int:
        return self._uses[node] if self.is_gate(node) else ROOT_USES

    def use(self, wire: int, change: int) -> int:
        """Add to the uses of a wire, or take from them. Returns the change in size."""
        found, pending = 0, [(wire >> 1, change)]
        while pending:
            node, step = pending.pop()
            if not self.is_gate(node):
                continue
            gate, before = self.gates[node], self._uses[node]
            self._uses[node] = after = before + step
            if not gate.is_xor:
                found += self.sizes.root * ((after >= ROOT_USES) - (before >= ROOT_USES))
            if not (before and after):
                sign = 1 if after else -1
                found += sign * self.size_of(gate.is_xor)
                pending += [(fanin >> 1, sign * uses_by(gate.is_xor)) for fanin in gate[:2]]
        return found

    def wire_of(self, node: int) -> int:
        """What a node's readers use: an output's driver, or else the node itself."""
        return self.gates[node].second if node in self.outputs else 2 * node

    def add(self, gate: BinaryGate) -> int:
        """Returns its wire."""
        self.gates[self._next] = gate
        self.order.append(self._next)
        self._next += 1
        return 2 * self.order[-1]

    def tidy(self) -> None:
        """Drop the gates that are not used, and work out levels and supports again."""
        self.order = [node for node in self.order if self._uses[node]]
        for node in [*self.order, *self.outputs]:
            first, second = (wire >> 1 for wire in self.gates[node][:2])
            self.levels[node] = self.is_gate(node) + max(self.levels[first], self.levels[second])
            self.supports[node] = self.supports[first] | self.supports[second]
        self.depth = max(self.levels[node] for node in self.outputs)

    def wiring(self) -> Wiring:
        numbers = {node: k for k, node in enumerate([*range(self.inputs + 1), *self.order])}

        def renamed(wire: int) -> int:
            return 2 * numbers[wire >> 1] | wire & 1

        gates = [(renamed(a), renamed(b), x) for a, b, x in map(self.gates.__getitem__, self.order)]
        return gates, [renamed(self.gates[node].second) for node in self.outputs]
