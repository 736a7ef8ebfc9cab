"""Sweeps over the bounds on distance."""

import csv
import json

import pytest

import symals
from symals import ArgumentError, sweep
from tests.support import outside
from tests.support.outside import EXAMPLE

SQUARE = symals.from_function(lambda x: x * x, inputs=4, outputs=8)


@pytest.mark.parametrize(
    ("bound", "values", "labels", "measure"),
    [
        ("max_distance", [16, 0, 4], ["0", "4", "16"], "worst_error_distance"),
        ("mean_distance", [0.5, "10/3", 8], ["0.5", "10/3", "8"], "mean_error_distance"),
        (
            "mean_hamming_distance",
            ["1%", "12.5%", "25%"],
            ["1%", "12.5%", "25%"],
            "mean_hamming_distance",
        ),
    ],
)
@pytest.mark.slow
def test_a_looser_bound_never_gives_a_larger_cover(tmp_path, bound, values, labels, measure):
    def swept():
        return sweep(
            SQUARE, **{bound: values}, effort="fast", output_dir=tmp_path, plot=tmp_path / "p.svg"
        )

    points = swept()
    assert [(point.bound, point.budget) for point in points] == [(bound, label) for label in labels]
    assert points[0].literals >= points[1].literals >= points[2].literals < points[0].literals
    for point in points:
        found = symals.compare(SQUARE, point.cover, **{bound: point.budget})
        assert found.within_budget and getattr(found, measure) == getattr(point, measure)
    assert swept() == points and swept()[0].seconds is None
    assert "distance</text>" in (tmp_path / "p.svg").read_text()
    rows = csv.DictReader((tmp_path / "results.csv").read_text().splitlines())
    assert [float(row[measure]) for row in rows] == [getattr(point, measure) for point in points]


def test_a_fixed_bound_holds_at_every_point_and_is_part_of_the_key(tmp_path):
    def swept(**fixed):
        return sweep(SQUARE, ["10%", "50%"], effort="fast", output_dir=tmp_path, **fixed)

    assert [point.worst_error_distance <= 2 for point in swept(max_distance=2)] == [True, True]
    for change in ({"max_distance": 3}, {"max_distance": 3, "signed": True}, {}):
        assert swept(**change)[0].seconds is not None
    (point,) = sweep(SQUARE, max_distance=[64], error_rate="25%", effort="fast")
    assert (point.budget, point.errors <= 4) == ("64", True)


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"max_distance": [1, 2], "mean_distance": [1, 2]}, "only one bound"),
        ({"max_distance": [1, "2%"]}, "all values as numbers"),
        ({"max_distance": [1], "method": "paper"}, "max_distance"),
        ({"error_rates": ["1%"], "error_rate": "1%"}, "conflict"),
    ],
)
def test_refusals(wrong, cause):
    with pytest.raises(ArgumentError, match=cause):
        sweep(SQUARE, **wrong)


def test_the_command(tmp_path):
    flags = ["--max-distance", "1,2", "--mean-distance", "0.75", "--effort", "fast", "--json"]
    points = json.loads(outside.symals("sweep", EXAMPLE, "-o", tmp_path, *flags).stdout)["points"]
    assert [point["file"] for point in points] == [f"gamma/max-distance-{k}.pla" for k in (1, 2)]
    assert all(point["mean_error_distance"] <= 0.75 for point in points)
