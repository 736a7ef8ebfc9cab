"""Certify by simulating every input vector, a block at a time."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import prod

from symals import kernel
from symals.accuracy.error_model import share_of
from symals.certify.certificate import EXAMPLES, Certificate, Certifier, Doubts, Guess
from symals.certify.claims import Verdict, counted
from symals.certify.miter import Counted, Miter, Reference
from symals.certify.scout import TASK_WORK, Scout
from symals.model.bounds import ERROR_RATE
from symals.model.builder import Gates
from symals.model.netlist import Netlist
from symals.model.requirements import Metric
from symals.runs.threads import Crew
from symals.sets.program import CHUNK_INPUTS, Program, Sums, Tally
from symals.sets.vector_list import VectorList

MOST_INPUTS = 32
# The most vectors times gates of the circuit, with the kernel and without, as powers of two.
_MOST_WORK, _MOST_PLAIN_WORK = 46, 36
# An input that is not as often 1 as 0 is held while the others count, and so doubles the blocks.
_MOST_BIASED = 12
# Up to so much work, a count is no dearer than a look at a sample.
_QUICK_WORK = 40_000_000


def most_work() -> int:
    return 1 << (_MOST_WORK if kernel.load() else _MOST_PLAIN_WORK)


def can_simulate(inputs: int, gates: int, chances: Sequence[Fraction] | None) -> bool:
    biased = sum(chance != Fraction(1, 2) for chance in chances or ())
    return inputs <= MOST_INPUTS and gates << inputs <= most_work() and biased <= _MOST_BIASED


class SimulationCertifier(Certifier):
    way = "simulation"

    def __init__(self, reference: Reference, crew: Crew, seed: int) -> None:
        # Within the caller's network, some of the circuit's vectors may never occur.
        self._has_every_vector = reference.requirements.weighting.place is None
        self._reference, self._crew, self._scout = reference, crew, Scout(reference, crew, seed)
        chances = reference.chances
        self._biased = [i for i, chance in enumerate(chances) if chance != Fraction(1, 2)]
        # Inputs that nothing reads fill up a chunk.
        self._fillers = max(CHUNK_INPUTS - (reference.inputs - len(self._biased)), 0)
        self.work = reference.gates << max(reference.inputs - CHUNK_INPUTS - 1, 0)

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        if self.work <= _QUICK_WORK:
            return None
        hunted = Guess(()) if doubts is None else self._scout.hunt(netlist, doubts)
        if hunted.counterexamples is not None:
            return hunted
        guess = self._scout.estimate(netlist)
        return guess and guess._replace(work=guess.work + hunted.work)

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        return self._certificate(netlist, self._reference.requirements.reported(), doubts)

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        return self._certificate(netlist, metrics, None, is_comparing=True)

    def _certificate(
        self,
        netlist: Netlist,
        metrics: Sequence[Metric],
        doubts: Doubts | None,
        *,
        is_comparing: bool = False,
    ) -> Certificate:
        reference, requirements = self._reference, self._reference.requirements
        seeks_errors = is_comparing or bool(doubts and doubts.of_any_error)
        miter = reference.miter(netlist, metrics, seeks_errors=seeks_errors)
        wanted = EXAMPLES if is_comparing else doubts.most if doubts else 0
        plain, weighted, examples = self._count(miter, wanted, stops_if_broken=not is_comparing)
        found = VectorList.of_rows(reference.inputs, examples) if examples else None
        found = found if self._has_every_vector else None
        if plain["broken"].total and not is_comparing:
            broken = counted(requirements, (), is_broken=True)
            return Certificate(way=self.way, verdicts=broken, counterexamples=found, work=self.work)
        place, outputs = requirements.weighting.place, reference.circuit.outputs
        # Each vector was counted once for each value of the fillers, and stands for unread inputs.
        unit = Fraction(1 << (place.unread if place else 0), 1 << self._fillers)
        whole = unit * prod(k.denominator for k in reference.chances) * (1 << self._fillers)
        if requirements.weighting.over_care:
            whole = unit * weighted["cares"].total or Fraction(1)
        shares = tuple(
            share_of(unit * weighted.total(total.metric), total.allowed(outputs, whole))
            for total in requirements.totals
        )
        verdicts = counted(requirements, shares, is_broken=bool(plain["broken"].total))
        return Certificate(
            way=self.way,
            verdicts=verdicts,
            errors=int(unit * plain["wrong"].total),
            error_probability=unit * weighted.total(Metric(ERROR_RATE)) / whole,
            figures={
                k: unit * weighted.total(k) / whole if k.bound.is_summed else plain[k.word].largest
                for k in metrics
                if k.bound.is_summed or self._has_every_vector
            },
            shares=shares,
            whole=int(whole),
            output_errors=tuple(int(unit * k) for k in plain["outputs"].ones)
            if is_comparing
            else None,
            counterexamples=found if is_comparing or Verdict.BROKEN in verdicts.values() else None,
            work=self.work,
        )

    def _count(
        self, miter: Miter, wanted: int, *, stops_if_broken: bool
    ) -> tuple[Counted, Counted, list[int]]:
        """With every vector counted once, and with each at its weight; and some examples."""
        reference, numbers = self._reference, list(miter.numbers.values())
        inputs, order = reference.inputs + self._fillers, self._order(miter.gates)
        program = Program(
            inputs, _with_fillers(miter.gates, reference.inputs, self._fillers), order
        )
        free_chunks = 1 << inputs - len(self._biased) - CHUNK_INPUTS
        most_chunks = TASK_WORK // (program.work + 50) // (1 if program.native else 100)
        step = min(1 << max(most_chunks, 1).bit_length() - 1, free_chunks)
        firsts = range(0, free_chunks << len(self._biased), step)
        tallies: Iterator[Tally] = self._crew.each(
            partial(program.tally_range, numbers, wanted, first, step) for first in firsts
        )
        plain = weighted = [Sums((0,) * number.bits, 0, 0) for number in numbers]
        examples: list[int] = []
        for first, tally in zip(firsts, tallies, strict=True):
            weight = self._weight(first // free_chunks)
            plain = list(map(Sums.joined, plain, tally.sums))
            weighted = [a.joined(b, weight) for a, b in zip(weighted, tally.sums, strict=True)]
            examples += tally.examples[: wanted - len(examples)]
            self._crew.show(first / firsts.stop)
            if stops_if_broken and miter.counted(plain)["broken"].total:
                break
        distinct = dict.fromkeys(row % (1 << reference.inputs) for row in examples)
        return miter.counted(plain), miter.counted(weighted), list(distinct)

    def _weight(self, held: int) -> int:
        """Of a vector whose biased inputs have these values."""
        chances = (self._reference.chances[i] for i in self._biased)
        return prod(
            chance.numerator if held >> k & 1 else chance.denominator - chance.numerator
            for k, chance in enumerate(chances)
        )

    def _order(self, gates: Gates) -> list[int]:
        """The inputs that the most gates read vary within a chunk. Those that the fewest read come
        next, and so change most often, since only their readers are then simulated again."""
        inputs = self._reference.inputs
        supports = [0, *(1 << i for i in range(inputs))]
        for first, second, _ in gates.nodes:
            supports.append(supports[first >> 1] | supports[second >> 1])
        counts = Counter(supports).items()
        free = [i for i in range(inputs + self._fillers) if i not in self._biased]
        free.sort(key=lambda i: -sum(count for support, count in counts if support >> i & 1))
        return [*free[:CHUNK_INPUTS], *reversed(free[CHUNK_INPUTS:]), *self._biased]


def _with_fillers(gates: Gates, inputs: int, fillers: int) -> Gates:
    def moved(wire: int) -> int:
        return wire + 2 * fillers * (wire >> 1 > inputs)

    nodes = [(moved(first), moved(second), is_xor) for first, second, is_xor in gates.nodes]
    return Gates(nodes, list(map(moved, gates.ends)))
