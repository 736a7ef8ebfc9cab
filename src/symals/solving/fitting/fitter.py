"""Find the allowance at which the searches fill a size, and then let them spend the room.

Quick runs bracket the allowance. Runs at full effort then get the size as well, and their annealers
make errors dearer for as long as there is room to spare.
"""

import math
from fractions import Fraction

from symals.model.bounds import Bound
from symals.model.masks import bits
from symals.model.size import SizeLimit
from symals.runs.run import Stopped
from symals.solving.fitting.probes import Prober
from symals.solving.fitting.size_curve import SizeCurve
from symals.solving.job import Job
from symals.solving.results import NetlistResult, Result
from symals.solving.solver import Watcher

# The first allowance for the goal, as a share of the largest loss.
_FIRST_SHARE = Fraction(1, 64)
# A netlist's first run keeps only this share of the bits that its room suggests. So it is likely to
# fit, and there is an answer if time runs out.
_KEPT = 0.8
# The most quick runs in all; and once the size is bracketed, for a netlist, a total, and a limit.
_MOST_PROBES, _NETLIST_PROBES, _TOTAL_PROBES, _LIMIT_PROBES = 24, 1, 3, 6
# Until then, each step is this much longer than the last.
_STRIDE = 1.6
# The bracket is narrow enough at this ratio of its ends.
_NARROW = Fraction(11, 10)
# An exact design is not tried if one with errors takes so many times the room. A design that may
# take less than the second gets the full effort, which is expected to leave the third of its size.
_HOPELESS, _NEAR, _FULL_EFFORT = 2, 1.3, 0.92
# A run from the start aims this near the least error so far. It is made again, at most so often,
# while it leaves less than that share of the error.
_JUST_BELOW, _FRESH_RUNS, _GREAT_GAIN = Fraction(97, 100), 3, Fraction(2, 3)
# The most runs at full effort under a limit, and how often each output's polarity is tried.
_LIMIT_RUNS, _POLARITY_ROUNDS = 3, 2
# The most runs at full effort within an area, and the share of it that they aim at.
_AREA_RUNS, _AREA_AIM = 3, 0.985


def find_fit(
    job: Job, size: SizeLimit, goal: Bound, watcher: Watcher | None = None
) -> Result | NetlistResult:
    """The job's budget has the further bounds, and the most that the goal may be."""
    prober, stopped = Prober(job, size, goal, watcher), None
    fitter = _Fitter(prober)
    try:
        fitter.bracket()
        fitter.try_exact()
        fitter.try_polarities()
        fitter.spend_the_room()
    except Stopped as stop:
        stopped = stop.args[0]
    return prober.answer(stopped)


