"""Calls as they were written against release 0.4.0. Do not edit them."""

import json

import pytest

import symals
from tests.support.outside import symals as command

BOTH = symals.from_function(
    lambda a, b: (a + b, a * b), inputs={"a": 3, "b": 3}, outputs={"s": 4, "p": 6}
)


def test_words_luts_and_simulation():
    found = symals.approximate_netlist(
        BOTH, mean_distance={"s": 1, "p": 2}, max_bias={"p": 1}, luts=4, threads=1, effort="fast"
    )
    assert isinstance(found.words["p"], symals.WordFigures)
    assert (found.certificate, found.estimates, found.holdout) == ("exact", {}, None)
    assert found.luts == len(found.netlist.luts) <= found.original_luts
    assert all(isinstance(lut, symals.Lut) and len(lut.fanins) <= 4 for lut in found.netlist.luts)
    products = symals.simulate(found, a=[[a] for a in range(8)], b=range(8))["p"]
    total = sum(abs(products[a][b] - a * b) for a in range(8) for b in range(8))
    assert total == 64 * found.words["p"].mean_error_distance
    compared = symals.compare(BOTH, found, mean_distance={"s": 1, "p": 2}, confidence="99%")
    assert (compared.within_budget, compared.is_decided, compared.way) == (True, True, "table")


@pytest.mark.slow
def test_the_command_fits_luts(tmp_path):
    symals.write(BOTH, tmp_path / "in.blif")
    flags = "--luts", 4, "--max-luts", 8, "--primitives", "ice40", "--effort", "fast", "--json"
    done = command("fit", tmp_path / "in.blif", *flags, "-o", tmp_path / "out.v")
    summary = json.loads(done.stdout)
    assert summary.keys() >= {"words", "certificate", "estimates", "holdout", "original_luts"}
    assert summary["luts"] == (tmp_path / "out.v").read_text().count("SB_LUT4") <= 8
