"""A free or fixed phase for each output."""

import json
from fractions import Fraction

import attrs
import dd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symals import (
    ArgumentError,
    Circuit,
    Cover,
    Coverage,
    ResourceError,
    SymalsWarning,
    approximate,
    compare,
    from_expressions,
    generators,
    minimize,
    read_blif,
    read_pla,
    sweep,
    to_bdds,
)
from tests.support import brute, strategies
from tests.support.outside import BACKENDS, symals

pytestmark = pytest.mark.filterwarnings("ignore:.*phase")

# Not (a & b | c & d), and a & b: inverted, the first has two terms and shares one.
TWO = Cover.from_rows(
    ["0-0- 10", "0--0 10", "-00- 10", "-0-0 10", "11-- 01"], output_names=["p", "q"]
)
ASKED = [
    {"error_rate": "0%"},
    {"error_rate": "20%"},
    {"error_rate": "20%", "cost": "terms"},
    {"error_rate": "20%", "method": "paper"},
    {"error_rate": "30%", "rate_over": "care", "exact_outputs": [0]},
    {"error_rate": "30%", "trace": [0, 1, 1, 2, 3]},
    {"max_distance": 1, "bit_order": "msb-first", "signed": True},
    {"mean_distance": "0.5", "bit_order": "lsb-first", "trace": [0, 1, 3]},
    {"mean_hamming_distance": "0.3"},
]


@st.composite
def circuits(draw):
    circuit = draw(strategies.circuits(4, 2) | strategies.tables())
    cover = attrs.evolve(circuit.cover, inverted=draw(st.sampled_from([0, 0, 1])))
    return Circuit(cover, circuit.dont_care, circuit.off)


def check(circuit, result, asked):
    measures = {k: v for k, v in asked.items() if k not in ("cost", "method", "exact_outputs")}
    assert compare(circuit, result, **measures).within_budget
    wrong = {
        v: brute.wrong_outputs(circuit, result.cover, v) for v in brute.vectors(circuit.inputs)
    }
    occurring = [f"{k:0{circuit.inputs}b}" for k in asked["trace"]] if "trace" in asked else wrong
    assert result.errors == sum(bool(wrong[v]) for v in occurring)
    assert not any(outputs & set(asked.get("exact_outputs", ())) for outputs in wrong.values())
    if "max_distance" in asked:
        word = range(circuit.outputs)
        assert max(brute.distance(circuit, result.cover, v, word, True) for v in wrong) <= 1


@settings(max_examples=100)
@given(circuits(), st.sampled_from(ASKED))
def test_a_free_phase_is_within_every_bound_and_never_larger(circuit, asked):
    free = approximate(circuit, **asked, effort="fast", phase="free")
    plain = approximate(circuit, **asked, effort="fast")
    check(circuit, free, asked)
    if "cost" in asked:
        assert len(free.cover.cubes) <= len(plain.cover.cubes)
    else:
        assert free.literals <= plain.literals


@settings(max_examples=60)
@given(circuits(), st.sampled_from(ASKED), st.text("01-", min_size=3, max_size=3))
def test_a_pattern_is_kept(circuit, asked, marks):
    pattern = marks[: circuit.outputs]
    result = approximate(circuit, **asked, effort="fast", phase=pattern)
    check(circuit, result, asked)
    exact = minimize(circuit, phase=pattern)
    assert not brute.eics(circuit, exact.cover)
    for j, mark in enumerate(pattern):
        assert (
            mark == "-"
            or result.cover.inverted >> j & 1 == exact.cover.inverted >> j & 1 != int(mark)
        )


@settings(max_examples=15)
@given(circuits())
@pytest.mark.slow
def test_all_backends_choose_the_same(circuit):
    assert len({approximate(circuit, "10%", phase="free", backend=b) for b in BACKENDS}) == 1


def test_the_choice_sees_shared_cubes():
    result = minimize(TWO, phase="free")
    assert (sorted(result.cover.rows()), result.cover.inverted) == (["--11 10", "11-- 11"], 0b01)
    assert minimize(TWO).cover.inverted == 0


