from random import Random

from symals.model import masks
from symals.model.words import bus_bit


def test_random_minterms_reach_every_vector():
    rng = Random(0)
    found = {masks.format_inputs(masks.random_minterm(2, rng), 2) for _ in range(50)}
    assert found == {"00", "01", "10", "11"}


def test_bits_of_a_bus():
    names = ["p[3]", "a.b<10>", "q(0)", "f[-1]", "p3"]
    assert list(map(bus_bit, names)) == [("p", 3), ("a.b", 10), ("q", 0), ("f", -1), None]


def test_both_phases_and_the_highest_bits():
    assert masks.both_phases(masks.parse_inputs("0-1")) == 0b11_00_11
    assert masks.both_phases(masks.parse_inputs("-" * 40 + "1")) == 0b11 << 80
    assert masks.ones(0b101101, 3) == [5, 3, 2]
