"""A node in the caller's network: what is reported is the error at the primary outputs."""

from fractions import Fraction
from itertools import product
from random import Random

import dd
import pytest

from symals import (
    ArgumentError,
    Cover,
    Coverage,
    approximate,
    compare,
    from_expressions,
    generators,
    sweep,
    to_bdds,
)
from symals.accuracy import weights
from tests.support import brute

NAMES = [f"i{k}" for k in range(6)]


class RandomNetwork:
    """Signals are the primary inputs and then the nodes. The last two are the outputs."""

    def __init__(self, seed):
        rng, self.nodes = Random(seed), []
        for signals in range(len(NAMES), len(NAMES) + 7):
            cover = generators.random_sparse(4, 4, literals=3, seed=rng.randrange(10**6)).cover
            self.nodes.append((rng.sample(range(max(signals - 7, 0), signals), 4), cover))
        self.chosen = rng.randrange(2, 7)

    def outputs(self, vector, replacement=None):
        values = list(vector)
        for k, (fanins, cover) in enumerate(self.nodes):
            cover = replacement if replacement and k == self.chosen else cover
            values.append(brute.actual(cover, "".join(values[i] for i in fanins)))
        return values[-2:]

    def functions(self, bdd, forced=None):
        signals = [bdd.var(name) for name in NAMES]
        for k, (fanins, cover) in enumerate(self.nodes):
            total = bdd.false
            for row in cover.rows():
                term = bdd.true
                for mark, i in zip(row[:4], fanins, strict=True):
                    term &= {"0": ~signals[i], "1": signals[i], "-": bdd.true}[mark]
                total |= term
            signals.append(forced if forced is not None and k == self.chosen else total)
        return signals

    def place(self, bdd):
        low, high = (self.functions(bdd, value)[-2:] for value in (bdd.false, bdd.true))
        observed = ~(low[0].equiv(high[0]) & low[1].equiv(high[1]))
        signals = self.functions(bdd)
        return {"fanins": [signals[i] for i in self.nodes[self.chosen][0]], "observed": observed}


def manager(*names):
    bdd = dd.BDD()
    bdd.declare(*names)
    return bdd


def check(seed, **options):
    """Returns the number of errors."""
    network, bdd = RandomNetwork(seed), manager(*NAMES)
    node, place = network.nodes[network.chosen][1], network.place(bdd)
    result = approximate(node, "10%", **place, **options)
    wrong = [v for v in brute.vectors(6) if network.outputs(v) != network.outputs(v, result.cover)]
    assert (result.errors, result.error_probability) == (len(wrong), Fraction(len(wrong), 64))
    assert result.errors <= result.allowed_errors == 6
    assert (
        compare(node, result, **place).errors
        == Coverage(node, result, **place).errors
        == len(wrong)
    )

    (function,), eics = to_bdds(result, bdd)
    found = ["".join("01"[v[name]] for name in NAMES) for v in bdd.pick_iter(eics, set(NAMES))]
    assert sorted(found) == wrong
    exact, changed = network.functions(bdd)[-2:], network.functions(bdd, function)[-2:]
    assert eics == ~(exact[0].equiv(changed[0]) & exact[1].equiv(changed[1]))
    return len(wrong)


@pytest.mark.slow
def test_200_random_networks():
    errors = [check(seed, effort="fast") for seed in range(200)]
    assert sum(map(bool, errors)) > 80


@pytest.mark.parametrize("options", [{}, {"method": "paper"}, {"protected": ["11--"]}])
@pytest.mark.slow
def test_where_too_many_vectors_reach_the_node_to_list_them(monkeypatch, options):
    monkeypatch.setattr(weights, "_MOST_REACHING", 0)
    assert sum(check(seed, **options) for seed in range(12)) > 0


def test_a_node_of_forty_inputs():
    names = [f"i{k}" for k in range(41)]
    bdd = manager(*names)
    fanins = [
        bdd.var(a) & ~bdd.var(b) | ~bdd.var(a) & bdd.var(b)
        for a, b in zip(names[1:], names, strict=False)
    ]
    node = Cover.from_rows(["1" * 3 + "-" * 37 + " 1", "0" * 40 + " 1"])
    result = approximate(node, max_errors=2, fanins=fanins, effort="fast")
    assert (result.literals, result.errors) == (4, 2)
    with pytest.raises(ArgumentError, match="too many vectors reach"):
        approximate(node, "1%", fanins=fanins, backend="table")


def test_fanins_go_by_name_and_are_no_primary_inputs():
    bdd = manager("a", "b", "c", "p", "q")
    fanins = {"q": bdd.add_expr("a | b"), "p": bdd.add_expr("a & b")}
    node, nothing = from_expressions("~p & q"), Cover(2, 1)
    assert compare(node, nothing, fanins=fanins).errors == 4
    assert compare(node, nothing, fanins=fanins, primary_inputs=["a", "b"]).errors == 2
    assert approximate(from_expressions("p & q"), "0%", fanins=fanins).cover.rows() == ["1- 1"]


def test_a_node_that_is_never_observed_is_erased():
    bdd = manager("a")
    result = approximate(from_expressions("a"), "0%", fanins=[bdd.var("a")], observed=bdd.false)
    assert (result.literals, result.errors) == (0, 0)


def test_fanins_may_be_constants():
    bdd = manager("a")
    result = approximate(from_expressions("p & ~q"), "0%", fanins=[bdd.true, bdd.false])
    assert result.cover.rows() == ["-- 1"]


def test_means_are_over_primary_inputs_and_the_worst_case_is_not():
    bdd = manager("a", "b", "c")
    fanins = [bdd.add_expr("a & b & c"), bdd.add_expr("a")]
    wires = Cover.from_rows(["1- 10", "-1 01"])
    asked = {"fanins": fanins, "bit_order": "msb-first", "effort": "fast"}
    result = approximate(wires, mean_distance=0.25, **asked)
    assert (result.cover.rows(), result.mean_error_distance) == (["-1 01"], Fraction(1, 4))
    held = approximate(wires, mean_distance=0.25, max_distance=1, **asked)
    for vector in map("".join, product("01", repeat=2)):
        assert brute.distance(held.circuit, held.cover, vector, [0, 1]) <= 1


def test_a_sweep_sends_the_place_to_its_workers(tmp_path):
    def run():
        network, bdd = RandomNetwork(3), manager(*NAMES)
        node, place = network.nodes[network.chosen][1], network.place(bdd)
        points = sweep(node, ["0%", "30%"], jobs=1, output_dir=tmp_path, **place)
        assert [p.errors for p in points] == [
            compare(node, p.cover, **place).errors for p in points
        ]
        return [point.seconds is None for point in points]

    assert (run(), run()) == ([False, False], [True, True])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (lambda a, other: {"fanins": [a]}, "1 functions for 2 inputs"),
        (lambda a, other: {"fanins": {"p": a}}, "no function for the input 'q'"),
        (lambda a, other: {"fanins": [a, "b"]}, "expected a dd"),
        (lambda a, other: {"fanins": [a, a], "observed": other}, "different BDD managers"),
        (lambda a, other: {"fanins": [a, a], "primary_inputs": ["b"]}, "reads 'a'"),
        (lambda a, other: {"fanins": [a, a], "trace": [0]}, "conflict"),
        (lambda a, other: {"fanins": []}, "empty"),
        (lambda a, other: {"observed": a}, "need fanins"),
    ],
)
def test_bad_arguments(arguments, message):
    first, second = manager("a"), manager("a")
    with pytest.raises(ArgumentError, match=message):
        approximate(from_expressions("p & q"), "1%", **arguments(first.var("a"), second.var("a")))
