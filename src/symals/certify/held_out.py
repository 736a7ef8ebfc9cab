"""Certify totals on a trace's vectors alone, and on a part of it that no search has seen."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TypeVar

import attrs

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.spaces import space_for
from symals.certify.by_sets import SetCertifier
from symals.certify.certificate import Certificate, Certifier, Doubts, Guess
from symals.certify.claims import OnHeldOut, Verdict
from symals.model.bounds import MAX_ERRORS
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.options import Options
from symals.model.requirements import Constraint, Requirements

_Share = TypeVar("_Share", Fraction, float)


def trace_certifier(circuit: Circuit, requirements: Requirements, options: Options) -> Certifier:
    """It shows nothing of the limits."""
    weighting = requirements.weighting
    assert weighting.trace is not None
    listed = attrs.evolve(weighting, listed=tuple(sorted(weighting.trace.weights)), is_partial=True)
    totals = attrs.evolve(requirements.with_only_totals(), weighting=listed)
    options = attrs.evolve(options, backend="listed" if circuit.inputs else "auto")
    model = ErrorModel(space_for(circuit, totals, options), circuit, totals, options.memory_limit)
    return SetCertifier(model)


def on_both_parts(totals: list[Constraint], seen: Certificate, held: Certificate) -> Certificate:
    shares, verdicts = _joint_shares(totals, seen.shares, held.shares), dict(seen.verdicts)
    verdicts |= {k: own for k, own in held.verdicts.items() if own is not Verdict.MET}
    for total, share in zip(totals, shares, strict=False):
        verdicts[OnHeldOut(total)] = Verdict.of(abs(share) <= 1)
    return attrs.evolve(seen, verdicts=verdicts, shares=shares, held_out=held)


def _joint_shares(
    totals: list[Constraint], seen: Iterable[_Share], held: Iterable[_Share]
) -> tuple[_Share, ...]:
    """A mean must hold on each part, and a number of errors on both together."""
    return tuple(
        first + second if total.bound == MAX_ERRORS else max(first, second, key=abs)
        for total, first, second in zip(totals, seen, held, strict=False)
    )


class OnBothParts(Certifier):
    """Of the held-out part, a search learns only how much of each total a netlist uses there."""

    def __init__(
        self, circuit: Circuit, requirements: Requirements, options: Options, seen: Certifier
    ) -> None:
        trace = requirements.weighting.held_out
        weighting = attrs.evolve(requirements.weighting, trace=trace, free=())
        held_out = attrs.evolve(requirements, weighting=weighting)
        self._held_out = trace_certifier(circuit, held_out, options)
        self._totals, self._seen = requirements.totals, seen
        self.way, self.work = seen.way, seen.work

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        guess = self._seen.screen(netlist, doubts)
        if guess is None or not guess.shares:
            return guess
        held = map(float, self._held_out.certify(netlist).shares)
        return guess._replace(shares=_joint_shares(self._totals, guess.shares, held))

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        return on_both_parts(
            self._totals, self._seen.certify(netlist, doubts), self._held_out.certify(netlist)
        )

    def certify_cover(self, cover: Cover) -> Certificate:
        return on_both_parts(
            self._totals, self._seen.certify_cover(cover), self._held_out.certify_cover(cover)
        )

    def release(self) -> None:
        self._seen.release()
