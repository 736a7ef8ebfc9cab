"""The views of a clocked module: of its core alone, of a pipeline, and of data with a loop."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from functools import lru_cache

import attrs

from symals.certify.certificate import Certificate
from symals.certify.clocked.anatomy import Anatomy, logic_of
from symals.certify.clocked.by_run import RunCertifier
from symals.certify.clocked.certifier import ClockedCertifier
from symals.certify.clocked.functions import as_circuit, at_all_moments, protected_copies
from symals.model.bounds import BOUNDS
from symals.model.builder import TRUE, Builder
from symals.model.circuit import Circuit, source_of
from symals.model.machine import assembled
from symals.model.netlist import Netlist, built, core_of, ports_of, with_core
from symals.model.quantities import Amount
from symals.model.requirements import Constraint, Metric, Requirements
from symals.model.unrolling import closing_register
from symals.model.weighting import Weighting
from symals.model.words import OutputWord, bus_bit
from symals.multi_level.clocked.resets import Resets
from symals.multi_level.clocked.rolling import Rolling
from symals.multi_level.clocked.weights import chances, sampled
from symals.multi_level.view import View
from symals.sets.vector_list import VectorList

# A glance at a loop runs about so many cycles.
_GLANCED_CYCLES = 1 << 15
# With more words in loops than this, all of them stay exact.
_MOST_WORDS = 12
# A word's bias may take this share of the budget. A limit stands for a mean of the second.
_BIAS_SHARE, _MEAN_OF_LIMIT = Fraction(1, 4), Fraction(1, 4)
_MEAN, _BIAS = BOUNDS["mean_distance"], BOUNDS["max_bias"]
_MEAN_WRONG = BOUNDS["mean_hamming_distance"]


def view_of(circuit: Circuit, requirements: Requirements, certifier: ClockedCertifier) -> View:
    anatomy = certifier.anatomy
    if not anatomy.budgeted:
        return _Core(anatomy.source)
    kind = _Pipeline if anatomy.data_loop is None else _Loops
    return kind(circuit, requirements, certifier)


class _Core(View):
    """Where nothing may be wrong, the registers stay, and the logic between them is minimised."""

    def __init__(self, source: Netlist) -> None:
        self._clocked, core = source, core_of(source)
        super().__init__(as_circuit(core), Requirements().with_no_error(), core)

    def design(self, netlist: Netlist) -> Netlist:
        return with_core(self._clocked, netlist)

    def shares(self, certificate: Certificate) -> Sequence[float]:
        return [0.0]


class _Pipeline(View):
    is_faithful = False

    def __init__(self, circuit: Circuit, asked: Requirements, certifier: ClockedCertifier) -> None:
        self._anatomy = anatomy = certifier.anatomy
        self._asked, self._limits = asked, certifier.limits and certifier.limits.function
        self._rolling = rolling = Rolling(anatomy, self._cut(), _resting(anatomy, asked))
        self._resets, logic = Resets(rolling, certifier.behaviour), logic_of(anatomy.source)
        read = rolling.read_by(logic)
        rolling.variables = sorted(
            {*read, *protected_copies(asked.protected, read, circuit.inputs)}
        )
        self._designs = lru_cache(8)(self._design)
        source = rolling.netlist(rolling.unrolled(logic))
        super().__init__(as_circuit(source), asked, self.tidied(source))
        words = own.datapath if (own := source_of(circuit)) else None
        self.datapath = words and rolling.unrolled(words)
        self.requirements = self._requirements(self.source)

    def _cut(self) -> list[int]:
        return []

    def _requirements(self, netlist: Netlist) -> Requirements:
        asked, rolling = self._asked, self._rolling
        weighting = Weighting(probabilities=chances(rolling, asked.weighting.probabilities))
        if asked.weighting.runs is not None and rolling.variables:
            weighting = Weighting(trace=sampled(rolling, netlist, asked.weighting.runs)[0])
        inputs, protected = self._anatomy.source.inputs, asked.protected
        return Requirements(
            constraints=asked.constraints,
            weighting=weighting,
            words=asked.words,
            protected=protected and at_all_moments(protected, rolling.variables, inputs),
        )

    def design(self, netlist: Netlist) -> Netlist:
        return self._designs(netlist)

    def _design(self, netlist: Netlist) -> Netlist:
        return self._resets.mended(self._rolling.machine(netlist, self._anatomy.budgeted))

    def tidied(self, netlist: Netlist) -> Netlist:
        return self._rolling.frozen(self.settled(netlist))

    def shared(self, netlist: Netlist) -> Collection[int]:
        return self._rolling.shared(netlist)

    def vectors(self, counterexamples: VectorList) -> VectorList:
        assert self._limits is not None
        columns = dict(zip(self._limits.variables, counterexamples.columns, strict=True))
        own = (columns.get(copy, 0) for copy in self._rolling.variables)
        return VectorList(counterexamples.size, tuple(own))


def _resting(anatomy: Anatomy, asked: Requirements) -> dict[int, int]:
    """The kept registers that are constant once the module runs, and that control nothing."""
    if asked.limits or asked.protected is not None:
        return {}
    steps = anatomy.running(anatomy.source).steps
    return {k: steps[k].data for k in anatomy.kept - anatomy.control if steps[k].data <= TRUE}


class _Loops(_Pipeline):
    """Each loop is cut at a word of registers. The search sees one step: from the word as a run has
    it, to its next value. What an error there comes to at the outputs is measured beforehand."""

    def _cut(self) -> list[int]:
        anatomy, logic = self._anatomy, logic_of(self._anatomy.source)
        by_word: dict[str, dict[int, int]] = defaultdict(dict)
        places = {k: bus_bit(anatomy.register(k).name) or (f"{k}", 0) for k in anatomy.steps}
        for node, (word, index) in places.items():
            by_word[word][index] = node
        steps, roots, self._words = dict(anatomy.steps), list(anatomy.roots), list[list[int]]()
        while (closing := closing_register(logic, steps, roots)) is not None:
            self._words.append([node for _, node in sorted(by_word[places[closing][0]].items())])
            roots += [steps.pop(node).data for node in self._words[-1]]
        assert self._asked.weighting.runs is not None
        self._runs = runs = self._asked.weighting.runs
        brief = runs.beginning(max(_GLANCED_CYCLES // runs.count, _GLANCED_CYCLES // 8))
        self._brief = RunCertifier(anatomy.source, self._asked, brief)
        self._inner: list[Constraint] | None = None
        return [node for word in self._words for node in word]

    def _requirements(self, netlist: Netlist) -> Requirements:
        asked, outputs = self._asked, self._anatomy.source.outputs
        trace, columns = sampled(self._rolling, netlist, self._runs)
        is_exact = len(self._words) > _MOST_WORDS
        if self._inner is None:
            self._inner = [] if is_exact else self._inner_totals(columns)
        means = [
            Constraint(_MEAN if word else _MEAN_WRONG, Amount(limit * _MEAN_OF_LIMIT), word)
            for word, limit in asked.limits.items()
        ]
        constraints = (*asked.totals, *means, *self._inner)
        return Requirements(
            constraints=constraints,
            weighting=Weighting(trace=trace),
            words=tuple(dict.fromkeys(k.word for k in constraints if k.word)),
            exact_outputs=((1 << len(self._rolling.cut)) - 1 << outputs) * is_exact,
        )

    def _inner_totals(self, columns: list[int]) -> list[Constraint]:
        """The means, and then the biases."""
        values = {
            copy.node: own for copy, own in zip(self._rolling.variables, columns, strict=True)
        }
        first, means, biases = self._anatomy.source.outputs, [], []
        for nodes in self._words:
            # Values near 0 have their two highest bits alike, and those near the middle do not.
            top, below = (values.get(node, 0) for node in [nodes[0], *nodes][:-3:-1])
            is_signed = (top & below).bit_count() > (top & ~below).bit_count()
            word = OutputWord(tuple(range(first, first + len(nodes))), is_signed)
            noise = self._tolerance(word, lambda wire: wire ^ 1)
            drift = self._tolerance(word, lambda _: TRUE) / 2
            means.append(Constraint(_MEAN, Amount(noise), word))
            biases.append(Constraint(_BIAS, Amount(drift * _BIAS_SHARE), word))
            first += len(nodes)
        return means + biases

    def _tolerance(self, word: OutputWord, spoil: Callable[[int], int]) -> Fraction:
        """The worth of a bit that, spoilt in every cycle, would take all of the budget."""
        source, worth, fullness = self.source, 1, 0.0
        for position, output in enumerate(word.outputs):
            # Any output of the module that is this bit is spoilt with it.
            bit = source.output_wires[output]
            ends = (spoil(k) if k == bit > TRUE else k for k in source.output_wires)
            worth, fullness = (
                1 << position,
                self.glance(attrs.evolve(source, output_wires=tuple(ends))),
            )
            if fullness > 0.3:
                break
        return worth / Fraction(max(fullness, 0.3)).limit_denominator(1 << 16)

    def around(self, netlist: Netlist) -> Requirements:
        return self._requirements(netlist)

    def settled(self, netlist: Netlist) -> Netlist:
        """A register whose next value is a constant is that constant wherever it is read."""
        rolling, first, tied = self._rolling, self._anatomy.source.outputs, dict[int, int]()
        while True:
            ends = zip(rolling.cut, netlist.output_wires[first:], strict=True)
            if (constant := {node: wire for node, wire in ends if wire <= TRUE}) == tied:
                return netlist
            builder, tied = Builder(netlist.inputs), constant
            pairs = zip(rolling.variables, builder.inputs, strict=True)
            inputs = [tied.get(copy.node, wire) for copy, wire in pairs]
            outputs = builder.replay(inputs, netlist.nodes, netlist.output_wires)
            netlist = built(ports_of(netlist), builder, outputs)

    def glance(self, netlist: Netlist) -> float:
        machine = self._rolling.machine(netlist, self._anatomy.budgeted)
        ports = ports_of(self._anatomy.source)
        design = assembled(ports, machine.builder, machine.outputs, machine.stored)
        return self._fullness(self._brief.certify(design))

    def _fullness(self, certificate: Certificate) -> float:
        worst = (
            certificate.figures.get(Metric.of_limit(word), 0) / (limit + 0.5)
            for word, limit in self._asked.limits.items()
        )
        return max([0.0, *map(abs, super().shares(certificate)), *map(float, worst)])

    def shares(self, certificate: Certificate) -> Sequence[float]:
        if not certificate.figures and not certificate.shares:
            return []
        others = len(self._asked.limits) + len(self._inner or ()) // 2
        return [*super().shares(certificate), *[self._fullness(certificate)] * others]
