"""The vectors that a walk simulates, and how far it can trust them."""

from enum import Enum, auto
from fractions import Fraction
from random import Random

from symals.accuracy.sample import draw_sample, expectations, probing_vectors, random_vectors
from symals.certify.certificate import Doubts
from symals.model.circuit import Circuit
from symals.model.requirements import Requirements
from symals.multi_level.planes import NetSample, net_sample
from symals.sets.vector_list import VectorList

# The most vectors that a walk has for its totals, and the most bits for all of its gates.
_MOST_VECTORS, _MOST_BITS = 1 << 16, 1 << 30
# So many vectors look for broken limits from the start. Each failed check adds some that did break
# one, and neighbours of those, in which each input is flipped by this chance.
_PROBES, _COUNTEREXAMPLES, _NEIGHBOURS, _FLIP_CHANCE = 4096, 8, 7, Fraction(1, 16)


class Trust(Enum):
    EXACT = auto()
    """What holds on these vectors holds."""
    ESTIMATED = auto()
    """The limits do, but the totals are somewhat off."""
    FALLIBLE = auto()
    """A walk may break a limit without seeing it."""


class Vectors:
    def __init__(
        self,
        circuit: Circuit,
        requirements: Requirements,
        gates: int,
        memory: int | None,
        rng: Random,
    ) -> None:
        self.circuit, self.requirements, self._rng = circuit, requirements, rng
        self._most = _MOST_VECTORS
        # A walk holds each gate's bits about three times.
        most_bits = min(_MOST_BITS, 2 * (memory or _MOST_BITS))
        while self._most * gates > most_bits and self._most > _PROBES:
            self._most //= 2
        drawn = draw_sample(circuit.inputs, requirements, self._most, rng)
        self.is_whole, self._is_coarse = drawn.is_whole, drawn.is_too_coarse(circuit, requirements)
        self.is_drawn = drawn.share != 1 and bool(requirements.totals) and not self._is_coarse
        """Whether the totals are on vectors that are drawn at random."""
        if not drawn.is_whole and drawn.share != 1 and not self.is_drawn:
            drawn = draw_sample(circuit.inputs, requirements, _PROBES, rng)
        self._weighted, is_true = net_sample(circuit, requirements, drawn)
        self.trust = Trust.EXACT if is_true or not requirements.totals else Trust.ESTIMATED
        if not drawn.is_whole and (requirements.has_limits or self._is_coarse):
            self.trust = Trust.FALLIBLE
            self._probes = probing_vectors(circuit.inputs, _PROBES, rng)

    def sample(self, *, afresh: bool) -> NetSample:
        """A walk comes to fit its sample, so it should have another from time to time."""
        circuit, requirements = self.circuit, self.requirements
        if afresh and self.is_drawn:
            drawn = draw_sample(circuit.inputs, requirements, self._most, self._rng)
            self._weighted, _ = net_sample(circuit, requirements, drawn)
        if self.trust is not Trust.FALLIBLE:
            return self._weighted
        expected = expectations(circuit, requirements, self._probes, circuit.ports.inverted)
        return self._weighted.with_probes(self._probes, expected, are_exact=self._is_coarse)

    def doubts(self) -> Doubts | None:
        """The counterexamples that would be of use."""
        is_fallible = self.trust is Trust.FALLIBLE
        return Doubts(_COUNTEREXAMPLES, self._rng, self._is_coarse) if is_fallible else None

    def learn(self, found: VectorList) -> None:
        if self._probes.size < self._most:
            self._probes += found
            for _ in range(_NEIGHBOURS):
                flips = random_vectors([_FLIP_CHANCE] * self.circuit.inputs, found.size, self._rng)
                columns = tuple(map(int.__xor__, found.columns, flips.columns))
                self._probes += VectorList(found.size, columns)
