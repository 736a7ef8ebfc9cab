from fractions import Fraction

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from symals import ArgumentError, Cover, SymalsWarning, compare
from tests.support import brute, strategies
from tests.support.outside import BACKENDS


def distance(circuit, cover, vector, word):
    want, got = brute.expected(circuit, vector), brute.actual(cover, vector)
    settled = [got[j] if want[j] == "-" else want[j] for j in word]
    return abs(int("".join(settled), 2) - int("".join(got[j] for j in word), 2))


@pytest.mark.parametrize("backend", BACKENDS)
@given(strategies.circuits(5), st.data())
def test_every_measure(backend, circuit, data):
    n, m = circuit.inputs, circuit.outputs
    cover = data.draw(strategies.covers(n, m))
    cover = attrs.evolve(cover, inverted=data.draw(st.integers(0, 2**m - 1)))
    given_chances = data.draw(st.none() | strategies.probabilities(n))
    word = data.draw(st.permutations(range(m)))
    found = compare(
        circuit, cover, input_probabilities=given_chances, bit_order=word, backend=backend
    )

    weight = {v: brute.chance(v, given_chances or [Fraction(1, 2)] * n) for v in brute.vectors(n)}
    wrong = {v: brute.wrong_outputs(circuit, cover, v) for v in weight}
    distances = {v: distance(circuit, cover, v, word) for v in weight}
    assert found.errors == sum(map(bool, wrong.values()))
    assert found.error_probability == sum(weight[v] for v in weight if wrong[v])
    assert found.output_errors == tuple(sum(j in w for w in wrong.values()) for j in range(m))
    assert found.mean_hamming_distance == sum(weight[v] * len(wrong[v]) for v in weight)
    assert found.worst_error_distance == max(distances.values())
    assert found.mean_error_distance == sum(weight[v] * distances[v] for v in weight)
    assert len({example.inputs for example in found.examples}) == min(found.errors, 5)
    for example in found.examples:
        assert wrong[example.inputs]
        assert example.expected == brute.expected(circuit, example.inputs)
        assert example.actual == brute.actual(cover, example.inputs)


def wires(kept):
    return Cover.from_rows(f"{1 << i:032b}".replace("0", "-") + f" {1 << i:032b}" for i in kept)


def test_a_32_bit_word_with_its_low_byte_cut():
    found = compare(wires(range(32)), wires(range(8, 32)), bit_order="msb-first")
    assert found.errors == 2**32 - 2**24
    assert found.output_errors == (0,) * 24 + (2**31,) * 8
    assert found.mean_hamming_distance == 4
    assert (found.worst_error_distance, found.mean_error_distance) == (255, Fraction(255, 2))
    backwards = compare(wires(range(32)), wires(range(8, 32)), bit_order="lsb-first")
    assert backwards.worst_error_distance == 255 << 24


def test_a_32_bit_word_against_its_complement():
    word = wires(range(32))
    found = compare(word, attrs.evolve(word, inverted=2**32 - 1), bit_order="msb-first")
    assert (found.worst_error_distance, found.mean_error_distance) == (2**32 - 1, 2**31)


def test_ports_are_matched_by_name():
    first = Cover.from_rows(["10 10"], input_names=["a", "b"], output_names=["p", "q"])
    second = Cover.from_rows(["01 01"], input_names=["b", "a"], output_names=["q", "p"])
    assert compare(first, second).errors == 0
    with pytest.raises(ArgumentError, match="neither by name nor by position"):
        compare(first, attrs.evolve(second, input_names=["b", "c"]))
    with pytest.raises(ArgumentError, match="cannot compare"):
        compare(first, Cover(3, 2))
    with pytest.raises(ArgumentError, match="bit_order"):
        compare(first, second, bit_order="big")


@pytest.mark.filterwarnings("error")
def test_an_order_against_the_names_is_a_warning():
    names = ["p[0]", "p[1]", "carry"]
    first, second = (Cover.from_rows([row], output_names=names) for row in ("1 100", "1 000"))
    assert compare(first, second, bit_order="lsb-first").worst_error_distance == 1
    for order, distance in (("msb-first", 4), (["p[0]", "p[1]"], 2)):
        with pytest.warns(SymalsWarning, match=r"p\[0\] more significant than p\[1\]"):
            assert compare(first, second, bit_order=order).worst_error_distance == distance
