"""A part of a trace that no search sees."""

import json
from collections import Counter
from fractions import Fraction
from random import Random

import pytest

import symals
from symals import ArgumentError, SymalsWarning
from tests.support.outside import symals as command
from tests.support.requests import measured

PRODUCT = symals.from_function(lambda a, b: a * b, inputs={"a": 4, "b": 4}, outputs={"p": 8})
ROWS = [f"{Random(k).randrange(256):08b}" for k in range(160)]
HELD = [row for k, row in enumerate(ROWS) if k % 40 >= 30]
SEEN = [row for k, row in enumerate(ROWS) if k % 40 < 30]
ASKED = {"mean_distance": 3, "holdout": "25%", "effort": "fast"}


def mean_on(rows, design):
    return measured(PRODUCT, design, {"trace": Counter(rows), "bit_order": range(8)})[
        "mean_distance"
    ]


@pytest.mark.parametrize(
    ("find", "design"), [(symals.approximate, "cover"), (symals.approximate_netlist, "netlist")]
)
@pytest.mark.slow
def test_the_bounds_hold_on_both_parts(find, design):
    result = find(PRODUCT, trace=ROWS, **ASKED)
    design = getattr(result, design)
    assert result.mean_error_distance == mean_on(SEEN, design) <= 3
    assert result.holdout.mean_error_distance == mean_on(HELD, design) <= 3
    assert result.holdout.error_probability == Fraction(result.holdout.errors, 40)


@pytest.mark.parametrize("kind", ["list", "table", "vcd"])
@pytest.mark.slow
def test_each_kind_of_file_is_parted_in_the_order_of_its_rows(kind, tmp_path):
    changes = "".join(f"#{k}\nb{row[:4]} !\nb{row[4:]} ?\n" for k, row in enumerate(ROWS))
    text = {
        "list": "\n".join(ROWS),
        "table": "b,a\n" + "".join(f"{int(row[4:], 2)},{int(row[:4], 2)}\n" for row in ROWS),
        "vcd": "$scope module t $end $var wire 4 ! a $end $var wire 4 ? b $end $upscope $end\n"
        f"$enddefinitions $end\n{changes}#160\n",
    }
    (tmp_path / "trace").write_text(text[kind])
    symals.write(PRODUCT, tmp_path / "in.blif")
    flags = "--mean-distance", 3, "--holdout", "25%", "--effort", "fast", "--json"
    files = tmp_path / "in.blif", "--trace", tmp_path / "trace", "-o", tmp_path / "out.blif"
    held = json.loads(command("approximate", *files, *flags).stdout)["holdout"]
    written = symals.read(tmp_path / "out.blif").cover
    assert held["mean_error_distance"] == float(mean_on(HELD, written))


def test_a_sweep_stores_the_held_out_figures(tmp_path):
    asked = ASKED | {"mean_distance": [3, 9], "trace": ROWS, "output_dir": tmp_path}
    made, stored = (symals.sweep(PRODUCT, **asked) for _ in range(2))
    assert (made, stored[1].seconds) == (stored, None)
    assert stored[1].holdout.mean_error_distance == float(mean_on(HELD, stored[1].cover)) <= 9


def test_a_trace_of_vectors_that_occur_once_gets_a_warning():
    with pytest.warns(SymalsWarning, match="occur once.*--holdout"):
        symals.approximate(PRODUCT, "50%", trace=range(150), time_limit=0)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"holdout": "25%"}, "needs a trace"),
        ({"holdout": 1, "trace": ROWS}, "less than 100%"),
        ({"holdout": "25%", "trace": ROWS[:2]}, "too short"),
    ],
)
def test_what_cannot_be_held_out_is_refused(asked, cause):
    with pytest.raises(ArgumentError, match=cause):
        symals.approximate(PRODUCT, "1%", **asked)


@pytest.mark.parametrize("search", [symals.approximate, symals.approximate_netlist])
@pytest.mark.slow
def test_a_number_of_errors_is_of_both_parts_together(search):
    rows = [f"{Random(k).randrange(256):08b}" for k in range(1000)]
    found = search(PRODUCT, max_errors=60, trace=rows, holdout="40%", effort="fast")
    design = found.cover if search is symals.approximate else found.netlist
    wrong = sum(design.evaluate(row) != PRODUCT.cover.evaluate(row) for row in rows)
    assert 0 < wrong == found.errors + found.holdout.errors <= 60
