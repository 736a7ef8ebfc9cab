"""Certify totals at a confidence, on random vectors that no search has seen."""

import math
from collections.abc import Sequence
from fractions import Fraction

from symals import kernel
from symals.certify.certificate import Certificate, Certifier, Doubts, Guess
from symals.certify.claims import Verdict, Verdicts
from symals.certify.miter import Reference
from symals.certify.risk import Risk
from symals.certify.scout import Scout, allowed_mean, chunk_work, tally_at_random
from symals.certify.statistics import Observed
from symals.errors import ResourceError
from symals.model.bounds import ERROR_RATE, MAX_ERRORS
from symals.model.netlist import Netlist
from symals.model.quantities import Amount
from symals.model.requirements import Constraint, Metric
from symals.model.results import Estimate
from symals.runs.threads import Crew
from symals.sets.program import CHUNK

# Vectors are doubled until the bound is within the first share of the budget, while that takes no
# more than the first amount of work. The second may be taken to come within the second share.
_CLOSE, _USUAL_WORK = 0.005, 600_000_000
_USABLE, _MOST_WORK = 0.25, 20_000_000_000
_FEWEST_CHUNKS = 256
# A run of less than so many seconds gets a smaller sample in proportion, so that it can afford one.
_BRIEF_SECONDS = 30
# Without the kernel, so many times less work is done.
_PLAIN_SLOWNESS = 100


class SampleCertifier(Certifier):
    way = "sample"

    def __init__(
        self, reference: Reference, crew: Crew, seed: int, risk: Risk, seconds: float | None = None
    ) -> None:
        """Raises `ResourceError` if a budget is too small for any sample to show.

        `seconds` is the run's time limit.
        """
        self._reference, self._crew, self._risk = reference, crew, risk
        self._scout, self._totals = Scout(reference, crew, seed), reference.requirements.totals
        work = chunk_work(reference, 2 * reference.gates) * (
            1 if kernel.load() else _PLAIN_SLOWNESS
        )
        self._chunks = _FEWEST_CHUNKS
        usual_work = _USUAL_WORK * (1 if seconds is None else min(seconds / _BRIEF_SECONDS, 1))
        for share, most_work in (_CLOSE, usual_work), (_USABLE, _MOST_WORK):
            while self._too_small(share) and 2 * self._chunks * work <= most_work:
                self._chunks *= 2
        if total := self._too_small(2 * _USABLE):
            raise ResourceError(
                f"{total.bound.keyword} ({total.bound.flag}) is too small to be shown at this "
                f"confidence: {self._chunks * CHUNK:,} random vectors could miss a rare error that "
                "takes all of it. Loosen it, or give a trace (--trace)"
            )
        self.work = self._chunks * work // 2

    def _too_small(self, share: float) -> Constraint | None:
        """A total whose bound would be further than this share above a mean of half its budget."""
        for total in self._totals:
            allowed = float(allowed_mean(self._reference, total))
            is_binary, is_signed = total.bound in (ERROR_RATE, MAX_ERRORS), total.bound.is_signed
            seen = Observed(min(allowed, 1) / 2, 3 * allowed, 0, is_binary, is_signed)
            if allowed < 1 and self._margin(total, seen) >= share * allowed:
                return total
        return None

    def _margin(self, _: Constraint, seen: Observed) -> float:
        """With two standard errors for the luck of the certificate's own sample."""
        seen = seen._replace(vectors=self._chunks * CHUNK)
        upper = seen.upper(self._risk.of_look(2) / len(self._totals))
        return upper - abs(seen.mean) + 2 * seen.standard_error

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        return self._scout.estimate(netlist, self._margin)

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        return self.compare(netlist, self._reference.requirements.reported())

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        reference, outputs = self._reference, self._reference.circuit.outputs
        metrics = [Metric(ERROR_RATE), *(k for k in metrics if k.bound.is_summed)]
        miter = reference.miter(netlist, metrics)
        observed = tally_at_random(reference, miter, self._chunks, self._risk.rng, self._crew)
        # The bounds that decide share the look's risk. Each of the others has as much for itself.
        risk, estimates = self._risk.spend() / max(len(self._totals), 1), {}
        for metric in metrics:
            loss = Constraint(metric.bound, Amount(Fraction(0)), metric.word)
            seen, whole = observed(loss), loss.whole(outputs)
            figures = (Fraction(share) * whole for share in (seen.mean, seen.upper(risk)))
            estimates[metric] = Estimate.of(*figures)
        shares, verdicts = [], Verdicts()
        for total in self._totals:
            seen, allowed = observed(total), allowed_mean(reference, total)
            shares.append(Fraction(math.copysign(seen.upper(risk), seen.mean)) / allowed)
            is_decided = not seen.lower(risk) <= allowed < seen.upper(risk)
            verdicts[total] = Verdict.of(abs(shares[-1]) <= 1) if is_decided else Verdict.UNDECIDED
        return Certificate(
            way=self.way,
            verdicts=verdicts,
            estimates=estimates,
            shares=tuple(shares),
            work=self.work,
        )
