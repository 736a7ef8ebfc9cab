from decimal import Decimal
from fractions import Fraction

import pytest

from symals import ArgumentError
from symals.model.budget import Budget


@pytest.mark.parametrize("rate", [0.03, "3%", "0.03", " 3 % ", Decimal("0.03"), Fraction(3, 100)])
def test_a_rate_means_its_decimal_spelling(rate):
    assert Budget.of(rate, None).allowed(2**200) == 3 * 2**200 // 100


@pytest.mark.parametrize(
    "rate", [float("nan"), float("inf"), -0.1, 5, "x", "1/0", True, "1e-99999999"]
)
def test_bad_rates_are_refused_by_name(rate):
    with pytest.raises(ArgumentError, match="error_rate"):
        Budget.of(rate, None)


@pytest.mark.parametrize(("rate", "errors"), [(None, -1), (None, 1.5), (None, None), (0.1, 1)])
def test_bad_counts_and_conflicts_are_refused_by_name(rate, errors):
    with pytest.raises(ArgumentError, match="max_errors"):
        Budget.of(rate, errors)


def test_a_budget_admits_exactly_itself():
    assert [Budget(errors=3).admits(k, Fraction(1)) for k in (3, 4)] == [True, False]
    rate = Budget(rate=Fraction(1, 4))
    assert [rate.admits(99, Fraction(k, 100)) for k in (25, 26)] == [True, False]
