"""CUPL, checked by evaluating the written text."""

import re

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import symals
from symals import Cover, SymalsWarning
from tests.support import brute, strategies


def evaluated(text, vector):
    statements = [k.strip() for k in re.sub(r"/\*.*?\*/", "", text).split(";")]
    pins = [k.removeprefix("PIN = ") for k in statements if k.startswith("PIN")]
    assert len(set(pins)) == len(pins)
    assert all(re.fullmatch(r"[A-Za-z]\w{0,30}", pin, re.ASCII) for pin in pins)
    values = {"'b'0": False, "'b'1": True} | {
        p: bit == "1" for p, bit in zip(pins, vector, strict=False)
    }

    def literal(word):
        return values[word.strip().lstrip("!")] != word.strip().startswith("!")

    for left, right in (k.split("=") for k in statements if "=" in k and not k.startswith("PIN")):
        total = any(all(map(literal, term.split("&"))) for term in right.split("#"))
        values[left.strip().lstrip("!")] = total != left.startswith("!")
    return "".join(str(int(values[pin])) for pin in pins[len(vector) :])


@given(circuit=strategies.circuits(5, 3), inverted=st.integers(0, 7))
def test_the_equations_are_the_cover(circuit, inverted, tmp_path_factory):
    cover = attrs.evolve(circuit.cover, inverted=inverted % 2**circuit.outputs)
    symals.write(cover, path := tmp_path_factory.mktemp("cupl") / "chip.pld")
    text = path.read_text()
    assert text.startswith("Name top;")
    assert all(evaluated(text, v) == brute.actual(cover, v) for v in brute.vectors(cover.inputs))


def test_names_that_it_cannot_hold_are_changed_with_a_warning(tmp_path):
    inputs, outputs = ["a[0]", "a0", "pin", "1é"], ["a0", "y" * 40, "y" * 41]
    cover = Cover.from_rows(["1-01 101", "-1-- 011"], input_names=inputs, output_names=outputs)
    with pytest.warns(SymalsWarning, match="pin as p_pin"):
        symals.write(cover, tmp_path / "out", format="cupl")
    text = (tmp_path / "out").read_text()
    assert all(evaluated(text, v) == brute.actual(cover, v) for v in brute.vectors(4))


@pytest.mark.filterwarnings("ignore:CUPL cannot hold")
def test_long_terms_are_broken_into_lines_and_reserved_words_avoided(tmp_path):
    inputs = ["exit", "MSG", *(f"{'long_name_' * 3}{letter}" for letter in "abcdefghijkl")]
    cover = Cover.from_rows(["0" * 14 + " 1"], input_names=inputs, output_names=["w" * 31])
    symals.write(cover, tmp_path / "chip.pld")
    text = (tmp_path / "chip.pld").read_text()
    assert max(map(len, text.splitlines())) <= 255
    assert not re.search(r"\b(exit|MSG)\b", text)
    assert (evaluated(text, "0" * 14), evaluated(text, "0" * 13 + "1")) == ("1", "0")
