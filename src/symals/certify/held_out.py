"""Certify totals on a trace's vectors alone, and on a part of it that no search has seen."""

from collections.abc import Sequence

import attrs

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.spaces import space_for
from symals.certify.by_sets import SetCertifier
from symals.certify.certificate import Certificate, Certifier, Doubts, Guess
from symals.model.circuit import Circuit
from symals.model.netlist import Netlist
from symals.model.options import Options
from symals.model.requirements import Metric, Requirements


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


class OnBothParts(Certifier):
    """Of the held-out part, a search learns only how much of each total a netlist uses there."""

    def __init__(self, seen: Certifier, held_out: Certifier) -> None:
        self._seen, self._held_out = seen, held_out
        self.way, self.work = seen.way, seen.work

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        guess = self._seen.screen(netlist, doubts)
        if guess is None or not guess.shares:
            return guess
        pairs = zip(guess.shares, map(float, self._held_out.certify(netlist).shares), strict=True)
        return guess._replace(shares=tuple(max(pair, key=abs) for pair in pairs))

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        seen, held = self._seen.certify(netlist, doubts), self._held_out.certify(netlist)
        shares = tuple(max(pair, key=abs) for pair in zip(seen.shares, held.shares, strict=False))
        return attrs.evolve(seen, holds=seen.holds and held.holds, shares=shares, held_out=held)

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        return self._seen.compare(netlist, metrics)

    def release(self) -> None:
        self._seen.release()
