"""BDDs in CUDD, and when to reorder them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from dd import cudd

from symals.sets.bdd import BddSpace
from symals.sets.space import VectorSet

# A node with its share of the unique table and of the computed table.
_NODE_BYTES = 56
_CACHE_ENTRY_BYTES = 32
# So high that the computed table grows only with the nodes: any larger, and it mostly misses
# the processor's caches.
_CACHE_GROWTH_HIT_PERCENT = 90

# CUDD's own trigger would count the cached sets, and could sift for minutes inside one call.
# Instead, a set that outgrows a threshold starts one sifting pass of bounded work.
_FIRST_SIFT_NODES = 500
_SIFT_NODES_PER_INPUT = 8
_SIFT_GROWTH = 3
_SIFT_WORK = 6_000_000
_NEVER_SIFT_NODES = 500_000
# Sifting moves every live node, so it waits until the grown set is a fair share of them.
_SIFT_DILUTION = 16
# A variable stops moving once the nodes have grown by this share of the set that is sifted for.
_SIFT_SLACK = 0.2
# A path in Python is quicker than a product in CUDD once a set has this many nodes. With few
# inputs it takes many more, since a cube then fixes most of them and keeps the product small.
_WALK_NODES, _WALK_NODES_PER_INPUT = 100, 2
_FEW_INPUTS, _FEW_INPUTS_WALK_NODES = 20, 5000
# With fewer nodes for each input than this, a specification has nothing to gain from sifting.
_SETTLED_NODES_PER_INPUT = 6
# A join of sets with this many pairs of nodes may be long. It first gets this much memory.
_LONG_JOIN_PAIRS, _FIRST_GRANT = 10_000_000, 32 << 20


class CuddSpace(BddSpace):
    name = "cudd"

    def __init__(self, order: Sequence[int], memory_limit: int) -> None:
        # A small estimate makes a new manager a hundred times cheaper; it grows on demand.
        manager = cudd.BDD(memory_estimate=1 << 24, initial_cache_size=1 << min(len(order) + 2, 16))
        manager.configure(
            reordering=False,
            max_memory=memory_limit,
            max_cache_hard=min(1 << 30, memory_limit // 8 // _CACHE_ENTRY_BYTES),
            min_hit=_CACHE_GROWTH_HIT_PERCENT,
            loose_up_to=min(1 << 18, memory_limit // 8 // _NODE_BYTES),
        )
        super().__init__(manager, order, memory_limit // _NODE_BYTES)
        self._memory_limit, self._granted = memory_limit, _FIRST_GRANT
        self._walk_above = _WALK_NODES + _WALK_NODES_PER_INPUT * len(order)
        if len(order) <= _FEW_INPUTS:
            self._walk_above = _FEW_INPUTS_WALK_NODES
        self._measured, self._walk = self.full, False
        self._sift_above = max(_FIRST_SIFT_NODES, _SIFT_NODES_PER_INPUT * len(order))

    def nodes(self, sets: Iterable[VectorSet]) -> int:
        return int(cudd.count_nodes(list(sets)))

    def join(self, first: VectorSet, second: VectorSet) -> VectorSet:
        """Only a lack of memory ends a CUDD call early, so a timed join gets it in steps."""
        if not (self.timed and self.large) or len(first) * len(second) < _LONG_JOIN_PAIRS:
            return first | second
        try:
            while self._granted < self._memory_limit:
                self.manager.configure(max_memory=self._granted)
                with suppress(ValueError):
                    return first | second
                self._granted += self._granted // 2
                self.poll()
        finally:
            self.manager.configure(max_memory=self._memory_limit)
        return first | second

    def settle(self, sets: Sequence[VectorSet]) -> None:
        nodes = self.nodes(sets)
        if nodes > _SETTLED_NODES_PER_INPUT * self.inputs:
            self.release()
            self._sift(nodes, len(self.manager))

    def tidy(self, grown: VectorSet) -> None:
        self.poll()
        nodes = len(grown)
        self.large |= nodes > self._walk_above
        if nodes <= self._sift_above:
            return
        self.release()
        live = len(self.manager)
        if live > _SIFT_DILUTION * nodes:
            self._sift_above = live // _SIFT_DILUTION + nodes // 4
        else:
            self._sift(nodes, live)
            self._sift_above = max(self._sift_above, _SIFT_GROWTH * len(grown))

    def _sift(self, nodes: int, live: int) -> None:
        if self.inputs > 1 and live < min(_NEVER_SIFT_NODES, self.max_nodes // 4):
            self.manager.configure(
                max_swaps=_SIFT_WORK // (live // self.inputs + 32),
                max_growth=1 + _SIFT_SLACK * nodes / live,
            )
            self.manager.reorder()

    def meets(self, vectors: VectorSet, most: VectorSet) -> bool:
        """Follows one path through both BDDs, and builds their product only if that fails."""
        empty, full = self.empty, self.full
        chosen: dict[str, bool] = {}
        if most is not self._measured:
            self._measured, self._walk = most, len(most) > self._walk_above
        if not self._walk or vectors == empty:
            return bool(vectors & most != empty)
        for node in (vectors, most):
            while (name := node.var) is not None:
                dead_end = full if node.negated else empty
                high = chosen.setdefault(name, node.low == dead_end)
                child = node.high if high else node.low
                node = ~child if node.negated else child
        return bool(node == full or vectors & most != empty)
