"""What could take a node's place: a signal, a gate, or two. So says `kernel/netlists/replacements.hpp`."""

from bisect import insort_right
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from symals.model.builder import FALSE, TRUE, BinaryGate
from symals.multi_level.graph import ROOT_USES, GateGraph, uses_by
from symals.multi_level.simulation import Replacement
from symals.multi_level.telling import FULL, OWN, TellingVectors
from symals.runs.dice import Dice

# A candidate is looked at if noise of so many temperatures would let it win.
_LUCK = 2
# So many wires are paired into ANDs, and so many candidates are kept for a true count.
_MOST_FACTORS, _MOST_KEPT = 20, 6
# So many outer gates of each kind are tried; where that would add a gate, once in so many moves.
_OUTER_GATES, _RARELY = 3, 3
_OUTER_XOR_SIGNALS, _INNER_XOR_SIGNALS = 8, 16


class Candidate(NamedTuple):
    replacement: Replacement
    energy: float
    """The change in size and depth, with noise."""
    estimate: float
    """That with the likely change in loss."""


class Vacancy(NamedTuple):
    """The node to replace, whose cone the graph counts as unused meanwhile."""

    node: int
    uses: int
    required_level: int
    freed: int
    temperature: float
    depth_price: float
    threshold: float
    """The energy of leaving it as it is."""


class _Goal(NamedTuple):
    """What the inner gate must be, given the outer one."""

    outer: tuple[int, bool, bool]
    wanted: int
    mattering: int
    spent: float
    """The outer gate's size, and the loss on the vectors that it settles alone."""


