"""Choose how many low columns of each of a datapath's sums to cut."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, TypeAlias, TypeVar

from symals.model.cover import Cover
from symals.model.datapath import Datapath
from symals.model.netlist import Netlist
from symals.multi_level.policy import Policy
from symals.multi_level.starts.sums import Knob, Style, Sums

# A sum is cut by so much of a column at a time. Each sum that is cut needs so many trials, but
# at least so many of the largest are.
_STEP, _TRIALS_PER_SUM, _FEWEST_SUMS = Fraction(1, 2), 5, 8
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
    styles = [Style(), Style(in_pairs=True)][: 1 + (size(paired) < size(plain))]
    cutter = Cutter(datapath, ports, Sums, fullness, size)
    return [cut for style in styles for cut in cutter.cuts(style, policy)]


class Cutter(NamedTuple):
    datapath: Datapath
    ports: Cover
    sums: Callable[[Datapath, dict[Knob, Fraction], Style], Sums]
    fullness: _Measure[float]
    size: _Measure[int]

    def cut(self, columns: dict[Knob, Fraction], style: Style) -> Cut:
        netlist = self.sums(self.datapath, columns, style).netlist(self.ports)
        return Cut(netlist, self.fullness(netlist), self.size(netlist), columns, style)

    def cuts(self, style: Style, policy: Policy) -> list[Cut]:
        """From no cut on. Each step is the one that saves the most for the error that it adds."""
        exact = self.sums(self.datapath, {}, style)
        netlist = exact.netlist(self.ports)
        found = [Cut(netlist, 0, self.size(netlist), {}, style)]
        trials = min(policy.cut_gates // (netlist.gates + 1), policy.cut_trials)
        largest = sorted(exact.knobs, key=exact.knobs.__getitem__, reverse=True)
        widths = {operation.node: len(operation.nodes) for operation in self.datapath.operations}
        # What the next step of each sum was worth when it was last tried.
        worths = dict.fromkeys(
            largest[: max(trials // _TRIALS_PER_SUM, _FEWEST_SUMS)], float("inf")
        )
        steps = dict.fromkeys(worths, _STEP)
        for _ in range(trials):
            if not worths:
                break
            last, knob = found[-1], max(worths, key=worths.__getitem__)
            is_whole = knob.takes_words or (last.fullness <= _NEGLIGIBLE and steps[knob] == _STEP)
            columns = last.columns.get(knob, 0) + (Fraction(1) if is_whole else steps[knob])
            trial = self.cut(last.columns | {knob: columns}, style)
            if trial.fullness > 1 or columns > widths[knob.node]:
                steps[knob] /= 2
                if knob.takes_words or steps[knob] < policy.finest_cut:
                    del worths[knob]
                continue
            # Independent errors add up as their squares do.
            rise = max(trial.fullness**2 - last.fullness**2, _NEGLIGIBLE**2)
            worths[knob] = max(last.size - trial.size, 1) / rise
            if worths[knob] == max(worths.values()):
                found.append(trial)
        return found
