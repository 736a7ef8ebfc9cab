"""The vectors that an editor simulates, and how far it can trust them."""

from collections.abc import Sequence
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property
from random import Random

import attrs

from symals.accuracy.free_inputs import with_drawn_values
from symals.accuracy.sample import Sample, draw_sample, probing_vectors, walk_total
from symals.certify.certificate import Doubts
from symals.certify.miter import Reference
from symals.model.bounds import MAX_ERRORS
from symals.model.netlist import Netlist
from symals.model.requirements import Metric, Requirements
from symals.multi_level.editor import NetSample, Rules, new_editor
from symals.multi_level.policy import Policy
from symals.multi_level.smoothing import smoothed
from symals.multi_level.targets import AREA, Gates
from symals.multi_level.view import View
from symals.sets.program import CHUNK, Program
from symals.sets.vector_list import VectorList, planes_of, random_vectors

# An editor has so many vectors for its totals, within so many bits for all of its nodes. For a rate
# it has more, up to the third number, until the budget has a vector for every few gates.
_USUAL_VECTORS, _MOST_BITS, _MOST_VECTORS, _GATES_PER_VECTOR = 1 << 16, 1 << 32, 1 << 19, 2
# So many do for a mean in a large netlist, or for a glance.
_FEW_VECTORS = 1 << 14
# So many vectors look for broken limits from the start. Each failed check adds some that did break
# one, and neighbours of those, in which each input is flipped by this chance.
_PROBES, _COUNTEREXAMPLES, _NEIGHBOURS, _FLIP_CHANCE = 4096, 128, 1, Fraction(1, 16)
# Weights are rounded to so many bits. A quotient by the word has that many more than the word.
_WEIGHT_BITS, _QUOTIENT_BITS = 18, 3


class Trust(Enum):
    EXACT = auto()
    """What holds on these vectors holds."""
    ESTIMATED = auto()
    """The limits do, but the totals are somewhat off."""
    FALLIBLE = auto()
    """A walk may break a limit without seeing it."""


