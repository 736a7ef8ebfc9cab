"""Certify by weighing the sets of wrong vectors, as BDDs, truth tables or lists."""

from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING

import attrs

from symals.accuracy.error_model import ErrorModel, share_of
from symals.accuracy.losses import Outcome
from symals.accuracy.sample import counterexamples
from symals.accuracy.specification import output_values, with_phases
from symals.certify.certificate import EXAMPLES, Certificate, Certifier, Doubts, Guess, as_float
from symals.certify.claims import counted
from symals.model.bounds import ERROR_RATE
from symals.model.circuit import Circuit
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.requirements import Metric
from symals.sets.algebra import VectorSet
from symals.sets.network import output_sets
from symals.sets.vector_list import VectorList

if TYPE_CHECKING:
    from symals.certify.scout import Scout

# A certificate by BDDs takes about as long as simulating so many gates on a chunk.
_BDD_WORK = 20_000_000


class SetCertifier(Certifier):
    def __init__(self, model: ErrorModel, scout: "Scout | None" = None) -> None:
        self.model, self.way, self._scout = model, model.space.name, scout
        self.work = _BDD_WORK if scout else 0

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        model = self.model
        if doubts or not model.requirements.is_relative:
            return None if doubts or self._scout is None else self._scout.estimate(netlist)
        outcome = self._outcome(output_sets(model.space, netlist))
        sums = (
            (model.total(k.metric, outcome, is_rough=True), most)
            for k, most in model.totals.items()
        )
        return Guess(tuple(as_float(share_of(*pair)) for pair in sums))

    def release(self) -> None:
        self.model.space.release()

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        model, outcome = self.model, self._outcome(output_sets(self.model.space, netlist))
        found = self._certificate(outcome, model.requirements.reported())
        if found.holds or doubts is None:
            return found
        vectors = counterexamples(
            model, outcome, doubts.most, doubts.rng, of_any_error=doubts.of_any_error
        )
        return attrs.evolve(found, counterexamples=vectors if vectors.size else None)

    def certify_cover(self, cover: Cover) -> Certificate:
        outcome = self._outcome(output_values(self.model.space, Circuit(cover)))
        return self._certificate(outcome, self.model.requirements.reported())

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        return self.compare_values(output_sets(self.model.space, netlist), metrics)

    def compare_values(self, values: Sequence[VectorSet], metrics: Sequence[Metric]) -> Certificate:
        """`values` has the vectors on which each output is 1."""
        model, outcome = self.model, self._outcome(values, metrics)
        wrong = model.space.minterms(model.space.union(outcome.wrong) & model.weights.support)
        return attrs.evolve(
            self._certificate(outcome, metrics),
            output_errors=tuple(map(model.count, outcome.wrong)),
            counterexamples=VectorList.of(model.circuit.inputs, list(islice(wrong, EXAMPLES))),
        )

    def _outcome(self, values: Sequence[VectorSet], metrics: Sequence[Metric] = ()) -> Outcome:
        model = self.model
        functions = with_phases(model.space, values, model.inverted)
        limited = (k.word for k in metrics if not k.bound.is_summed)
        return model.outcome(functions, [*model.requirements.words, *limited])

    def _certificate(self, outcome: Outcome, metrics: Sequence[Metric]) -> Certificate:
        model, space, whole = self.model, self.model.space, self.model.weights.total
        eics = space.union(outcome.wrong)
        # Each bound on the wrong vectors has the same loss.
        weight = model.total(Metric(ERROR_RATE), outcome._replace(wrong=[eics]))
        sums = {k: model.total(k, outcome) for k in metrics if k.bound.is_summed}
        shares = [share_of(sums.get(k.metric, weight), most) for k, most in model.totals.items()]
        largest = {
            k: space.largest(outcome.distances[k.word].size)
            for k in metrics
            if not k.bound.is_summed and not model.requirements.weighting.is_partial
        }
        return Certificate(
            way=self.way,
            verdicts=counted(
                model.requirements, shares, is_broken=model.violations(outcome) != space.empty
            ),
            errors=model.count(eics),
            error_probability=weight / whole,
            figures={**{metric: total / whole for metric, total in sums.items()}, **largest},
            shares=tuple(shares),
            whole=whole,
            nodes=space.nodes([eics, *model.specification.on, *model.specification.off]),
        )
