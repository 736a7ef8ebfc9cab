"""Measure one cover against another."""

from typing import Unpack

from symals.api.arguments import Design, as_circuit, resolve_requirements
from symals.api.keywords import (
    BoundKeywords,
    CompareKeywords,
    SpaceKeywords,
    WordKeywords,
    spelled_out,
    take,
    with_defaults,
)
from symals.api.weighting import (
    portable_weighting,
)
from symals.model.budget import Budget
from symals.model.comparison import Comparison
from symals.model.options import Options
from symals.model.quantities import Rate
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
    """Exact errors of `approximate` wherever `original` cares, and whether they meet any bounds.

    Ports are matched by name if both have the same names, and otherwise by position. The other
    arguments are those of `symals.approximate`.
    """
    given = with_defaults(CompareKeywords, keywords, "compare")
    circuit, budget = as_circuit(original), None
    bounds = {"error_rate": error_rate, **take(given, BoundKeywords)}
    if any(bound is not None for bound in bounds.values()):
        budget = Budget.of(**bounds)
    options, words = Options(**take(given, SpaceKeywords)), take(given, WordKeywords)
    requirements = resolve_requirements(
        circuit,
        budget,
        options.memory_limit,
        reports_any_word=True,
        **words,
        **portable_weighting(**given),
    )
    return comparison(circuit, as_circuit(approximate), requirements, options)
