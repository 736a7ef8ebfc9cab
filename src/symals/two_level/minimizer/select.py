"""Choose the cubes as a covering problem, among many primes. Espresso's last gasp is a case of it.

A column is a prime, and a row is a vector of one output, as the primes that cover it. Neither
can be listed in full. So primes are grown from what each cube covers alone, and a row is added
when a choice turns out to leave it bare.
"""

from random import Random
from typing import NamedTuple

from symals.model.index import CubeIndex
from symals.model.masks import bits, random_minterm
from symals.sets.algebra import VectorSet
from symals.two_level.cores import Cores
from symals.two_level.edit import Edit
from symals.two_level.minimizer.covering import Row, cheapest_columns
from symals.two_level.minimizer.irredundant import irredundant, trim

# The other cores that a core tries to grow around.
_DIRECTIONS = 8
# When only terms count, primes are also grown for up to this many more outputs, drawn at random.
_DRAWN_OUTPUTS = 3


class Witness(NamedTuple):
    """What a row stands for."""

    minterm: int
    output: int


class Selection:
    """Keeps its primes and rows from one cover of the same function to the next."""

    def __init__(self, edit: Edit, rng: Random) -> None:
        self._edit, self._space, self._rng = edit, edit.space, rng
        self._pool = edit.space.new_index(edit.problem.outputs)
        self._columns: dict[tuple[int, int], int] = {}
        self._costs: list[int] = []
        self._witnesses: dict[Witness, None] = {}
        self._essential: set[int] = set()
        """Columns that were seen to cover a vector that no other prime does."""
        self.work = 0
        """The entries of all covering tables so far."""

    @property
    def primes(self) -> int:
        return len(self._costs)

    def remember(self) -> dict[int, int]:
        """Make the cover's cubes columns. Returns the slot of each."""
        index = self._edit.index
        return {self._column(index.inputs[k], index.outputs[k]): k for k in index.slots()}

    def add_primes(self) -> None:
        """Other ways to cover what each cube that is not essential covers alone."""
        slots, cores = self.remember(), Cores(self._edit)
        cores.refresh(slots.values())
        for column, slot in slots.items():
            if column not in self._essential and cores.index.outputs[slot]:
                self._around_core(slot, cores.index)
                if self._around_vector(slot, cores.index):
                    self._essential.add(column)

    def _around_core(self, slot: int, cores: CubeIndex) -> None:
        edit, own = self._edit, self._edit.index.inputs[slot]
        inputs, outputs = cores.inputs[slot], cores.outputs[slot]
        essential = edit.essential(inputs, outputs)
        for other in cores.nearest(inputs, outputs, essential, _DIRECTIONS):
            wider, more = inputs & cores.inputs[other], outputs | cores.outputs[other]
            if edit.fits(wider, more):
                self._grow(wider, more, own, cores)
        if essential != own:
            self._grow(inputs, outputs, own, cores)

    def _around_vector(self, slot: int, cores: CubeIndex) -> bool:
        """Says whether the cube is an essential prime."""
        edit, own, outputs = self._edit, self._edit.index.inputs[slot], cores.outputs[slot]
        needs = {j: edit.unpaid(edit.unique(slot, 1 << j)) for j in bits(outputs)}
        witness = self._rng.choice(self._add_rows(own, needs))
        minterm, alone = witness.minterm & edit.problem.supports.of(outputs), 1 << witness.output
        if edit.problem.term_cost:
            self._share_widely(witness, cores)
        elif outputs == alone and edit.essential(minterm, outputs) == own:
            return True
        self._grow(minterm, alone, own, cores)
        if outputs != alone and edit.fits(minterm, outputs):
            self._grow(minterm, outputs, own, cores)
        return False

    def _share_widely(self, witness: Witness, cores: CubeIndex) -> None:
        edit, minterm = self._edit, witness.minterm
        fitting = bits(edit.fitting(minterm, edit.index.driven(minterm)))
        for count in range(1, min(len(fitting), _DRAWN_OUTPUTS + 1)):
            drawn = {witness.output, *self._rng.sample(fitting, count)}
            self._grow(minterm, sum(1 << output for output in drawn), 0, cores)

    def choose(self, most_work: int) -> None:
        """Never raises the cost. A choice that leaves vectors bare is mended, and made again."""
        edit, rows = self._edit, list(map(self._row, self._witnesses))
        while True:
            slots = self.remember()
            chosen = cheapest_columns(rows, self._costs, set(slots), self._rng)
            self.work += sum(map(len, rows))
            cost, changes = edit.state.cost, edit.changes
            missed = self._apply(chosen, slots)
            if edit.state.cost > cost:
                edit.undo_to(changes)
            if not missed or self.work > most_work:
                return
            rows += map(self._row, missed)

    def _apply(self, chosen: set[int], slots: dict[int, int]) -> list[Witness]:
        """Make the cover these columns, and what else it needs. Returns the new rows."""
        edit, pool = self._edit, self._pool
        dropped = [column for column in slots if column not in chosen]
        for column in dropped:
            edit.remove(slots[column])
        added = self._put(sorted(chosen.difference(slots)))
        missed = {}
        for column in dropped:
            inputs, outputs = pool.inputs[column], pool.outputs[column]
            if found := self._add_rows(inputs, {j: edit.bare(inputs, j) for j in bits(outputs)}):
                missed[column] = found
        if missed:
            self._put(list(missed))
            irredundant(edit)
        for slot in added:
            trim(edit, slot, edit.index.outputs[slot])
        return [witness for found in missed.values() for witness in found]

    def _put(self, columns: list[int]) -> list[int]:
        edit, pool, slots = self._edit, self._pool, []
        for column in columns:
            slots.append(edit.index.vacancy())
            edit.put(slots[-1], pool.inputs[column], pool.outputs[column])
        return slots

    def _add_rows(self, part: int, needs: dict[int, VectorSet]) -> list[Witness]:
        """For each output that needs vectors of an input part, one that few primes cover."""
        space, pool, found = self._space, self._pool, []
        space.poll()
        for output, vectors in needs.items():
            if vectors != space.empty:
                for column in pool.meeting(part, 1 << output):
                    left = space.minus(vectors, space.cube(pool.inputs[column]))
                    if left != space.empty:
                        vectors = left
                minterm = space.member(vectors, random_minterm(space.inputs, self._rng))
                found.append(Witness(minterm & self._edit.problem.all_literals, output))
        self._witnesses.update(dict.fromkeys(found))
        return found

    def _row(self, witness: Witness) -> Row:
        return frozenset(self._pool.meeting(witness.minterm, 1 << witness.output))

    def _grow(self, inputs: int, outputs: int, avoided: int, cores: CubeIndex) -> None:
        """Add a random prime that rather lacks the `avoided` literals, also with more outputs."""
        edit, random = self._edit, self._rng.random
        order = sorted(bits(inputs), key=lambda literal: random() - (avoided >> literal & 1))
        prime = edit.prime(inputs, outputs, order)
        if (prime, outputs) not in self._columns:
            others = cores.driven(prime) & ~outputs
            self._column(prime, outputs | edit.fitting(prime, others))
            self._column(prime, outputs)

    def _column(self, inputs: int, outputs: int) -> int:
        column = self._columns.setdefault((inputs, outputs), len(self._costs))
        if column == len(self._costs):
            self._pool.put(column, inputs, outputs)
            # Spare outputs are trimmed after the choice, so they must not count against a term.
            problem = self._edit.problem
            self._costs.append(problem.term_cost or problem.cost(inputs, outputs))
        return column
