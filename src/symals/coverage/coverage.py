"""The paper's two maps, as sets: what a cover covers, and what only one of its cubes covers."""

from collections.abc import Iterable, Sequence

import attrs

from symals.coverage.overlap import OverlapTree
from symals.coverage.problem import Problem
from symals.model.cover import Cube
from symals.model.index import CubeIndex
from symals.model.masks import bits
from symals.sets.space import VectorSet

# Further neighbours come in summaries, and add little to `Coverage.work`.
_CHARGED_NEIGHBOURS = 48


@attrs.define
class Checkpoint:
    """What `Coverage.undo` goes back to. Sets are immutable, so this holds only references."""

    edits: int
    covered: list[VectorSet]
    shared: list[VectorSet]
    sole: list[VectorSet]
    wrong: list[VectorSet]
    unpaid: VectorSet
    errors: int
    uncounted: int
    cost: int


class Coverage:
    """A cover being edited.

    `put` keeps `covered`, `shared` and `sole` exact. The EICs follow only at `recount`, so a
    series of edits can treat one set of errors as paid for, and pays for one count.
    """

    def __init__(self, problem: Problem, cubes: Iterable[Cube]) -> None:
        self.problem = problem
        self.space = space = problem.space
        self.index = index = CubeIndex(problem.inputs, problem.outputs, cubes)
        self.sets = [space.cube(inputs) for inputs in index.inputs]
        self.cost = sum(map(problem.cost, index.inputs, index.outputs))
        self._trees = [OverlapTree(space, self.sets) for _ in range(problem.outputs)]
        overlaps = list(map(OverlapTree.overlap, self._trees, index.by_output))
        self.covered = [once for once, _ in overlaps]
        """For each output, the vectors in at least one of its cubes."""
        self.shared = [twice for _, twice in overlaps]
        """For each output, the vectors in at least two."""
        self.sole = list(map(space.minus, problem.specification.on, self.shared))
        """For each output, the ON vectors that at most one cube covers."""
        # A binary heap of unions: each output's wrong vectors are a leaf, the EICs are the root.
        self._wrong = [space.empty] * (2 * problem.outputs)
        self._uncounted = (1 << problem.outputs) - 1
        self.unpaid = space.full
        """The vectors that are not EICs. `forgive` and `revoke` change it until `recount`."""
        self.errors = 0
        """The weight of the EICs. Whoever forgives vectors may add theirs until `recount`."""
        self.work = 0
        """Roughly the set operations so far: a clock that runs alike on every backend."""
        self._journal: list[tuple[int, int, int, VectorSet]] = []
        self.recount()

    @property
    def eics(self) -> VectorSet:
        return self._wrong[1]

    @property
    def slack(self) -> int:
        return self.problem.budget - self.errors

    def wrong(self, output: int) -> VectorSet:
        """Where `output` was wrong at the last `recount`."""
        return self._wrong[self.problem.outputs + output]

    def cubes(self) -> list[Cube]:
        return [self.index.cube(slot) for slot in self.index.slots()]

    def cost_of(self, slot: int) -> int:
        return self.problem.cost(self.index.inputs[slot], self.index.outputs[slot])

    def new_errors(self, vectors: VectorSet) -> VectorSet:
        """Those of `vectors` that are not paid for."""
        return vectors & self.unpaid

    def unique(self, slot: int, outputs: int) -> VectorSet:
        """The ON vectors that only this cube covers, on any of `outputs`."""
        self.work += 2 + outputs.bit_count()
        vectors, sole, lost = self.sets[slot], self.sole, None
        for output in bits(outputs):
            lost = vectors & sole[output] if lost is None else lost | vectors & sole[output]
        return lost

    def spill(self, inputs: int, outputs: int) -> VectorSet:
        """The vectors that this cube gets wrong."""
        self.work += 2
        return self.space.cube(inputs) & self.problem.off_set(outputs)

    def fits(self, inputs: int, outputs: int) -> bool:
        """Whether this cube could be inserted without a new EIC."""
        space = self.space
        self.work += 2
        spill = space.cube(inputs) & self.problem.off_set(outputs)
        if space.large:
            return not space.meets(spill, self.unpaid)
        fits: bool = spill & self.unpaid == space.empty
        return fits

    def is_redundant(self, slot: int, outputs: int) -> bool:
        """Whether the cube could stop driving `outputs` without a new EIC."""
        vectors, space = self.sets[slot], self.space
        for output in bits(outputs):
            self.work += 2
            lost = vectors & self.sole[output]
            if space.meets(lost, self.unpaid) if space.large else lost & self.unpaid != space.empty:
                return False
        return True

    def holes(self, output: int) -> VectorSet:
        """The ON vectors that no cube of `output` covers and that are not paid for."""
        self.work += 3
        return self.new_errors(self.sole[output] & self.space.complement(self.covered[output]))

    def forgive(self, vectors: VectorSet) -> None:
        self.unpaid &= self.space.complement(vectors)

    def revoke(self, vectors: VectorSet) -> None:
        self.unpaid |= vectors

    def insert(self, inputs: int, outputs: int) -> int:
        slot = self.index.vacancy()
        self.put(slot, inputs, outputs)
        return slot

    def remove(self, slot: int) -> None:
        self.put(slot, 0, 0)

    def put(self, slot: int, inputs: int, outputs: int) -> None:
        """Make this the cube in `slot`; an output part of 0 vacates it."""
        index, space, cost = self.index, self.space, self.problem.cost
        if slot == len(self.sets):
            index.put(slot, 0, 0)
            self.sets.append(space.full)
        old_inputs, old_outputs, old = index.inputs[slot], index.outputs[slot], self.sets[slot]
        if inputs == old_inputs and outputs == old_outputs:
            return
        self._journal.append((slot, old_inputs, old_outputs, old))
        self.cost += cost(inputs, outputs) - cost(old_inputs, old_outputs)
        new = space.cube(inputs)
        changed = outputs ^ old_outputs if inputs == old_inputs else outputs | old_outputs
        self._place(slot, inputs, outputs, new)
        self._uncounted |= changed
        self.work += 12 + 6 * changed.bit_count()
        if kept := changed & outputs & old_outputs:
            if old_inputs & ~inputs:
                self._gain(kept, new & space.complement(old))
            if inputs & ~old_inputs:
                self._lose(kept, old & space.complement(new), old_inputs)
        if added := outputs & ~old_outputs:
            self._gain(added, new)
        if dropped := old_outputs & ~outputs:
            self._lose(dropped, old, old_inputs)

    def _place(self, slot: int, inputs: int, outputs: int, vectors: VectorSet) -> None:
        for output in bits(outputs | self.index.outputs[slot]):
            self._trees[output].stale |= 1 << slot
        self.index.put(slot, inputs, outputs)
        self.sets[slot] = vectors

    def _gain(self, outputs: int, vectors: VectorSet) -> None:
        space, covered = self.space, self.covered
        for output in bits(outputs):
            again = covered[output] & vectors
            covered[output] |= vectors
            if again != space.empty:
                self.shared[output] |= again
                self.sole[output] &= space.complement(again)

    def _lose(self, outputs: int, vectors: VectorSet, around: int) -> None:
        """One cube fewer covers `vectors`, which lie in the input part `around`."""
        space, index = self.space, self.index
        complement, on = space.complement, self.problem.specification.on
        meeting = index.meeting(around)
        for output in bits(outputs):
            doubtful = self.shared[output] & vectors
            self.covered[output] &= complement(vectors) | doubtful
            if doubtful == space.empty:
                continue
            cubes = index.by_output[output]
            self.work += 6 + 3 * min((meeting & cubes).bit_count(), _CHARGED_NEIGHBOURS)
            twice = self._trees[output].twice_within(doubtful, meeting & cubes, cubes)
            shared = self.shared[output] & (complement(doubtful) | twice)
            self.shared[output] = shared
            self.sole[output] = on[output] & complement(shared)

    def load(self, cubes: Sequence[Cube]) -> None:
        """Edit the cover into `cubes`, and recount."""
        missing = dict.fromkeys(cubes, True)
        for slot in self.index.slots():
            if not missing.pop(self.index.cube(slot), False):
                self.remove(slot)
        for cube in missing:
            self.insert(cube.inputs, cube.outputs)
        self.recount()
        self.commit()

    def recount(self) -> None:
        """Bring `eics`, `unpaid` and `errors` up to date."""
        wrong, problem, before = self._wrong, self.problem, self.eics
        for output in bits(self._uncounted):
            self.work += 8
            node = problem.outputs + output
            vectors = problem.specification.wrong(output, self.covered[output])
            while node > 1 and vectors != wrong[node]:
                wrong[node] = vectors
                vectors |= wrong[node ^ 1]
                node >>= 1
            if vectors != wrong[node]:
                wrong[node] = vectors
                self.space.tidy(vectors)
        self._uncounted = 0
        self.unpaid = self.space.complement(self.eics)
        if self.eics != before:
            self.work += problem.inputs
        self.errors = problem.weigh(self.eics)

    def checkpoint(self) -> Checkpoint:
        return Checkpoint(
            len(self._journal),
            self.covered[:],
            self.shared[:],
            self.sole[:],
            self._wrong[:],
            self.unpaid,
            self.errors,
            self._uncounted,
            self.cost,
        )

    def edited(self, since: Checkpoint) -> list[int]:
        return [entry[0] for entry in self._journal[since.edits :]]

    def undo(self, to: Checkpoint) -> None:
        """Go back to a checkpoint, which is then used up."""
        while len(self._journal) > to.edits:
            self._place(*self._journal.pop())
        self.covered, self.shared, self.sole = to.covered, to.shared, to.sole
        self._wrong, self.unpaid, self.errors = to.wrong, to.unpaid, to.errors
        self._uncounted, self.cost = to.uncounted, to.cost

    def commit(self) -> None:
        """Give up all checkpoints, so that the journal does not grow."""
        self._journal.clear()
