"""The kernel's walk on a cover against its twin in Python."""

from random import Random

import pytest

from symals.accuracy.sample import Total
from symals.two_level.distance_search.walk import CubeWalk, Prices, Rules, new_walk
from tests.support.outside import needs_kernel

pytestmark = needs_kernel
KINDS = [
    (0, False, False),
    (1, False, False),
    (2, False, False),
    (2, True, False),
    (2, False, True),
]
STATE = ("cubes", "best", "totals", "by_output", "violations", "literals", "size", "gains")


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


@pytest.mark.parametrize("seed", range(40))
def test_both_make_the_same_moves(seed):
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
    walks = new_walk(rules, rows, seed), CubeWalk(rules, rows, seed)
    for temperature in (3.0, 0.3):
        by_output, by_total = [rng.random()] * rules.outputs, [rng.random() for _ in rules.totals]
        for walk in walks:
            walk.run(40, Prices(temperature, 1, 0.5, by_output, by_total, 0.4, 0.2, 0.9))
        compiled, plain = ([getattr(walk, name) for name in STATE] for walk in walks)
        assert compiled == plain


def test_what_does_not_fit_is_refused():
    rules = random_rules(Random(0))._replace(inputs=3, outputs=1, word_bits=1, most_by_output=[9])
    with pytest.raises(ValueError, match="rules"):
        new_walk(rules, [], 0)
    with pytest.raises(ValueError, match="cube"):
        new_walk(rules, [(0, 0, 1, 0, 0, 1.0)], 0).insert((8, 0, 1))
