"""The steps that local moves are made of: grow a cube, absorb its neighbours, mend holes."""

import math
from collections.abc import Sequence
from functools import reduce
from operator import or_
from random import Random
from typing import TypeVar

from symals.model import masks
from symals.model.masks import bits
from symals.sets.algebra import VectorSet
from symals.two_level.cores import Cores
from symals.two_level.edit import Edit
from symals.two_level.minimizer.irredundant import trim

_T = TypeVar("_T")

# These keep a move quick, however many cubes meet: the most neighbours that a step changes, the
# most that it tries new errors on, and the most holes that it mends.
_NEIGHBOURS, _COLLECTED, _HOLES = 12, 96, 6
# How often a stretch looks only at cubes of the wanted outputs.
_SAME_OUTPUT_CHANCE = 0.7


class MoveSteps:
    """Edits a cover within one move, and tracks what that move may still spend."""

    def __init__(self, edit: Edit, rng: Random) -> None:
        self.edit, self.state, self.index = edit, edit.state, edit.index
        self.rng, self.random = rng, rng.random
        self.cores = Cores(edit)
        self.cores.refresh(edit.index.slots())
        self.price = 1.0
        """What the whole budget's worth of errors would cost, in literals."""
        self.ceiling = 0.0
        """The move is worth finishing only if the cover's cost ends below this."""

    def any_of(self, items: Sequence[_T]) -> _T:
        return items[int(self.random() * len(items))]

    def member(self, vectors: VectorSet) -> int:
        """A random minterm of a non-empty set."""
        space = self.edit.space
        return space.member(vectors, masks.random_minterm(space.inputs, self.rng))

    def charge(self, weight: int) -> float:
        """The price of this weight of errors, in literals."""
        allowed = self.edit.problem.allowed_weight
        return self.price * (weight / (allowed or 1)) if weight <= allowed else math.inf

    def weight_for(self, literals: float) -> int:
        """The weight of errors that this many literals would buy."""
        return self.edit.problem.allowed_weight * int(min(literals / self.price, 1) * 2**40) >> 40

    def pay(self, vectors: VectorSet, charge: float) -> None:
        self.edit.pay(vectors)
        self.ceiling -= charge

    def grow(self, inputs: int, outputs: int, last: int = 0) -> int:
        """A random prime around the cube; the literals in `last` are the last to be tried."""
        spare = inputs ^ self.edit.essential(inputs, outputs)
        if spare.bit_count() <= 1:
            return inputs ^ spare
        random = self.random
        order = sorted(bits(spare), key=lambda literal: (last >> literal & 1) + random())
        return self.edit.prime(inputs, outputs, order)

    def place(self, slot: int, inputs: int, outputs: int) -> None:
        """Put a cube, let it take over the outputs of cubes inside it, and trim its neighbours."""
        edit, index, cores = self.edit, self.index, self.cores.index
        for other in self._some(cores.inside(inputs)):
            more = cores.outputs[other] & index.outputs[other] & ~outputs
            if more and other != slot and edit.fits(inputs, more):
                outputs |= more
        edit.put(slot, inputs, outputs)
        for other in self._some(cores.meeting(inputs, outputs)):
            if other != slot:
                self._trim(other, outputs)
        self._trim(slot, outputs)

    def collect(self, hull: int) -> None:
        """Take the expansions and removals that new errors within `hull` have made free."""
        edit, index = self.edit, self.index
        opposite = masks.both_phases(hull) ^ hull
        for slot in self._some(index.near(hull), _COLLECTED):
            inputs, outputs = index.inputs[slot], index.outputs[slot]
            conflict = inputs & opposite
            if outputs and not conflict:
                self._trim(slot, outputs)
            elif outputs and edit.fits(inputs ^ conflict, outputs):
                self.place(slot, inputs ^ conflict, outputs)

    def stretch(self, minterm: int, wanted: int, toward: int, spared: int | None = None) -> int:
        """Grow some cube from its core over `minterm`. Returns its outputs, or 0 if none can.

        The prime reaches for the input part `toward`. The slot `spared` is left alone.
        """
        edit, index, cores = self.edit, self.index, self.cores.index
        if self.random() < _SAME_OUTPUT_CHANCE:
            near = sorted({*index.near(minterm, wanted), *index.meeting(minterm)})
        else:
            near = index.near(minterm)
        known = len(cores.outputs)
        for slot in self._some(near):
            if slot == spared or slot >= known or not cores.outputs[slot]:
                continue
            if edit.fits(cores.inputs[slot] & minterm, cores.outputs[slot] | wanted):
                core, needed = edit.core(slot)
                inputs, outputs = core & minterm, needed | wanted
                if edit.fits(inputs, outputs):
                    self.place(slot, self.grow(inputs, outputs, toward), outputs)
                    return outputs
        return 0

    def mend(self, outputs: int) -> bool:
        """Cover the holes of `outputs`, or leave cheap ones as errors. False if too dear."""
        edit, state, problem = self.edit, self.state, self.edit.problem
        for _ in range(_HOLES):
            holes = edit.holes(outputs)
            if not holes:
                break
            union = reduce(or_, holes.values())
            minterm, hull = self.member(union), problem.hull(union)
            wanted = sum(1 << j for j, gap in holes.items() if edit.space.holds(gap, minterm))
            minterm &= problem.supports.of(wanted)
            if stretched := self.stretch(minterm, wanted, hull):
                outputs |= stretched
            else:
                charge = self.charge(problem.measure.of(union))
                # A cube for these holes rarely has under half the literals of their hull.
                if state.cost + min(charge, problem.cost(hull, 1) / 2) > self.ceiling:
                    return False
                prime = self.grow(minterm, wanted, hull)
                if charge < problem.cost(prime, wanted):
                    return state.cost + charge <= self.ceiling
                self.place(self.index.vacancy(), prime, wanted)
            if state.cost > self.ceiling:
                return False
        return True

    def _trim(self, slot: int, outputs: int) -> None:
        index = self.index
        if trim(self.edit, slot, outputs & index.outputs[slot]) and (left := index.outputs[slot]):
            self.edit.put(slot, self.grow(index.inputs[slot], left), left)

    def _some(self, slots: list[int], most: int = _NEIGHBOURS) -> list[int]:
        """At most `most` of the slots, from a random one on."""
        if len(slots) < 2:
            return slots
        cut = int(self.random() * len(slots))
        found = slots[cut : cut + most]
        return found + slots[: min(cut, most - len(found))]
