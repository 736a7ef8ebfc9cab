"""Gates that work out a netlist's losses against a circuit, for simulation and for SAT."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from symals.accuracy.free_inputs import rows_of
from symals.accuracy.losses import Losses, Outcome
from symals.accuracy.specification import with_phases
from symals.certify.sweeping import replay_swept
from symals.model.bounds import Quantity
from symals.model.builder import Builder, Gates
from symals.model.circuit import Circuit
from symals.model.netlist import Netlist
from symals.model.requirements import Metric, Requirements
from symals.model.words import OutputWord
from symals.sets.gates import GateAlgebra, Signal
from symals.sets.network import evaluate
from symals.sets.program import Number, Program, Sums
from symals.sets.vector_list import VectorList


class Expectations(NamedTuple):
    program: Program
    ends: list[tuple[int, int, int]]
    """By output, the ends that say where it must be 1, where it matters, and where it is exact."""


class Counted(dict[object, Sums]):
    """The sums of a miter's numbers, by what they are of."""

    def total(self, metric: Metric) -> int:
        bound, word = metric
        if word is None:
            is_any = bound.quantity == Quantity.ANY_WRONG
            return self["wrong"].total if is_any else sum(self["outputs"].ones)
        if bound.is_signed:
            return self[word].total - 2 * self[word, "too small"].total
        return self[word].square if bound.power == 2 else self[word].total


class Miter(NamedTuple):
    """Its ends are the bits of its numbers in turn, and last a wire on which examples are
    sought."""

    gates: Gates
    numbers: dict[object, Number]

    def counted(self, sums: Sequence[Sums]) -> Counted:
        return Counted(zip(self.numbers, sums, strict=True))


class Reference:
    """The circuit's own gates, to which those of one netlist at a time are added."""

    def __init__(
        self, circuit: Circuit, requirements: Requirements, *, is_placed: bool = False
    ) -> None:
        """With `is_placed`, the inputs are those of the caller's network around the circuit."""
        self.circuit, self.requirements = circuit, requirements
        place = requirements.weighting.place if is_placed else None
        self.inputs = place.network.inputs if place else circuit.inputs
        self.chances = requirements.weighting.probabilities or (Fraction(1, 2),) * self.inputs
        """Of each input being 1."""
        self._builder = builder = Builder(self.inputs)
        self._algebra = algebra = GateAlgebra(builder, builder.inputs)
        self._wires, self._observed = builder.inputs, algebra.full
        if place is not None:
            *fanins, self._observed = evaluate(algebra, place.network, place.network.outputs)
            self._wires = [fanin.wire for fanin in fanins]
            self._algebra = GateAlgebra(builder, self._wires)
        self._losses = Losses(self._algebra, circuit, requirements)
        specification = self._losses.specification.flipped(circuit.ports.inverted)
        self._ones = specification.on
        self._cares = list(map(Signal.__or__, specification.on, specification.off))
        self._any_cares = self._algebra.union(self._cares) & self._observed
        self.gates = len(builder.gates)

    @cached_property
    def rows(self) -> VectorList:
        """Of a trace with free inputs."""
        assert self.requirements.weighting.trace is not None
        return rows_of(self.requirements.weighting.trace, self.inputs)

    @cached_property
    def expectations(self) -> Expectations:
        signals = zip(self._ones, self._cares, self._losses.exact, strict=True)
        positions: dict[int, int] = {}
        ends = [
            tuple(positions.setdefault(signal.wire, len(positions)) for signal in three)
            for three in signals
        ]
        program = Program(self.inputs, self._builder.needed(list(positions)))
        return Expectations(program, [(ones, cares, exact) for ones, cares, exact in ends])

    def miter(
        self, netlist: Netlist, metrics: Sequence[Metric], *, seeks_errors: bool = False
    ) -> Miter:
        """Examples are vectors that break a limit, or with `seeks_errors` any that are wrong."""
        with self._builder.for_a_while():
            words = [k.word for k in metrics if k.word or not k.bound.is_summed]
            values = self._builder.replay(self._wires, netlist.nodes, netlist.output_wires)
            outcome = self._outcome(values, words)
            wrong, broken = self._algebra.union(outcome.wrong), self._losses.violations(outcome)
            planes: dict[object, Sequence[Signal]] = {
                "wrong": [wrong],
                "broken": [broken],
                "cares": [self._any_cares],
            }
            for bound, word in metrics:
                if word is None and bound.is_summed:
                    if bound.quantity == Quantity.WRONG_OUTPUTS:
                        planes["outputs"] = outcome.wrong
                else:
                    planes[word] = size = outcome.distances[word].size
                    if bound.is_signed:
                        too_small = outcome.distances[word].too_small
                        planes[word, "too small"] = [bit & too_small for bit in size]
            squared = {word for bound, word in metrics if bound.power == 2}
            ends = [bit.wire for bits in planes.values() for bit in bits]
            gates = self._builder.needed([*ends, (wrong if seeks_errors else broken).wire])
        return Miter(gates, {key: Number(len(k), key in squared) for key, k in planes.items()})

    def breach(self, netlist: Netlist, *, of_any_error: bool) -> Gates:
        """Its one end is 1 on the vectors that break a limit, or that are wrong at all."""
        with self._builder.for_a_while():
            if netlist.luts is None:
                ends = self._builder.replay(self._wires, netlist.nodes, netlist.output_wires)
            else:
                ends = replay_swept(self._builder, self._wires, netlist)
            outcome = self._outcome(ends, ())
            broken = (
                self._algebra.union(outcome.wrong)
                if of_any_error
                else self._losses.violations(outcome)
            )
            return self._builder.needed([broken.wire])

    def _outcome(self, ends: Sequence[int], words: Sequence[OutputWord | None]) -> Outcome:
        losses, algebra = self._losses, self._algebra
        functions = with_phases(algebra, map(algebra.signal, ends), losses.inverted)
        wrong = [
            losses.specification.wrong(output, function) & self._observed
            for output, function in enumerate(functions)
        ]
        return losses.with_distances(functions, wrong, words)
