"""The temperature and the prices of one run of the annealer, from its start to its end."""

from threading import Event
from typing import NamedTuple

from symals.model.requirements import Requirements
from symals.model.size import occupancy_of
from symals.multi_level.editor import Editor, Prices
from symals.multi_level.ranking import Ranking
from symals.runs.portable import portable
from symals.runs.steering import excess, room_pressure, steered

# The prices are set once in so much work, and at least so often in a run.
_ROUND_WORK, _FEWEST_ROUNDS = 400_000, 200
# In a round, a price moves by at most e to this power.
_STEERING = 0.12
# In the units of size: the price of a level too many.
_DEPTH_PRICE = 10
# The share of a run in which a budget that ramps grows to its full size.
_RAMP = 0.25
# At first a total may be this share over its budget, so that one error can give way to another.
_LEEWAY = 0.12
# A start that has spent its budget has each total worth so many times its size.
_SPENT_WORTH = 10
_LEAST_WORTH, _MOST_WORTH = 1e-4, 100
# Once the first share of a total is spent, it is worth at least the second. At no price, the moves
# that look best would all be too large for what is left.
_NEARLY_SPENT, _LEAST_SPENT_WORTH = 0.7, 0.05
# Most moves shift a bias by more than a tight bound allows. So at first it may be so many times
# that.
_BIAS_LEEWAY = 40


class Anneal(NamedTuple):
    work: int
    ramps: bool
    """Whether the budget grows from nothing, so that the cheapest errors are made first."""
    heats: tuple[float, float]
    """The first temperature and the last, in the units of size."""
    most_delay: int | None = None
    """If it aims at less than the ranking allows."""


def limits_at(requirements: Requirements, share: float) -> list[int | None]:
    """For each bounded word, and last for the number of wrong outputs."""
    limits = map(requirements.limits.get, [*requirements.bounded_words, None])
    return [None if limit is None else limit * int(share * 1024) >> 10 for limit in limits]


class Cooling:
    def __init__(
        self, plan: Anneal, requirements: Requirements, ranking: Ranking, size: int
    ) -> None:
        """`size` is the start's."""
        self._plan, self._requirements, self._ranking = plan, requirements, ranking
        self._size = size + 1
        self._round_work = max(min(_ROUND_WORK, plan.work // _FEWEST_ROUNDS), 1)
        self._are_signed = [total.bound.is_signed for total in requirements.totals]
        self._worths = [1.0 if plan.ramps or k else _SPENT_WORTH for k in self._are_signed]
        """What all of each total is worth: as a share of the start's size, or for a bias in
        heats."""
        self.spent, self.leeway, self.most_nodes = 0, _LEEWAY, ranking.most_nodes
        self.is_stuck = False
        """Whether the last leg never came within the budget. A large error is seldom mended."""

    @property
    def done(self) -> float:
        return min(self.spent / max(self._plan.work, 1), 1)

    def go(self, walk: Editor, wholes: list[float], work: int, is_over: Event) -> int:
        """One leg. Returns how often the walk found a better netlist than it had before."""
        gains, allowed, end = walk.gains, walk.allowed, self.spent + work
        self.is_stuck = True
        while self.spent < end and not is_over.is_set():
            step = min(self._round_work, end - self.spent)
            walk.run(step, self._prices(walk, allowed, wholes))
            self.spent += step
            figures = zip(walk.totals, allowed, self._are_signed, strict=True)
            self.is_stuck &= any(used > most and not is_signed for used, most, is_signed in figures)
        return walk.gains - gains

    def _prices(self, walk: Editor, allowed: list[float], wholes: list[float]) -> Prices:
        (first, last), done, goal = self._plan.heats, self.done, self._ranking.goal
        temperature = portable(first * (last / first) ** done)
        grown = min(0.02 + done / _RAMP, 1) ** 2 if self._plan.ramps else 1
        leeway = min(self.leeway, self.leeway * (1 - done) + 0.01)
        by_total, ceilings = [], []
        for position, (used, most, whole) in enumerate(
            zip(walk.totals, allowed, wholes, strict=True)
        ):
            is_signed = self._are_signed[position]
            aim = most * (portable(_BIAS_LEEWAY ** max(1 - done / 0.9, 0)) if is_signed else grown)
            pressure = 3 * excess(abs(used) if is_signed else used, aim)
            if position == goal:
                pressure = max(pressure, room_pressure(occupancy_of(walk.nodes, self.most_nodes)))
            worth = steered(self._worths[position], pressure, _STEERING)
            is_spent = used > _NEARLY_SPENT * aim and not is_signed
            least = _LEAST_SPENT_WORTH if is_spent else _LEAST_WORTH
            self._worths[position] = worth = min(max(worth, least), _MOST_WORTH)
            if is_signed:
                by_total.append(worth * temperature / (aim * aim or 1))
                ceilings.append(float("inf"))
            else:
                by_total.append(worth * self._size / (whole or 1e-6))
                ceilings.append(aim * (1 + leeway))
        return Prices(
            temperature, _DEPTH_PRICE, by_total, ceilings, limits_at(self._requirements, grown)
        )