class Replacements:
    def __init__(
        self, graph: GateGraph, telling: TellingVectors, dice: Dice, vacancy: Vacancy
    ) -> None:
        self._graph, self._telling, self._dice, self._vacancy = graph, telling, dice, vacancy
        self._room = vacancy.freed + vacancy.threshold + _LUCK * vacancy.temperature
        self._best: list[Candidate] = []

    def find(self, signals: Sequence[int], near: Sequence[int]) -> list[Candidate]:
        """The best first. `near` signals are paired in every way; others only where they suit."""
        whole = _Goal((TRUE, False, False), OWN, self._telling.present, 0)
        for wire in (2 * node + inverted for node in [FALSE, *signals] for inverted in (0, 1)):
            if (loss := self._rise(whole, self._telling.of(wire))) < self._room:
                self._offer(whole, BinaryGate(TRUE, wire, False), False, loss)
        factors = [self._offer_products(whole, inverted, signals) for inverted in (False, True)]
        self._offer_sums(whole, near)
        if self._vacancy.freed >= 2 * self._graph.size_of(False) or not self._dice.below(_RARELY):
            self._offer_two_gates(near, factors)
        return self._best

    def _rise(self, goal: _Goal, value: int) -> float:
        return self._telling.rise((value ^ goal.wanted) & goal.mattering)

    def _offer_products(self, goal: _Goal, inverted: bool, signals: Sequence[int]) -> list[int]:
        """ANDs of two wires, each of which is 1 nearly wherever the AND must be. Returns those."""
        telling, room = self._telling, self._room - goal.spent - self._graph.size_of(False)
        ones, factors = (goal.wanted ^ FULL * inverted) & goal.mattering, list[int]()
        for node in signals:
            if len(factors) < _MOST_FACTORS and node != goal.outer[0] >> 1:
                wires = 2 * node, 2 * node + 1
                factors += [k for k in wires if telling.rise(ones & telling.of(k ^ 1)) < room]
        for position, first in enumerate(factors):
            for second in factors[:position]:
                loss = self._rise(goal, telling.of(first) & telling.of(second) ^ FULL * inverted)
                if loss < room and first >> 1 != second >> 1:
                    self._offer(goal, BinaryGate(first, second, False), inverted, loss)
        return factors

    def _offer_sums(self, goal: _Goal, signals: Sequence[int]) -> None:
        """XORs of two signals."""
        telling, room = self._telling, self._room - goal.spent - self._graph.size_of(True)
        for position, first in enumerate(signals if room > 0 else ()):
            for second in signals[:position]:
                value = telling.of(2 * first) ^ telling.of(2 * second)
                for inverted in (False, True):
                    if (loss := self._rise(goal, value ^ FULL * inverted)) < room:
                        self._offer(goal, BinaryGate(2 * first, 2 * second, True), inverted, loss)

    def _offer_two_gates(self, near: Sequence[int], factors: list[list[int]]) -> None:
        telling, present, size_of = self._telling, self._telling.present, self._graph.size_of
        for inverted, wires in zip((False, True), factors, strict=True):
            wanted = OWN ^ FULL * inverted
            for _ in range(min(_OUTER_GATES, len(wires))):
                wire = wires[self._dice.below(len(wires))]
                spent = size_of(False) + telling.rise(wanted & present & telling.of(wire ^ 1))
                goal = _Goal((wire, False, inverted), wanted, present & telling.of(wire), spent)
                self._offer_inner(goal, near)
        if near and self._room >= size_of(True) + size_of(False):
            for _ in range(_OUTER_GATES):
                wire = 2 * near[self._dice.below(min(len(near), _OUTER_XOR_SIGNALS))]
                goal = _Goal((wire, True, False), OWN ^ telling.of(wire), present, size_of(True))
                self._offer_inner(goal, near)

    def _offer_inner(self, goal: _Goal, near: Sequence[int]) -> None:
        for inverted in (False, True):
            self._offer_products(goal, inverted, near)
        self._offer_sums(goal, near[:_INNER_XOR_SIGNALS])

    def _is_present(self, inner: BinaryGate, is_inverted: bool) -> bool:
        first, second, is_xor = self._graph.gates[self._vacancy.node]
        if is_xor:
            is_inverted ^= bool((first ^ second) & 1)
            first, second = first & ~1, second & ~1
        return not is_inverted and inner in ((first, second, is_xor), (second, first, is_xor))

    def _offer(self, goal: _Goal, inner: BinaryGate, is_inverted: bool, loss: float) -> None:
        """`loss` is on the vectors that the inner gate settles."""
        found, vacancy, best = (
            Replacement(*goal.outer, inner, is_inverted),
            self._vacancy,
            self._best,
        )
        levels, has_outer = self._graph.levels, found.first != TRUE
        if not has_outer and self._is_present(inner, is_inverted):
            return
        level = max(levels[inner.first >> 1], levels[inner.second >> 1]) + (inner.first != TRUE)
        if has_outer:
            level = max(level, levels[found.first >> 1]) + 1
            loss += goal.spent - self._graph.size_of(found.is_xor)
        late, was_late = (max(k - vacancy.required_level, 0) for k in (level, levels[vacancy.node]))
        if late > was_late:
            return
        own = vacancy.temperature * self._dice.noise() + vacancy.depth_price * (late - was_late)
        own, gates = own - vacancy.freed, self._own_size(found)
        bar = vacancy.threshold if len(best) < _MOST_KEPT else best[-1].estimate
        if (
            own + gates + loss < bar
            and (energy := own + (gates + self._fanin_size(found))) + loss < bar
        ):
            insort_right(best, Candidate(found, energy, energy + loss), key=attrgetter("estimate"))
            del best[_MOST_KEPT:]

    def _gate_size(self, is_xor: bool, uses: int) -> int:
        is_root = not is_xor and uses >= ROOT_USES
        return self._graph.size_of(is_xor) + self._graph.sizes.root * is_root

    def _own_size(self, found: Replacement) -> int:
        if found.inner.first == TRUE:
            return 0
        if found.first == TRUE:
            return self._gate_size(found.inner.is_xor, self._vacancy.uses)
        outer = self._gate_size(found.is_xor, self._vacancy.uses)
        return outer + self._gate_size(found.inner.is_xor, uses_by(found.is_xor))

    def _fanin_size(self, found: Replacement) -> int:
        """What the replacement keeps alive."""
        inner, use = found.inner, self._graph.use
        uses = self._vacancy.uses if inner.first == TRUE else uses_by(inner.is_xor)
        reads = (found.first, uses_by(found.is_xor)), (inner.first, uses), (inner.second, uses)
        size = sum(use(wire, count) for wire, count in reads)
        for wire, count in reads:
            use(wire, -count)
        return size
