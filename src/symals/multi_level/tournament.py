"""Anneal from several starts. No start wins everywhere, so each gets a brief run, and the better
ones get the long runs. Runs go side by side in pairs, however many threads there are."""

import logging
import math
from random import Random

import attrs

from symals.model.netlist import node_count
from symals.multi_level.annealing import Annealer, Found
from symals.multi_level.checking import Checker
from symals.multi_level.cooling import Anneal
from symals.multi_level.policy import Level
from symals.runs.portable import portable
from symals.runs.run import Run
from symals.runs.threads import Crew

_ABREAST = 2
# A run has at least this much work for each gate of its start.
_WORK_PER_GATE = 100_000
# A start gets long runs if its trial ended within this factor of the best size.
_CLOSE = 1.15
# A dear certificate is made after so many times its own work, in case the run is cut short.
_WORK_BETWEEN_CERTIFICATES = 6


@attrs.define
class Start:
    name: str
    found: Found
    is_exact: bool = False
    size: float = 0
    """Of the best that came of it."""


@attrs.define
class Tournament:
    checker: Checker
    run: Run
    crew: Crew
    rng: Random
    _most_delay: int | None = None
    _done_work: int = 0
    _uncertified_work: int = 0

    def try_each(self, starts: list[Start]) -> None:
        """Leaves the better ones in the list, the best first."""
        level = self.checker.policy.trials
        entries = starts * (_ABREAST if len(starts) == 1 else 1)
        rounds = -(-len(entries) // _ABREAST)
        for first in range(0, len(entries), _ABREAST):
            pair = entries[first : first + _ABREAST]
            self._anneal("try a start", pair, max(self._work(level, k) for k in pair) // rounds)
        starts.sort(key=lambda start: start.size)
        sizes = ", ".join(f"{start.name} {start.size:g}" for start in starts)
        logging.getLogger("symals").info("the starts came to: %s", sizes)
        self.certify()
        ranking, policy = self.checker.ranking, self.checker.policy
        if ranking.prices_delay and self._gates() < policy.no_restarts_from:
            self._most_delay = math.ceil(policy.tightened * ranking.target.delay(ranking.leader))
        starts[:] = [start for start in starts if start.size <= _CLOSE * starts[0].size]

    def anneal_in_turn(self, starts: list[Start], level: Level) -> None:
        """From each start, and then from the best netlist."""
        ranking, failures, turn = self.checker.ranking, 0, 0
        left = int(level.work * self._scale(level))
        while left > 0 and failures < level.patience and node_count(ranking.leader):
            before = ranking.leading_rank
            leader = Start("best", Found(ranking.leader, self.checker.check(ranking.leader) or []))
            restarts = self._gates() < self.checker.policy.no_restarts_from or not turn
            order = [*starts[:3], leader] if restarts else [leader]
            pair = [order[(turn + k) % len(order)] for k in range(_ABREAST)]
            work = max(self._work(level, start) for start in pair)
            work = left if left < work * 3 // 2 else work
            # The last round goes on from the best. On a mere sample, where gains come slowly, it
            # does so even if that is only the best of the trials.
            if work == left and (turn or not self.checker.vectors.is_whole):
                pair[-1] = leader
            self._anneal("anneal", pair, work)
            failures = 0 if ranking.leading_rank < before else failures + 1
            turn, left = turn + _ABREAST, left - work
        self.certify()

    def certify(self) -> None:
        if self.checker.ranking.leader is not self.checker.ranking.best:
            with self.run.stage("certify", 0.1):
                self.checker.settle()
        self._uncertified_work = 0

    def _anneal(self, name: str, starts: list[Start], work: int) -> None:
        policy = self.checker.policy
        share = min(work / max(policy.work - self._done_work, 1), 0.9)
        self._done_work += work
        annealers = [
            Annealer(
                self.checker,
                Random(self.rng.getrandbits(64)),
                start.found,
                Anneal(work, start.is_exact, policy.heats, self._most_delay),
            )
            for start in starts
        ]
        with self.run.stage(name, share), self.run.following(lambda: annealers[0].cooling.done):
            self.crew.side_by_side([annealer.anneal() for annealer in annealers])
        for start, annealer in zip(starts, annealers, strict=True):
            rank = annealer.best_rank
            # Size goes with about the fifth root of the error.
            size = rank.size if self.checker.ranking.goal is None else portable(rank.loss**0.2)
            start.size = size * (1 + rank.excess_nodes + rank.excess_delay)
        self._uncertified_work += work
        if self._uncertified_work > _WORK_BETWEEN_CERTIFICATES * self.checker.certifier.work:
            self.certify()

    def _gates(self, start: Start | None = None) -> int:
        netlist = start.found.netlist if start else self.checker.ranking.leader
        return self.checker.ranking.target.gates_per_node * self.checker.ranking.nodes(netlist)

    def _scale(self, level: Level) -> float:
        is_whole, policy = self.checker.vectors.is_whole, self.checker.policy
        medium = policy.more_work_from if is_whole else policy.more_work_on_a_sample_from
        scale = min(max(self._gates() / medium, 1), level.growth)
        return scale * level.bonus if is_whole else scale

    def _work(self, level: Level, start: Start) -> int:
        gates = min(self._gates(start), self._gates()) + 1
        needed = max(level.work_per_square * gates * gates, _WORK_PER_GATE * self._gates(start))
        return min(needed, int(level.longest * self._scale(level)))
