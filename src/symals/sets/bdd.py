"""What the two `dd` backends share: exact, order-independent walks over a BDD.

Every walk keeps its own stack, because a BDD can be deeper than Python's recursion limit. In
`dd`, `low` and `high` are the children of the node without its complement mark.
"""

import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from symals.sets.algebra import VectorSet
from symals.sets.measure import Measure, scale
from symals.sets.space import Space
from symals.sets.vector_list import VectorList

# Remembered nodes stay alive in the manager: more saves walks, fewer saves memory.
_REMEMBERED_NODES = 1 << 16
_CACHED_CUBES = 1 << 16
# So many vectors go through the nodes together. Each node then holds as many bits.
_BATCH = 1 << 13


def cofactors(node: VectorSet, name: str) -> tuple[VectorSet, VectorSet]:
    """By a variable that is not below the node's own."""
    if node.var != name:
        return node, node
    return (~node.low, ~node.high) if node.negated else (node.low, node.high)


class _NodeMeasure:
    """Exact measures in integers. CUDD's own count is a double, and costs as much as this."""

    def __init__(
        self, empty: VectorSet, probabilities: dict[str, Fraction], remembered: int
    ) -> None:
        self._total = scale(probabilities.values())
        self._odds = {
            name: (p.denominator - p.numerator, p.numerator, p.denominator)
            for name, p in probabilities.items()
            if p.denominator != 2
        }
        self._leaves: dict[VectorSet, int] = {empty: 0, ~empty: self._total}
        self._known = dict(self._leaves)
        self._remembered = remembered

    def forget(self) -> None:
        self._known = dict(self._leaves)

    def of(self, root: VectorSet) -> int:
        known = self._known
        get = known.get
        value = get(root)
        if value is not None:
            return value
        total, odds = self._total, self._odds
        node, stack = root, []
        while True:
            low, high = node.low, node.high
            below, above = get(low), get(high)
            if below is None or above is None:
                stack.append(node)
                node = low if below is None else high
                continue
            if odds and (skew := odds.get(node.var)):
                value = (below * skew[0] + above * skew[1]) // skew[2]
            else:
                value = below + above >> 1
            known[node] = value = total - value if node.negated else value
            if not stack:
                break
            node = stack.pop()
        if len(known) > self._remembered:
            self.forget()
        return value


class BddSpace(Space):
    """Sets as BDDs in a private manager. Input i is the variable named `str(i)`."""

    def __init__(self, manager: Any, order: Sequence[int], max_nodes: int) -> None:
        self.manager = manager
        self.max_nodes = max_nodes
        self._remembered = min(_REMEMBERED_NODES, max_nodes // 16)
        self._measures: list[_NodeMeasure] = []
        self._negative = {str(i): 1 << 2 * i for i in range(len(order))}
        manager.declare(*map(str, order))
        empty, variables = self._primitives(order)
        cached = min(_CACHED_CUBES, self._remembered)
        super().__init__(empty, operator.invert, variables, cached)
        self._supercubes = {self.empty: -1, self.full: 0}

    def _primitives(self, order: Sequence[int]) -> tuple[VectorSet, list[VectorSet]]:
        """The empty set, and where each input is 1."""
        return self.manager.false, [self.manager.var(name) for name in self._negative]

    def measure(self, probabilities: Sequence[Fraction]) -> Measure:
        by_name = dict(zip(self._negative, probabilities, strict=True))
        self._measures.append(_NodeMeasure(self.empty, by_name, self._remembered))
        return Measure(self._measures[-1].of, self.cube)

    def release(self) -> None:
        super().release()
        self._supercubes = {self.empty: -1, self.full: 0}
        for measure in self._measures:
            measure.forget()

    def supercube(self, vectors: VectorSet, known: int = 0) -> int:
        if len(self._supercubes) > self._remembered:
            self._supercubes = {self.empty: -1, self.full: 0}
        found, negative = self._supercubes, self._negative
        get = found.get
        part = get(vectors)
        node = vectors
        stack: list[VectorSet] = []
        while part is None or stack:
            if part is not None:
                node = stack.pop()
            low, high = (~node.low, ~node.high) if node.negated else (node.low, node.high)
            below, above = get(low), get(high)
            # A branch that forces only known literals settles the node: the other has them too.
            if above is None and below is not None and below >= 0 and not below & ~known:
                above = below
            if below is None or above is None:
                stack.append(node)
                node, part = low if below is None else high, None
            else:
                # The empty set is -1, every literal at once, so it leaves the other branch as is.
                literal = negative[node.var]
                found[node] = part = (below | literal) & (above | literal << 1)
        return part

    def member(self, vectors: VectorSet, near: int) -> int:
        # The least mask of literals to flip in `near`; the empty set is beyond any such mask.
        flips, negative = {self.empty: 1 << 2 * self.inputs, self.full: 0}, self._negative
        get = flips.get
        least = get(vectors)
        node = vectors
        stack: list[VectorSet] = []
        while least is None or stack:
            if least is not None:
                node = stack.pop()
            literal = negative[node.var]
            stay, leave = (node.low, node.high) if near & literal else (node.high, node.low)
            if node.negated:
                stay, leave = ~stay, ~leave
            staying, flip = get(stay), 3 * literal
            leaving = 0 if staying is not None and staying < flip else get(leave)
            if staying is None or leaving is None:
                stack.append(node)
                node, least = stay if staying is None else leave, None
            else:
                flips[node] = least = min(staying, leaving | flip)
        return near ^ least

    def holds(self, vectors: VectorSet, minterm: int) -> bool:
        node, negative, value = vectors, self._negative, True
        while True:
            if node.negated:
                value = not value
            name = node.var
            if name is None:
                return value
            node = node.low if minterm & negative[name] else node.high

    def values_at(self, sets: Sequence[VectorSet], vectors: VectorList) -> list[int]:
        found = [0] * len(sets)
        for start in range(0, vectors.size, _BATCH):
            self.poll()
            full = (1 << min(_BATCH, vectors.size - start)) - 1
            columns = {str(i): column >> start & full for i, column in enumerate(vectors.columns)}
            known, stack = {self.empty: 0, self.full: full}, list(sets)
            while stack:
                if (node := stack[-1]) in known:
                    stack.pop()
                    continue
                ones = columns.get(node.var, 0)
                low, high = (
                    node.low if ones != full else self.empty,
                    node.high if ones else self.empty,
                )
                if low in known and high in known:
                    known[node] = (known[high] & ones | known[low] & ~ones) ^ full * node.negated
                else:
                    stack += low, high
            found = [mask | known[each] << start for mask, each in zip(found, sets, strict=True)]
        return found

    def nodes(self, sets: Iterable[VectorSet]) -> int:
        seen, stack = set(), list(sets)
        while stack:
            node = stack.pop()
            node = ~node if node.negated else node
            if node not in seen:
                seen.add(node)
                if node.var is not None:
                    stack += node.low, node.high
        return len(seen)