def test_the_choice_sees_the_budget():
    # Exactly, the one long term makes the complement far larger. Without it, that is the smaller.
    circuit = from_expressions("(a | b | c) & (d | e | f) | ~a & ~b & ~c & g & h & i & j & k")
    loose = approximate(circuit, Fraction(1, 256), phase="free")
    assert (loose.literals, loose.cover.inverted) == (8, 1)


def test_a_complement_with_too_many_cubes_is_passed_over_unless_it_is_asked_for():
    circuit = generators.or_of_ands(60)
    assert minimize(circuit, phase="free").cover == minimize(circuit).cover
    assert approximate(circuit, "1%", phase="0", effort="fast").cover.inverted == 1
    with pytest.raises(ResourceError, match="no cover"):
        minimize(circuit, phase="0")


@pytest.mark.slow
def test_a_network_may_have_a_cover_in_the_other_phase_only():
    product = from_expressions(" & ".join(f"(a{k} | b{k} | c{k} | d{k})" for k in range(10)))
    result = approximate(product, max_errors=0, phase="free", effort="fast")
    assert (result.original_literals, result.literals, result.cover.inverted) == (None, 50, 1)


def test_bdds_and_a_coverage_take_a_flipped_result():
    result, bdd = approximate(TWO, max_errors=3, phase="0-"), dd.BDD()
    bdd.declare("x0", "x1", "x2", "x3")
    assert result.errors > 0
    assert bdd.count(to_bdds(result, bdd).eics, 4) == result.errors
    coverage = Coverage(TWO, result)
    assert (coverage.errors, coverage.cover) == (result.errors, result.cover)


@pytest.mark.parametrize("phase", ["free", "01-1"])
def test_a_sweep_falls_and_is_the_same_when_resumed(tmp_path, phase):
    circuit, rates = generators.adder(3), ["2%", "5%", "10%", "20%"]
    options = {"effort": "fast", "phase": phase}
    sweep(circuit, rates[:2], output_dir=tmp_path, **options)
    points = sweep(circuit, rates, output_dir=tmp_path, **options)
    assert [point.seconds is None for point in points] == [True, True, False, False]
    assert [p.cover for p in points] == [p.cover for p in sweep(circuit, rates, **options)]
    assert [p.literals for p in points] == sorted((p.literals for p in points), reverse=True)
    assert [p.errors for p in points] == [len(brute.eics(circuit, p.cover)) for p in points]
    assert "inverted_outputs" in (tmp_path / "results.csv").read_text()
    if phase == "free":
        plain = sweep(circuit, rates, effort="fast")
        assert all(a.literals <= b.literals for a, b in zip(points, plain, strict=True))


@pytest.mark.parametrize("phase", ["", "auto", "0", "012", 1, True])
def test_bad_patterns(phase):
    with pytest.raises(ArgumentError, match="phase"):
        minimize(TWO, phase=phase)


def test_the_command_names_the_inverted_outputs(tmp_path):
    source = tmp_path / "in.pla"
    source.write_text("\n".join([".i 4", ".o 2", ".ob p q", ".phase 01", *TWO.rows()]))
    done = symals("minimize", source, "--phase", "free", "-o", tmp_path / "out.pla")
    assert "; inverted: p;" in done.stdout
    assert "(--phase)" in done.stderr
    assert "other tools take for a comment" in done.stderr
    with pytest.warns(SymalsWarning):
        assert compare(TWO, read_pla(tmp_path / "out.pla")).errors == 0
    done = symals(
        "approximate",
        source,
        "--max-errors",
        0,
        "--phase",
        "-1",
        "--json",
        "-o",
        tmp_path / "out.blif",
    )
    assert json.loads(done.stdout)["inverted_outputs"] == ["p"]
    assert "for a comment" not in done.stderr
    assert compare(TWO, read_blif(tmp_path / "out.blif")).errors == 0
