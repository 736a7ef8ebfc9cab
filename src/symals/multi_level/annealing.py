"""One run of the annealer. It goes in legs, and what it has at the end of a leg is checked."""

from random import Random

from symals.model.netlist import Netlist, folded, ports_of
from symals.multi_level.checking import Checker
from symals.multi_level.cooling import Anneal, Cooling
from symals.multi_level.netlist_run import NetlistRun, Rank, Sizes
from symals.multi_level.vectors import Trust
from symals.multi_level.walk import Gates, NetWalk, Rules, new_walk

# A run has so many legs, and at most so many short ones more to get back within the budget.
_LEGS, _LAST_LEGS = 12, 4
# A total is estimated from so many samples, and from more at the end. A walk aims this share lower.
_SAMPLES, _LAST_SAMPLES, _MARGIN = 2, 12, 0.005
# A long run certifies what it has after so much work, in case it is cut short.
_WORK_BETWEEN_CHECKS = 800_000_000
# What a check counts as, for each gate and output, where many are needed.
_CHECK_WORK = 2500
_FIRST_LEG = 400_000
# Each gate counts so much more after each leg that ends with too many.
_SURCHARGE = 2


class Annealer:
    def __init__(
        self, checker: Checker, run: NetlistRun, rng: Random, start: Netlist, plan: Anneal
    ) -> None:
        self._checker, self._run, self._rng, self._work = checker, run, rng, plan.work
        self._start = self._best = start
        self._best_rank = run.rank(start)
        self._vectors, requirements = checker.vectors, checker.vectors.requirements
        self._goal = -1 if run.aim.goal is None else requirements.totals.index(run.aim.goal)
        worst = next(iter(requirements.limits.values()), None)
        self._cooling = Cooling(plan, run, worst, self._best_rank.size, self._goal)
        self._leg = plan.work // _LEGS + 1
        self._charged_at = self._surcharge = 0
        """What each gate counts more, since the least area may take more gates than allowed."""

    def anneal(self) -> Netlist:
        """Returns the best netlist that it came to within the budget, or else the start."""
        if self._vectors.trust is Trust.FALLIBLE:
            self._with_retreats()
        elif self._vectors.trust is Trust.EXACT:
            self._on_the_truth()
        else:
            self._on_samples()
        return self._best

    def _on_the_truth(self) -> None:
        walk = self._walk(self._start)
        for _ in range(_LEGS):
            if self._cooling.go(walk, self._leg):
                self._check(self._netlist(walk.best))
            elif not walk.gains and (walk.depth > self._run.most_depth or self._goal >= 0):
                self._check(self._netlist(walk.wiring))
            is_recharged = self._charge_for_gates(walk)
            if self._cooling.is_stuck:
                self._cooling.leeway, walk = 0, self._walk(self._best)
            elif is_recharged:
                walk = self._walk(self._netlist(walk.wiring))

    def _on_samples(self) -> None:
        """Totals on one sample are somewhat off. More samples say by how much."""
        cooling, walk, likely = self._cooling, self._walk(self._start), [self._start]
        run, margin, checked_at = self._run, _MARGIN * self._vectors.is_drawn, 0
        for turn in range(1, _LEGS + _LAST_LEGS):
            gains = cooling.go(walk, self._leg if turn <= _LEGS else self._leg // 4 + 1)
            self._charge_for_gates(walk)
            is_over = turn >= _LEGS
            netlist = self._netlist(walk.best if gains and is_over else walk.wiring)
            if cooling.is_stuck:
                cooling.leeway, netlist = -_MARGIN, likely.pop() if likely else self._best
            shares = self._estimate(netlist, _LAST_SAMPLES if turn >= _LEGS - 1 else _SAMPLES)
            if shares and max(shares) <= 1 - margin:
                if is_over and self._goal < 0 and (rank := run.rank(netlist)) >= run.best_rank:
                    self._keep(netlist, rank)  # A check may take seconds, and could gain nothing.
                    self._check_smallest(likely, run.best_rank)
                    return
                likely.append(netlist)
                if is_over or cooling.spent - checked_at > _WORK_BETWEEN_CHECKS:
                    shares, checked_at = self._check(netlist), cooling.spent
                    if is_over and shares and max(shares) <= 1:
                        break
                    likely.pop()
            walk = self._walk(netlist, shares, 2 * margin + _MARGIN * max(turn + 1 - _LEGS, 0))
        self._check_smallest(likely, self._best_rank)

    def _check_smallest(self, likely: list[Netlist], to_beat: Rank) -> None:
        """Of the netlists that seemed within the budget, the best two."""
        ranks = {netlist: self._run.rank(netlist) for netlist in likely}
        for netlist in sorted(ranks, key=ranks.__getitem__)[:2]:
            if ranks[netlist] < min(to_beat, self._best_rank):
                self._check(netlist)

    def _estimate(self, netlist: Netlist, samples: int) -> list[float] | None:
        """What it uses of each total."""
        if not self._vectors.is_drawn:
            return self._check(netlist)
        walks = (self._walk(netlist) for _ in range(samples))
        shares = ([a / b for a, b in zip(k.totals, k.allowed, strict=True)] for k in walks)
        return [sum(own) / samples for own in zip(*shares, strict=True)]

    def _with_retreats(self) -> None:
        """A leg that broke a limit is taken back. Legs grow for as long as none does."""
        cooling, last, shares = self._cooling, self._start, list[float]()
        leg = min(_FIRST_LEG, self._leg)
        while cooling.spent < self._work:
            walk = self._walk(last, shares, _MARGIN, afresh=leg >= self._leg // 2)
            gains = cooling.go(walk, leg)
            self._charge_for_gates(walk)
            netlist = self._netlist(walk.best if gains > 1 else walk.wiring)
            cooling.spent += _CHECK_WORK * (netlist.gates + netlist.outputs + netlist.inputs)
            if (found := self._check(netlist)) is None:
                leg = leg * 2 // 3 + 1
            else:
                last, shares, leg = netlist, found, min(leg * 3 // 2 + 1, self._leg)
            if cooling.is_stuck and leg >= self._leg // 2:
                cooling.leeway, last, shares = -_MARGIN, self._best, []

    def _charge_for_gates(self, walk: NetWalk) -> bool:
        """Says whether the surcharge rose. It waits until the budget has had its effect."""
        is_due = self._cooling.spent >= max(self._charged_at + self._leg, self._work // 4)
        if self._goal >= 0 or walk.gates <= self._run.most_gates or not is_due:
            return False
        self._surcharge, self._charged_at = self._surcharge + _SURCHARGE, self._cooling.spent
        return True

    def _netlist(self, wiring: Gates) -> Netlist:
        return folded(ports_of(self._start), *wiring)

    def _check(self, netlist: Netlist) -> list[float] | None:
        shares = self._checker.check(netlist)
        if shares is not None and max(shares, default=0) <= 1:
            self._keep(netlist, self._run.rank(netlist))
        return shares

    def _keep(self, netlist: Netlist, rank: Rank) -> None:
        if rank < self._best_rank:
            self._best, self._best_rank = netlist, rank

    def _walk(
        self,
        start: Netlist,
        shares: list[float] | None = None,
        margin: float = 0,
        *,
        afresh: bool = True,
    ) -> NetWalk:
        """If `shares` has what `start` uses of each total, the walk may add the rest."""
        vectors, run = self._vectors, self._run
        # A low bit that read high inputs would only fit the sample, and blow up the BDDs.
        is_local = not vectors.is_whole and bool(vectors.requirements.bounded_words)
        and_gate, xor_gate, root = run.sizes
        sizes = Sizes(and_gate + self._surcharge, xor_gate + self._surcharge, root)
        rules = Rules(sizes, run.most_gates, run.most_depth, self._goal, is_local)
        sample = vectors.sample(afresh=afresh)
        walk = new_walk(start, sample, rules, self._rng.getrandbits(64))
        self._cooling.wholes = wholes = walk.allowed
        if shares:
            figures = zip(walk.totals, shares, wholes, strict=True)
            walk.allowed = [max(used + (1 - k - margin) * whole, 0) for used, k, whole in figures]
        return walk
