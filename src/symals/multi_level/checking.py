"""What stands between the search and its certifier."""

import traceback
from collections.abc import Callable, Sequence

from symals.certify.certificate import Certificate, Certifier, as_float
from symals.model.netlist import Netlist
from symals.multi_level.ranking import Ranking
from symals.multi_level.starts.adders import with_adders
from symals.multi_level.vectors import Vectors
from symals.sets.memory import is_exhaustion

# After so many netlists whose check ran out of memory, the run ends.
_MOST_FAILURES = 4
# So many proposals are certified in a row. Each failure passes over twice as many as the last.
_MOST_ATTEMPTS = 5
# A larger result is not searched for adders again, since a run that is cut short must end soon.
_MOST_GATES_FOR_ADDERS = 12_000


class Checker:
    def __init__(
        self, certifier: Certifier, vectors: Vectors, ranking: Ranking, on_gain: Callable[[], None]
    ) -> None:
        self.certifier, self.vectors, self.ranking = certifier, vectors, ranking
        self._on_gain = on_gain
        self.work, self.was_decided = 0, True
        """What the last check took, and whether it came to an answer."""
        self._failures = 0
        self._settled: Netlist | None = None

    def check(self, netlist: Netlist) -> list[float] | None:
        """What it uses of each total. If it is within the budget, it is kept or proposed.

        None if no walk should go on from it: it breaks a limit, or could not be checked.
        """
        guess = self.certifier.screen(netlist, self.vectors.doubts())
        if guess is None:
            return self._certify(netlist)
        self.work, self.was_decided = guess.work, True
        if guess.counterexamples is not None:
            self.vectors.learn(guess.counterexamples)
            return None
        if is_within(guess.shares):
            self.ranking.propose(netlist, guess.shares)
        return list(guess.shares)

    def settle(self) -> None:
        """Certify the best proposal, or failing that a more modest one."""
        for attempt in range(_MOST_ATTEMPTS):
            if (netlist := self.ranking.take_likely((1 << attempt) - 1)) is None:
                return
            self._settled = self.with_xors(netlist)
            self._certify(self._settled, netlist)

    def respell_best(self) -> None:
        best = self.ranking.best
        if best is not self._settled and (respelt := self.with_xors(best)) is not best:
            self._certify(respelt, best)

    def with_xors(self, netlist: Netlist) -> Netlist:
        """The search often spells an adder in ANDs. Its XORs map as well, and are fewer gates."""
        if netlist.luts is not None or netlist.gates > _MOST_GATES_FOR_ADDERS:
            return netlist
        return self.better_spelling(netlist, with_adders(netlist))

    def better_spelling(self, netlist: Netlist, found: Netlist) -> Netlist:
        is_shallow = found.depth <= max(netlist.depth, self.ranking.most_depth)
        return found if found.gates < netlist.gates and is_shallow else netlist

    def _certify(self, netlist: Netlist, ranked_as: Netlist | None = None) -> list[float] | None:
        if (certificate := self._certificate(netlist)) is None:
            return None
        self.work, self.was_decided = certificate.work, certificate.is_decided
        self.ranking.offer(netlist, certificate, ranked_as)
        self._on_gain()
        if certificate.counterexamples is not None and self.vectors.doubts():
            self.vectors.learn(certificate.counterexamples)
            return None
        shares = list(map(as_float, certificate.shares))
        return None if is_within(shares) and not certificate.holds else shares

    def _certificate(self, netlist: Netlist) -> Certificate | None:
        try:
            return self.certifier.certify(netlist, self.vectors.doubts())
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
