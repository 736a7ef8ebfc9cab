import pytest

from symals import ArgumentError, compare, from_expressions, generators
from tests.support import brute


def word(text):
    return int(text[::-1], 2)


@pytest.mark.parametrize("bits", [1, 2, 3, 4])
def test_arithmetic(bits):
    adder, comparator = generators.adder(bits).cover, generators.comparator(bits).cover
    for vector in brute.vectors(2 * bits):
        a, b = word(vector[:bits]), word(vector[bits:])
        assert word(brute.actual(adder, vector)) == a + b
        assert word(brute.actual(comparator, vector)) == (a > b)


def test_priority_encoder():
    cover = generators.priority_encoder(6).cover
    assert all(word(brute.actual(cover, v)) == v.find("1") + 1 for v in brute.vectors(6))


def test_or_of_ands_keeps_the_inputs_of_a_term_apart():
    assert generators.or_of_ands(3).cover.rows() == ["1--1-- 1", "-1--1- 1", "--1--1 1"]


def test_address_decoder_has_prefixes():
    rows = generators.address_decoder(20, 30, 4).cover.rows()
    assert len(rows) == 30
    assert all("-" not in row.split()[0].rstrip("-") and row[21:].count("1") == 1 for row in rows)


def test_random_sparse_is_seeded_distinct_and_local():
    circuit = generators.random_sparse(40, 100, 5, literals=3, window=6, seed=1)
    assert circuit == generators.random_sparse(40, 100, 5, literals=3, window=6, seed=1)
    assert circuit != generators.random_sparse(40, 100, 5, literals=3, window=6, seed=2)
    assert len(set(circuit.cover.cubes)) == 100
    assert circuit.literals == 400
    assert all(len(row.split()[0].strip("-")) <= 6 for row in circuit.cover.rows())


def test_shuffled_names_follow_their_columns():
    circuit = from_expressions({"y": "a & ~b | c & d & ~e"})
    moved = generators.shuffled(circuit, seed=3)
    assert moved.cover.input_names != circuit.cover.input_names
    assert compare(circuit, moved).errors == 0


@pytest.mark.parametrize(
    "make",
    [
        lambda: generators.adder(64),
        lambda: generators.or_of_ands(0),
        lambda: generators.random_sparse(3, 100, literals=2),
    ],
)
def test_impossible_sizes_are_refused(make):
    with pytest.raises(ArgumentError):
        make()
