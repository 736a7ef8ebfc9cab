"""BDDs in CUDD, and when to reorder them."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from dd import cudd

from symals.sets.algebra import VectorSet
from symals.sets.bdd import BddSpace
from symals.sets.stack import check_stack

# A node with its share of the unique table and of the computed table.
_NODE_BYTES = 56
_CACHE_ENTRY_BYTES = 32
# So high that the computed table grows only with the nodes: any larger, and it mostly misses
# the processor's caches.
_CACHE_GROWTH_HIT_PERCENT = 90

# CUDD's own trigger would count the cached sets, and could sift for minutes inside one call.
# Instead, a set that outgrows a threshold starts one sifting pass of bounded work.
_FIRST_SIFT_NODES = 500
# Sifting for part of a specification spoils an order that suits all of it, so then it waits longer.
_UNSETTLED_SIFT_NODES = 20_000
_SIFT_NODES_PER_INPUT = 8
_SIFT_GROWTH = 3
_SIFT_WORK = 6_000_000
_NEVER_SIFT_NODES = 500_000
# Sifting moves every live node, so it waits until the grown set is a fair share of them.
_SIFT_DILUTION = 16
# A variable stops moving once the nodes have grown by this share of the set that is sifted for.
# Once the order suits the specification, a better one is near it, and the second share holds.
_SIFT_SLACK, _SETTLED_SIFT_SLACK = 0.2, 0.05
# With fewer nodes for each input than this, a specification has nothing to gain from sifting.
_SETTLED_NODES_PER_INPUT = 6
# If sifting leaves more than this share of a specification, its order is good, and the next pass
# waits for a set to grow twice over.
_FUTILE_SHARE = 0.95
# A join of sets with this many pairs of nodes may be long. It first gets this much memory.
_LONG_JOIN_PAIRS, _FIRST_GRANT = 10_000_000, 32 << 20


class CuddSpace(BddSpace):
    name = "cudd"

    def __init__(self, order: Sequence[int], memory_limit: int) -> None:
        check_stack(len(order))
        # A small estimate makes a new manager a hundred times cheaper; it grows on demand.
        manager = cudd.BDD(memory_estimate=1 << 24, initial_cache_size=1 << min(len(order) + 2, 16))
        manager.configure(
            reordering=False,
            max_memory=memory_limit,
            max_cache_hard=min(1 << 30, memory_limit // 8 // _CACHE_ENTRY_BYTES),
            min_hit=_CACHE_GROWTH_HIT_PERCENT,
            loose_up_to=min(1 << 18, memory_limit // 8 // _NODE_BYTES),
        )
        self._memory_limit, self._granted = memory_limit, _FIRST_GRANT
        super().__init__(manager, order, memory_limit // _NODE_BYTES)
        self._never_sift = min(_NEVER_SIFT_NODES, self.max_nodes // 4)
        self._check: Callable[[], None] | None = None
        self._slack = _SIFT_SLACK
        self._sift_above = max(_UNSETTLED_SIFT_NODES, _SIFT_NODES_PER_INPUT * len(order))

    def nodes(self, sets: Iterable[VectorSet]) -> int:
        return int(cudd.count_nodes(list(sets)))

    def reorder_up_to(self, nodes: int) -> None:
        self._never_sift = min(self._never_sift, nodes)

    def grant_memory(self, share: float) -> None:
        self.manager.configure(max_memory=int(share * self._memory_limit))

    def interrupt_with(self, check: Callable[[], None] | None) -> None:
        self._check = check

    def join(self, first: VectorSet, second: VectorSet) -> VectorSet:
        """dd does not expose CUDD's time limit, so a long join gets its memory in steps."""
        if self._check is None or len(first) * len(second) < _LONG_JOIN_PAIRS:
            return first | second
        try:
            while self._granted < self._memory_limit:
                self.manager.configure(max_memory=self._granted)
                with suppress(ValueError):
                    return first | second
                self._granted += self._granted // 2
                self._check()
        finally:
            self.manager.configure(max_memory=self._memory_limit)
        return first | second

    def settle(self, sets: Sequence[VectorSet]) -> None:
        nodes, growth = self.nodes(sets), _SIFT_GROWTH
        if nodes > _SETTLED_NODES_PER_INPUT * self.inputs:
            self.release()
            self._sift(nodes, len(self.manager))
            if self.nodes(sets) > _FUTILE_SHARE * nodes:
                growth *= _SIFT_GROWTH
        self._slack = _SETTLED_SIFT_SLACK
        largest = max(self.nodes([each]) for each in sets)
        self._sift_above = max(
            _FIRST_SIFT_NODES, _SIFT_NODES_PER_INPUT * self.inputs, growth * largest
        )

    def tidy(self, grown: VectorSet) -> None:
        self.poll()
        nodes = self._size(grown)
        if nodes <= self._sift_above:
            return
        self.release()
        live = len(self.manager)
        if live > _SIFT_DILUTION * nodes:
            self._sift_above = live // _SIFT_DILUTION + nodes // 4
        else:
            self._sift(nodes, live)
            self._sift_above = max(self._sift_above, _SIFT_GROWTH * self.nodes([grown]))

    def _sift(self, nodes: int, live: int) -> None:
        if self.inputs > 1 and live < self._never_sift:
            self.manager.configure(
                max_swaps=_SIFT_WORK // (live // self.inputs + 32),
                max_growth=1 + self._slack * nodes / live,
            )
            self._reorder()

    def _size(self, grown: VectorSet) -> int:
        return len(grown)

    def _reorder(self) -> None:
        self.manager.reorder()
