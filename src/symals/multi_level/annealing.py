"""One run of the annealer. It goes in legs, and what it has at the end of a leg is checked."""

from functools import partial
from random import Random
from threading import Event
from typing import NamedTuple

from symals.model.netlist import Netlist, node_count, ports_of
from symals.multi_level.checking import Checker, is_within
from symals.multi_level.cooling import Anneal, Cooling
from symals.multi_level.editor import Editor, NetSample, Rules, aim_by_shares, new_editor
from symals.multi_level.ranking import Rank
from symals.multi_level.vectors import Trust
from symals.runs.threads import Lane

# A run has so many legs, and at most so many short ones more to get back within the budget.
_LEGS, _LAST_LEGS = 12, 4
# It has so few if the netlist is large, and the run has less than so much work for each node.
_FEW_LEGS, _LITTLE_WORK = 4, 400_000
# A walk on drawn vectors aims this share lower.
_MARGIN = 0.005
# What a check counts as, for each gate and port, where many are needed.
_CHECK_WORK = 2500
# Where a leg may be taken back, the first is short. It is longer if a check is dear, as a proof by
# SAT is: a check may take at most so many times its work. Otherwise checks use up the whole run.
_FIRST_LEG, _CHECK_OVER_FIRST_LEG = 400_000, 8
# Each gate counts so much more after each leg that ends with too many.
_SURCHARGE = 2


class Found(NamedTuple):
    netlist: Netlist
    shares: list[float]
    """What it uses of each total."""


