"""Which of two netlists is the better, and the best ones so far."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from symals.certify.seal import Seal
from symals.model.netlist import Netlist, node_count
from symals.multi_level.targets import Target
from symals.runs.portable import portable

# Where delay has a price, a design ranks by its size times its delay to this power.
_DELAY_POWER = 0.45
_LARGEST_SHARE = Fraction(1 << 1000)


class Rank(NamedTuple):
    """Least is best."""

    excess_nodes: int
    excess_delay: int
    loss: float
    """What it uses of the goal, if there is one."""
    nodes: int
    """What the target puts before the size."""
    size: int


class Ranking:
    """Keeps the best sealed netlist, and those that are likely to be better still."""

    prices_delay = False

    def __init__(
        self,
        target: Target,
        source: Netlist,
        most_nodes: int,
        most_delay: int,
        goal: int | None,
        design: Callable[[Netlist], Netlist] = lambda netlist: netlist,
    ) -> None:
        """`source` has no error. `goal` is the position of the total to have least of, if any.
        `design` gives what a netlist stands for."""
        self.target, self.source, self.goal, self._design = target, source, goal, design
        self.most_nodes, self.most_delay = most_nodes, most_delay
        self.best, self.best_rank = source, self.rank(source)
        self.seal: Seal | None = None
        """Of the best netlist; None while that is the source, and has not been judged."""
        self._likely: dict[Netlist, Rank] = {}

    def put_a_price_on_delay(self) -> None:
        """Only before the search begins."""
        self.prices_delay = True
        self.best_rank = self.rank(self.best)

    def rank(self, netlist: Netlist, shares: Sequence[float | Fraction] = ()) -> Rank:
        loss = 0.0
        if self.goal is not None and shares:
            loss = float(min(abs(Fraction(shares[self.goal])), _LARGEST_SHARE))
        design, delay = self._design(netlist), self.target.delay(netlist)
        nodes, size = self.target.cost(design)
        if self.prices_delay:
            size = round(size * portable(delay**_DELAY_POWER))
        excess = max(node_count(design) - self.most_nodes, 0), max(delay - self.most_delay, 0)
        return Rank(*excess, loss, nodes, size)

    def size(self, netlist: Netlist) -> int:
        return self.target.size(self._design(netlist))

    def nodes(self, netlist: Netlist) -> int:
        return node_count(self._design(netlist))

    def room_near(self, netlist: Netlist) -> int:
        """The most nodes for an editor, to which marks and copies are nodes too."""
        return self.most_nodes + node_count(netlist) - self.nodes(netlist)

    @property
    def has_answer(self) -> bool:
        """Under a goal, a netlist of too many nodes says how near the search came."""
        rank = self.best_rank
        return not rank.excess_delay and (not rank.excess_nodes or self.goal is not None)

    @property
    def leader(self) -> Netlist:
        """The best, whether or not it has been certified yet."""
        return min(self._likely, key=self._likely.__getitem__, default=self.best)

    @property
    def leading_rank(self) -> Rank:
        return min(self._likely.values(), default=self.best_rank)

    def allow_delay_of(self, netlist: Netlist) -> None:
        self.most_delay = max(self.most_delay, self.target.delay(netlist))

    def propose(self, netlist: Netlist, shares: Sequence[float]) -> None:
        if (rank := self.rank(netlist, shares)) < self.best_rank:
            self._likely[netlist] = rank

    def take_likely(self, skipped: int) -> Netlist | None:
        """The best proposal after so many. It and those are proposals no longer."""
        ranked = sorted(self._likely, key=self._likely.__getitem__)[: skipped + 1]
        for netlist in ranked:
            del self._likely[netlist]
        return ranked[-1] if ranked else None

    def offer(self, netlist: Netlist, seal: Seal, ranked_as: Netlist | None = None) -> None:
        """`ranked_as` is another spelling of the same logic."""
        rank = min(self.rank(k, seal.certificate.shares) for k in (netlist, ranked_as) if k)
        if rank < self.best_rank or ranked_as is self.best:
            self.best, self.best_rank, self.seal = netlist, rank, seal
            self._likely = {other: own for other, own in self._likely.items() if own < rank}
