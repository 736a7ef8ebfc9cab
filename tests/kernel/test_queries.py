"""Each query of the kernel against its definition in Python, on seeded random input."""

from fractions import Fraction
from random import Random

import pytest

from symals import Cube, generators
from symals.model import masks
from symals.sets.autoref import AutorefSpace
from symals.sets.backends import open_bdd_space, open_space
from symals.sets.compiled import CompiledSpace
from symals.sets.listed import ListedSpace
from symals.sets.table import TableSpace
from tests.support.outside import HAS_CUDD, needs_cudd, needs_kernel

pytestmark = needs_kernel
OUTPUTS = 3
# Around the widths at which a table or a count takes another word.
SPACES = [("table", n) for n in (0, 1, 5, 6, 7, 11)]
SPACES += [("listed", n) for n in (1, 5, 6, 7, 11, 200)]
SPACES += [("cudd", n) for n in (0, 1, 7, 31, 32, 33, 62, 63, 64, 127, 128, 300) if HAS_CUDD]


class Draws:
    """Random values. Wide spaces use only a dozen inputs, so that sets overlap."""

    def __init__(self, inputs, seed):
        self.rng, self.inputs = Random(seed), inputs
        self.used = self.rng.sample(range(inputs), min(inputs, 12))

    def part(self, most=6):
        chosen = self.rng.sample(self.used, self.rng.randint(0, min(most, len(self.used))))
        return sum(1 << 2 * i + self.rng.getrandbits(1) for i in chosen)

    def long_part(self):
        return max(self.part(), self.part(), key=int.bit_count)

    def outputs(self):
        return self.rng.randrange(1, 1 << OUTPUTS)

    def vectors(self, space):
        (found,) = space.sums([Cube(self.long_part(), 1) for _ in range(self.rng.randrange(8))], 1)
        return space.complement(found) if self.rng.random() < 0.3 else found


def both_ways(backend, inputs, seed, answers):
    order = Random(seed).sample(range(inputs), inputs) if seed else list(range(inputs))
    if backend == "table":
        compiled, plain = open_space("table", inputs, []), TableSpace(inputs, 1 << 30)
    elif backend == "listed":
        rng = Random(seed)
        minterms = sorted({masks.random_minterm(inputs, rng) for _ in range(64 + 150 * seed)})
        compiled = open_space("listed", inputs, [], 1 << 20, minterms=minterms)
        plain = ListedSpace(inputs, minterms, 1 << 30)
    else:
        # So little memory makes the kernel collect often.
        compiled, plain = open_bdd_space(order, 8 << 20), AutorefSpace(sorted(order), 1 << 30)
    assert isinstance(compiled, CompiledSpace)
    assert list(answers(compiled, Draws(inputs, seed))) == list(answers(plain, Draws(inputs, seed)))


def disturb(space, draws):
    """No answer may depend on what is remembered, or on the variable order."""
    if draws.rng.random() < 0.1:
        space.release()
        if space.name == "cudd" and space.inputs > 1:
            space.native.sift()


def described(space, draws, vectors):
    if vectors == space.empty:
        return None
    near = masks.random_minterm(space.inputs, draws.rng)
    return (
        space.count(vectors),
        space.supercube(vectors),
        space.member(vectors, near),
        space.holds(vectors, near),
    )


def set_answers(space, draws):
    chances = [Fraction(k) for k in ("0", "1", "1/2", "1/3", "9/10", f"1/{2**62}")]
    measures = [space.counting]
    if space.name != "listed":
        measures.append(space.measure([draws.rng.choice(chances) for _ in range(space.inputs)]))
    for _ in range(25):
        a, b, c = (draws.vectors(space) for _ in range(3))
        part = draws.part()
        disturb(space, draws)
        made = a & b, a | b, space.minus(a, b), space.differ(a, b), space.choose(a, b, c)
        yield [described(space, draws, vectors) for vectors in (*made, space.cube(part))]
        yield a == b, len({a | b, b | a, space.differ(a, b) | a & b})
        order = draws.rng.sample(masks.bits(part), part.bit_count())
        yield space.meets(part, a, b), space.blocked(part, a, b), space.prime(part, order, a, b)
        yield space.meets(part, a, b) and space.hull(part, a, b)
        distance, smaller = space.distance([a, b, c], made[:3])
        yield list(map(space.count, [*distance, smaller]))
        yield space.missed(part, 0b101, (a, b, c), b)
        for measure in measures:
            yield measure.of_word([part, 0], [a, *[space.empty] * 62, b, c], made[1])
            most = measure.of(c) >> 3
            yield most, measure.of_product(part, a, b), measure.of_flips(part, a, b, most)


