import attrs
import pytest
from dd import autoref
from hypothesis import given, settings
from hypothesis import strategies as st

import symals
from symals import ArgumentError, Circuit, Cover, approximate, compare, from_expressions
from symals.model.ports import aligned, output_columns
from tests.support import brute, strategies

ABC = {"input_names": ["a", "b", "c"], "output_names": ["p", "q"]}


def permuted(cover, inputs, outputs):
    """The same function with its columns in another order, from the text of its rows."""
    rows = [row.split() for row in cover.rows()]
    moved = Cover.from_rows(
        ["".join(a[i] for i in inputs) + " " + "".join(b[j] for j in outputs) for a, b in rows],
        input_names=[cover.input_names[i] for i in inputs],
        output_names=[cover.output_names[j] for j in outputs],
    )
    inverted = sum((cover.inverted >> j & 1) << k for k, j in enumerate(outputs))
    return attrs.evolve(moved, inverted=inverted)


named = strategies.covers(3, 2, 4, least=1).map(lambda cover: attrs.evolve(cover, **ABC))
columns = st.tuples(st.permutations(range(3)), st.permutations(range(2)))


@given(named, st.integers(0, 3), columns)
def test_alignment_undoes_any_order_of_columns(cover, inverted, order):
    cover = attrs.evolve(cover, inverted=inverted)
    assert aligned(permuted(cover, *order), attrs.evolve(cover, inverted=0)) == cover


@given(named, named, columns)
def test_planes_are_matched_by_name(cover, plane, order):
    assert Circuit(cover, permuted(plane, *order)) == Circuit(cover, plane)
    empty = attrs.evolve(cover, cubes=[])
    assert Circuit(empty, off=permuted(plane, *order)) == Circuit(empty, off=plane)


def test_planes_that_cannot_be_matched_are_refused():
    cover = Cover(3, 2, **ABC)
    with pytest.raises(ArgumentError, match=r"dont_care .* 3 inputs with 2"):
        Circuit(cover, Cover(2, 2))
    with pytest.raises(ArgumentError, match="off cannot have inverted"):
        Circuit(cover, off=Cover(3, 2, inverted=1))
    with pytest.raises(ArgumentError, match="off must be a Cover"):
        Circuit(cover, off=["111 11"])


@settings(max_examples=60)
@given(named, named, st.integers(0, 3), columns)
def test_a_protected_cover_keeps_its_names_and_its_phase(cover, guard, inverted, order):
    guard = attrs.evolve(guard, inverted=inverted)
    listed = [v for v in brute.vectors(3) if "1" in brute.actual(guard, v)]
    options = {"max_errors": 7, "effort": "fast"}
    result = approximate(cover, protected=permuted(guard, *order), **options)
    assert result == approximate(cover, protected=listed, **options)
    assert not brute.eics(Circuit(cover), result.cover) & set(listed)


@pytest.mark.parametrize("guard", ["~c & b & a", "~c"])
def test_a_protected_expression_in_its_own_order(guard):
    circuit, protected = from_expressions("a & b & ~c"), from_expressions(guard)
    assert (
        approximate(circuit, max_errors=1, protected=protected.cover).cover.evaluate("110") == "1"
    )
    (point,) = symals.sweep(circuit, max_errors=[1], protected=protected)
    assert point.cover.evaluate("110") == "1"


def test_a_protected_bdd_in_the_reverse_order():
    bdd = autoref.BDD()
    bdd.declare("c", "b", "a")
    circuit = from_expressions("a & b & ~c")
    assert approximate(circuit, max_errors=1, protected=bdd.add_expr("a & ~c")).literals == 3
    assert approximate(circuit, max_errors=1, protected=bdd.add_expr("c & ~a")).literals == 0
    with pytest.raises(ArgumentError, match="protected depends on 'c'"):
        approximate(from_expressions("a & b"), max_errors=1, protected=bdd.var("c"))


def test_default_names_count_only_if_all_match():
    unnamed = Cover.from_rows(["10 1"])
    assert compare(unnamed, from_expressions("~x1 & x0")).errors == 0
    assert compare(unnamed, from_expressions("x1 & ~x2")).errors == 0
    with pytest.raises(ArgumentError, match=r"protected: .* no input 'z'"):
        approximate(unnamed, max_errors=1, protected=from_expressions("z"))


def test_a_name_that_differs_takes_its_position_if_that_is_left():
    like = Cover(1, 3, output_names=["p", "q", "r"])
    assert output_columns(["q", "p", "other"], 3, like) == [1, 0, 2]
    assert output_columns(["y1", "y0", "other"], 3, Cover(1, 3)) == [0, 1, 2]
    with pytest.raises(ArgumentError, match="neither by name nor by position"):
        output_columns(["q", "other", "r"], 3, like)


def test_a_plane_made_from_an_inverted_cover_lists_its_vectors_as_they_are():
    cover = attrs.evolve(Cover.from_rows(["11 1"]), inverted=1)
    circuit = Circuit(cover, attrs.evolve(cover, cubes=Cover.from_rows(["00 1"]).cubes))
    assert (circuit.dont_care.inverted, brute.table(circuit)) == (0, ["-", "1", "1", "0"])