class Vectors:
    def __init__(self, view: View, policy: Policy, memory: int | None, rng: Random) -> None:
        self._view, self._policy, self._memory, self._rng = view, policy, memory, rng
        self._reference = Reference(view.circuit, view.requirements)
        self._weigh(view.requirements)

    def follow(self, netlist: Netlist) -> None:
        """The search will go on from this netlist."""
        if (requirements := self._view.around(netlist)) is not None:
            self._weigh(requirements)

    def _weigh(self, requirements: Requirements) -> None:
        circuit, gates, rng, memory = (
            self._view.circuit,
            self._view.source.gates,
            self._rng,
            self._memory,
        )
        if free := requirements.weighting.free:
            assert requirements.weighting.trace is not None
            trace = with_drawn_values(requirements.weighting.trace, free, rng)
            weighting = attrs.evolve(requirements.weighting, trace=trace, free=())
            requirements = attrs.evolve(requirements, weighting=weighting)
        if requirements.weighting.held_out is not None and not requirements.on(MAX_ERRORS):
            requirements = smoothed(requirements, circuit.inputs, rng)
        self._circuit, self.requirements = circuit, requirements
        self._most_bits, self._most = min(_MOST_BITS, 2 * (memory or _MOST_BITS)), _USUAL_VECTORS
        while self._most * gates > self._most_bits and self._most > _PROBES:
            self._most //= 2
        drawn = draw_sample(circuit.inputs, requirements, self._most, rng)
        self.is_whole, self._is_coarse = drawn.is_whole, drawn.is_too_coarse(circuit, requirements)
        self.is_drawn = drawn.share != 1 and bool(requirements.totals) and not self._is_coarse
        """Whether the totals are on vectors that are drawn at random."""
        if not drawn.is_whole and drawn.share != 1 and not self.is_drawn:
            drawn = draw_sample(circuit.inputs, requirements, _PROBES, rng)
        self._weighted, is_true = self._listed(drawn)
        is_true &= requirements.weighting.held_out is None and self._view.is_faithful and not free
        self.trust = Trust.EXACT if is_true or not requirements.totals else Trust.ESTIMATED
        self._probes = VectorList(0, (0,) * circuit.inputs)
        if not drawn.is_whole and (requirements.has_limits or self._is_coarse):
            self.trust, self._probes = Trust.FALLIBLE, probing_vectors(circuit.inputs, _PROBES, rng)

    def sample(self, gates: int, *, is_brief: bool = False) -> NetSample:
        """A walk comes to fit its sample, so it gets another each time, if there is another."""
        weighting, found = self.requirements.weighting, self._weighted
        is_listed = (
            weighting.trace or weighting.listed or weighting.place or self.requirements.is_relative
        )
        if self.is_drawn and is_listed and not is_brief:
            found, _ = self._listed(
                draw_sample(self._circuit.inputs, self.requirements, self._most, self._rng)
            )
        elif self.is_drawn and not is_listed and found.listed.size >= CHUNK:
            size = _FEW_VECTORS if is_brief else self._drawn_vectors(gates)
            totals = [
                k._replace(allowed=k.allowed * size / found.listed.size) for k in found.totals
            ]
            found = found._replace(
                totals=totals,
                listed=VectorList(0, (0,) * self._circuit.inputs),
                factors=[[0]] * len(totals),
                drawn=size,
                chances=self._reference.chances,
                seed=self._rng.getrandbits(64),
            )
        if self._probes.size:
            strict = self._probes.full << found.listed.size if self._is_coarse else 0
            found = found._replace(listed=found.listed + self._probes, strict=strict)
        return _padded(found)

    def _drawn_vectors(self, gates: int) -> int:
        weighted = self._weighted
        pairs = zip(self.requirements.totals, weighted.totals, strict=True)
        rates = [own.allowed / weighted.listed.size for total, own in pairs if total.word is None]
        size = _USUAL_VECTORS if rates or gates < self._policy.few_vectors_from else _FEW_VECTORS
        while rates and size < _MOST_VECTORS and _GATES_PER_VECTOR * size * min(rates) < gates:
            size *= 2
        while size > _PROBES and size * (gates + 3 * self._circuit.outputs) > self._most_bits:
            size //= 2
        return size

    def glance(self, netlist: Netlist) -> float:
        """About what a netlist of gates uses of its tightest bound."""
        limits, shares = self.requirements.limits, [0.0]
        if self.requirements.totals:
            sample = self.sample(netlist.gates, is_brief=True)
            editor = new_editor(
                Gates(), netlist, sample, Rules(AREA, 0, 0, -1, False), 0, prunes=True
            )
            figures = zip(editor.totals, sample.totals, strict=True)
            shares += [total / (own.allowed or 1e-9) for total, own in figures if not own.is_signed]
        if self.requirements.has_limits:
            miter = self._reference.miter(netlist, [Metric.of_limit(word) for word in limits])
            program = Program(netlist.inputs, miter.gates)
            counted = miter.counted(
                program.tally_list(list(miter.numbers.values()), 0, self._glanced).sums
            )
            shares += [
                min(counted[word].largest, 2 * limit) / (limit or 1)
                for word, limit in limits.items()
            ]
            shares.append(2.0 if counted["broken"].total else 0.0)
        return max(shares)

    @cached_property
    def _glanced(self) -> VectorList:
        return probing_vectors(self._circuit.inputs, _USUAL_VECTORS, self._rng)

    def doubts(self) -> Doubts | None:
        """The counterexamples that would be of use."""
        is_fallible = self.trust is Trust.FALLIBLE
        return Doubts(_COUNTEREXAMPLES, self._rng, self._is_coarse) if is_fallible else None

    def learn(self, found: VectorList) -> None:
        if self._probes.size < self._most:
            self._probes += found
            for _ in range(_NEIGHBOURS):
                flips = random_vectors([_FLIP_CHANCE] * self._circuit.inputs, found.size, self._rng)
                columns = tuple(map(int.__xor__, found.columns, flips.columns))
                self._probes += VectorList(found.size, columns)

    def _listed(self, sample: Sample) -> tuple[NetSample, bool]:
        """Also says whether a walk's totals on it are the true ones."""
        requirements, vectors = self.requirements, sample.vectors
        program, ends = self._reference.expectations
        totals, factors, is_true = [], [], sample.is_whole
        for total, most in zip(
            requirements.totals, sample.totals(self._circuit, requirements), strict=True
        ):
            divisors = None
            if total.word and total.bound.is_relative:
                values = program.values(vectors)
                sign = total.word.signed << len(total.word.outputs) - 1
                patterns = vectors.numbers([values[ends[j][0]] for j in total.word.outputs])
                divisors = [abs((pattern ^ sign) - sign) or 1 for pattern in patterns]
            planes, unit = _factor(sample, divisors)
            totals.append(walk_total(requirements, total, most / unit))
            factors.append(planes)
            is_true &= unit == 1 and not total.bound.is_relative
        words = requirements.bounded_words
        return NetSample(program.native, ends, words, totals, vectors, factors), is_true


def _padded(sample: NetSample) -> NetSample:
    """The last chunk is filled with copies of the first vector. Any other might not matter."""
    listed = sample.listed
    size = -listed.size % CHUNK
    copies = VectorList(size, tuple((column & 1) * ((1 << size) - 1) for column in listed.columns))
    return sample._replace(listed=listed + copies)


def _factor(sample: Sample, divisors: Sequence[int] | None) -> tuple[Sequence[int], Fraction]:
    """Each weight over its divisor as a whole number, and the unit of that number."""
    weights = sample.weights
    if divisors is None and min(weights) == max(weights) == 1:
        return [sample.vectors.full], Fraction(1)
    bits = max(weights).bit_length()
    if divisors is None:
        shift, divisors = min(_WEIGHT_BITS - bits, 0), [1] * len(weights)
    else:
        shift = max(max(divisors).bit_length() + _QUOTIENT_BITS, _WEIGHT_BITS) - bits
    up, down = 1 << max(shift, 0), 1 << max(-shift, 0)
    rounded = [
        weight and ((2 * weight * up // (down * divisor) + 1) // 2 or 1)
        for weight, divisor in zip(weights, divisors, strict=True)
    ]
    return planes_of(rounded), Fraction(down, up)
