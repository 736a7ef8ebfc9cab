"""Lower bounds, against brute force."""

import json
from fractions import Fraction
from itertools import product
from random import Random

import pytest

import symals
from symals import Circuit, Cover, Cube
from symals.cli.main import main
from symals.model.cover import cost_of
from tests.support import brute

COSTS = ["literals", "terms", "output-terms"]


def random_circuit(rng, inputs, outputs, marks="01"):
    rows = {v: "".join(rng.choices(marks, k=outputs)) for v in brute.vectors(inputs)}

    def plane(mark):
        parts = {v: "".join("01"[k == mark] for k in own) for v, own in rows.items()}
        return Cover(
            inputs, outputs, [Cube.parse(f"{v} {k}") for v, k in parts.items() if "1" in k]
        )

    return Circuit(plane("1"), plane("-")), rows


def least_cost(rows, cost, weights, allowed, exact=()):
    """Of every function that the outputs could have together, by its cheapest cover."""
    vectors, outputs = list(rows), len(next(iter(rows.values())))
    cheapest = {0: 0}
    for part in product("01-", repeat=len(vectors[0])):
        inside = sum(1 << k for k, v in enumerate(vectors) if brute.matches("".join(part), v))
        choices = []
        for driven in list(product((0, 1), repeat=outputs))[1:]:
            prices = [len(part) - part.count("-") + sum(driven), 1, sum(driven)]
            bits = sum(inside * own << j * len(vectors) for j, own in enumerate(driven))
            choices.append((bits, prices[COSTS.index(cost)]))
        for (function, spent), (bits, price) in product(list(cheapest.items()), choices):
            cheapest[function | bits] = min(cheapest.get(function | bits, 999), spent + price)

    def is_allowed(function):
        wrong = [
            (v, j)
            for (k, v), j in product(enumerate(vectors), range(outputs))
            if rows[v][j] == "10"[function >> j * len(vectors) + k & 1]
        ]
        is_exact = all(j not in exact for _, j in wrong)
        return is_exact and sum(weights.get(v, 0) for v in dict(wrong)) <= allowed

    return next(
        k for function, k in sorted(cheapest.items(), key=lambda k: k[1]) if is_allowed(function)
    )


@pytest.mark.parametrize("seed", range(36))
def test_the_bound_is_the_least_cost_and_the_cover_meets_it(seed):
    rng, cost = Random(seed), COSTS[seed % 3]
    inputs, outputs = rng.choice([(3, 1), (3, 1), (2, 3), (2, 4), (1, 2)])
    circuit, rows = random_circuit(rng, inputs, outputs, rng.choice(["01", "0011-"]))
    errors, weights, asked = rng.randrange(3), dict.fromkeys(rows, 1), {}
    if seed % 4 == 1:
        asked["trace"] = weights = {v: rng.randint(1, 3) for v in rng.sample(list(rows), inputs)}
    if seed % 5 == 2:
        asked["exact_outputs"] = [0]
    result = symals.approximate(circuit, max_errors=errors, cost=cost, prove=True, **asked)
    least = least_cost(rows, cost, weights, errors, asked.get("exact_outputs", ()))
    assert result.lower_bound == least == cost_of(result.cover.cubes, cost)


@pytest.mark.parametrize("seed", range(6))
def test_a_rate_under_probabilities_and_an_inverted_output(seed):
    circuit, rows = random_circuit(Random(seed), 3, 1)
    chances = [Fraction(1, 10), Fraction(333_333, 1_000_000), Fraction(1, 2)]
    weights = {vector: brute.chance(vector, chances) for vector in rows}
    result = symals.approximate(circuit, "20%", input_probabilities=chances, phase="0", prove=True)
    inverse = {vector: "10"[int(value)] for vector, value in rows.items()}
    assert result.lower_bound == least_cost(inverse, "literals", weights, Fraction(1, 5))


@pytest.mark.parametrize("cost", COSTS)
def test_both_programs_agree_where_no_error_is_allowed(cost):
    circuit, rows = random_circuit(Random(1), 4, 3, "0011-")
    among_primes = symals.minimize(circuit, cost=cost, prove=True)
    among_all = symals.approximate(circuit, max_errors=0, trace=list(rows), cost=cost, prove=True)
    assert among_primes.lower_bound == among_all.lower_bound
    assert among_primes.lower_bound == cost_of(among_primes.cover.cubes, cost)


def test_a_better_cover_of_the_solver_is_returned():
    circuit, _ = random_circuit(Random(0), 5, 2)
    plain = symals.approximate(circuit, max_errors=3, method="paper")
    proved = symals.approximate(circuit, max_errors=3, method="paper", prove=True)
    assert plain.lower_bound is None
    assert proved.lower_bound == proved.literals < plain.literals
    assert symals.compare(circuit, proved).errors == proved.errors <= 3


def test_a_wide_circuit_is_proved_among_its_primes():
    result = symals.minimize(symals.generators.priority_encoder(40), prove=True, cost="terms")
    assert result.lower_bound == len(result.cover.cubes)


def test_a_run_that_is_cancelled_keeps_a_true_bound():
    circuit, _ = random_circuit(Random(2), 5, 2)
    result = symals.approximate(
        circuit, max_errors=3, prove=True, progress=lambda now: now.stage == "prove"
    )
    assert result.stopped == "cancelled"
    assert 0 <= result.lower_bound < result.literals


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"error_rate": "1%"}, "more than 10 inputs"),
        ({"max_distance": 1, "bit_order": "lsb-first"}, "no other bound"),
        ({"error_rate": "1%", "phase": "free"}, "one phase"),
        ({"error_rate": "1%", "multi_level": True}, "two-level"),
        ({"error_rate": "1%", "trace": range(99), "holdout": "25%"}, "conflict"),
    ],
)
def test_what_cannot_be_proved_is_refused_before_any_search(asked, message):
    stages = set()
    with pytest.raises(symals.SymalsError, match=message):
        symals.approximate(
            symals.generators.adder(6), prove=True, progress=lambda k: stages.add(k.stage), **asked
        )
    assert stages <= {"build"}


def test_the_command(tmp_path, capsys):
    source, result = str(tmp_path / "adder.pla"), str(tmp_path / "result.pla")
    symals.write(symals.generators.adder(2), source)
    assert main(["minimize", source, "--prove", "--cost", "terms", "-o", result]) == 0
    assert "11 cubes; proved minimal in terms" in capsys.readouterr().out
    assert (
        main(["approximate", source, "--prove", "--max-errors", "2", "-o", result, "--json"]) == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert found["lower_bound"] == found["literals"]
