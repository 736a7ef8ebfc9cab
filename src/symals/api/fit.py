"""`fit`: the least error within a size."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, Unpack

from symals.api.arguments import Design, as_circuit, resolve_job
from symals.api.keywords import (
    BoundKeywords,
    FitKeywords,
    SizeKeywords,
    WeightKeywords,
    spelled_out,
    take,
    with_defaults,
)
from symals.api.synthesis import watcher_of
from symals.api.weighting import portable_weighting
from symals.errors import ArgumentError
from symals.model.bounds import BOUNDS, Bound, Quantity
from symals.model.budget import Allowance, Budget
from symals.model.circuit import Circuit
from symals.model.options import MEASURES, Measure, check_choice
from symals.model.quantities import Amount, Rate, whole_number
from symals.model.results import NetlistResult, Progress, Result
from symals.model.size import SizeLimit
from symals.solving.fitting.fitter import find_fit
from symals.solving.solver import Watcher


@spelled_out
def fit(
    circuit: Design,
    *,
    minimize: Measure = "error-rate",
    error_rate: Rate | None = None,
    progress: Callable[[Progress], bool | None] | None = None,
    **keywords: Unpack[FitKeywords],
) -> Result | NetlistResult:
    """The design of least error within a size. If none is found, that is a `ResourceError`.

    Args:
        max_literals: Of the whole cover.
        max_terms: Of the whole cover. A term that several outputs share counts once.
        max_terms_per_output: One number for all outputs, or one for each, as in a PAL.
        max_gates: Asks for a netlist instead, as from `approximate_netlist`.
        max_luts: With `luts`, asks for a netlist of so many lookup tables.
        minimize: "error-rate", "max-distance", "mean-distance", "mean-hamming-distance",
            "mean-squared-error" or "mean-relative-error". If that bound is given for several
            words, they are lowered in the proportions given.

    The other arguments are those of `approximate`. Its bounds hold too, if any are given.
    """
    given = with_defaults(FitKeywords, keywords, "fit")
    weighting = portable_weighting(**take(given, WeightKeywords), holdout=given.pop("holdout"))
    given |= {"error_rate": error_rate, **weighting}
    return fit_circuit(as_circuit(circuit), minimize, given, watcher_of(progress))


def fit_circuit(
    circuit: Circuit, measure: str, given: dict[str, Any], watcher: Watcher | None
) -> Result | NetlistResult:
    """`given` has sizes, bounds, and what `resolve_job` takes."""
    measure = measure.replace("_", "-") if isinstance(measure, str) else measure
    check_choice("minimize", measure, MEASURES)
    is_for_luts = given.get("max_luts") is not None
    goal, size = BOUNDS[measure.replace("-", "_")], _size(circuit, **take(given, SizeKeywords))
    budget = _budget(goal, {"error_rate": given.pop("error_rate"), **take(given, BoundKeywords)})
    if (given.get("luts") is not None) != is_for_luts:
        raise ArgumentError("luts (--luts) and max_luts (--max-luts) go together; give both")
    if size.nodes is None and (given.get("multi_level") or given.get("max_depth") is not None):
        raise ArgumentError("a netlist is fitted to max_gates (--max-gates); give that")
    given["multi_level"] = size.nodes is not None
    return find_fit(resolve_job(circuit, budget, **given), size, goal, watcher)


def _budget(goal: Bound, bounds: dict[str, Any]) -> Budget:
    """The further bounds, and the goal at its loosest unless it is among them."""
    is_bounded = any(value is not None for value in bounds.values())
    amounts = list(Budget.of(**bounds).amounts) if is_bounded else []
    if goal not in [allowance.bound for allowance in amounts]:
        loosest = Amount(Fraction(1 << 64 if goal.is_relative else 1), is_share=True)
        named = [k.word for k in amounts if k.word and goal.quantity == Quantity.DISTANCE]
        for_each = [Allowance(goal, loosest, word) for word in dict.fromkeys(named)]
        amounts += for_each or [Allowance(goal, loosest, None)]
    return Budget(tuple(amounts))


def _size(
    circuit: Circuit, max_terms_per_output: int | Iterable[int] | None, **totals: int | None
) -> SizeLimit:
    limits = {name: whole_number(name, most) for name, most in totals.items() if most is not None}
    by_output = None
    if max_terms_per_output is not None:
        each: list[Any] = (
            list(max_terms_per_output)
            if isinstance(max_terms_per_output, Iterable)
            else [max_terms_per_output]
        )
        if len(each) not in (1, circuit.outputs):
            raise ArgumentError(
                f"max_terms_per_output has {len(each)} numbers for {circuit.outputs} outputs"
            )
        each *= circuit.outputs // len(each)
        by_output = tuple(whole_number("max_terms_per_output", most) for most in each)
    if not limits and by_output is None:
        flags = ", ".join(f"{k} (--{k.replace('_', '-')})" for k in SizeKeywords.__annotations__)
        raise ArgumentError(f"give a size: {flags}")
    for name in limits.keys() & {"max_gates", "max_luts"}:
        if len(limits) > 1 or by_output is not None:
            raise ArgumentError(f"{name} is for a netlist, and conflicts with other limits on size")
        return SizeLimit(nodes=limits[name])
    return SizeLimit(by_output=by_output, **{k.removeprefix("max_"): v for k, v in limits.items()})
