"""The temperature and the prices of one run of the annealer, from its start to its end."""

from typing import NamedTuple

from symals.model.size import occupancy_of
from symals.multi_level.netlist_run import NetlistRun
from symals.multi_level.walk import NetWalk, Prices
from symals.runs.portable import portable
from symals.runs.steering import excess, room_pressure, steered

# The prices are set once in so much work, and at least so often in a run.
_ROUND_WORK, _FEWEST_ROUNDS = 400_000, 200
# In a round, a price moves by at most e to this power.
_STEERING = 0.12
# In the units of size: the first and the last temperature, and the price of a level too many.
_FIRST_HEAT, _LAST_HEAT, _DEPTH_PRICE = 3.2, 0.8, 10
# The share of a run in which a budget that ramps grows to its full size.
_RAMP = 0.25
# At first a total may be this share over its budget, so that one error can give way to another.
_LEEWAY = 0.12
# A start that has spent its budget has each total worth so many times its size.
_SPENT_WORTH = 10
_LEAST_WORTH, _MOST_WORTH = 1e-4, 100


class Anneal(NamedTuple):
    work: int
    ramps: bool
    """Whether the budget grows from nothing, so that the cheapest errors are made first."""


class Cooling:
    def __init__(
        self, plan: Anneal, run: NetlistRun, worst: int | None, size: int, goal: int
    ) -> None:
        """`size` is the start's, and `goal` as in the walk's rules."""
        self._goal = goal
        self._plan, self._run, self._worst, self._size = plan, run, worst, size + 1
        self._round_work = max(min(_ROUND_WORK, plan.work // _FEWEST_ROUNDS), 1)
        self._worths: list[float] = []
        """What all of each total is worth, as a share of the start's size."""
        self.wholes: list[float] = []
        """All of each total, on the present walk's scale."""
        self.spent, self.leeway = 0, _LEEWAY
        self.is_stuck = False
        """Whether the last leg never came within the budget. A large error is seldom mended."""

    def go(self, walk: NetWalk, work: int) -> int:
        """One leg. Returns how often the walk found a better netlist than it had before."""
        gains, allowed, end = walk.gains, walk.allowed, self.spent + work
        self._worths = self._worths or [1.0 if self._plan.ramps else _SPENT_WORTH] * len(allowed)
        self.is_stuck = True
        while self.spent < end:
            self._run.fraction = done = min(self.spent / self._plan.work, 1)
            self._run.poll()
            step = min(self._round_work, end - self.spent)
            walk.run(step, self._prices(walk, allowed, done))
            self.spent += step
            self.is_stuck &= any(k > most for k, most in zip(walk.totals, allowed, strict=True))
        return walk.gains - gains

    def _prices(self, walk: NetWalk, allowed: list[float], done: float) -> Prices:
        grown = min(0.02 + done / _RAMP, 1) if self._plan.ramps else 1
        aims = [most * grown * grown for most in allowed]
        pressures = [3 * excess(used, aim) for used, aim in zip(walk.totals, aims, strict=True)]
        if self._goal >= 0:
            room = room_pressure(occupancy_of(walk.gates, self._run.most_gates))
            pressures[self._goal] = max(pressures[self._goal], room)
        self._worths = [
            min(max(steered(worth, pressure, _STEERING), _LEAST_WORTH), _MOST_WORTH)
            for worth, pressure in zip(self._worths, pressures, strict=True)
        ]
        leeway = min(self.leeway, self.leeway * (1 - done) + 0.01)
        return Prices(
            temperature=portable(_FIRST_HEAT * (_LAST_HEAT / _FIRST_HEAT) ** done),
            depth=_DEPTH_PRICE,
            by_total=[
                worth * self._size / (whole or 1e-6)
                for worth, whole in zip(self._worths, self.wholes, strict=True)
            ],
            ceilings=[aim * (1 + leeway) for aim in aims],
            limit=None if self._worst is None else self._worst * int(grown * grown * 1024) >> 10,
        )
