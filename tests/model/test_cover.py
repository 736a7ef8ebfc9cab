import pickle

import pytest
from hypothesis import given

from symals import ArgumentError, Circuit, Cover, Cube
from tests.support import brute, strategies


def test_masks_and_literals():
    assert Cube.parse("1-0 01") == Cube(inputs=0b01_00_10, outputs=0b10)
    assert Cover.from_rows(["1-0 11", "--- 01", "111 00"]).literals == 4 + 1 + 0


@given(strategies.circuits())
def test_evaluate_and_pickle(circuit):
    for vector in brute.vectors(circuit.inputs):
        assert circuit.cover.evaluate(vector) == brute.actual(circuit.cover, vector)
    assert pickle.loads(pickle.dumps(circuit)) == circuit


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Cover.from_rows(["1- 1", "1 1"]), "same widths"),
        (lambda: Cover.from_rows(["12 1"]), "row"),
        (lambda: Cover.from_rows(["11 1"], input_names=["a", "a"]), "duplicate"),
        (lambda: Cover.from_rows(["11 1"], input_names=["a", "b c"]), "one word"),
        (lambda: Cover.from_rows(["11 1"], input_names="ab"), "list"),
        (lambda: Cover(1, 1, [Cube(0b11, 1)]), "both literals"),
        (lambda: Cover(1, 1, [Cube(0b100, 1)]), "does not fit"),
        (lambda: Cover(1, 1, [Cube(-1, 1)]), "does not fit"),
        (lambda: Cover(1, 1, ["1 1"]), "not a Cube"),
        (lambda: Cover(10**9, 1), "inputs"),
        (lambda: Cover(1, 1).evaluate("11"), "vector"),
        (lambda: Circuit(Cover(1, 1), Cover(2, 1)), "dont_care"),
        (lambda: Circuit(Cover.from_rows(["1- 1"]), off=Cover.from_rows(["-1 1"])), "overlap"),
    ],
)
def test_bad_values_are_refused(make, cause):
    with pytest.raises(ArgumentError, match=cause):
        make()


def test_a_cube_reads_as_its_row():
    assert repr(Cube.parse("1-0-- 0100")) == "Cube.parse('1-0 01')"
    for cube in (Cube(0, 0), Cube(0b1001, 0b110), Cube(0b11, 1), Cube(-1, 1)):
        assert eval(repr(cube)) == cube


@pytest.mark.parametrize("row", ["1 0 1", "1- 1-", "1- ", "", None, "12 1"])
def test_bad_rows(row):
    with pytest.raises(ArgumentError, match="a row is written like"):
        Cube.parse(row)


@pytest.mark.parametrize("size", [True, 2.0, "2"])
def test_a_size_is_a_whole_number(size):
    with pytest.raises(ArgumentError, match="number of inputs"):
        Cover(size, 1)
