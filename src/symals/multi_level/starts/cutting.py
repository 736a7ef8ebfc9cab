"""Choose how many low columns of each of a datapath's sums to cut."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypeVar

from symals.model.cover import Cover
from symals.model.datapath import Datapath
from symals.model.netlist import Netlist
from symals.multi_level.policy import Policy
from symals.multi_level.starts.sums import Knob, Style, Sums

# A sum is cut by so much of a column at a time. There are so many trials for each sum that is.
_STEP, _TRIALS_PER_SUM = Fraction(1, 2), 5
# Errors below this share of the budget all count as the same, so that the first steps are quick.
_NEGLIGIBLE = 0.02

_T = TypeVar("_T")
_Measure: TypeAlias = Callable[[Netlist], _T]


class Cut(NamedTuple):
    netlist: Netlist
    fullness: float
    """The share that it uses of the tightest bound."""
    size: int
    columns: dict[Knob, Fraction]
    style: Style


def cuts_within_budget(
    datapath: Datapath, ports: Cover, fullness: _Measure[float], size: _Measure[int], policy: Policy
) -> list[Cut]:
    """Of plain products, and of those with half the rows if that is a saving."""
    plain, paired = (Sums(datapath, {}, Style(k)).netlist(ports) for k in (False, True))
    found = _cuts(datapath, ports, fullness, size, policy, Style())
    if size(paired) < size(plain):
        found += _cuts(datapath, ports, fullness, size, policy, Style(in_pairs=True))
    return found


def _cuts(
    datapath: Datapath,
    ports: Cover,
    fullness: _Measure[float],
    size: _Measure[int],
    policy: Policy,
    style: Style,
) -> list[Cut]:
    """From no cut on. Each step is the one that saves the most for the error that it adds."""

    def cut(columns: dict[Knob, Fraction]) -> Cut:
        netlist = Sums(datapath, columns, style).netlist(ports)
        return Cut(netlist, fullness(netlist), size(netlist), columns, style)

    exact = Sums(datapath, {}, style)
    netlist = exact.netlist(ports)
    found = [Cut(netlist, 0, size(netlist), {}, style)]
    trials = min(policy.cut_gates // (netlist.gates + 1), policy.cut_trials)
    largest = sorted(exact.knobs, key=exact.knobs.__getitem__, reverse=True)
    largest = largest[: max(trials // _TRIALS_PER_SUM, 8)]
    widths = {operation.node: len(operation.nodes) for operation in datapath.operations}
    # What the next step of each sum was worth when it was last tried.
    worths = dict.fromkeys(largest, float("inf"))
    for _ in range(trials):
        if not worths:
            break
        last, knob = found[-1], max(worths, key=worths.__getitem__)
        step = _STEP if last.fullness > _NEGLIGIBLE and not knob.takes_words else 2 * _STEP
        trial = cut(last.columns | {knob: last.columns.get(knob, 0) + step})
        if trial.fullness > 1 or trial.columns[knob] > widths[knob.node]:
            del worths[knob]
            continue
        # Independent errors add up as their squares do.
        rise = max(trial.fullness**2 - last.fullness**2, _NEGLIGIBLE**2)
        worths[knob] = max(last.size - trial.size, 1) / rise
        if worths[knob] == max(worths.values()):
            found.append(trial)
    return found
