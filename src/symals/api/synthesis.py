"""`approximate`, `approximate_netlist` and `minimize`."""

from collections.abc import Callable
from typing import Any, Literal, TypeAlias, Unpack, cast, overload

from symals.api.arguments import Design, as_circuit, portable, resolve_job
from symals.api.keywords import ApproximateKeywords, MinimizeKeywords, NetlistKeywords
from symals.api.options import Group, spelled_out, take, with_defaults
from symals.errors import ArgumentError
from symals.model.budget import Budget
from symals.model.quantities import Rate
from symals.model.results import Progress
from symals.solving.results import NetlistResult, Result
from symals.solving.solve import solve
from symals.solving.solver import Watcher

OnProgress: TypeAlias = Callable[[Progress], bool | None] | None


@overload
def approximate(
    circuit: Design,
    error_rate: Rate | None = None,
    *,
    multi_level: Literal[False] = False,
    luts: None = None,
    progress: OnProgress = None,
    **keywords: Unpack[ApproximateKeywords],
) -> Result: ...
@overload
def approximate(
    circuit: Design,
    error_rate: Rate | None = None,
    *,
    multi_level: Literal[True] = True,
    luts: int | None = None,
    progress: OnProgress = None,
    **keywords: Unpack[NetlistKeywords],
) -> NetlistResult: ...
@spelled_out
def approximate(
    circuit: Design, error_rate: Rate | None = None, *, progress: OnProgress = None, **keywords: Any
) -> Result | NetlistResult:
    """A small cover that meets every bound that is given; with `multi_level` or `luts`, a netlist.

    The circuit's don't-cares are never errors. `progress` is called about ten times a second. If
    it returns True, the run ends with the best design so far.
    """
    given = with_defaults("approximate", keywords | {"error_rate": error_rate})
    return _approximate(circuit, given, progress)


@spelled_out
def approximate_netlist(
    circuit: Design,
    error_rate: Rate | None = None,
    *,
    luts: int | None = None,
    progress: OnProgress = None,
    **keywords: Unpack[NetlistKeywords],
) -> NetlistResult:
    """As `approximate` with `multi_level=True`. The netlist is no larger than the source."""
    for name in sorted(keywords.keys() & {"method", "cost", "phase", "prove"}):
        raise ArgumentError(f"{name} is for two-level covers, and means nothing for a netlist")
    given = with_defaults("approximate_netlist", {**keywords, "error_rate": error_rate})
    given |= {"luts": luts, "multi_level": True}
    return cast(NetlistResult, _approximate(circuit, given, progress))


def _approximate(
    design: Design, given: dict[str, Any], progress: OnProgress
) -> Result | NetlistResult:
    circuit, budget = as_circuit(design), Budget.of(**take(given, Group.BOUNDS))
    return solve(resolve_job(circuit, budget, **portable(given)), watcher_of(progress))


def watcher_of(progress: OnProgress) -> Watcher | None:
    if progress is None:
        return None
    if not callable(progress):
        raise ArgumentError(f"progress must be callable, not {progress!r}")
    return lambda now, _: _is_true(progress(now))


def _is_true(answer: object) -> bool:
    """Python's True or NumPy's. A callback that ends in `file.write` must not cancel by that."""
    if getattr(answer, "shape", None) == () and hasattr(answer, "item"):
        answer = answer.item()
    return answer is True


@spelled_out
def minimize(circuit: Design, **keywords: Unpack[MinimizeKeywords]) -> Result:
    """A small cover with no error. `approximate(max_errors=0)` searches on from here."""
    given = with_defaults("minimize", keywords)
    return cast(Result, solve(resolve_job(as_circuit(circuit), None, **given)))