class _Fitter:
    def __init__(self, prober: Prober) -> None:
        self._prober, self._effort = prober, prober.job.options.effort
        self._is_netlist = prober.job.options.multi_level
        self._curve = SizeCurve(is_whole=not prober.goal.is_summed)
        self._is_exact_tried = False

    def bracket(self) -> None:
        prober, occupancies = self._prober, self._curve.occupancies
        if prober.source_occupancy <= 1 or prober.size.by_output is not None:
            self.try_exact()
        left = _TOTAL_PROBES if prober.goal.is_summed else _LIMIT_PROBES
        left = _NETLIST_PROBES if self._is_netlist and prober.goal.is_summed else left
        allowance = min(prober.whole * self._first_share() ** prober.goal.power, prober.most)
        allowance = allowance if prober.goal.is_summed else Fraction(math.floor(allowance))
        while prober.error != 0 and len(occupancies) < _MOST_PROBES:
            occupancies[allowance] = occupancy = prober.probe(allowance, "fast", keeps_exact=True)
            if occupancy <= 1 and prober.error:
                occupancies[prober.error] = min(occupancies.get(prober.error, occupancy), occupancy)
            high = prober.error
            low = max((k for k in occupancies if high is None or k < high), default=None)
            if low is None and len(occupancies) > 2:
                self.try_exact()
            if low is not None and high is not None:
                if not left or high < _NARROW * low:
                    return
                left -= 1
            if not prober.most or (allowance := self._next_allowance(low, high)) in occupancies:
                return

    def _first_share(self) -> Fraction:
        """A datapath in a part of its room keeps about that part of its word's bits."""
        prober = self._prober
        words = [total.word for total in prober.job.requirements.on(prober.goal) if total.word]
        if not (self._is_netlist and words) or prober.goal.is_relative:
            return _FIRST_SHARE
        kept = int(len(words[0].outputs) * _KEPT / max(prober.source_occupancy, 1))
        return min(Fraction(1, 1 << kept), _FIRST_SHARE)

    def _next_allowance(self, low: Fraction | None, high: Fraction | None) -> Fraction:
        """A run at `low` has not fitted, and a design that fits has the error `high`."""
        allowance = self._curve.allowance_for(1, _STRIDE ** (len(self._curve.occupancies) - 1))
        if not self._prober.goal.is_summed:
            allowance = allowance if low is None else max(allowance, low + 1)
            allowance = allowance if high is None else min(allowance, max(high - 1, Fraction(0)))
            return min(allowance, Fraction(math.floor(self._prober.most)))
        return min(allowance, self._prober.most)

    def try_exact(self) -> None:
        prober = self._prober
        if self._is_exact_tried or max(self._curve.occupancies.values(), default=0) > _HOPELESS:
            return
        self._is_exact_tried = True
        if 1 < prober.probe_exact("fast") <= _NEAR and self._effort != "fast":
            prober.probe_exact(self._effort)

    def try_polarities(self) -> None:
        """Flip each free output in turn. The quick runs chose them for their size alone."""
        prober = self._prober
        if prober.size.by_output is None or not prober.goal.is_summed:
            return
        free = bits(prober.job.options.phase.free)
        for turn in range(_POLARITY_ROUNDS):
            for output in free:
                if prober.error:
                    prober.fill(prober.error, "fast", turn=turn, afresh=True, flips=1 << output)

    def spend_the_room(self) -> None:
        prober = self._prober
        if not prober.goal.is_summed:
            self._lower_the_limit()
            return
        if prober.size.area is not None:
            self._raise_the_effort()
            return
        # The best design so far may be of another shape than the best there is.
        for turn in range(1, 2 if self._is_netlist else _FRESH_RUNS + 1):
            if before := prober.error:
                prober.fill(before * _JUST_BELOW, self._effort, turn=turn, afresh=True)
            if not before or (prober.error or 0) >= before * _GREAT_GAIN:
                break
        if prober.error != 0:
            prober.fill(prober.error or prober.most, self._effort, turn=0, afresh=False)

    def _raise_the_effort(self) -> None:
        """The search does not know a library's area, so it is only told an allowance."""
        prober, curve = self._prober, self._curve
        gain = 1.0 if self._effort == "fast" else _FULL_EFFORT
        for _ in range(_AREA_RUNS * bool(prober.error)):
            allowance = min(curve.allowance_for(_AREA_AIM / gain), prober.most)
            expected, occupancy = (
                curve.occupancy_at(allowance),
                prober.probe(allowance, self._effort),
            )
            if _AREA_AIM**3 < occupancy <= 1 or occupancy == math.inf:
                return
            gain = occupancy / expected

    def _lower_the_limit(self) -> None:
        """A limit has no price. So it is tried lower, by what full effort gains in size."""
        prober, curve, low, gain = self._prober, self._curve, -1, _FULL_EFFORT
        for _ in range(_LIMIT_RUNS * (self._effort != "fast")):
            high = math.floor(prober.most + 1 if prober.error is None else prober.error)
            if high <= low + 1:
                return
            limit = max(min(int(curve.allowance_for(1 / gain)), high - 1), low + 1)
            # A low bit is freed at each power of two, and the size drops there.
            powers = 1 << limit.bit_length() >> 1, 1 << limit.bit_length()
            near = (k for k in powers if low < k < high and 2 * limit <= 3 * k <= 4 * limit)
            limit = next(
                (k for k in near if curve.occupancy_at(Fraction(k)) * gain <= _NEAR), limit
            )
            if (expected := curve.occupancy_at(Fraction(limit))) * gain > _NEAR:
                return
            occupancy = prober.probe(Fraction(limit), self._effort)
            low, gain = limit if occupancy > 1 else low, min(occupancy / expected, 1)
