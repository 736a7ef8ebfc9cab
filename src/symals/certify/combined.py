"""Certifiers that are made of two others."""

import traceback
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeVar

import attrs

from symals.certify.certificate import Certificate, Certifier, Doubts, Guess
from symals.certify.claims import Verdict
from symals.model.netlist import Netlist
from symals.model.requirements import Metric, Requirements
from symals.sets.memory import is_exhaustion

_T = TypeVar("_T")


class TotalsAndLimits(Certifier):
    """One way shows the totals, and another what must hold on every vector."""

    def __init__(self, requirements: Requirements, totals: Certifier, limits: Certifier) -> None:
        self._claims, self._totals, self._limits = requirements.totals, totals, limits
        self.way, self.work = f"{totals.way}+{limits.way}", totals.work + limits.work

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        limits = self._limits.screen(netlist, doubts)
        if limits is None or limits.counterexamples is not None:
            return limits
        totals = self._totals.screen(netlist, doubts)
        shares = (totals or self._totals.certify(netlist)).shares
        return limits._replace(shares=tuple(map(float, shares)))

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        guess = self._totals.screen(netlist, None)
        limits = self._limits.certify(netlist, doubts)
        if not limits.holds:
            return attrs.evolve(limits, shares=())
        if guess is not None and max(map(abs, guess.shares), default=0) > 1:
            # A look that is bound to fail would only spend some of the risk.
            shares = tuple(map(Fraction, guess.shares))
            verdicts = limits.verdicts | dict.fromkeys(self._claims, Verdict.UNDECIDED)
            return Certificate(way=self.way, verdicts=verdicts, shares=shares, work=limits.work)
        return self._joined(self._totals.certify(netlist, doubts), limits)

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        totals = self._totals.compare(netlist, [k for k in metrics if k.bound.is_summed])
        limits = [k for k in metrics if not k.bound.is_summed or k.word is None]
        return self._joined(totals, self._limits.compare(netlist, limits))

    def _joined(self, totals: Certificate, limits: Certificate) -> Certificate:
        largest = {k: value for k, value in limits.figures.items() if not k.bound.is_summed}
        return attrs.evolve(
            totals,
            way=self.way,
            verdicts=totals.verdicts | limits.verdicts,
            figures={**totals.figures, **largest},
            counterexamples=totals.counterexamples
            or (None if limits.holds else limits.counterexamples),
            work=totals.work + limits.work,
        )


class WithFallback(Certifier):
    """Sets for as long as they fit in memory, and from then on another way."""

    def __init__(self, sets: Certifier, make_other: Callable[[], Certifier]) -> None:
        self._present, self._make_other = sets, [make_other]
        self.way, self.work = sets.way, sets.work

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        return self._present.screen(netlist, doubts)

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        return self._by_either(lambda way: way.certify(netlist, doubts))

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        return self._by_either(lambda way: way.compare(netlist, metrics))

    def _by_either(self, ask: Callable[[Certifier], _T]) -> _T:
        try:
            return ask(self._present)
        except Exception as error:
            if not (self._make_other and is_exhaustion(error)):
                raise
            traceback.clear_frames(error.__traceback__)
        self._present = self._make_other.pop()()
        self.way, self.work = self._present.way, self._present.work
        return ask(self._present)
