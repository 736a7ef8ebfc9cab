"""A run that keeps the best netlist."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from symals.certify.certificate import Certificate
from symals.model.aim import Aim
from symals.model.netlist import Netlist
from symals.runs.run import Run


class Rank(NamedTuple):
    """Least is best."""

    excess_gates: int
    excess_levels: int
    loss: float
    """The figure of the goal, if there is one."""
    size: int


class Sizes(NamedTuple):
    """What gates count as."""

    and_gate: int
    xor_gate: int
    root: int
    """What an AND takes more if it cannot become part of the cell of one other AND."""

    def of(self, netlist: Netlist) -> int:
        uses = Counter(2 * [wire >> 1 for wire in netlist.output_wires])
        for first, second, is_xor in netlist.nodes:
            uses[first >> 1] += 1 + is_xor
            uses[second >> 1] += 1 + is_xor
        return sum(
            self.xor_gate if is_xor else self.and_gate + self.root * (uses[node] > 1)
            for node, (_, _, is_xor) in enumerate(netlist.nodes, netlist.inputs + 1)
        )


AREA = Sizes(and_gate=8, xor_gate=28, root=5)
"""In fifths of a cell's input pin, which is about what its area goes by."""
GATES = Sizes(and_gate=10, xor_gate=11, root=0)
"""For a limit on their number."""


class NetlistRun(Run):
    """Keeps the best certified netlist that has no more gates or levels than are allowed."""

    def __init__(
        self, source: Netlist, most_depth: int, time_limit: float | None, aim: Aim | None = None
    ) -> None:
        super().__init__(time_limit, has_design=True)
        self.source, self.most_gates, self.most_depth = source, source.gates, most_depth
        self.aim = aim = aim or Aim()
        self.sizes = AREA if aim.size is None else GATES
        if aim.size is not None and aim.size.gates is not None and aim.goal is not None:
            self.most_gates = min(source.gates, aim.size.gates)
        self.best, self.gates, self.literals = source, source.gates, 2 * source.gates
        self.certificate: Certificate | None = None
        """Of the best netlist; None while that is the source."""
        self._losses = {source: 0.0}
        """Under a goal, its figure for each netlist that was offered."""
        self.best_rank = self.rank(source)

    @property
    def has_answer(self) -> bool:
        """Under a goal, a netlist of too many gates says how near the search came."""
        rank = self.best_rank
        return not rank.excess_levels and (not rank.excess_gates or self.aim.goal is not None)

    def rank(self, netlist: Netlist) -> Rank:
        excess, too_deep = netlist.gates - self.most_gates, netlist.depth - self.most_depth
        loss = self._losses.get(netlist, 0)
        return Rank(max(excess, 0), max(too_deep, 0), loss, self.sizes.of(netlist))

    def offer(self, netlist: Netlist, certificate: Certificate) -> None:
        if self.aim.goal is not None:
            figure = certificate.figures.get(self.aim.goal.metric, certificate.error_probability)
            self._losses[netlist] = float(min(figure, Fraction(1 << 1000)))
        if certificate.holds and (rank := self.rank(netlist)) < self.best_rank:
            self.best, self.certificate, self.errors = netlist, certificate, certificate.errors
            self.gates, self.literals, self.best_rank = netlist.gates, 2 * netlist.gates, rank
