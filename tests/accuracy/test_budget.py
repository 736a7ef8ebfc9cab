from decimal import Decimal
from fractions import Fraction

import pytest

from symals import ArgumentError, Circuit, Cover, compare
from symals.api.arguments import resolve_job
from symals.model.budget import Budget


@pytest.mark.parametrize("rate", [0.03, "3%", "0.03", " 3 % ", Decimal("0.03"), Fraction(3, 100)])
def test_a_rate_means_its_decimal_spelling(rate):
    job = resolve_job(Circuit(Cover(200, 1)), Budget.of(error_rate=rate))
    assert job.requirements.allowed_errors(2**200) == 3 * 2**200 // 100


@pytest.mark.parametrize(
    "rate", [float("nan"), float("inf"), -0.1, 5, "x", "1/0", True, "1e-99999999"]
)
def test_bad_rates_are_refused_by_name(rate):
    with pytest.raises(ArgumentError, match="error_rate"):
        Budget.of(error_rate=rate)


@pytest.mark.parametrize(("rate", "errors"), [(None, -1), (None, 1.5), (None, None), (0.1, 1)])
def test_bad_counts_and_conflicts_are_refused_by_name(rate, errors):
    with pytest.raises(ArgumentError, match="max_errors"):
        Budget.of(error_rate=rate, max_errors=errors)


def test_a_budget_admits_exactly_itself():
    three_wrong = Cover.from_rows(["0- 1", "10 1"]), Cover(2, 1)
    assert [compare(*three_wrong, max_errors=k).within_budget for k in (3, 2)] == [True, False]
    assert [compare(*three_wrong, error_rate=k).within_budget for k in (0.75, 0.74)] == [
        True,
        False,
    ]
