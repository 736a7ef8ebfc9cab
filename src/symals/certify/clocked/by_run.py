"""Certify on the cycles of a trace, by running the source and the design from power-up."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import or_

from symals.accuracy.error_model import share_of
from symals.accuracy.relative import sum_of_quotients
from symals.certify.certificate import Certificate, Certifier, Doubts
from symals.certify.claims import counted
from symals.certify.clocked.control import alike, known
from symals.certify.held_out import on_both_parts
from symals.errors import ArgumentError
from symals.model.bounds import ERROR_RATE, Quantity
from symals.model.netlist import Netlist
from symals.model.requirements import Metric, Requirements
from symals.model.weighting import Runs
from symals.sets.cycles import Levels, known_levels, run_cycles
from symals.sets.vector_list import VectorList


class RunCertifier(Certifier):
    """A cycle counts for a word where the source's word is known."""

    way = "run"

    def __init__(self, source: Netlist, requirements: Requirements, runs: Runs) -> None:
        self._requirements, self._runs, self._outputs = requirements, runs, source.outputs
        self._vectors = VectorList(runs.cycles * runs.count, ())
        self._inputs = known_levels(runs.columns, self._vectors.size)
        self._exact = self._run(source)
        if not all(known(self._exact, list(word.outputs)) for word in requirements.words):
            raise ArgumentError(
                "the outputs are x in every cycle of the trace; start it with a reset"
            )

    def _run(self, design: Netlist) -> list[Levels]:
        return run_cycles(design, self._inputs, self._runs.cycles, self._runs.count)

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        return self.compare(netlist, self._requirements.reported())

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        runs, levels = self._runs, self._run(netlist)
        # An x where the source has none is as wrong as can be.
        wrong = [
            (ours.ones | ours.zeros) & ~alike(ours, theirs)
            for ours, theirs in zip(self._exact, levels, strict=True)
        ]
        seen_cycles = runs.cycles - runs.held_cycles
        seen = self._certificate(wrong, runs.during(0, seen_cycles), metrics)
        if not runs.held_cycles:
            return seen
        held = self._certificate(wrong, runs.during(seen_cycles, runs.cycles), metrics)
        return on_both_parts(self._requirements.totals, seen, held)

    def _certificate(self, wrong: list[int], cycles: int, metrics: Sequence[Metric]) -> Certificate:
        requirements, rate = self._requirements, Metric(ERROR_RATE)
        limits = [k.metric for k in requirements.constraints if not k.bound.is_summed]
        found = {
            k: self._measure(k, wrong, cycles) for k in dict.fromkeys([rate, *metrics, *limits])
        }
        shares = []
        for total in requirements.totals:
            amount, whole = found.get(total.metric, found[rate])
            shares.append(share_of(amount, total.allowed(self._outputs, whole)))
        is_broken = any(found[k][0] > requirements.limits[k.word] for k in limits)
        is_broken |= any(own for j, own in enumerate(wrong) if requirements.exact_outputs >> j & 1)
        return Certificate(
            way=self.way,
            verdicts=counted(requirements, shares, is_broken=is_broken),
            errors=int(found[rate][0]),
            error_probability=found[rate][0] / found[rate][1],
            figures={
                k: amount / whole if k.bound.is_summed else int(amount)
                for k, (amount, whole) in found.items()
                if k in metrics
            },
            shares=tuple(shares),
            whole=found[rate][1],
            output_errors=tuple((own & cycles).bit_count() for own in wrong),
        )

    def _measure(self, metric: Metric, wrong: list[int], cycles: int) -> tuple[Fraction, int]:
        """A loss's sum or its largest value, and the number of cycles that count."""
        bound, word = metric
        if word is None:
            cycles &= reduce(or_, (own.ones | own.zeros for own in self._exact))
            if not bound.is_summed:
                algebra = self._vectors.algebra()
                return Fraction(algebra.largest(algebra.counted(k & cycles for k in wrong))), 1
            sets = [reduce(or_, wrong)] if bound.quantity == Quantity.ANY_WRONG else wrong
            return Fraction(
                sum((own & cycles).bit_count() for own in sets)
            ), cycles.bit_count() or 1
        cycles &= known(self._exact, list(word.outputs))
        algebra, exact = self._vectors.algebra(), [self._exact[j].ones for j in word.outputs]
        flips = [wrong[output] & cycles for output in word.outputs]
        rising = list(map(int.__xor__, exact, flips))
        rising[-1] ^= self._vectors.full * word.signed
        size, too_small = algebra.distance(rising, flips)

        def total(among: int) -> int:
            return sum((plane & among).bit_count() << k for k, plane in enumerate(size))

        if bound.is_relative:
            numbers = map(self._vectors.numbers, (exact, size))
            amount = sum_of_quotients(word, zip(*numbers, strict=True))
        elif not bound.is_summed:
            amount = Fraction(algebra.largest(size))
        elif bound.power == 2:
            amount = Fraction(sum(total(plane) << k for k, plane in enumerate(size)))
        else:
            amount = Fraction(total(cycles) - 2 * total(too_small) * bound.is_signed)
        return amount, cycles.bit_count() or 1
