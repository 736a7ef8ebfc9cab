"""Which of two netlists is the better, and the best ones so far."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from symals.certify.certificate import Certificate
from symals.model.netlist import Netlist, node_count

_LARGEST_SHARE = Fraction(1 << 1000)


class Sizes(NamedTuple):
    """What nodes count as."""

    node: int
    xor_gate: int = 0
    root: int = 0
    """What an AND takes more if it cannot become part of the cell of one other AND."""
    fanin: int = 0
    """What a LUT takes more for each fanin. That gives a walk a slope towards one LUT fewer."""

    def of(self, netlist: Netlist) -> int:
        if netlist.luts is not None:
            return sum(self.node + self.fanin * len(lut.fanins) for lut in netlist.luts)
        uses = Counter(2 * [wire >> 1 for wire in netlist.output_wires])
        for first, second, is_xor in netlist.nodes:
            uses[first >> 1] += 1 + is_xor
            uses[second >> 1] += 1 + is_xor
        return sum(
            self.xor_gate if is_xor else self.node + self.root * (uses[node] > 1)
            for node, (_, _, is_xor) in enumerate(netlist.nodes, netlist.inputs + 1)
        )


AREA = Sizes(node=8, xor_gate=28, root=5)
"""In fifths of a cell's input pin, which is about what its area goes by."""
GATES = Sizes(node=10, xor_gate=11)
"""For a limit on their number."""
LUTS = Sizes(node=20, fanin=3)


class Rank(NamedTuple):
    """Least is best."""

    excess_nodes: int
    excess_levels: int
    loss: float
    """What it uses of the goal, if there is one."""
    luts: int
    size: int


class Ranking:
    """Keeps the best certified netlist, and those that are likely to be better still."""

    def __init__(
        self, source: Netlist, sizes: Sizes, most_nodes: int, most_depth: int, goal: int | None
    ) -> None:
        """`source` has no error. `goal` is the position of the total to have least of, if any."""
        self.source, self.sizes, self.goal = source, sizes, goal
        self.most_nodes, self.most_depth = most_nodes, most_depth
        self.best, self.best_rank = source, self.rank(source)
        self.certificate: Certificate | None = None
        """Of the best netlist; None while that is the source."""
        self._likely: dict[Netlist, Rank] = {}

    def rank(self, netlist: Netlist, shares: Sequence[float | Fraction] = ()) -> Rank:
        loss = 0.0
        if self.goal is not None and shares:
            loss = float(min(abs(Fraction(shares[self.goal])), _LARGEST_SHARE))
        return Rank(
            excess_nodes=max(node_count(netlist) - self.most_nodes, 0),
            excess_levels=max(netlist.depth - self.most_depth, 0),
            loss=loss,
            luts=len(netlist.luts or ()),
            size=self.sizes.of(netlist),
        )

    @property
    def has_answer(self) -> bool:
        """Under a goal, a netlist of too many nodes says how near the search came."""
        rank = self.best_rank
        return not rank.excess_levels and (not rank.excess_nodes or self.goal is not None)

    @property
    def leader(self) -> Netlist:
        """The best, whether or not it has been certified yet."""
        return min(self._likely, key=self._likely.__getitem__, default=self.best)

    @property
    def leading_rank(self) -> Rank:
        return min(self._likely.values(), default=self.best_rank)

    def allow_depth(self, depth: int) -> None:
        self.most_depth = max(self.most_depth, depth)

    def propose(self, netlist: Netlist, shares: Sequence[float]) -> None:
        if (rank := self.rank(netlist, shares)) < self.best_rank:
            self._likely[netlist] = rank

    def take_likely(self, skipped: int) -> Netlist | None:
        """The best proposal after so many. It and those are proposals no longer."""
        ranked = sorted(self._likely, key=self._likely.__getitem__)[: skipped + 1]
        for netlist in ranked:
            del self._likely[netlist]
        return ranked[-1] if ranked else None

    def offer(
        self, netlist: Netlist, certificate: Certificate, ranked_as: Netlist | None = None
    ) -> None:
        """`ranked_as` is another spelling of the same logic."""
        rank = min(self.rank(k, certificate.shares) for k in (netlist, ranked_as) if k)
        if certificate.holds and (rank < self.best_rank or ranked_as is self.best):
            self.best, self.best_rank, self.certificate = netlist, rank, certificate
            self._likely = {other: own for other, own in self._likely.items() if own < rank}
