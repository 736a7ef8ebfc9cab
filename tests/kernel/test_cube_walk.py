"""The kernel's walk on a cover against a recount of its running totals."""

from random import Random

import pytest

from symals.accuracy.sample import Total
from symals.two_level.distance_search.walk import Prices, Rules, new_walk
from tests.support.outside import needs_kernel

pytestmark = needs_kernel
KINDS = [
    (0, 0, False, False, False),
    (1, 0, False, False, False),
    (2, 0, False, False, False),
    (2, 0, True, False, False),
    (2, 0, False, True, False),
    (2, 0, False, False, True),
]


def random_rules(rng):
    inputs, outputs = rng.choice([0, 3, 6, 64]), rng.choice([1, 4, 7, 64])
    totals = [
        Total(*kind, rng.choice([5.0, 1e30])) for kind in rng.sample(KINDS, rng.randint(0, 3))
    ]
    return Rules(
        inputs=inputs,
        outputs=outputs,
        word_bits=rng.randint(0, min(outputs, 63)),
        falling=rng.getrandbits(outputs),
        worst=rng.choice([1, 5, 2**64 - 1]),
        is_signed=rng.random() < 0.5,
        totals=totals,
        literal_size=rng.randint(0, 1),
        term_size=rng.randint(0, 9),
        connection_size=rng.randint(0, 9),
        most_literals=rng.choice([20, 999]),
        most_terms=rng.choice([5, 999]),
        most_by_output=[rng.choice([2, 99])] * outputs,
        goal=rng.randrange(-1, len(totals)),
    )


def recount(rules, rows, cubes):
    def number(outputs):
        return (outputs ^ rules.falling) % 2**rules.word_bits

    totals, violations = [0] * len(rules.totals), 0
    for inputs, ones, cares, exact, covered, weight in rows:
        for fixed, values, outputs in cubes:
            covered |= outputs if inputs & fixed == values else 0
        wrong = (covered ^ ones) & cares
        got, wanted = number(covered), number(covered ^ wrong)
        violations += bool(wrong & exact) or abs(got - wanted) > rules.worst
        size = abs(wanted - rules.is_signed * max(2**rules.word_bits // 2, 1)) or 1
        for k, total in enumerate(rules.totals):
            loss = [bool(wrong), wrong.bit_count(), abs(got - wanted)][total.quantity]
            loss = got - wanted if total.is_signed else loss
            totals[k] += weight * loss ** (1 + total.is_squared) / size**total.is_relative
    return totals, violations


@pytest.mark.parametrize("seed", range(40))
def test_the_running_figures_are_those_of_the_cubes(seed):
    rng = Random(seed)
    rules = random_rules(rng)

    def rare():
        return rng.getrandbits(rules.outputs) * (rng.random() < 0.1)

    every = 2**rules.outputs - 1
    rows = [
        (
            rng.getrandbits(rules.inputs),
            rng.randint(0, every),
            every ^ rare(),
            rare(),
            rare(),
            rng.random(),
        )
        for _ in range(rng.choice([1, 64, 70]))
    ]
    walk = new_walk(rules, rows, seed)
    for temperature in (3.0, 0.3):
        by_output, by_total = [rng.random()] * rules.outputs, [rng.random() for _ in rules.totals]
        walk.run(40, Prices(temperature, 1, 0.5, by_output, by_total, 0.4, 0.2, 0.9))
        totals, violations = recount(rules, rows, walk.cubes)
        # A running sum keeps the rounding of the largest loss that it ever had.
        slack = [1e-9 * 2.0 ** (rules.word_bits * (1 + k.is_squared)) for k in rules.totals]
        assert all(abs(a - b) <= c for a, b, c in zip(walk.totals, totals, slack, strict=True))
        assert walk.violations == violations
        assert walk.literals == sum(k[0].bit_count() + k[2].bit_count() for k in walk.cubes)
        assert walk.by_output == [
            sum(cube[2] >> j & 1 for cube in walk.cubes) for j in range(rules.outputs)
        ]
        if walk.gains:
            assert recount(rules, rows, walk.best)[1] == 0
            assert len(walk.best) <= rules.most_terms


def test_what_does_not_fit_is_refused():
    rules = random_rules(Random(0))._replace(inputs=3, outputs=1, word_bits=1, most_by_output=[9])
    with pytest.raises(ValueError, match="rules"):
        new_walk(rules, [], 0)
    with pytest.raises(ValueError, match="cube"):
        new_walk(rules, [(0, 0, 1, 0, 0, 1.0)], 0).insert((8, 0, 1))
