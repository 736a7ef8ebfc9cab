from importlib import import_module

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import symals
from symals import ArgumentError, ResourceError
from tests.support import brute
from tests.support.outside import BDD_BACKENDS


@pytest.fixture(params=BDD_BACKENDS)
def bdd(request):
    manager = import_module(f"dd.{request.param}").BDD()
    manager.declare("d", "spare", "b", "a", "c")
    manager.configure(reordering=True)
    return manager


def assignments(bdd, function, names):
    found = bdd.pick_iter(function, care_vars=set(names))
    return {"".join(str(int(values[name])) for name in names) for values in found}


def test_there_and_back_in_the_callers_manager(bdd):
    on = {"p": bdd.add_expr(r"a /\ b /\ c \/ ~ a /\ d"), "q": bdd.add_expr(r"~ (a <=> d)")}
    free = bdd.add_expr(r"a /\ b /\ d")
    before = bdd.configure(), dict(bdd.var_levels)
    circuit = symals.from_bdds(on, dont_cares={"p": free})
    result = symals.approximate(circuit, max_errors=2, protected=bdd.add_expr("~ a"))
    outputs, eics = symals.to_bdds(result, bdd)

    names = circuit.cover.input_names
    assert (names, circuit.cover.output_names) == (("d", "b", "a", "c"), ("p", "q"))
    assert (bdd.configure(), dict(bdd.var_levels)) == before
    assert eics == ~outputs[0].equiv(on["p"]) & ~free | ~outputs[1].equiv(on["q"])
    assert assignments(bdd, eics, names) == brute.eics(circuit, result.cover) != set()
    assert eics & ~bdd.var("a") == bdd.false


def test_constants_and_chosen_inputs(bdd):
    assert symals.from_bdds([bdd.true, bdd.false]).cover.rows() == [" 10"]
    assert symals.approximate(symals.from_bdds(bdd.true), max_errors=0).literals == 1
    assert symals.from_bdds(~bdd.var("b"), inputs=["a", "b"]).cover.rows() == ["-0 1"]


def test_bdd_mistakes(bdd):
    with pytest.raises(ArgumentError, match="not one of the inputs"):
        symals.from_bdds(bdd.var("a"), inputs=["b"])
    with pytest.raises(ArgumentError, match="different BDD managers"):
        symals.from_bdds([bdd.true, type(bdd)().true])
    with pytest.raises(ArgumentError, match="function"):
        symals.from_bdds(["a"])
    with pytest.raises(ArgumentError, match=r"declare .* z"):
        symals.to_bdds(symals.minimize(symals.from_expressions("z")), bdd)


@given(st.integers(0, 2**16 - 1), st.integers(0, 2**16 - 1))
def test_truth_tables(on, free):
    circuit = symals.from_truth_tables(on, 4, dont_cares=free)
    for vector in brute.vectors(4):
        v = int(vector[::-1], 2)
        assert brute.expected(circuit, vector) == ("-" if free >> v & 1 else str(on >> v & 1))


def test_expressions():
    texts = ["a & ~b | x[0] ^ a", "not a and (b or !x[0])", "1", "0"]
    circuit = symals.from_expressions(texts)
    assert circuit.cover.input_names == ("a", "b", "x[0]")
    for vector in brute.vectors(3):
        a, b, x = map(int, vector)
        values = [a & (1 - b) | x ^ a, (1 - a) & (b | 1 - x), 1, 0]
        assert brute.expected(circuit, vector) == "".join(map(str, values))


@pytest.mark.parametrize(
    "make",
    [
        lambda: symals.from_expressions("a + b"),
        lambda: symals.from_expressions("a &"),
        lambda: symals.from_expressions("f(a)"),
        lambda: symals.from_expressions("a & b", inputs=["a"]),
        lambda: symals.from_expressions("~" * 100_000 + "a"),
        lambda: symals.from_expressions([]),
        lambda: symals.from_expressions(["a", "b"], dont_cares=["a"]),
        lambda: symals.from_expressions({"p": "a"}, dont_cares={"q": "a"}),
        lambda: symals.from_truth_tables(16, 2),
        lambda: symals.from_truth_tables(-1, 2),
        lambda: symals.from_truth_tables(1, 5000),
    ],
)
def test_mistakes(make):
    with pytest.raises(ArgumentError):
        make()


def test_parity_is_refused_before_its_cubes_are_listed():
    with pytest.raises(ResourceError, match="100,000 cubes"):
        _ = symals.from_expressions(" ^ ".join(f"x{i}" for i in range(64))).cover


@pytest.mark.filterwarnings("error")
def test_a_column_of_values_is_still_four_outputs_but_not_silently():
    with pytest.warns(symals.SymalsWarning, match="lookup table"):
        assert symals.from_truth_tables([0, 1, 1, 0], 2).cover.rows() == ["00 0110"]
    assert symals.from_truth_tables([1, 2, 4, 8], 2).outputs == 4
    assert symals.from_truth_tables([0, 1, 1], 2).outputs == 3
    assert symals.from_truth_tables({"p": 0, "q": 1, "r": 1, "s": 0}, 2).outputs == 4


def test_any_design_goes_back_with_its_phase(bdd):
    circuit = symals.from_expressions(["a & ~b", "c"])
    inverted = attrs.evolve(circuit.cover, inverted=0b01)
    a, b, c = map(bdd.var, "abc")
    assert symals.to_bdds(circuit, bdd) == ((a & ~b, c), bdd.false)
    assert symals.to_bdds(inverted, bdd) == ((~a | b, c), bdd.false)
    assert symals.to_bdds(attrs.evolve(inverted, inverted=0b10), bdd).outputs == (a & ~b, ~c)
    result = symals.approximate(inverted, max_errors=2, exact_outputs=[1])
    assert symals.to_bdds(result, bdd) == ((bdd.true, c), a & ~b)
