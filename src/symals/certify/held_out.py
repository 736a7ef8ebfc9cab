"""Certify totals on a trace's vectors alone, and on a part of it that no search has seen."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeVar

import attrs

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.spaces import space_for
from symals.certify.by_sets import SetCertifier
from symals.certify.certificate import Certificate, Certifier, Doubts, Guess
from symals.model.bounds import MAX_ERRORS
from symals.model.circuit import Circuit
from symals.model.netlist import Netlist
from symals.model.options import Options
from symals.model.requirements import Metric, Requirements

_Share = TypeVar("_Share", Fraction, float)


def trace_certifier(circuit: Circuit, requirements: Requirements, options: Options) -> Certifier:
    """It shows nothing of the limits."""
    weighting = requirements.weighting
    assert weighting.trace is not None
    listed = attrs.evolve(weighting, listed=tuple(sorted(weighting.trace.weights)))
    totals = attrs.evolve(requirements.with_only_totals(), weighting=listed)
    options = attrs.evolve(options, backend="listed" if circuit.inputs else "auto")
    model = ErrorModel(space_for(circuit, totals, options), circuit, totals, options.memory_limit)
    return SetCertifier(model, has_every_vector=False)


def held_out_certifier(circuit: Circuit, requirements: Requirements, options: Options) -> Certifier:
    weighting = attrs.evolve(requirements.weighting, trace=requirements.weighting.held_out)
    return trace_certifier(circuit, attrs.evolve(requirements, weighting=weighting), options)


def joint_shares(
    requirements: Requirements, seen: Iterable[_Share], held: Iterable[_Share]
) -> tuple[_Share, ...]:
    """A mean must hold on each part, and a number of errors on both together."""
    return tuple(
        first + second if total.bound == MAX_ERRORS else max(first, second, key=abs)
        for total, first, second in zip(requirements.totals, seen, held, strict=False)
    )


class OnBothParts(Certifier):
    """Of the held-out part, a search learns only how much of each total a netlist uses there."""

    def __init__(self, requirements: Requirements, seen: Certifier, held_out: Certifier) -> None:
        self._requirements = requirements
        self._seen, self._held_out = seen, held_out
        self.way, self.work = seen.way, seen.work

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        guess = self._seen.screen(netlist, doubts)
        if guess is None or not guess.shares:
            return guess
        held = map(float, self._held_out.certify(netlist).shares)
        return guess._replace(shares=joint_shares(self._requirements, guess.shares, held))

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        seen, held = self._seen.certify(netlist, doubts), self._held_out.certify(netlist)
        shares = joint_shares(self._requirements, seen.shares, held.shares)
        holds = seen.holds and all(abs(share) <= 1 for share in shares)
        return attrs.evolve(seen, holds=holds, shares=shares, held_out=held)

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        return self._seen.compare(netlist, metrics)

    def release(self) -> None:
        self._seen.release()
