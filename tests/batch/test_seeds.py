"""Sweeps with several seeds."""

import csv
import json
import math
from statistics import median

import pytest

import symals
from symals.cli.main import main

CIRCUIT = {"adder": symals.generators.adder(4)}
RATES, SEEDS = ["5%", "20%"], [3, 1, 2]


def test_each_seed_is_the_sweep_that_it_would_be_alone(tmp_path):
    points = symals.sweep(CIRCUIT, RATES, seeds=SEEDS, effort="fast", output_dir=tmp_path)
    alone = [k for seed in SEEDS for k in symals.sweep(CIRCUIT, RATES, seed=seed, effort="fast")]
    assert [(k.seed, k.cover) for k in points] == [(k.seed, k.cover) for k in alone]
    assert len({point.path for point in points}) == 6
    rows = list(csv.DictReader((tmp_path / "results.csv").read_text().splitlines()))
    for row, point in zip(rows, points, strict=True):
        sizes = [other.literals for other in points if other.budget == point.budget]
        shown = [float(row[name]) for name in ("seed", "best", "median", "worst")]
        assert shown == [point.seed, min(sizes), median(sizes), max(sizes)]


def test_points_keep_their_statistics_and_a_further_seed_runs_alone(tmp_path):
    first = symals.sweep(CIRCUIT, RATES, seeds=[0], effort="fast", output_dir=tmp_path, jobs=1)
    again = symals.sweep(CIRCUIT, RATES, seeds=[0, 1], effort="fast", output_dir=tmp_path)
    assert [point.seconds is None for point in again] == [True, True, False, False]
    assert first[0].statistics.seconds == first[0].seconds
    assert math.isnan(again[0].statistics.seconds)
    steps = [[(k.name, k.literals) for k in own[0].statistics.stages] for own in (first, again)]
    assert steps[0] == steps[1]
    assert steps[0][-1][1] == first[0].literals


def test_the_command_and_its_curve(tmp_path, capsys):
    source, plot = str(tmp_path / "adder.pla"), tmp_path / "curve.svg"
    symals.write(CIRCUIT["adder"], source)
    flags = ["sweep", source, "--max-errors", "9", "--seeds", "0,1", "-o", str(tmp_path / "out")]
    assert main([*flags, "--effort", "fast", "--plot", str(plot)]) == 0
    header, row = capsys.readouterr().out.splitlines()
    assert "median" in header
    assert "Of 2 seeds" in plot.read_text()
    assert main([*flags, "--effort", "fast", "--json"]) == 0
    points = json.loads(capsys.readouterr().out)["points"]
    assert [point["seed"] for point in points] == [0, 1]
    assert f"{points[0]['best']} to {points[0]['worst']}" in row
    assert points[0]["statistics"]["method"] == "search"


@pytest.mark.parametrize("given", [{"seeds": []}, {"seeds": 3}, {"seeds": [1], "seed": 2}])
def test_bad_seeds(given):
    with pytest.raises(symals.ArgumentError, match="seed"):
        symals.sweep(CIRCUIT, RATES, **given)
