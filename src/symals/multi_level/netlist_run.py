"""A run that keeps the best netlist."""

from fractions import Fraction
from typing import TypeAlias

from symals.accuracy.certificate import Certificate
from symals.model.aim import Aim
from symals.model.netlist import Netlist, wiring_of
from symals.multi_level.graph import GateGraph, Sizes
from symals.runs.run import Run

Rank: TypeAlias = tuple[int, int, float, int]
"""Least is best: gates and levels too many, the goal's figure, and the size."""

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
        excess, too_deep, *_ = self.best_rank
        return not too_deep and (not excess or self.aim.goal is not None)

    def rank(self, netlist: Netlist) -> Rank:
        graph = GateGraph(netlist.inputs, wiring_of(netlist), self.sizes)
        excess, too_deep = netlist.gates - self.most_gates, graph.depth - self.most_depth
        return max(excess, 0), max(too_deep, 0), self._losses.get(netlist, 0), graph.size

    def offer(self, netlist: Netlist, certificate: Certificate) -> None:
        if self.aim.goal is not None:
            figure = certificate.figures.get(self.aim.goal.figure, certificate.error_probability)
            self._losses[netlist] = float(min(figure, Fraction(1 << 1000)))
        if certificate.holds and (rank := self.rank(netlist)) < self.best_rank:
            self.best, self.certificate, self.errors = netlist, certificate, certificate.errors
            self.gates, self.literals, self.best_rank = netlist.gates, 2 * netlist.gates, rank
