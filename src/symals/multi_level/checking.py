"""What stands between the search and its certifier."""

import traceback
from collections.abc import Callable, Sequence

from symals.certify.seal import Judge, Judgement
from symals.model.netlist import Netlist
from symals.multi_level.policy import Policy
from symals.multi_level.ranking import Ranking
from symals.multi_level.vectors import Vectors
from symals.multi_level.view import View
from symals.sets.memory import is_exhaustion

# After so many netlists whose check ran out of memory, the run ends.
_MOST_FAILURES = 4
# So many proposals are certified in a row. Each failure passes over twice as many as the last.
_MOST_ATTEMPTS = 5


class Checker:
    def __init__(
        self,
        judge: Judge,
        view: View,
        vectors: Vectors,
        ranking: Ranking,
        policy: Policy,
        on_gain: Callable[[], None],
    ) -> None:
        self.certifier, self.vectors, self.ranking = judge.certifier, vectors, ranking
        self.view = view
        self.policy, self._judge, self._on_gain = policy, judge, on_gain
        self.work, self.was_decided = 0, True
        """What the last check took, and whether it came to an answer."""
        self._failures = 0
        self._settled: Netlist | None = None

    def check(self, netlist: Netlist) -> list[float] | None:
        """What it uses of each total. If it is within the budget, it is kept or proposed.

        None if no walk should go on from it: it breaks a limit, or could not be checked.
        """
        guess = self.certifier.screen(self.view.design(netlist), self.vectors.doubts())
        if guess is None:
            return self._certify(netlist)
        self.work, self.was_decided = guess.work, True
        if guess.counterexamples is not None:
            self.vectors.learn(guess.counterexamples)
            return None
        if is_within(guess.shares):
            self.ranking.propose(netlist, guess.shares)
        return list(guess.shares)

    def glance(self, netlist: Netlist) -> float:
        """About what it uses of its tightest bound."""
        found = self.view.glance(netlist)
        return self.vectors.glance(netlist) if found is None else found

    def settle(self) -> None:
        """Certify the best proposal, or failing that a more modest one."""
        for attempt in range(_MOST_ATTEMPTS):
            if (netlist := self.ranking.take_likely((1 << attempt) - 1)) is None:
                return
            self._settled = self._respelt(netlist)
            self._certify(self._settled, netlist)

    def respell_best(self) -> None:
        best = self.ranking.best
        if best is not self._settled and (respelt := self._respelt(best)) is not best:
            self._certify(respelt, best)

    def _respelt(self, netlist: Netlist) -> Netlist:
        if netlist.gates > self.policy.respelt_up_to:
            return netlist
        return self.better_spelling(netlist, self.ranking.target.respelt(netlist))

    def better_spelling(self, netlist: Netlist, found: Netlist) -> Netlist:
        delay, found = self.ranking.target.delay, self.view.tidied(found)
        is_quick = delay(found) <= max(delay(netlist), self.ranking.most_delay)
        return found if found.gates < netlist.gates and is_quick else netlist

    def _certify(self, netlist: Netlist, ranked_as: Netlist | None = None) -> list[float] | None:
        if (judgement := self._judgement(netlist)) is None:
            return None
        certificate, seal = judgement
        self.work, self.was_decided = certificate.work, certificate.is_decided
        if seal is not None:
            self.ranking.offer(netlist, seal, ranked_as)
            self._on_gain()
        if certificate.counterexamples is not None and self.vectors.doubts():
            self.vectors.learn(self.view.vectors(certificate.counterexamples))
            return None
        shares = list(self.view.shares(certificate))
        return None if is_within(shares) and seal is None else shares

    def _judgement(self, netlist: Netlist) -> Judgement | None:
        try:
            return self._judge.judge(self.view.design(netlist), self.vectors.doubts())
        except Exception as error:
            # A netlist's BDDs can be far larger than those of the circuit. Another's may not be.
            if not is_exhaustion(error) or self._failures == _MOST_FAILURES:
                raise
            traceback.clear_frames(error.__traceback__)
        self._failures += 1
        self.certifier.release()
        return None


def fullness(shares: Sequence[float]) -> float:
    return max(map(abs, shares), default=0)


def is_within(shares: Sequence[float] | None) -> bool:
    return shares is not None and fullness(shares) <= 1
