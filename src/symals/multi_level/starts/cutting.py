"""Choose how many low columns of each of a datapath's sums to cut."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypeVar

from symals.model.cover import Cover
from symals.model.datapath import Datapath
from symals.model.netlist import Netlist
from symals.multi_level.starts.sums import Sums

# Only the largest sums are cut, so many of them, by so much of a column at a time.
_MOST_SUMS, _STEP = 8, Fraction(1, 2)
# The search for cuts ends when it has built so many gates, or so many netlists.
_MOST_GATES, _MOST_TRIALS = 250_000, 150
# Errors below this share of the budget all count as the same, so that the first steps are quick.
_NEGLIGIBLE = 0.02

_T = TypeVar("_T")
_Measure: TypeAlias = Callable[[Netlist], _T]


class Cut(NamedTuple):
    netlist: Netlist
    fullness: float
    """The share that it uses of the tightest bound."""
    size: int
    columns: dict[int, Fraction]


def cuts_within_budget(
    datapath: Datapath, ports: Cover, fullness: _Measure[float], size: _Measure[int]
) -> list[Cut]:
    """Of plain products, and of those with half the rows if that is a saving."""
    plain, paired = (Sums(datapath, {}, in_pairs=k).netlist(ports) for k in (False, True))
    found = _cuts(datapath, ports, fullness, size, in_pairs=False)
    if size(paired) < size(plain):
        found += _cuts(datapath, ports, fullness, size, in_pairs=True)
    return found


def _cuts(
    datapath: Datapath,
    ports: Cover,
    fullness: _Measure[float],
    size: _Measure[int],
    *,
    in_pairs: bool,
) -> list[Cut]:
    """From no cut on. Each step is the one that saves the most for the error that it adds."""

    def cut(columns: dict[int, Fraction]) -> Cut:
        netlist = Sums(datapath, columns, in_pairs=in_pairs).netlist(ports)
        return Cut(netlist, fullness(netlist), size(netlist), columns)

    exact = Sums(datapath, {}, in_pairs=in_pairs)
    netlist = exact.netlist(ports)
    found = [Cut(netlist, 0, size(netlist), {})]
    largest = sorted(exact.terms, key=exact.terms.__getitem__, reverse=True)[:_MOST_SUMS]
    widths = {operation.node: len(operation.nodes) for operation in datapath.operations}
    # What the next step of each sum was worth when it was last tried.
    worths = dict.fromkeys(largest, float("inf"))
    for _ in range(min(_MOST_GATES // (netlist.gates + 1), _MOST_TRIALS)):
        if not worths:
            break
        last, node = found[-1], max(worths, key=worths.__getitem__)
        step = _STEP if last.fullness > _NEGLIGIBLE else 2 * _STEP
        trial = cut(last.columns | {node: last.columns.get(node, 0) + step})
        if trial.fullness > 1 or trial.columns[node] > widths[node]:
            del worths[node]
            continue
        # Independent errors add up as their squares do.
        rise = max(trial.fullness**2 - last.fullness**2, _NEGLIGIBLE**2)
        worths[node] = max(last.size - trial.size, 1) / rise
        if worths[node] == max(worths.values()):
            found.append(trial)
    return found
