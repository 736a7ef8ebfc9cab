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
