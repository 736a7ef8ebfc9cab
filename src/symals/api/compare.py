"""Measure one cover against another."""

from collections.abc import Callable
from typing import Any, Unpack

import attrs

from symals.api.arguments import Design, as_circuit, portable, resolve_requirements
from symals.api.keywords import CompareKeywords
from symals.api.options import Group, spelled_out, take, with_defaults
from symals.model.budget import Budget
from symals.model.circuit import Circuit
from symals.model.comparison import Comparison
from symals.model.options import Options
from symals.model.quantities import Rate
from symals.runs.threads import Crew
from symals.sets.memory import guarded
from symals.solving.comparing import comparison


@guarded
@spelled_out
def compare(
    original: Design,
    approximate: Design,
    *,
    error_rate: Rate | None = None,
    **keywords: Unpack[CompareKeywords],
) -> Comparison:
    """The errors of `approximate` wherever `original` cares, and whether they meet any bounds.

    Ports are matched by name if both have the same names, and otherwise by position.
    """
    given = portable(with_defaults("compare", {**keywords, "error_rate": error_rate}))
    return compare_circuits(as_circuit(original), as_circuit(approximate), given, lambda _: None)


def compare_circuits(
    circuit: Circuit, other: Circuit, given: dict[str, Any], show: Callable[[float], None]
) -> Comparison:
    """`show` is told how much of a long count is done."""
    bounds = take(given, Group.BOUNDS)
    budget = None if all(value is None for value in bounds.values()) else Budget.of(**bounds)
    options = Options(**{k: given.pop(k) for k in attrs.fields_dict(Options) if k in given})
    requirements = resolve_requirements(
        circuit, budget, options.memory_limit, reports_any_word=True, **given
    )
    crew = Crew(options.threads)
    crew.show = show
    return comparison(circuit, other, requirements, options, crew)
