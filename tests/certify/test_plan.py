"""Which way shows what, as a table."""

import pytest

from symals.certify.plan import Facts, Pace, plan_for

QUICK, FAIR, SLOW = (
    {"weighted_pace": k, "own_pace": k} for k in (Pace.QUICK, Pace.FAIR, Pace.SLOW)
)
LIMITS, SAMPLED = {"has_limits": True}, {"has_confidence": True}
ELSE = "all by sets; if those outgrow their room, "


# The facts, the plan if the circuit's BDDs are small, and the plan if they are not.
@pytest.mark.parametrize(
    ("facts", "if_small", "if_large"),
    [
        ({"suggests_bdds": False}, "all by sets", "all by sets"),
        ({"is_network": False}, "all by sets", "all by sets"),
        ({}, "all by sets", "None"),
        ({"do_tables_fit": True, "is_relative": True}, "all by sets", "all by truth tables"),
        (QUICK, "all by simulation", "all by simulation"),
        (QUICK | {"is_backend_free": False}, "all by sets", "None"),
        (QUICK | {"has_kernel": False}, ELSE, "all by simulation"),
        (SLOW, ELSE, "all by simulation"),
        (FAIR | SAMPLED, ELSE, "all by simulation"),
        (SLOW | SAMPLED, ELSE, "totals by a sample"),
        (SLOW | SAMPLED | LIMITS, ELSE, "totals by a sample and limits by simulation"),
        (SAMPLED | LIMITS, ELSE, "totals by a sample and limits by SAT"),
        (LIMITS, "all by sets", "None"),
        (LIMITS | {"has_totals": False}, ELSE, "limits by SAT"),
        ({"allows_no_error": True}, ELSE, "all by SAT, showing that no vector is wrong"),
        (LIMITS | {"has_trace": True}, ELSE, "totals by the trace's vectors and limits by SAT"),
        (FAIR | {"has_place": True}, ELSE, "totals by simulation"),
    ],
)
def test_plans(facts, if_small, if_large):
    assert str(plan_for(Facts(**facts), lambda _: False)) == if_large
    expected = if_small + if_large * (if_small == ELSE)
    assert str(plan_for(Facts(**facts), lambda _: True)) == expected