class Annealer:
    def __init__(self, checker: Checker, rng: Random, start: Found, plan: Anneal) -> None:
        self._checker, self._ranking, self._vectors = checker, checker.ranking, checker.vectors
        self._rng, self._work, self._target = rng, plan.work, checker.ranking.target
        self._start = self.best = start
        """The best netlist that it came to within the budget, or else the start."""
        self.best_rank: Rank = self._ranking.rank(*start)
        self._most_delay = plan.most_delay or self._ranking.most_delay
        size = self._ranking.size(start.netlist)
        self.cooling = Cooling(plan, self._vectors.requirements, self._ranking, size)
        self._is_within = is_within(start.shares)
        self._leg = plan.work // _LEGS + 1
        self._walk: Editor | None = None
        self._wholes: list[float] = []
        self._charged_at = self._surcharge = 0
        """What each gate counts more, since the least area may take more gates than allowed."""

    def anneal(self) -> Lane[None]:
        loops = {
            Trust.EXACT: self._on_the_truth,
            Trust.ESTIMATED: self._on_samples,
            Trust.FALLIBLE: self._with_retreats,
        }
        try:
            yield from loops[self._vectors.trust]()
        finally:
            self._walk = None

    def _on_the_truth(self) -> Lane[None]:
        start: Found | None = self._start._replace(shares=[])
        for _ in range(_LEGS):
            walk, gains = yield from self._go(start, self._leg)
            if gains:
                self._check(self._netlist(walk, of_best=True))
            elif not walk.gains and (
                walk.depth > self._most_delay or self._ranking.goal is not None
            ):
                self._check(self._netlist(walk))
            start = Found(self._netlist(walk), []) if self._charge_for_gates(walk) else None
            if self.cooling.is_stuck:
                self.cooling.leeway, start = 0, self.best._replace(shares=[])

    def _on_samples(self) -> Lane[None]:
        """Totals on one sample are somewhat off. The check says by how much."""
        last = safe = self._start
        nodes = node_count(last.netlist)
        is_large = nodes >= self._checker.policy.few_legs_from
        legs = _FEW_LEGS if is_large and self._work < _LITTLE_WORK * nodes else _LEGS
        leg = self._work // legs + 1
        for turn in range(1, legs + _LAST_LEGS + 1):
            is_over, extra = turn >= legs, max(turn - legs, 0)
            margin = _MARGIN * (self._vectors.is_drawn + extra)
            walk, gains = yield from self._go(last, self._leg // 4 + 1 if extra else leg, margin)
            self._charge_for_gates(walk)
            netlist = self._netlist(walk, of_best=bool(gains) and is_over)
            del walk
            if self.cooling.is_stuck or (shares := self._check(netlist)) is None:
                self.cooling.leeway, last = -_MARGIN, safe
                continue
            last = Found(netlist, shares)
            if is_within(shares):
                safe = last
                if is_over:
                    return

    def _with_retreats(self) -> Lane[None]:
        """A leg that broke a limit is taken back. Legs grow for as long as none does."""
        cooling, last = self.cooling, self._start
        leg = min(max(_FIRST_LEG, self._checker.work // _CHECK_OVER_FIRST_LEG), self._leg)
        while cooling.spent < self._work:
            walk, gains = yield from self._go(last, leg, _MARGIN)
            self._charge_for_gates(walk)
            netlist = self._netlist(walk, of_best=gains > 1)
            shares = self._check(netlist)
            cooling.spent += _CHECK_WORK * (netlist.gates + netlist.outputs + netlist.inputs)
            cooling.spent += self._checker.work
            if shares is None:
                leg = leg * 2 // 3 + 1
            else:
                last, leg = Found(netlist, shares), min(leg * 3 // 2 + 1, self._leg)
            if cooling.is_stuck and leg >= self._leg // 2:
                cooling.leeway, last = -_MARGIN, self.best

    def _go(self, start: Found | None, work: int, margin: float = 0) -> Lane[tuple[Editor, int]]:
        """One leg, from a new start or else from where the walk is. Also returns its gains."""
        if start is None:
            gains = yield partial(self._walk_on, work)
        else:
            self._walk, sample = None, self._vectors.sample(node_count(start.netlist))
            self.cooling.most_nodes = self._ranking.room_near(start.netlist)
            gains = yield partial(
                self._walk_from, start, sample, self._rng.getrandbits(64), margin, work
            )
        assert self._walk is not None
        return self._walk, gains

    def _walk_from(
        self, start: Found, sample: NetSample, seed: int, margin: float, work: int, is_over: Event
    ) -> int:
        ranking, sizes, more = self._ranking, self._target.editor_sizes, self._surcharge
        rules = Rules(
            sizes._replace(node=sizes.node + more, xor_gate=sizes.xor_gate + more),
            self.cooling.most_nodes,
            self._most_delay - self._target.hidden_delay(start.netlist),
            -1 if ranking.goal is None else ranking.goal,
            # A low bit that read high inputs would only fit the sample, and blow up the BDDs.
            is_local=not self._vectors.is_whole and bool(sample.words),
            most_fanins=self._target.most_fanins,
        )
        self._walk = new_editor(self._target, start.netlist, sample, rules, seed)
        self._wholes = aim_by_shares(self._walk, start.shares, margin)
        return self._walk_on(work, is_over)

    def _walk_on(self, work: int, is_over: Event) -> int:
        assert self._walk is not None
        return self.cooling.go(self._walk, self._wholes, work, is_over)

    def _charge_for_gates(self, walk: Editor) -> bool:
        """Says whether the surcharge rose. It waits until the budget has had its effect."""
        is_due = self.cooling.spent >= max(self._charged_at + self._leg, self._work // 4)
        if self._ranking.goal is not None or walk.nodes <= self.cooling.most_nodes or not is_due:
            return False
        self._surcharge, self._charged_at = self._surcharge + _SURCHARGE, self.cooling.spent
        return True

    def _netlist(self, walk: Editor, *, of_best: bool = False) -> Netlist:
        found = self._target.of_rows(ports_of(self._start.netlist), walk.rows(of_best=of_best))
        return self._checker.view.tidied(found)

    def _check(self, netlist: Netlist) -> list[float] | None:
        shares = self._checker.check(netlist)
        if shares is not None and is_within(shares):
            rank = self._ranking.rank(netlist, shares)
            if rank < self.best_rank or not self._is_within:
                self.best, self.best_rank, self._is_within = Found(netlist, shares), rank, True
        return shares