def cover_answers(space, draws):
    cover, on = space.new_cover(OUTPUTS), tuple(draws.vectors(space) for _ in range(OUTPUTS))
    for _ in range(60):
        slot = draws.rng.choice([cover.vacancy(), draws.rng.randrange(12)])
        cover.put(slot, draws.long_part(), draws.rng.choice([0, draws.outputs(), draws.outputs()]))
        strict = space.complement(space.cube(draws.long_part()))
        disturb(space, draws)
        yield described(space, draws, cover.uncovered(draws.part(), draws.rng.randrange(OUTPUTS)))
        for slot in cover.slots()[:5]:
            outputs = cover.outputs[slot]
            yield (
                cover.needed(slot, outputs, on, strict),
                cover.is_redundant(slot, outputs, on, strict),
            )
            yield cover.core(slot, on, strict), space.count(cover.unique(slot, outputs, on))


def index_answers(space, draws):
    index = space.new_index(OUTPUTS)
    for _ in range(200):
        slot = draws.rng.choice([index.vacancy(), draws.rng.randrange(140)])
        index.put(slot, draws.long_part(), draws.rng.choice([0, draws.outputs(), draws.outputs()]))
        part, outputs = draws.part(), draws.rng.randrange(1 << OUTPUTS)
        yield len(index), index.slots(), index.inputs[:], index.outputs[:], index.driven(part)
        yield index.meeting(part, outputs), index.near(part, outputs), index.inside(part)
        yield index.contained(part, outputs), index.opponents(part, outputs)
        yield index.almost_contained(part, outputs)
        yield index.nearest(part, outputs, part & draws.part(), 5), index.almost_inside(part, 2, 7)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("backend", "inputs"), SPACES)
@pytest.mark.parametrize("answers", [set_answers, cover_answers, index_answers])
@pytest.mark.slow
def test_the_same_answers(answers, backend, inputs, seed):
    both_ways(backend, inputs, seed, answers)


def sorted_index_answers(space, draws):
    index = space.new_index(OUTPUTS)
    for slot, part in enumerate(sorted(draws.part(12) for _ in range(9000))):
        index.put(slot, part, draws.outputs())
    for slot in range(64, 200):
        index.put(slot, 0, 0)
    for _ in range(40):
        index.put(draws.rng.choice([index.vacancy(), draws.rng.randrange(9000)]), draws.part(), 1)
        part, outputs = draws.part(12), draws.rng.randrange(1 << OUTPUTS)
        yield index.meeting(part, outputs), index.near(part, outputs), index.inside(part)
        yield index.opponents(part, outputs), index.almost_inside(part, 2, 7), index.driven(part)
        yield index.almost_contained(part, outputs)


def test_an_index_that_skips_blocks():
    both_ways("table", 11, 0, sorted_index_answers)


def crowded_answers(space, draws):
    cover, on = space.new_cover(1), (space.full,)
    cubes = generators.random_sparse(space.inputs, 100, literals=5, window=6).cover.cubes
    for slot, cube in enumerate(cubes):
        cover.put(slot, cube.inputs, 1)
    for removed in range(2):
        yield [space.count(cover.unique(slot, 1, on)) for slot in cover.slots()]
        cover.put(removed, 0, 0)


@needs_cudd
def test_a_crowd_of_cubes_that_all_meet():
    both_ways("cudd", 40, 0, crowded_answers)
