"""`fit`: the least error within a size."""

import json
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symals
from symals import ArgumentError, Cover, ResourceError, fit, from_function
from symals.model.options import MEASURES
from symals.solving.fitting.size_curve import SizeCurve
from tests.support import brute, optimum, outside, strategies
from tests.support.outside import EXAMPLE, ROOT, needs_kernel
from tests.support.requests import FIGURES, assert_promise_is_kept, requests

FAST = {"effort": "fast"}
SQUARE = from_function(lambda x: x * x // 4, inputs=5, outputs=8)
SIZES = ("max_literals", "max_terms", "max_terms_per_output", "max_gates")


def size_of(result, name):
    if name == "max_gates":
        return result.netlist.gates
    rows = [row.split()[-1] for row in result.cover.rows()]
    by_output = [column.count("1") for column in zip(*rows, strict=True)]
    sizes = result.cover.literals, len(rows), max(by_output, default=0)
    return sizes[SIZES.index(name)]


@settings(max_examples=60)
@given(
    requests(), st.sampled_from(SIZES), st.integers(0, 6), st.sampled_from(MEASURES), st.booleans()
)
@pytest.mark.slow
def test_every_size_with_every_measure_and_further_bounds(request_, name, most, measure, is_free):
    circuit, asked = request_
    phase = "free" if is_free and name != "max_gates" else None
    try:
        result = fit(circuit, **asked, **{name: most}, minimize=measure, phase=phase, **FAST)
    except ResourceError as error:
        assert "the nearest has" in str(error)
        return
    assert size_of(result, name) <= most
    design = result.netlist if name == "max_gates" else result.cover
    assert_promise_is_kept(circuit, asked | {"minimize": measure}, result, design)


@settings(max_examples=30)
@given(strategies.circuits(5, 3), st.sampled_from(SIZES), st.sampled_from(MEASURES))
def test_with_no_other_constraint_something_fits_even_no_room(circuit, name, measure):
    result = fit(circuit, **{name: 0}, minimize=measure, bit_order="msb-first", **FAST)
    assert size_of(result, name) == 0


@settings(max_examples=30)
@given(strategies.circuits(5, 3), st.sampled_from(SIZES[:3]), st.sampled_from(MEASURES))
def test_an_exact_cover_that_fits_has_no_error(circuit, name, measure):
    cost = {"max_literals": "literals", "max_terms": "terms"}.get(name, "output-terms")
    most = size_of(symals.minimize(circuit, cost=cost), name)
    result = fit(circuit, **{name: most}, minimize=measure, bit_order="msb-first", **FAST)
    assert not brute.eics(circuit, result.cover)


@needs_kernel
@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize(("name", "sizes"), [("max_literals", (20, 70)), ("max_gates", (5, 25))])
@pytest.mark.slow
def test_more_room_gives_less_error(measure, name, sizes):
    keyword = measure.replace("-", "_")
    tight, roomy = (fit(SQUARE, **{name: most}, minimize=measure, **FAST) for most in sizes)
    figure = FIGURES.get(keyword, keyword)
    assert getattr(roomy, figure) < getattr(tight, figure)


@pytest.mark.slow
def test_it_undoes_approximate():
    circuit = symals.read(EXAMPLE)
    result = symals.approximate(circuit, "10%", **FAST)
    assert fit(circuit, max_literals=result.literals).errors <= result.errors


@needs_kernel
def test_each_output_has_its_own_limit_and_may_be_inverted():
    circuit = symals.from_expressions(["~(a & b & c)", "a & b | c & d"])
    plain, free = (fit(circuit, max_terms_per_output=[1, 2], phase=k) for k in (None, "free"))
    assert (plain.terms_per_output, plain.errors) == ((1, 2), 2)
    assert (free.terms_per_output, free.errors, free.cover.inverted) == ((1, 2), 0, 0b01)


@needs_kernel
def test_a_wide_circuit():
    circuit = symals.generators.or_of_ands(12, 3)
    result = fit(circuit, max_terms_per_output=8, **FAST)
    assert result.terms_per_output[0] <= 8
    assert result.error_probability <= Fraction(7, 8) ** 8 - Fraction(7, 8) ** 12


@pytest.mark.slow
@needs_kernel
def test_the_documented_share_of_true_optima():
    manual = (ROOT / "docs/benchmarks.md").read_text()
    reached, cases = map(int, re.search(r"optimum in (\d+) of (\d+)", manual).groups())
    gaps = optimum.fit_gaps(cases)
    assert min(gaps) == 0
    assert gaps.count(0) == reached >= 0.95 * cases


def test_the_error_says_how_near_the_search_came():
    with pytest.raises(ResourceError, match="the nearest has 2 terms"):
        fit(Cover.from_rows(["11- 1", "--1 1"]), max_terms=1, exact_outputs=[0])


def test_a_cancelled_run_returns_the_best_that_fits():
    def progress(now):
        return now.stage in ("anneal", "drop cubes") and now.literals <= 60

    result = fit(SQUARE, max_literals=60, minimize="mean-distance", progress=progress)
    assert (result.stopped, result.literals <= 60) == ("cancelled", True)


@pytest.mark.parametrize(
    ("asked", "word"),
    [
        ({}, "give a size"),
        ({"max_terms": -1}, "max_terms"),
        ({"max_terms_per_output": [1, 2]}, "2 numbers for 8 outputs"),
        ({"max_terms": 3, "max_gates": 3}, "conflicts"),
        ({"max_terms": 3, "minimize": "speed"}, "minimize"),
        ({"max_terms": 3, "max_depth": 3}, "max_gates"),
        ({"max_gates": 3, "phase": "free"}, "phase"),
    ],
)
def test_bad_requests_are_refused_by_name(asked, word):
    with pytest.raises(ArgumentError, match=word):
        fit(SQUARE, **asked)


def test_the_curve_of_sizes_is_straight_on_logarithmic_axes():
    curve = SizeCurve(is_whole=False)
    curve.occupancies = {Fraction(1, 100): 2, Fraction(1): 0.5}
    assert curve.allowance_for(1) == pytest.approx(0.1)
    assert curve.occupancy_at(Fraction(1, 10)) == pytest.approx(1)
    assert curve.allowance_for(4) < Fraction(1, 100) < 1 < curve.allowance_for(0.25)


@needs_kernel
@pytest.mark.slow
def test_the_command(tmp_path):
    flags = "--max-terms-per-output", "2,3,3,4", "--minimize", "mean-distance", "--effort", "fast"
    done = outside.symals("fit", EXAMPLE, *flags, "-o", tmp_path / "out.pla", "--json")
    figures, compared = (
        json.loads(done.stdout),
        symals.compare(symals.read(EXAMPLE), symals.read(tmp_path / "out.pla")),
    )
    assert all(map(int.__le__, figures["terms_per_output"], (2, 3, 3, 4)))
    assert figures["mean_error_distance"] == compared.mean_error_distance
    netlist = outside.symals("fit", EXAMPLE, "--max-gates", "9", "--effort", "fast")
    assert "\n.model" in netlist.stdout


@needs_kernel
@pytest.mark.slow
def test_nothing_is_written_if_nothing_fits(tmp_path):
    done = outside.symals(
        "fit", EXAMPLE, "--max-terms", "2", "--error-rate", "1%", "-o", tmp_path / "o.pla"
    )
    assert (done.returncode, "the nearest has" in done.stderr) == (2, True)
    assert not list(tmp_path.iterdir())
