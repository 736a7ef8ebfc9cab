"""The search for a netlist, stage by stage."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from operator import attrgetter
from random import Random
from typing import TypeAlias

import attrs

from symals import kernel
from symals.errors import SymalsWarning
from symals.model.as_netlist import is_netlist
from symals.model.circuit import (
    Circuit,
)
from symals.model.cover import Cover
from symals.model.datapath import Datapath
from symals.model.netlist import Netlist, ports_of
from symals.model.options import EffortName
from symals.multi_level.annealing import Found
from symals.multi_level.checking import Checker
from symals.multi_level.plain import tie_gates
from symals.multi_level.pruning import prune
from symals.multi_level.starts.adders import with_adders
from symals.multi_level.starts.cutting import Cut, cuts_within_budget
from symals.multi_level.starts.factoring import factorings
from symals.multi_level.starts.narrowing import narrowest
from symals.multi_level.starts.sums import PLAIN, Sums
from symals.multi_level.targets import Gates
from symals.multi_level.tournament import Start, Tournament
from symals.runs.run import Run
from symals.runs.threads import Crew

CoverFinder: TypeAlias = Callable[[EffortName | None], Cover | None]
"""Gives the two-level result at an effort, or for None an exact cover; None if it has none."""

# Pruning spends the whole budget on the source's structure, so it is tried at a part of it too.
_PRUNED_SHARES = (0.98, 0.4)
# Cut sums are a start at up to this share of the budget.
_CUT_SHARE = 0.95
# A cut that is too slow is built again, with each sum done within these shares of the time in turn.
_DEADLINES = (1, 0.8, 0.55, 0)
# So many starts are tried, none larger than so many times the smallest.
_MOST_STARTS, _HOPELESS = 4, 1.5


@attrs.define
class GateSearch:
    checker: Checker
    run: Run
    crew: Crew
    rng: Random
    find_cover: CoverFinder
    cuts: list[Cut] = attrs.Factory(list)
    """It is filled once, and may be passed on to a later search."""

    @property
    def circuit(self) -> Circuit:
        return self.checker.view.circuit

    def search(self, earlier: Sequence[Netlist] = (), *, only_those: bool = False) -> None:
        """`earlier` are further starts."""
        if not kernel.load():
            self._search_without_kernel()
            return
        tournament = Tournament(self.checker, self.run, self.crew, self.rng)
        starts = [Start("earlier", found) for k in earlier if (found := self._checked(k))]
        starts += [] if starts and only_those else self._starts()
        if self.run.is_short_of_time:
            tournament.certify()
        tournament.try_each(starts)
        for level in self.checker.policy.levels:
            tournament.anneal_in_turn(starts, level)
        with self.run.stage("find adders"):
            self.checker.respell_best()

    def _search_without_kernel(self) -> None:
        message = "without the compiled kernel, the search makes far fewer moves"
        warnings.warn(message, SymalsWarning, stacklevel=2)
        self.checker.check(self._exact_start().found.netlist)
        self._cover_starts()
        self.checker.settle()
        with self.run.stage("tie gates", 1):
            tie_gates(self.checker, self.run, self.rng)
            self.checker.respell_best()

    def _starts(self) -> list[Start]:
        exact, size, policy = self._exact_start(), self.checker.ranking.size, self.checker.policy
        gates = exact.found.netlist.gates
        spent = self._word_starts() + self._narrowed_starts(exact.found.netlist)
        if gates >= policy.pruned_from and is_netlist(self.circuit):
            spent += self._pruned(exact.found)
        spent.sort(key=lambda start: size(start.found.netlist))
        least = min((size(start.found.netlist) for start in spent), default=0)
        spent = [start for start in spent if size(start.found.netlist) <= _HOPELESS * least]
        source = self.checker.ranking.source
        if is_netlist(self.circuit) and source.gates < policy.only_pruned_from:
            # Adders in ANDs have more ways to be a little wrong, and anneal to a smaller end.
            exact.found = exact.found._replace(netlist=source)
        others = [exact] * (gates < policy.only_pruned_from or not spent)
        others += self._cover_starts(exact.found.netlist)
        return others + spent[: _MOST_STARTS - len(others)]

    def _exact_start(self) -> Start:
        source, totals = self.checker.ranking.source, self.checker.vectors.requirements.totals
        found = Found(source, [0.0] * len(totals))
        if not is_netlist(self.circuit):
            with self.run.stage("factor covers"):
                return Start("exact", self._factored(None) or found, is_exact=True)
        with self.run.stage("find adders"):
            respelt = self.checker.better_spelling(source, with_adders(source, self.run.poll))
        # It is the same logic, so only what comes of it needs a certificate.
        return Start("exact", found._replace(netlist=respelt), is_exact=True)

    def _word_starts(self) -> list[Start]:
        view = self.checker.view
        if (datapath := view.datapath) is None:
            return []
        with self.run.stage("cut sums"):
            ranking = self.checker.ranking
            self.cuts[:] = self.cuts or cuts_within_budget(
                datapath, ports_of(ranking.source), self._glance, self._area, self.checker.policy
            )
            cuts = sorted(
                (k for k in self.cuts if k.fullness <= _CUT_SHARE), key=attrgetter("size")
            )
            smallest = {cut.style: cut for cut in reversed(cuts)}.values()
            firsts = [self._in_time(datapath, cut) for cut in smallest]
            firsts.sort(key=lambda cut: (ranking.rank(cut.netlist).excess_delay, cut.size))
            others = (cut for cut in cuts if cut not in smallest and cut.style == PLAIN)
            for cut in chain(firsts, (self._in_time(datapath, cut) for cut in others)):
                if found := self._checked(view.tidied(cut.netlist)):
                    self.checker.vectors.follow(found.netlist)
                    return [Start("cut", found, is_exact=not cut.columns)]
                if not self.checker.was_decided:
                    # A proof can seldom follow sums that are added in another order.
                    break
            return []

    def _in_time(self, datapath: Datapath, cut: Cut) -> Cut:
        """With adders that are no faster than they need to be."""
        ranking = self.checker.ranking
        for share in _DEADLINES:
            if (delay := ranking.target.delay(cut.netlist)) <= ranking.most_delay:
                break
            style = cut.style._replace(deadline=int(share * ranking.most_delay))
            sums = Sums(datapath, cut.columns, style)
            netlist = sums.netlist(ports_of(cut.netlist))
            if ranking.target.delay(netlist) < delay:
                cut = cut._replace(netlist=netlist, size=self._area(netlist))
        return cut

    def _narrowed_starts(self, exact: Netlist) -> list[Start]:
        if not (is_netlist(self.circuit) and self.checker.vectors.requirements.bounded_words):
            return []
        with self.run.stage("narrow inputs"):
            netlist = narrowest(exact, self._glance)
            found = netlist and self._checked(netlist)
        return [Start("narrowed", found)] if found else []

    def _glance(self, netlist: Netlist) -> float:
        self.run.poll()
        return self.checker.glance(netlist)

    def _area(self, netlist: Netlist) -> int:
        """Cuts go by area, whatever the target counts."""
        return Gates().size(self.checker.view.design(netlist))

    def _pruned(self, start: Found) -> list[Start]:
        with self.run.stage("prune", 0.15):
            pruned = self.crew.side_by_side([prune(self.checker, start, k) for k in _PRUNED_SHARES])
            return [
                Start(f"pruned to {k}", own) for k, own in zip(_PRUNED_SHARES, pruned, strict=True)
            ]

    def _cover_starts(self, exact: Netlist | None = None) -> list[Start]:
        """A cover that has spent the budget."""
        with self.run.stage("factor covers"):
            found = self._factored("fast")
        return [Start("cover", found)] if found and found.netlist != exact else []

    def _factored(self, effort: EffortName | None) -> Found | None:
        if (cover := self.find_cover(effort)) is None:
            return None
        ranks = {netlist: self.checker.ranking.rank(netlist) for netlist in factorings(cover)}
        return self._checked(min(ranks, key=lambda k: (ranks[k].excess_delay, ranks[k].size)))

    def _checked(self, netlist: Netlist) -> Found | None:
        shares = self.checker.check(netlist)
        return None if shares is None else Found(netlist, shares)


def anneal_mappings(
    checker: Checker, run: Run, crew: Crew, rng: Random, mappings: Iterable[Netlist]
) -> None:
    """The search for any target but gates, from what the best gates come to in it."""
    if not kernel.load():
        unit = checker.ranking.target.unit
        message = f"without the compiled kernel, the {unit} are only a mapping of the gates"
        warnings.warn(message, SymalsWarning, stacklevel=2)
        return
    starts = [
        Start("mapped", Found(netlist, shares), is_exact=netlist is checker.ranking.source)
        for netlist in dict.fromkeys(mappings)
        if (shares := checker.check(netlist)) is not None
    ]
    if starts:
        tournament = Tournament(checker, run, crew, rng)
        tournament.try_each(starts)
        for level in checker.policy.levels:
            tournament.anneal_in_turn(starts, level)
