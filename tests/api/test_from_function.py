import numpy as np
import pytest

from symals import ArgumentError, from_function
from tests.support import brute


def test_words_are_buses_with_the_highest_bit_first():
    circuit = from_function(lambda a, b: a + 2 * b, inputs={"a": 2, "b": 1}, outputs={"s": 3})
    assert circuit.cover.input_names == ("a[1]", "a[0]", "b[0]")
    assert circuit.cover.output_names == ("s[2]", "s[1]", "s[0]")
    assert brute.table(circuit) == [f"{a + 2 * b:03b}" for a in range(4) for b in range(2)]


def test_signed_words():
    assert brute.table(from_function(lambda x: 2 * x, inputs=2, outputs=3, signed=True)) == [
        "000",
        "010",
        "100",
        "110",
    ]
    assert brute.table(from_function(abs, inputs=2, outputs=2, signed="x")) == [
        "00",
        "01",
        "10",
        "01",
    ]


@pytest.mark.parametrize("shape", [tuple, lambda pair: dict(zip("qr", pair, strict=True))])
def test_several_outputs_and_dont_cares(shape):
    def divide(a, b):
        return shape((a // b, None if a else 0)) if b else None

    circuit = from_function(divide, inputs=[1, 1], outputs={"q": 1, "r": 2})
    assert (circuit.cover.input_names, brute.table(circuit)) == (
        ("x0[0]", "x1[0]"),
        ["---", "000", "---", "1--"],
    )


@pytest.mark.parametrize(
    "values",
    [
        [0, 1, 2, 3],
        range(4),
        [[0, 1], [2, 3]],
        np.arange(4),
        np.arange(4.0).reshape(2, 2),
        [np.uint8(0), np.True_, 2.0, np.float32(3)],
    ],
)
def test_lists_and_arrays(values):
    assert brute.table(from_function(values, inputs=[1, 1], outputs=2)) == ["00", "01", "10", "11"]


@pytest.mark.parametrize(
    ("function", "options", "cause"),
    [
        (lambda x: x + 1, {}, r"at x=3: y = 4 does not fit 2 unsigned bits \(0 to 3\)"),
        (lambda x: -x, {"signed": True}, "at x=-2: y = 2 does not fit 2 signed"),
        (lambda x: x / 2, {}, "at x=1: y = 0.5 is not a whole number"),
        ([0, 1, float("nan"), 3], {}, "at x=2: y = nan"),
        (lambda x: x, {"outputs": [2, 2]}, "at x=0: expected a value for each of 2"),
        ([0, 1, 2], {}, "must have 4 values"),
        ("0123", {}, "expected a function"),
        (abs, {"inputs": 25}, "at most 24 input bits"),
        (abs, {"inputs": {"a": 0}}, "width of a"),
        (abs, {"inputs": []}, "at least one word"),
        (abs, {"signed": ["z"]}, "no bus 'z'"),
        (abs, {"outputs": {"x": 2}}, "same name"),
    ],
)
def test_refusals(function, options, cause):
    with pytest.raises(ArgumentError, match=cause):
        from_function(function, **{"inputs": 2, "outputs": 2} | options)


def test_the_functions_own_exception_says_where():
    with pytest.raises(ZeroDivisionError) as caught:
        from_function(lambda x: 3 // x, inputs=2, outputs=2)
    assert caught.value.__notes__ == ["from_function called it with x=0"]
