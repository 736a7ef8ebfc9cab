import pytest

from symals import Circuit, Cover, SymalsWarning, approximate

pytestmark = pytest.mark.filterwarnings("error")


def table(free_inputs):
    """Cares about 2 ** (free_inputs + 1) of 4,096 vectors."""
    rest = "-" * free_inputs + " 1"
    on, off = (Cover.from_rows([bit * (12 - free_inputs) + rest]) for bit in "10")
    return Circuit(on, off=off)


@pytest.mark.parametrize("controls", [{}, {"protected": ["01" * 6]}])
@pytest.mark.parametrize("budget", [{"error_rate": "1%"}, {"max_errors": 2}])
def test_a_budget_that_erases_the_table(budget, controls):
    with pytest.warns(SymalsWarning, match="every vector that the circuit cares"):
        assert approximate(table(0), **budget, **controls).literals == 0


def test_a_rate_that_is_over_ten_times_as_large_as_asked():
    with pytest.warns(SymalsWarning, match=r"15\.625% of the vectors"):
        approximate(table(7), "1%")


@pytest.mark.parametrize(
    ("free_inputs", "budget"),
    [(8, {"error_rate": "1%"}), (0, {"max_errors": 1}), (0, {"error_rate": "0.01%"})],
)
def test_other_budgets_are_silent(free_inputs, budget):
    assert approximate(table(free_inputs), **budget).errors <= 1


def test_dont_cares_make_a_table_sparse_too():
    circuit = Circuit(Cover.from_rows(["111 1"]), Cover.from_rows(["0-- 1", "-0- 1"]))
    with pytest.warns(SymalsWarning, match="every vector"):
        approximate(circuit, "25%")
