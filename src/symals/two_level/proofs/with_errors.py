"""A bound for a cover with errors: any cube may be used, and any vector may be wrong."""

from itertools import product
from random import Random

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.sample import Expectation, draw_sample, expectations
from symals.model.cover import Cube
from symals.model.masks import bits
from symals.two_level.cover_run import CoverRun
from symals.two_level.problem import Problem
from symals.two_level.proofs.prover import Prover, out_of_reach

MOST_INPUTS = 10
# The most pairs of a connection and a vector that it covers, where the output cares.
_MOST_ENTRIES = 400_000
# A larger program is solved only in fractions, since no work bounds the solver's first step.
_MOST_SOLVED_ENTRIES = 100_000
_WEIGHT_BITS = 16


class WithErrors(Prover):
    def __init__(self, problem: Problem, model: ErrorModel, run: CoverRun, effort: str) -> None:
        super().__init__(problem, run, effort)
        if problem.inputs > MOST_INPUTS:
            raise out_of_reach(f"errors are allowed and there are more than {MOST_INPUTS} inputs")
        circuit, requirements = model.circuit, model.requirements
        sample = draw_sample(problem.inputs, requirements, 1 << problem.inputs, Random(0))
        if not sample.is_whole:
            raise out_of_reach("the weights of the vectors cannot be listed")
        self._weights, self._cube = sample.weights, sample.vectors.algebra().cube
        self._values = sample.vectors.numbers(sample.vectors.columns)
        self._positions = {value: position for position, value in enumerate(self._values)}
        self._allowed = int(sample.totals(circuit, requirements)[0])
        self._wanted = expectations(circuit, requirements, sample.vectors, problem.flips)
        self._cubes, entries = list[Cube](), 0
        for literals in product((0, 1, 2), repeat=problem.inputs):
            part = sum(literal << 2 * position for position, literal in enumerate(literals))
            if outputs := self._useful_outputs(part):
                self._cubes.append(Cube(part, outputs))
                cared = (self._cube(part) & self._wanted[j].cares for j in bits(outputs))
                if (entries := entries + sum(map(int.bit_count, cared))) > _MOST_ENTRIES:
                    raise out_of_reach(f"its program has more than {_MOST_ENTRIES:,} entries")

    def _useful_outputs(self, part: int) -> int:
        """None if the part can lose a literal, and is then wrong on no further vector."""
        vectors, outputs, every_off = self._cube(part), 0, 0
        for output, (ones, cares, exact) in enumerate(self._wanted):
            spill = vectors & cares & ~ones
            if vectors & ones and not spill & exact and self._is_affordable(spill):
                outputs, every_off = outputs | 1 << output, every_off | cares & ~ones
        beyond = (self._cube(part ^ 1 << literal) & ~vectors for literal in bits(part))
        return outputs if outputs and all(own & every_off for own in beyond) else 0

    def _is_affordable(self, vectors: int) -> bool:
        weight = 0
        while vectors and weight <= self._allowed:
            weight += self._weights[last := vectors.bit_length() - 1]
            vectors ^= 1 << last
        return weight <= self._allowed

    def prove(self) -> None:
        """The rows that charge each connection for its errors are many, and do little for a choice
        in fractions. So they come last, when most connections are ruled out."""
        program, weights = self.program, self._weights
        self._wrong = [program.variable() for _ in weights]
        # Weights are rounded down, so that no cover within the budget is lost.
        scale = max(self._allowed >> _WEIGHT_BITS, 1)
        most = self._allowed // scale
        rounded = (-min(weight // scale, most + 1) for weight in weights)
        program.at_least(dict(zip(self._wrong, rounded, strict=True)), -most)
        connected: list[dict[int, int]] = [{} for _ in self._wanted]
        for cube in self._cubes:
            for output, connection in program.add_cube(cube, is_harmless=False).items():
                connected[output][connection] = self._cube(cube.inputs)
        for wanted, vectors_of in zip(self._wanted, connected, strict=True):
            self._ask_for_ones(wanted, vectors_of)
        program.relax(self.cost)
        for (ones, cares, _), vectors_of in zip(self._wanted, connected, strict=True):
            for connection in sorted(vectors_of.keys() - program.ruled_out):
                for vector in bits(vectors_of[connection] & cares & ~ones):
                    program.at_least({self._wrong[vector]: 1, connection: -1}, 0)
        is_worth_solving = program.bound < self.cost and program.size <= _MOST_SOLVED_ENTRIES
        if is_worth_solving and (cubes := program.solve(self.cost).cubes) is not None:
            self.offer(cubes)

    def _ask_for_ones(self, wanted: Expectation, vectors_of: dict[int, int]) -> None:
        """Each vector that must be 1 is covered, or is wrong.

        Its further rows hold for any cover, and rule out many choices in fractions. Of a group of
        its neighbours that must be 0, as many are wrong as its cube takes in.
        """
        covering: dict[int, list[int]] = {vector: [] for vector in bits(wanted.ones)}
        for connection, vectors in vectors_of.items():
            for vector in bits(vectors & wanted.ones):
                covering[vector].append(connection)
        for vector, connections in covering.items():
            self.run.poll()
            excuse = [] if wanted.exact >> vector & 1 else [self._wrong[vector]]
            self.program.at_least(dict.fromkeys([*connections, *excuse], 1), 1)
            zeros = [k for k in self._neighbours(vector) if (wanted.cares & ~wanted.ones) >> k & 1]
            for group, count in [
                *(([k], 1) for k in zeros),
                *product([zeros], range(1, len(zeros))),
            ]:
                mask = sum(1 << other for other in group)
                spared = {k: count - (vectors_of[k] & mask).bit_count() for k in connections}
                row = {k: own for k, own in spared.items() if own > 0} | dict.fromkeys(
                    excuse, count
                )
                self.program.at_least(row | {self._wrong[other]: 1 for other in group}, count)

    def _neighbours(self, vector: int) -> list[int]:
        """Vectors are known by their positions in the sample."""
        values = (self._values[vector] ^ 1 << k for k in range(self.problem.inputs))
        return [self._positions[value] for value in values if value in self._positions]
