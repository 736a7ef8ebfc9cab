"""Build logic from two-input gates, with constants folded and equal gates shared.

A *wire* is `2 * node + 1` if it is inverted, and else `2 * node`. Node 0 is the constant 0, the
inputs follow, and then the gates. So `wire ^ 1` inverts, and `FALSE ^ 1 == TRUE`.
"""

import heapq
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import compress
from typing import NamedTuple

from symals.model.cover import Cover
from symals.model.marks import is_register
from symals.model.masks import bits
from symals.model.network import EXCLUSIVE_OR, Gate, Network

FALSE, TRUE = 0, 1


class BinaryGate(NamedTuple):
    first: int
    second: int
    is_xor: bool

    @property
    def wires(self) -> tuple[int, ...]:
        return self.first, self.second

    @property
    def table(self) -> int:
        """Bit m is its value where each of its wires, the k-th, is bit k of m."""
        return 0b0110 if self.is_xor else 0b1000


class Gates(NamedTuple):
    """Gates that come after some inputs, each after its fanins, and some wires of theirs."""

    nodes: Sequence[tuple[int, int, bool]]
    ends: Sequence[int]


class Builder:
    def __init__(self, inputs: int) -> None:
        self.inputs = [2 * node for node in range(1, inputs + 1)]
        # As in `BinaryGate`, but plain tuples are made several times faster.
        self.gates: list[tuple[int, int, bool]] = []
        self._levels = [0] * (inputs + 1)
        self._known: dict[tuple[int, int, bool], int] = {}

    def level(self, wire: int) -> int:
        """The longest path to it, on which an XOR counts twice."""
        return self._levels[wire >> 1]

    def and_(self, first: int, second: int) -> int:
        if first > second:
            first, second = second, first
        if first == FALSE or first == second ^ 1:
            return FALSE
        if first in (TRUE, second):
            return second
        return self._add(first, second, False)

    def or_(self, first: int, second: int) -> int:
        return self.and_(first ^ 1, second ^ 1) ^ 1

    def xor(self, first: int, second: int) -> int:
        inverted = (first ^ second) & 1
        first, second = first & ~1, second & ~1
        if first > second:
            first, second = second, first
        if first in (FALSE, second):
            return first ^ second ^ inverted
        return self._add(first, second, True) ^ inverted

    def mark(self, wire: int, code: int) -> int:
        """See `marks.py`. A constant needs none."""
        if wire <= TRUE:
            return wire
        found = self._add(wire, FALSE, code)  # type: ignore[arg-type]
        self._levels[found >> 1] = 0 if is_register(code) else self.level(wire)
        return found

    def join(self, first: int, second: int, kind: int) -> int:
        """A gate as netlists hold it."""
        if kind > 1:
            return self.mark(first, kind)
        return self.xor(first, second) if kind else self.and_(first, second)

    def choose(self, select: int, low: int, high: int) -> int:
        """`high` where `select` is 1, and `low` elsewhere."""
        if low == high:
            return low
        if low == high ^ 1:
            return self.xor(select, low)
        if TRUE in (low, high):
            return self.or_(select, low) if high == TRUE else self.or_(select ^ 1, high)
        return self.or_(self.and_(select, high), self.and_(select ^ 1, low))

    def product(self, wires: Iterable[int]) -> int:
        """A tree of least depth: the two earliest wires are joined first."""
        waiting = sorted((self.level(wire), wire) for wire in {TRUE, *wires})
        while len(waiting) > 1:
            wire = self.and_(heapq.heappop(waiting)[1], heapq.heappop(waiting)[1])
            heapq.heappush(waiting, (self.level(wire), wire))
        return waiting[0][1]

    def sum(self, wires: Iterable[int]) -> int:
        return self.product(wire ^ 1 for wire in wires) ^ 1

    def cube(self, part: int) -> int:
        """The product of an input part's literals."""
        return self.product(self.inputs[literal >> 1] ^ ~literal & 1 for literal in bits(part))

    def sums(self, cover: Cover) -> list[int]:
        """Each output's sum of products, whatever its phase."""
        terms: list[list[int]] = [[] for _ in range(cover.outputs)]
        for cube in cover.cubes:
            term = self.cube(cube.inputs)
            for output in bits(cube.outputs):
                terms[output].append(term)
        return list(map(self.sum, terms))

    def lookup(self, address: Sequence[int], wires: Mapping[int, int], other: int | None) -> int:
        """The wire that the address, lowest bit first, picks. `other` None is whatever suits."""
        level = {key: wire for key, wire in wires.items() if not key >> len(address)}
        for select in address:
            pairs = {key >> 1: wire if other is None else other for key, wire in level.items()}
            level = {
                key: self.choose(select, level.get(2 * key, spare), level.get(2 * key + 1, spare))
                for key, spare in pairs.items()
            }
        return level.get(0, other or FALSE)

    def _add(self, first: int, second: int, is_xor: bool) -> int:
        gate, levels = (first, second, is_xor), self._levels
        wire = self._known.get(gate)
        if wire is None:
            self._known[gate] = wire = 2 * len(levels)
            self.gates.append(gate)
            levels.append(max(levels[first >> 1], levels[second >> 1]) + 1 + is_xor)
        return wire

    def used_nodes(self, wires: Iterable[int]) -> list[int]:
        """The gates that some wires need, in order."""
        nodes = range(len(self.inputs) + 1, len(self._levels))
        is_needed = [False] * nodes.stop
        for wire in wires:
            is_needed[wire >> 1] = True
        for node, (first, second, _) in zip(reversed(nodes), reversed(self.gates), strict=True):
            if is_needed[node]:
                is_needed[first >> 1] = is_needed[second >> 1] = True
        return list(compress(nodes, is_needed[nodes.start :]))

    def needed(self, ends: Sequence[int]) -> Gates:
        """The gates that these wires need, numbered afresh."""
        first, gates, nodes = len(self.inputs) + 1, self.gates, []
        renamed = list(range(2 * first)) + [0, 0] * len(gates)
        for number, node in enumerate(self.used_nodes(ends), first):
            a, b, is_xor = gates[node - first]
            nodes.append((renamed[a], renamed[b], is_xor))
            renamed[2 * node], renamed[2 * node + 1] = 2 * number, 2 * number + 1
        return Gates(nodes, [renamed[wire] for wire in ends])

    def replay(
        self, inputs: Sequence[int], nodes: Iterable[Sequence[int]], ends: Sequence[int]
    ) -> list[int]:
        """Build another's gates on these wires. Returns what its ends come to."""
        wires, and_, join = [FALSE, *inputs], self.and_, self.join
        for first, second, kind in nodes:
            a, b = wires[first >> 1] ^ first & 1, wires[second >> 1] ^ second & 1
            wires.append(join(a, b, kind) if kind else and_(a, b))
        return [wires[wire >> 1] ^ wire & 1 for wire in ends]

    @contextmanager
    def for_a_while(self) -> Iterator[None]:
        """The gates that are built meanwhile are then forgotten."""
        count = len(self.gates)
        try:
            yield
        finally:
            for gate in self.gates[count:]:
                del self._known[gate]
            del self.gates[count:], self._levels[len(self.inputs) + 1 + count :]

    def network(self, outputs: Sequence[int], dont_cares: Sequence[int] = ()) -> Network:
        inputs = len(self.inputs)
        signals = {0: inputs} | {node: node - 1 for node in range(1, inputs + 1)}
        gates = [Gate((), ())]
        for node in self.used_nodes([*outputs, *dont_cares]):
            first, second, is_xor = self.gates[node - inputs - 1]
            parts = EXCLUSIVE_OR if is_xor else (_part(first) | _part(second) << 2,)
            parts = (_part(first),) if is_xor > 1 else parts
            signals[node] = inputs + len(gates)
            gates.append(Gate((signals[first >> 1], signals[second >> 1]), parts))

        def signal(wire: int) -> int:
            gates.append(Gate((signals[wire >> 1],), (_part(wire),)))
            return inputs + len(gates) - 1

        ends = tuple(map(signal, outputs))
        free = tuple(None if wire == FALSE else signal(wire) for wire in dont_cares)
        return Network(inputs, tuple(gates), ends, free if any(dont_cares) else ())


def _part(wire: int) -> int:
    """As the input part of a gate's first fanin."""
    return 0b01 if wire & 1 else 0b10
