"""`fit`: the least error within a size."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Unpack, overload

import attrs

from symals.api.arguments import Design, as_circuit, portable, resolve_job
from symals.api.keywords import FitKeywords
from symals.api.options import TABLE, Group, spelled_out, take, with_defaults
from symals.api.synthesis import OnProgress, watcher_of
from symals.errors import ArgumentError
from symals.model.bounds import BOUNDS, Bound, Quantity
from symals.model.budget import Allowance, Budget
from symals.model.circuit import Circuit
from symals.model.options import MEASURES, check_choice
from symals.model.quantities import Amount, whole_number
from symals.model.size import SizeLimit
from symals.solving.fitting.fitter import find_fit
from symals.solving.results import NetlistResult, Result
from symals.solving.solver import Watcher


@overload
def fit(
    circuit: Design,
    *,
    max_gates: None = None,
    max_luts: None = None,
    max_area: None = None,
    progress: OnProgress = None,
    **keywords: Unpack[FitKeywords],
) -> Result: ...
@overload
def fit(
    circuit: Design,
    *,
    max_gates: int | None = None,
    max_luts: int | None = None,
    max_area: float | None = None,
    progress: OnProgress = None,
    **keywords: Unpack[FitKeywords],
) -> NetlistResult: ...
@spelled_out
def fit(circuit: Design, *, progress: OnProgress = None, **keywords: Any) -> Result | NetlistResult:
    """The design of least error within a size. If none is found, that is a `ResourceError`.

    Any bounds that are given hold too. If the one to minimize is given for several words, they are
    lowered in those proportions.
    """
    given = portable(with_defaults("fit", keywords))
    return fit_circuit(as_circuit(circuit), given, watcher_of(progress))


def fit_circuit(
    circuit: Circuit, given: dict[str, Any], watcher: Watcher | None
) -> Result | NetlistResult:
    measure, is_for_luts = given.pop("minimize"), given["max_luts"] is not None
    measure = measure.replace("_", "-") if isinstance(measure, str) else measure
    check_choice("minimize", measure, MEASURES)
    sizes, bounds = take(given, Group.SIZE), take(given, Group.BOUNDS)
    goal, size = BOUNDS[measure.replace("-", "_")], _size(circuit, **sizes)
    budget = _budget(goal, bounds)
    if (given.get("liberty") is None) != (size.area is None):
        raise ArgumentError("liberty (--liberty) and max_area (--max-area) go together; give both")
    if (given.get("luts") is not None) != is_for_luts:
        raise ArgumentError("luts (--luts) and max_luts (--max-luts) go together; give both")
    if not size.is_of_netlist and (given.get("multi_level") or given.get("max_depth") is not None):
        raise ArgumentError("a netlist is fitted to max_gates (--max-gates); give that")
    given["multi_level"] = size.is_of_netlist
    job = resolve_job(circuit, budget, **given)
    if job.options.has_chains:
        size = SizeLimit(area=size.nodes)
    own = Budget(tuple(k for k in budget.amounts if bounds[k.bound.keyword] is not None))
    room: dict[str, Any] = {name: most for name, most in sizes.items() if most is not None}
    room |= {"max_terms_per_output": size.by_output} if size.by_output else {}
    assert job.request is not None
    request = attrs.evolve(job.request, budget=own, room=room | {"minimize": measure})
    return find_fit(attrs.evolve(job, request=request), size, goal, watcher)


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
    circuit: Circuit,
    max_terms_per_output: int | Iterable[int] | None,
    max_area: float | None,
    **totals: int | None,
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
    if max_area is not None:
        if limits or by_output is not None:
            raise ArgumentError(
                "max_area is for a netlist, and conflicts with other limits on size"
            )
        return SizeLimit(area=float(Amount.of("max_area", max_area).value))
    if not limits and by_output is None:
        flags = ", ".join(f"{k.name} ({k.flag})" for k in TABLE[Group.SIZE] if k.name != "minimize")
        raise ArgumentError(f"give a size: {flags}")
    for name in limits.keys() & {"max_gates", "max_luts"}:
        if len(limits) > 1 or by_output is not None:
            raise ArgumentError(f"{name} is for a netlist, and conflicts with other limits on size")
        return SizeLimit(nodes=limits[name])
    return SizeLimit(by_output=by_output, **{k.removeprefix("max_"): v for k, v in limits.items()})
