"""The annealer's moves on a cover, vector by vector. `kernel/covers/cube_walk.hpp` makes the same.

A move lifts one cube out of the cover, prices it and all cubes one literal away at once, and puts
one of them back, or none, with the odds that the temperature gives. Or it tries a new cube.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, cast

import attrs

from symals import kernel
from symals.accuracy.sample import Total
from symals.model.bounds import Quantity
from symals.model.masks import rising
from symals.runs.dice import NOISE, Dice
from symals.sets.vector_list import planes_of

WIDTH = 64
"""The most inputs, and outputs, that a walk has."""

# A new cube starts at the dearest of so many vectors, and takes so many steps before it is judged.
_DRAWS, _DOWNHILL_STEPS = 8, 3

PackedCube = tuple[int, int, int]
"""The inputs of its literals, those of them that must be 1, and its outputs."""


class Rules(NamedTuple):
    """The first outputs are the word, its lowest bit first."""

    inputs: int
    outputs: int
    word_bits: int
    falling: int
    worst: int
    is_signed: bool
    totals: Sequence[Total]
    literal_size: int
    term_size: int
    connection_size: int
    """What a cube adds to the size for each output, beside that being a literal."""
    most_literals: int
    most_terms: int
    most_by_output: Sequence[int]
    goal: int
    """The total that the best cover has least of; with -1, it has the least size."""


class Prices(NamedTuple):
    temperature: float
    literal: float
    term: float
    by_output: Sequence[float]
    by_total: Sequence[float]
    least_fine: float
    """For a vector that breaks a limit. Its fine then rises by steps for as long as it does."""
    fine_step: float
    fine_memory: float
    """The share of those steps that is left at the start of each run."""


@attrs.define
class _Row:
    inputs: int
    ones: int
    cares: int
    exact: int
    covered: int
    weight: float
    single: int = 0
    """The outputs that one cube alone covers."""
    fine: float = 0.0
    energy: float = 0.0


class _Rises(NamedTuple):
    """What a cube would add to the energy, apart from its own price."""

    whole: float
    kept: float
    """The same for the cube that was lifted."""
    by_input: list[float]
    """In the half where the input is 1 if the cube lacks it, and else just beyond the cube."""


def new_walk(
    rules: Rules, rows: Iterable[tuple[int, int, int, int, int, float]], seed: int
) -> "CubeWalk":
    """Each row has a vector's inputs, ones, cares, exact and covered outputs, and its weight."""
    if native := kernel.load():
        return cast(CubeWalk, native.CubeWalk(rules, rows, seed, NOISE))
    return CubeWalk(rules, rows, seed)


