"""Cover gates by lookup tables: priority cuts, and then area recovery."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import TypeAlias

from symals.model.luts import FULL, VARIABLES
from symals.model.netlist import Netlist, of_luts, ports_of

Cut: TypeAlias = frozenset[int]

# Each node keeps so many cuts. With more than so many gates it keeps fewer, in fewer passes.
_CUTS, _FEW_CUTS, _MOST_GATES_IN_FULL = 12, 5, 3000


def mapped(netlist: Netlist, size: int, most_depth: int | None = None) -> Netlist:
    """In few LUTs of at most `size` fanins, and within `most_depth` if any mapping is."""
    found = Mapper(netlist, size).luts(None)
    if most_depth is not None and found.depth > most_depth:
        return Mapper(netlist, size).luts(most_depth)
    return found


class Mapper:
    def __init__(self, netlist: Netlist, size: int) -> None:
        self._netlist, self._size = netlist, size
        self._first, count = netlist.inputs + 1, netlist.inputs + 1 + netlist.gates
        self._gates = range(self._first, count)
        self._roots = [wire >> 1 for wire in netlist.output_wires]
        self._cuts: list[list[Cut]] = [[] for _ in range(count)]
        """The best first."""
        self._mapped: Sequence[int] = self._gates
        self._fixed: dict[int, Cut] = {}
        """The nodes that have only one cut, through which no other reaches."""
        self._registers = set[int]()
        self._delays, self._levels, self._flows = [1.0] * count, [0.0] * count, [0.0] * count
        self._required = [math.inf] * count
        readers = Counter(
            [*self._roots, *(wire >> 1 for gate in netlist.nodes for wire in gate[:2])]
        )
        self._likely_uses = [float(readers[node] or 1) for node in range(count)]
        self._uses = [0] * count

    def _choose_cuts(self, most_depth: int | None) -> None:
        is_large = len(self._mapped) > _MOST_GATES_IN_FULL
        for turn in range((1 if is_large else 2) + (most_depth is not None)):
            self._find_cuts(
                _FEW_CUTS if is_large else _CUTS, by_depth=most_depth is not None and not turn
            )
            self._cover(most_depth)
        for _ in range(1 if is_large else 2):
            self._recover_area()
            self._cover(most_depth)

    def luts(self, most_depth: int | None) -> Netlist:
        self._choose_cuts(most_depth)
        numbers, rows = {node: node for node in range(self._first)}, list[list[int]]()
        for node in filter(self._uses.__getitem__, self._gates):
            leaves = sorted(self._cuts[node][0])
            numbers[node] = self._first + len(rows)
            rows.append([*(2 * numbers[leaf] for leaf in leaves), self._table(node, leaves)])
        ends = [2 * numbers[wire >> 1] | wire & 1 for wire in self._netlist.output_wires]
        return of_luts(ports_of(self._netlist), rows, ends)

    def _level(self, node: int, cut: Cut) -> float:
        if node in self._registers:
            return 0
        return self._delays[node] + max(map(self._levels.__getitem__, cut), default=0)

    def _through(self, node: int) -> list[Cut]:
        return [] if node in self._fixed else self._cuts[node]

    def _find_cuts(self, most: int, *, by_depth: bool) -> None:
        """A cut's *flow* is its LUT and its share of those that it needs."""
        flow_of, cuts = self._flows.__getitem__, self._cuts
        for node in self._mapped:
            if node in self._fixed:
                unions = [self._fixed[node]]
            else:
                fanins = (wire >> 1 for wire in self._netlist.nodes[node - self._first][:2])
                left, right = ([frozenset({k} - {0}), *self._through(k)] for k in fanins)
                unions = [*cuts[node][:1], *(a | b for a in left for b in right)]
            ranks = {}
            for cut in dict.fromkeys(unions):
                if len(cut) <= self._size:
                    level, flow = self._level(node, cut), 1 + sum(map(flow_of, sorted(cut)))
                    late = level if by_depth else max(level - self._required[node], 0)
                    ranks[cut] = late, flow, len(cut), level
            cuts[node] = sorted(ranks, key=ranks.__getitem__)[:most]
            _, flow, _, self._levels[node] = ranks[cuts[node][0]]
            self._flows[node] = flow / self._likely_uses[node]

    def _cover(self, most_depth: int | None) -> None:
        """Count the uses of each node by the best cuts, and see how late each may be."""
        ends = [*self._roots, *(k for node in self._registers for k in self._fixed[node])]
        depth = max(map(self._levels.__getitem__, ends))
        latest = math.inf if most_depth is None else max(most_depth, depth) + 1e-9
        self._uses, self._required = [0] * len(self._uses), [math.inf] * len(self._uses)
        for root in self._roots:
            self._uses[root] += 1
            self._required[root] = latest
        for node in reversed(self._mapped):
            due = latest if node in self._registers else self._required[node] - self._delays[node]
            for leaf in self._cuts[node][0] if self._uses[node] else ():
                self._uses[leaf] += 1
                self._required[leaf] = min(self._required[leaf], due)
            self._likely_uses[node] = max((self._likely_uses[node] + 2 * self._uses[node]) / 3, 1)

    def _recover_area(self) -> None:
        """Each node in use takes the cut that keeps the fewest other LUTs alive."""
        for node in self._mapped:
            cuts = self._cuts[node]
            if self._uses[node] and len(cuts) > 1:
                self._use(cuts[0], -1)
                ranks = {}
                for cut in cuts:
                    ranks[cut] = (
                        max(self._level(node, cut) - self._required[node], 0),
                        self._use(cut, 1),
                    )
                    self._use(cut, -1)
                cuts.sort(key=ranks.__getitem__)
                self._use(cuts[0], 1)
            self._levels[node] = self._level(node, cuts[0])

    def _use(self, cut: Cut, change: int) -> int:
        """Returns how many LUTs came alive, or died."""
        count, pending = 0, list(cut)
        while pending:
            node = pending.pop()
            self._uses[node] += change
            if node >= self._first and self._uses[node] == (change > 0):
                count += 1
                pending += self._cuts[node][0]
        return count

    def _table(self, root: int, leaves: list[int]) -> int:
        tables, pending = {0: 0} | dict(zip(leaves, VARIABLES, strict=False)), [root]
        while pending:
            first, second, is_xor = self._netlist.nodes[pending[-1] - self._first]
            if missing := [wire >> 1 for wire in (first, second) if wire >> 1 not in tables]:
                pending += missing
                continue
            a, b = (tables[wire >> 1] ^ FULL * (wire & 1) for wire in (first, second))
            tables[pending.pop()] = a ^ b if is_xor else a & b
        return tables[root] % (1 << (1 << len(leaves)))
