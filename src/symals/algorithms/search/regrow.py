"""The steps that local moves are made of: grow a cube, absorb its neighbours, mend holes."""

import math
from collections.abc import Sequence
from functools import reduce
from operator import or_
from random import Random
from typing import TypeVar

from symals.algorithms.minimizer.expand import raised
from symals.algorithms.minimizer.irredundant import trim
from symals.coverage.cores import Cores
from symals.coverage.coverage import Coverage
from symals.model import masks
from symals.model.masks import bits, ones
from symals.sets.space import VectorSet

_T = TypeVar("_T")

# Each of these bounds the work of one move, however many cubes meet. Larger sees more of them.
_STRETCHED_CUBES = 12
_TRIMMED_CUBES = 24
_ADOPTED_CUBES = 4
_COLLECTED_CUBES = 96
_MENDING_STEPS = 6
# How often a stretch looks only at cubes of the wanted outputs, and a new cube may pay errors.
_SAME_OUTPUT_CHANCE = 0.7
_PAYING_CHANCE = 0.5
# What choosing a member or listing neighbours adds to `Coverage.work`.
_LOOKUP_WORK = 12


class Regrower:
    """Edits a cover within one move, and tracks what that move may still spend."""

    def __init__(self, coverage: Coverage, rng: Random) -> None:
        self.coverage, self.rng = coverage, rng
        self.cores = Cores(coverage)
        self.cores.refresh(coverage.index.slots())
        self.price = 1.0
        """What the whole budget's worth of errors would cost, in literals."""
        self.ceiling = 0.0
        """The move is worth finishing only if the cover's cost ends below this."""

    def any_of(self, items: Sequence[_T]) -> _T:
        return items[int(self.rng.random() * len(items))]

    def member(self, vectors: VectorSet) -> int:
        """A random minterm of a non-empty set."""
        coverage = self.coverage
        coverage.work += _LOOKUP_WORK
        near = masks.random_minterm(coverage.space.inputs, self.rng)
        return coverage.space.member(vectors, near) & coverage.problem.all_literals

    def charge(self, vectors: VectorSet) -> float:
        """The price of these errors, in literals."""
        coverage = self.coverage
        if vectors == coverage.space.empty:
            return 0.0
        coverage.work += 3
        errors, budget = coverage.problem.weigh(vectors), coverage.problem.budget
        return self.price * (errors / (budget or 1)) if errors <= budget else math.inf

    def pay(self, vectors: VectorSet, charge: float) -> None:
        if vectors != self.coverage.space.empty:
            self.coverage.forgive(vectors)
            self.ceiling -= charge

    def grow(self, inputs: int, outputs: int, last: int = 0) -> int:
        """A random prime around the cube; the literals in `last` are the last to be tried."""
        random = self.rng.random
        order = sorted(bits(inputs), key=lambda literal: (last >> literal & 1) + random())
        return raised(self.coverage, inputs, outputs, order)

    def place(self, slot: int, inputs: int, outputs: int) -> None:
        """Put a cube, let it take over the outputs of cubes inside it, and trim its neighbours."""
        coverage, index, cores = self.coverage, self.coverage.index, self.cores.index
        others = index.live & ~(1 << slot)
        for other in self._some(cores.inside(inputs) & others, _ADOPTED_CUBES):
            more = cores.outputs[other] & ~outputs
            if more and coverage.fits(inputs, more):
                outputs |= more
        coverage.put(slot, inputs, outputs)
        neighbours = cores.meeting(inputs) & index.driving(outputs) & others
        for other in [*self._some(neighbours, _TRIMMED_CUBES), slot]:
            self._trim(other, outputs)

    def collect(self, paid: VectorSet) -> None:
        """Take the expansions and removals that new errors have made free."""
        coverage, index = self.coverage, self.coverage.index
        hull = coverage.problem.hull(paid)
        opposite = masks.both_phases(hull) ^ hull
        for slot in self._some(index.near(hull), _COLLECTED_CUBES):
            inputs, outputs = index.inputs[slot], index.outputs[slot]
            conflict = inputs & opposite
            if outputs and not conflict:
                self._trim(slot, outputs)
            elif outputs and coverage.fits(inputs ^ conflict, outputs):
                self.place(slot, inputs ^ conflict, outputs)

    def stretch(self, minterm: int, wanted: int, toward: int, spared: int = 0) -> int:
        """Regrow some cube from its core over `minterm`. Returns its outputs, or 0 if none can.

        The prime reaches for the input part `toward`. The slots in `spared` are left alone.
        """
        coverage, index, cores = self.coverage, self.coverage.index, self.cores.index
        near = index.near(minterm) & cores.live & ~spared
        if self.rng.random() < _SAME_OUTPUT_CHANCE:
            near &= index.driving(wanted) | index.meeting(minterm)
        for slot in self._some(near, _STRETCHED_CUBES):
            if coverage.fits(cores.inputs[slot] & minterm, cores.outputs[slot] | wanted):
                core, needed = self.cores.compute(slot)
                inputs, outputs = core & minterm, needed | wanted
                if coverage.fits(inputs, outputs):
                    self.place(slot, self.grow(inputs, outputs, toward), outputs)
                    return outputs
        return 0

    def mend(self, outputs: int) -> bool:
        """Cover the holes of `outputs`, or leave cheap ones as errors. False if too dear."""
        coverage, space, problem = self.coverage, self.coverage.space, self.coverage.problem
        for _ in range(_MENDING_STEPS):
            holes = {j: gap for j in bits(outputs) if (gap := coverage.holes(j)) != space.empty}
            if not holes:
                break
            union = reduce(or_, holes.values())
            minterm, hull = self.member(union), problem.hull(union)
            point = space.cube(minterm)
            wanted = sum(1 << j for j, gap in holes.items() if gap & point != space.empty)
            minterm &= problem.support(wanted)
            if stretched := self.stretch(minterm, wanted, hull):
                outputs |= stretched
            else:
                charge = self.charge(union)
                # A cube for these holes rarely has under half the literals of their hull.
                if coverage.cost + min(charge, problem.cost(hull, 1) / 2) > self.ceiling:
                    return False
                every = sum(1 << j for j in holes)
                if not self._new_cube(minterm, wanted, hull, every, charge):
                    return coverage.cost + charge <= self.ceiling
            if coverage.cost > self.ceiling:
                return False
        return True

    def _new_cube(self, minterm: int, wanted: int, hull: int, every: int, charge: float) -> bool:
        """Cover `minterm`, or the whole hull of the holes, if that costs less than `charge`."""
        coverage, cost = self.coverage, self.coverage.problem.cost
        prime = self.grow(minterm, wanted, hull)
        if hull != prime and not hull & ~prime and self.rng.random() < _PAYING_CHANCE:
            spill = coverage.new_errors(coverage.spill(hull, every))
            if (fee := self.charge(spill)) < min(charge, cost(prime, wanted)):
                self.pay(spill, fee)
                prime, wanted = self.grow(hull, every), every
        if charge < cost(prime, wanted):
            return False
        self.place(coverage.index.vacancy(), prime, wanted)
        return True

    def _trim(self, slot: int, outputs: int) -> None:
        coverage, index = self.coverage, self.coverage.index
        if trim(coverage, slot, outputs & index.outputs[slot]) and (left := index.outputs[slot]):
            coverage.put(slot, self.grow(index.inputs[slot], left), left)

    def _some(self, slots: int, most: int) -> list[int]:
        """At most `most` of a mask's slots, from a random one on."""
        cut = int(self.rng.random() * slots.bit_length()) + 1
        below = slots & (1 << cut) - 1
        found = ones(below, most)
        return found + ones(slots ^ below, most - len(found))
