"""A bound for a cover with no error: a choice among all primes.

There are too many vectors to give each a row. The least choice for some of them is a bound, and
those that it leaves bare become further rows.
"""

from random import Random

from symals.accuracy.specification import Specification
from symals.model.circuit import Circuit, all_cubes, source_of
from symals.model.cover import Cube
from symals.model.masks import bits, flipped, random_minterm
from symals.sets.algebra import VectorSet
from symals.sets.backends import open_bdd_space
from symals.sets.order import connected_order
from symals.sets.primes import all_primes
from symals.two_level.cover_run import CoverRun
from symals.two_level.problem import Problem
from symals.two_level.proofs.prover import Prover, out_of_reach

# The most nodes of the BDD of all outputs together, and the most work for its primes.
_MOST_NODES, _MOST_WORK = 200_000, 2_000_000


class AmongPrimes(Prover):
    def __init__(
        self, problem: Problem, circuit: Circuit, run: CoverRun, effort: str, memory: int | None
    ) -> None:
        super().__init__(problem, run, effort)
        source, inputs, outputs = source_of(circuit), circuit.inputs, circuit.outputs
        order = (source and source.order) or connected_order(
            inputs, () if source else list(all_cubes(circuit))
        )
        self._space = space = open_bdd_space([*order, *range(inputs, inputs + outputs)], memory)
        space.poll = run.poll
        wanted = Specification.of(space, circuit).flipped(problem.flips)
        space.settle([*wanted.on, *wanted.off])
        self._on, self._rng = wanted.on, Random(0)
        self._primes, self._connections = space.new_index(outputs), list[dict[int, int]]()
        for slot, cube in enumerate(self._all_primes(wanted)):
            self._primes.put(slot, cube.inputs, cube.outputs)
            self._connections.append(self.program.add_cube(cube, is_harmless=True))

    def _all_primes(self, wanted: Specification) -> list[Cube]:
        """Each output has a further input, which a prime needs as 1 if it does not drive that."""
        space, inputs, wrong = self._space, self.problem.inputs, self._space.empty
        for output, off in enumerate(wanted.off):
            wrong |= off & space.literals[2 * (inputs + output)]
            if space.nodes([wrong]) > _MOST_NODES:
                raise out_of_reach("the outputs together have too large a BDD to list their primes")
        if (primes := all_primes(space, space.complement(wrong), _MOST_WORK)) is None:
            raise out_of_reach("the circuit has too many primes to list")
        found, every = [], (1 << self.problem.outputs) - 1
        for prime in sorted(primes):
            part = prime & self.problem.all_literals
            fitting = every - sum(1 << (k >> 1) for k in bits(prime >> 2 * inputs))
            if outputs := fitting & ~space.missed(part, fitting, wanted.on, space.full):
                found.append(Cube(part, outputs))
        return found

    def prove(self) -> None:
        space, bare = self._space, list(self._on)
        while True:
            for output, vectors in enumerate(bare):
                self._add_rows(output, vectors)
            answer = self.program.solve(self.cost)
            if answer.cubes is None:
                return
            bare = list(map(space.minus, self._on, space.sums(answer.cubes, len(bare))))
            if all(vectors == space.empty for vectors in bare):
                self.offer(answer.cubes)
                return
            if not answer.is_finished or self.program.bound >= self.cost:
                return

    def _add_rows(self, output: int, bare: VectorSet) -> None:
        """For vectors of which no two are in one prime."""
        space = self._space
        while bare != space.empty:
            space.poll()
            slots = self._hard_row(output, bare)
            self.program.at_least({self._connections[slot][output]: 1 for slot in slots}, 1)
            covered = space.union(space.cube(self._primes.inputs[slot]) for slot in slots)
            bare = space.minus(bare, covered)

    def _hard_row(self, output: int, bare: VectorSet) -> list[int]:
        """The primes of a bare vector, none of whose neighbours has fewer."""
        space, primes, inputs = self._space, self._primes, self.problem.all_literals
        minterm = space.member(bare, random_minterm(space.inputs, self._rng))
        slots, is_moving = primes.meeting(minterm & inputs, 1 << output), True
        while is_moving and len(slots) > 1:
            is_moving = False
            for literal in bits(minterm & inputs):
                if space.holds(bare, neighbour := flipped(minterm, literal)):
                    others = primes.meeting(neighbour & inputs, 1 << output)
                    if len(others) < len(slots):
                        minterm, slots, is_moving = neighbour, others, True
        return slots
