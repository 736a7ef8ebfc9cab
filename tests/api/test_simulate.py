from random import Random

import pytest

import symals
from symals import ArgumentError, simulate
from symals.model.as_netlist import source_netlist
from symals.multi_level.mapping import mapped
from tests.support import networks

numpy = pytest.importorskip("numpy")
PRODUCT = symals.from_function(
    lambda a, b: (a * b, a < 0),
    inputs={"a": 3, "b": 3},
    outputs={"p": 7, "low": 1},
    signed=["a", "p"],
)


@pytest.mark.parametrize(
    "kind", [lambda k: k, lambda k: k.cover, source_netlist, lambda k: mapped(source_netlist(k), 4)]
)
def test_each_kind_of_design_and_of_value(kind):
    design, a, b = kind(PRODUCT), numpy.arange(-4, 4, dtype="int8")[:, None], numpy.arange(8)
    found = simulate(design, a=a, b=b)
    assert (found["p"] == a * b).all()
    assert (found["p"].dtype, found["low"].shape) == ("int64", (8, 8))
    assert simulate(design, a=a.tolist(), b=range(8))["p"] == (a * b).tolist()
    assert simulate(design, a=-3, b=[1, 7]) == {"p": [-3, -21], "low": [1, 1]}
    assert simulate(design, a=3, b=2) == {"p": 6, "low": 0}
    assert simulate(design, a=[], b=2)["p"] == list(simulate(design, a=a[:0, 0], b=2)["p"]) == []


@pytest.mark.parametrize("bits", [8, 62, 63, 64, 130])
def test_any_width(bits, tmp_path):
    (tmp_path / "in.blif").write_text(networks.adder(bits))
    adder, rng = symals.read(tmp_path / "in.blif"), Random(bits)
    a, b = ([2**bits - 1] + [rng.getrandbits(bits) for _ in range(50)] for _ in "ab")
    sums = list(map(int.__add__, a, b))
    assert simulate(adder, a=a, b=b)["s"] == sums
    array = numpy.array(a, dtype="uint64" if bits <= 64 else object)
    assert simulate(adder, a=array, b=b)["s"].tolist() == sums


def test_more_vectors_than_one_block():
    a, b = numpy.random.default_rng(0).integers([[-4], [0]], [[4], [8]], (2, 300_001))
    assert (simulate(PRODUCT, a=a, b=b)["p"] == a * b).all()


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"a": 1}, "give 'b' too"),
        ({"a": 1, "b": 1, "c": 1}, "no input 'c'"),
        ({"a": 4, "b": 1}, "a takes -4 to 3, and not 4"),
        ({"a": 0, "b": numpy.array([3, -1])}, "b takes 0 to 7, and not -1"),
        ({"a": numpy.array([0.5]), "b": 1}, "whole numbers"),
        ({"a": "101", "b": 1}, "whole numbers"),
        ({"a": [1, 2], "b": [1, 2, 3]}, "do not broadcast"),
        ({"a": [[1], [1, 2]], "b": 1}, "one length"),
    ],
)
def test_what_does_not_fit_is_refused(inputs, cause):
    with pytest.raises(ArgumentError, match=cause):
        simulate(PRODUCT, **inputs)