class CubeWalk:
    def __init__(
        self, rules: Rules, rows: Iterable[tuple[int, int, int, int, int, float]], seed: int
    ) -> None:
        self._rules, self._dice = rules, Dice(seed)
        self._rows = [_Row(*row) for row in rows]
        self._word_mask, self._valid = (1 << rules.word_bits) - 1, (1 << len(self._rows)) - 1
        self._columns = planes_of([row.inputs for row in self._rows]) + [0] * rules.inputs
        self._counts = [
            [2 * (k.covered >> j & 1) for j in range(rules.outputs)] for k in self._rows
        ]
        self._prices = Prices(0, 0, 0, (), (), 0, 0, 0)
        self._rates = [0.0] * 5
        """The prices of: an EIC, a wrong output, and the plain, squared and relative distance."""
        self._violated = self._since_fined = 0
        self._best_rank = (0.0, 0)
        self.cubes: list[PackedCube] = []
        self.best: list[PackedCube] = []
        self.totals, self.by_output = [0.0] * len(rules.totals), [0] * rules.outputs
        self.violations = self.literals = self.size = 0
        self.gains = 0
        """How often `best` was set."""
        for vector in range(len(self._rows)):
            self._account(vector, 1)

    @property
    def terms(self) -> int:
        return len(self.cubes)

    def insert(self, cube: PackedCube) -> None:
        self.cubes.append(cube)
        self._cover(cube, 1)

    def run(self, moves: int, prices: Prices) -> None:
        self._prices, self._rates = prices, [0.0] * 5
        for price, total in zip(prices.by_total, self._rules.totals, strict=True):
            self._rates[total.quantity + total.is_squared + 2 * total.is_relative] += price
        for row in self._rows:
            row.fine *= prices.fine_memory
            row.energy = self._energy(row, row.covered)
        self._keep_if_best()
        for _ in range(moves):
            self._since_fined += 1
            if self._since_fined > len(self.cubes) and self.violations:
                self._raise_fines()
            if not self.cubes or self._dice.below(4) == 0:
                self._try_new_cube()
            else:
                self._redraw(self._dice.below(len(self.cubes)))

    # One vector.

    def _distance(self, covered: int, wrong: int) -> int:
        actual = (covered ^ self._rules.falling) & self._word_mask
        return abs(actual - (actual ^ wrong & self._word_mask))

    def _loss(self, total: Total, covered: int, wrong: int) -> float:
        if total.quantity != Quantity.DISTANCE:
            return 1 if total.quantity == Quantity.ANY_WRONG else wrong.bit_count()
        found = float(self._distance(covered, wrong))
        if total.is_squared:
            found *= found
        if total.is_relative:
            found /= self._size_of(covered ^ wrong)
        return found

    def _size_of(self, outputs: int) -> float:
        """What a relative error is over."""
        word = (outputs ^ self._rules.falling) & self._word_mask
        return float(abs(word - self._rules.is_signed * (self._word_mask // 2 + 1)) or 1)

    def _is_violated(self, row: _Row, covered: int, wrong: int) -> bool:
        return bool(wrong & row.exact) or self._distance(covered, wrong) > self._rules.worst

    def _energy(self, row: _Row, covered: int) -> float:
        if not (wrong := (covered ^ row.ones) & row.cares):
            return 0.0
        count, far = wrong.bit_count(), float(self._distance(covered, wrong))
        any_wrong, outputs, plain, squared, relative = self._rates
        per_distance = plain + squared * far + relative * (1 / self._size_of(row.ones))
        loss = any_wrong + outputs * count + far * per_distance
        # Each bit that is put right lowers the fine, so that there is always a way down.
        fines = self._is_violated(row, covered, wrong) * (count + 3)
        return row.weight * loss + (self._prices.least_fine + row.fine) * fines

    def _account(self, vector: int, sign: int) -> None:
        """Add a vector to the totals and the violations, or take it out of them."""
        row = self._rows[vector]
        if wrong := (row.covered ^ row.ones) & row.cares:
            for k, total in enumerate(self._rules.totals):
                self.totals[k] += sign * row.weight * self._loss(total, row.covered, wrong)
            if self._is_violated(row, row.covered, wrong):
                self.violations += sign
                self._violated ^= 1 << vector

    # One cube.

    def _locate(self, cube: PackedCube) -> tuple[int, int]:
        """The vectors in a cube, and those that lack at most one of its literals."""
        inside = near = self._valid
        for i in rising(cube[0]):
            holding = self._columns[i] if cube[1] >> i & 1 else ~self._columns[i]
            inside, near = inside & holding, near & holding | inside
        return inside, near

    def _cover(self, cube: PackedCube, sign: int) -> None:
        rules, (fixed, _, outputs) = self._rules, cube
        literals, driven = fixed.bit_count() + outputs.bit_count(), rising(outputs)
        self.literals += sign * literals
        self.size += sign * (
            rules.literal_size * literals + rules.term_size + rules.connection_size * len(driven)
        )
        for output in driven:
            self.by_output[output] += sign
        for vector in rising(self._locate(cube)[0]):
            row, counts = self._rows[vector], self._counts[vector]
            covered, row.single = row.covered & ~outputs, row.single & ~outputs
            for output in driven:
                counts[output] += sign
                covered |= (counts[output] > 0) << output
                row.single |= (counts[output] == 1) << output
            if covered != row.covered:
                self._account(vector, -1)
                row.covered = covered
                self._account(vector, 1)
                row.energy = self._energy(row, covered)

    def _price(self, cube: PackedCube, lifted: int) -> _Rises:
        """`lifted` has the outputs on which a cube with these inputs is taken out first."""
        (fixed, values, outputs), energy = cube, self._energy
        whole, kept, by_input = 0.0, 0.0, [0.0] * self._rules.inputs
        for row in map(self._rows.__getitem__, rising(self._locate(cube)[1])):
            if conflict := (row.inputs ^ values) & fixed:
                if outputs & ~row.covered:
                    by_input[conflict.bit_length() - 1] += (
                        energy(row, row.covered | outputs) - row.energy
                    )
                continue
            without = row.covered & ~(row.single & lifted)
            before = row.energy if without == row.covered else energy(row, without)
            kept += row.energy - before
            if outputs & ~without:
                rise = energy(row, without | outputs) - before
                whole += rise
                for i in rising(row.inputs & ~fixed):
                    by_input[i] += rise
        return _Rises(whole, kept, by_input)

    def _own_price(self, cube: PackedCube) -> float:
        prices = self._prices
        found = prices.term + prices.literal * (cube[0].bit_count() + cube[2].bit_count())
        for output in rising(cube[2]):
            found += prices.by_output[output]
        return found

    def _neighbours(self, cube: PackedCube, rises: _Rises) -> Iterator[tuple[PackedCube, float]]:
        """The cube itself, and with one literal dropped, flipped or added, each with its energy."""
        (fixed, values, outputs), own, literal = cube, self._own_price(cube), self._prices.literal
        yield cube, own + rises.whole
        for i, rise in enumerate(rises.by_input):
            if fixed & (bit := 1 << i):
                yield (fixed ^ bit, values & ~bit, outputs), own - literal + rises.whole + rise
                yield (fixed, values ^ bit, outputs), own + rise
            else:
                yield (fixed | bit, values, outputs), own + literal + rises.whole - rise
                yield (fixed | bit, values | bit, outputs), own + literal + rise

    # The moves.

    def _noise(self) -> float:
        return self._prices.temperature * self._dice.noise()

    def _any_position(self, mask: int) -> int:
        return rising(mask)[self._dice.below(mask.bit_count())]

    def _other_outputs(self, outputs: int) -> int:
        """One more or less, or another in place of one: any, or the next lower."""
        dropped, added = (
            1 << self._any_position(outputs),
            1 << self._dice.below(self._rules.outputs),
        )
        fewer = outputs ^ dropped
        choices = outputs | added, fewer | added, fewer, fewer | dropped >> 1
        return choices[self._dice.below(4)] or added

    def _redraw(self, slot: int) -> None:
        old = start = self.cubes[slot]
        if self._dice.below(4) == 0:
            start = old[0], old[1], self._other_outputs(old[2])
        rises = self._price(start, old[2])
        choices = [((0, 0, 0), 0.0), *self._neighbours(start, rises)]
        if start != old:
            choices.append((old, self._own_price(old) + rises.kept))
        chosen, _ = min(choices, key=lambda choice: choice[1] + self._noise())
        if chosen == old:
            return
        if chosen[2]:
            self.cubes[slot] = chosen
            self._cover(chosen, 1)
        else:
            self.cubes[slot] = self.cubes[-1]
            self.cubes.pop()
        self._cover(old, -1)
        self._keep_if_best()

    def _troubled_vector(self) -> int:
        """One that breaks a limit, or else the dearest of a few."""
        if not self.violations:
            drawn = [self._dice.below(len(self._rows)) for _ in range(_DRAWS)]
            return max(drawn, key=lambda vector: self._rows[vector].energy)
        words = (len(self._rows) + WIDTH - 1) // WIDTH
        word = self._dice.below(words)
        while not (some := self._violated >> word * WIDTH & (1 << WIDTH) - 1):
            word = (word + 1) % words
        return word * WIDTH + self._any_position(some)

    def _seed(self) -> PackedCube:
        """A copy of a cube for another output, or one of its shape around a troubled vector."""
        dice, rules = self._dice, self._rules
        fixed, values, _ = self.cubes[dice.below(len(self.cubes))] if self.cubes else (0, 0, 0)
        outputs = 1 << dice.below(rules.outputs)
        if dice.below(4) == 0:
            return fixed, values, outputs
        row = self._rows[self._troubled_vector()]
        least = row.energy
        for output in range(rules.outputs):
            if (energy := self._energy(row, row.covered | 1 << output)) < least:
                least, outputs = energy, 1 << output
        if rules.inputs:
            fixed |= 1 << dice.below(rules.inputs)
        return fixed, row.inputs & fixed, outputs

    def _try_new_cube(self) -> None:
        cube = self._seed()
        for _ in range(_DOWNHILL_STEPS):
            start = cube
            cube, least = min(self._neighbours(start, self._price(start, 0)), key=lambda k: k[1])
            if cube == start:
                break
        staying = self._noise()
        if least + self._noise() < staying:
            self.insert(cube)
            self._keep_if_best()

    def _raise_fines(self) -> None:
        self._since_fined = 0
        for row in map(self._rows.__getitem__, rising(self._violated)):
            row.fine += self._prices.fine_step
            row.energy = self._energy(row, row.covered)

    def _keep_if_best(self) -> None:
        rules = self._rules
        rank = (0.0 if rules.goal < 0 else self.totals[rules.goal], self.size)
        if (
            not self.violations
            and (not self.gains or rank < self._best_rank)
            and self.literals <= rules.most_literals
            and len(self.cubes) <= rules.most_terms
            and all(k <= total.allowed for k, total in zip(self.totals, rules.totals, strict=True))
            and all(map(int.__le__, self.by_output, rules.most_by_output))
        ):
            self.best, self._best_rank = self.cubes[:], rank
            self.gains += 1
