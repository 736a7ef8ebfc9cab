"""Certify by weighing the sets of wrong vectors, as BDDs, truth tables or lists."""

from collections.abc import Sequence
from itertools import islice

import attrs

from symals.accuracy.error_model import ErrorModel, share_of
from symals.accuracy.losses import Outcome
from symals.accuracy.sample import counterexamples
from symals.accuracy.specification import with_phases
from symals.certify.certificate import Certificate, Certifier, Doubts
from symals.model import masks
from symals.model.bounds import ERROR_RATE
from symals.model.comparison import Comparison, WrongVector
from symals.model.netlist import Netlist
from symals.model.requirements import Metric
from symals.sets.algebra import VectorSet
from symals.sets.network import output_sets

EXAMPLES = 5


class SetCertifier(Certifier):
    def __init__(self, model: ErrorModel) -> None:
        self.model, self.way = model, model.space.name

    def release(self) -> None:
        self.model.space.release()

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        return self.certify_values(output_sets(self.model.space, netlist), doubts)

    def certify_values(
        self, values: Sequence[VectorSet], doubts: Doubts | None = None
    ) -> Certificate:
        """`values` has the vectors on which each output is 1."""
        model, outcome = self.model, self._outcome(values)
        found = self._certificate(outcome, model.requirements.reported())
        if found.holds or doubts is None:
            return found
        vectors = counterexamples(
            model, outcome, doubts.most, doubts.rng, of_any_error=doubts.of_any_error
        )
        return attrs.evolve(found, counterexamples=vectors if vectors.size else None)

    def compare(self, values: Sequence[VectorSet], metrics: list[Metric]) -> Comparison:
        model, outcome = self.model, self._outcome(values)
        found = self._certificate(outcome, metrics)
        wrong = model.space.minterms(model.space.union(outcome.wrong) & model.weights.support)
        return Comparison(
            output_errors=tuple(map(model.count, outcome.wrong)),
            examples=tuple(self._example(values, outcome, k) for k in islice(wrong, EXAMPLES)),
            within_budget=found.holds if model.requirements.constraints else None,
            **found.fields(),
        )

    def _outcome(self, values: Sequence[VectorSet]) -> Outcome:
        model = self.model
        functions = with_phases(model.space, values, model.inverted)
        return model.outcome(functions, model.requirements.words)

    def _certificate(self, outcome: Outcome, metrics: list[Metric]) -> Certificate:
        model, space, whole = self.model, self.model.space, self.model.weights.total
        eics = space.union(outcome.wrong)
        # Each bound on the wrong vectors has the same loss.
        weight = model.total(Metric(ERROR_RATE), outcome._replace(wrong=[eics]))
        sums = {k: model.total(k, outcome) for k in metrics if k.bound.is_summed}
        shares = [share_of(sums.get(k.metric, weight), most) for k, most in model.totals.items()]
        largest = {
            k: space.largest(outcome.distances[k.word].size)
            for k in metrics
            if k.word and not k.bound.is_summed
        }
        return Certificate(
            way=self.way,
            holds=max(shares, default=0) <= 1 and model.violations(outcome) == space.empty,
            errors=model.count(eics),
            error_probability=weight / whole,
            figures={**{metric: total / whole for metric, total in sums.items()}, **largest},
            shares=tuple(shares),
            nodes=space.nodes([eics, *model.specification.on, *model.specification.off]),
        )

    def _example(self, values: Sequence[VectorSet], outcome: Outcome, minterm: int) -> WrongVector:
        holds, specification = self.model.space.holds, self.model.specification
        expected = actual = ""
        for on, off, value, wrong in zip(
            specification.on, specification.off, values, outcome.wrong, strict=True
        ):
            bit, cares = holds(value, minterm), holds(on, minterm) or holds(off, minterm)
            expected += "01"[bit != holds(wrong, minterm)] if cares else "-"
            actual += "01"[bit]
        return WrongVector(
            masks.format_inputs(minterm, self.model.circuit.inputs), expected, actual
        )
