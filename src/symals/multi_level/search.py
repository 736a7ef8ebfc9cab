"""The search for a netlist, stage by stage.

No start wins everywhere. So each gets a brief run, and the better ones get the long runs.
"""

import warnings
from collections.abc import Callable
from random import Random
from typing import NamedTuple, TypeAlias

import attrs

from symals import kernel
from symals.certify.certificate import Certifier
from symals.errors import SymalsWarning
from symals.model.as_netlist import is_netlist
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.options import EffortName, Options
from symals.model.requirements import Requirements
from symals.multi_level.annealing import Annealer
from symals.multi_level.checking import Checker
from symals.multi_level.cooling import Anneal
from symals.multi_level.factoring import factorings
from symals.multi_level.netlist_run import NetlistRun
from symals.multi_level.plain import tie_gates
from symals.multi_level.vectors import Vectors
from symals.runs.portable import portable

CoverFinder: TypeAlias = Callable[[EffortName | None], Cover | None]
"""Gives the two-level result at an effort, or for None an exact cover; None if it has none."""


class _Level(NamedTuple):
    """What an effort does after all that the one below it does, so more effort is never worse."""

    work: int
    """Of all its runs."""
    longest: int
    """The most work of one run."""
    work_per_square: int
    """A run has no more than this for the square of the gates: a small netlist is soon explored."""
    patience: int
    """It ends after so many runs in a row that gain nothing."""


_TRIALS = _Level(240_000_000, 240_000_000, 10_000, 0)
_NORMAL = _Level(1_500_000_000, 750_000_000, 50_000, 10)
_THOROUGH = _Level(8_000_000_000, 2_000_000_000, 100_000, 24)
_LEVELS = {"fast": (), "normal": (_NORMAL,), "thorough": (_NORMAL, _THOROUGH)}

# From so many gates on, all work grows in proportion, up to so many times.
_LARGE_NETLIST, _MOST_SCALE = 700, 8
# A run has at least this much work for each gate of its start.
_WORK_PER_GATE = 100_000
# A start gets long runs if its trial ended within this factor of the best size.
_CLOSE = 1.15


@attrs.define
class _Start:
    netlist: Netlist
    is_exact: bool
    is_cover: bool
    size: float = 0
    """Of the best that came of it."""


def search(
    circuit: Circuit,
    requirements: Requirements,
    options: Options,
    certifier: Certifier,
    run: NetlistRun,
    find_cover: CoverFinder,
) -> None:
    rng = Random(options.seed)
    vectors = Vectors(circuit, requirements, run.source.gates, options.memory_limit, rng)
    checker, levels = Checker(certifier, vectors, run), _LEVELS[options.effort]
    stages = Stages(checker, run, find_cover, rng, sum(level.work for level in levels))
    starts = stages.starts(is_netlist(circuit))
    if not kernel.load():
        message = "without the compiled kernel, the search makes far fewer moves"
        warnings.warn(message, SymalsWarning, stacklevel=2)
        with run.stage("tie gates", 1):
            tie_gates(checker, run, rng)
        return
    stages.try_each(starts)
    for level in levels:
        if level is _NORMAL:
            stages.improve_cover(starts)
        stages.anneal_in_turn(starts, level)


class Stages:
    def __init__(
        self, checker: Checker, run: NetlistRun, find_cover: CoverFinder, rng: Random, work: int
    ) -> None:
        self._checker, self._run, self._find_cover, self._rng = checker, run, find_cover, rng
        self._left = _TRIALS.work + work
        """The work that is still to come, for the progress bar."""

    def starts(self, is_netlist: bool) -> list[_Start]:
        """The exact function, and a cover that has spent the budget."""
        with self._run.stage("factor covers"):
            exact = None if is_netlist else self._factored(None)
            found = [_Start(exact or self._run.source, is_exact=True, is_cover=False)]
            cover = self._factored("fast")
        if cover is not None and cover != exact:
            found.append(_Start(cover, is_exact=False, is_cover=True))
        return found

    def _factored(self, effort: EffortName | None) -> Netlist | None:
        if (cover := self._find_cover(effort)) is None:
            return None
        ranks = {netlist: self._run.rank(netlist) for netlist in factorings(cover)}
        netlist = min(ranks, key=lambda each: (ranks[each].excess_levels, ranks[each].size))
        return None if self._checker.check(netlist) is None else netlist

    def try_each(self, starts: list[_Start]) -> None:
        for start in starts[::-1]:
            work = self._work(_TRIALS, start.netlist, self._run.best) // len(starts)
            self._anneal("try a start", start, work)
        starts.sort(key=lambda start: start.size)
        starts[:] = [start for start in starts if start.size <= _CLOSE * starts[0].size]

    def improve_cover(self, starts: list[_Start]) -> None:
        """Where a cover is a good start, the two-level search is worth its full effort."""
        for start in starts:
            if start.is_cover:
                with self._run.stage("factor covers"):
                    start.netlist = self._factored("normal") or start.netlist

    def anneal_in_turn(self, starts: list[_Start], level: _Level) -> None:
        """From each start, and then from the best netlist."""
        run, failures, turn = self._run, 0, 0
        left = int(level.work * self._scale(run.best))
        while left > 0 and failures < level.patience and run.best.gates:
            before = run.best
            best = _Start(before, is_exact=False, is_cover=False)
            start = [*starts, best][turn % (len(starts) + 1)]
            work = self._work(level, start.netlist, before)
            work = left if left < work * 3 // 2 else work
            self._anneal("anneal", start, work)
            failures = failures + 1 if run.best is before else 0
            turn, left = turn + 1, left - work

    def _anneal(self, name: str, start: _Start, work: int) -> None:
        run, share = self._run, min(work / max(self._left, 1), 0.9)
        self._left -= work
        plan = Anneal(work, ramps=start.is_exact)
        with run.stage(name, share):
            found = Annealer(self._checker, run, self._rng, start.netlist, plan).anneal()
        excess, too_deep, loss, size = run.rank(found)
        # Size goes with about the fifth root of the error.
        start.size = (size if run.aim.goal is None else portable(loss**0.2)) * (
            1 + excess + too_deep
        )

    def _scale(self, netlist: Netlist) -> float:
        return min(max(netlist.gates / _LARGE_NETLIST, 1), _MOST_SCALE)

    def _work(self, level: _Level, start: Netlist, best: Netlist) -> int:
        gates = min(start.gates, best.gates) + 1
        needed = max(level.work_per_square * gates * gates, _WORK_PER_GATE * start.gates)
        return min(needed, int(level.longest * self._scale(best)))
