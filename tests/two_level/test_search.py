import os
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symals import approximate, generators
from tests.support import optimum, strategies
from tests.support.outside import EXAMPLE, ROOT, needs_cudd, needs_kernel, symals

EFFORTS = ["fast", "normal", "thorough"]


@settings(max_examples=10)
@given(strategies.circuits(5, 4), st.integers(0, 4), st.integers(0, 9))
def test_more_effort_is_never_worse(circuit, errors, seed):
    sizes = [approximate(circuit, max_errors=errors, effort=e, seed=seed).literals for e in EFFORTS]
    assert sizes == sorted(sizes, reverse=True)


def test_the_bytes_do_not_depend_on_the_hash_seed():
    runs = [
        symals("approximate", EXAMPLE, "--error-rate", "5%", env=os.environ | {"PYTHONHASHSEED": k})
        for k in ("1", "2")
    ]
    assert runs[0].stdout == runs[1].stdout != ""


@needs_cudd
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("circuit", "rate"),
    [
        (generators.or_of_ands(65), "0.01%"),
        (generators.or_of_ands(65), "1e-12"),
        (generators.comparator(9), "1%"),
        (generators.adder(5), "5%"),
    ],
)
@pytest.mark.slow
def test_shuffling_changes_neither_the_bdds_nor_the_result_much(circuit, rate, seed):
    plain, moved = (
        approximate(each, rate, effort="fast", backend="cudd")
        for each in (circuit, generators.shuffled(circuit, seed=seed))
    )
    assert moved.literals == pytest.approx(plain.literals, rel=0.05)
    assert moved.statistics.nodes <= 3 * plain.statistics.nodes


def test_a_nearly_constant_function_becomes_the_constant():
    result = approximate(generators.or_of_ands(65), "0.01%")
    assert (result.literals, result.errors) == (1, 3**65)


@pytest.mark.slow
@needs_kernel  # Minutes without it, for the same covers.
@pytest.mark.parametrize("effort", EFFORTS)
def test_the_documented_share_of_true_optima(effort):
    gaps = optimum.gaps(effort)
    manual = (ROOT / "docs/benchmarks.md").read_text()
    reached, cases = re.search(rf"\| {effort} \| (\d+) of (\d+) \|", manual).groups()
    assert min(gaps) == 0
    assert len(gaps) == int(cases)
    assert gaps.count(0) >= int(reached)
