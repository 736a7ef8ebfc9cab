"""BDDs in pure Python, for platforms without CUDD."""

import sys
from collections.abc import Sequence

from dd import autoref, bdd

from symals.sets.algebra import VectorSet
from symals.sets.bdd import BddSpace

# A node with its entries in the manager's dictionaries and in the computed table.
_NODE_BYTES = 1000
_FIRST_COLLECTION_NODES = 100_000


class _BoundedNodes(bdd.BDD):  # type: ignore[misc]
    """`dd`'s own `max_nodes` raises halfway through adding a node, which corrupts the manager."""

    def __init__(self, most: int) -> None:
        super().__init__()
        self._most = most

    def find_or_add(self, level: int, low: int, high: int) -> int:
        if len(self._succ) >= self._most:
            raise MemoryError
        node: int = super().find_or_add(level, low, high)
        return node


class AutorefSpace(BddSpace):
    """Keeps the initial variable order, since sifting in Python costs more than it saves."""

    name = "autoref"

    def __init__(self, order: Sequence[int], memory_limit: int) -> None:
        allow_recursion(len(order))
        manager = autoref.BDD()
        manager._bdd = _BoundedNodes(memory_limit // _NODE_BYTES)
        manager.vars = manager._bdd.vars
        super().__init__(manager, order, memory_limit // _NODE_BYTES)
        self._collect_above = min(_FIRST_COLLECTION_NODES, self.max_nodes // 2)

    def tidy(self, grown: VectorSet) -> None:
        self.poll()
        if len(self.manager) > self._collect_above:
            self.release()
            self._collect_above = max(self._collect_above, 2 * len(self.manager))
            self._collect_above = min(self._collect_above, 3 * self.max_nodes // 4)

    def release(self) -> None:
        super().release()
        self.manager.collect_garbage()


def allow_recursion(variables: int) -> None:
    """`dd.autoref` recurses once for each variable. Never lowered: another thread may need it."""
    needed = variables + 800
    if sys.getrecursionlimit() < needed:
        sys.setrecursionlimit(needed)
