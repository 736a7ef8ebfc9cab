"""Simulated annealing on literals plus a price for errors, with the price steered to the budget."""

import math
from random import Random

from symals.runs.steering import room_pressure, steered
from symals.two_level.cover_run import CoverRun
from symals.two_level.edit import Edit
from symals.two_level.rate_search.move_steps import MoveSteps
from symals.two_level.rate_search.moves import ERROR_MOVES, SHAPE_MOVES, repair
from symals.two_level.state import CoverState

# How often in a run the temperature and the price are set.
_ADJUSTMENTS = 250
# A walk that ends over budget gets this share of moves more, and is steered this much harder.
_LANDING_SHARE, _LANDING_STEERING = 0.25, 25
# Over one run the price can move by e to this power; faster steering overshoots.
_STEERING = 5.0
# Errors beyond this many budgets all look alike, which keeps every figure within a double.
_MOST_EXCESS = 8


def anneal(walk: "Walk", moves: int, heat: float) -> None:
    """Try this many moves while cooling from `heat` to 0. Hotter explores more and settles less."""
    adjustments = min(_ADJUSTMENTS, moves)
    for adjustment in range(adjustments):
        walk.run.fraction = done = adjustment / adjustments
        walk.steer(1 / adjustments)
        _wander(walk, moves // adjustments, heat * (1 - done))
    # Most of what a long walk gained shows only once it is back within the budget.
    for _ in range(int(adjustments * _LANDING_SHARE)):
        if walk.state.slack >= 0 and (
            walk.run.aim.goal is None or walk.run.occupancy(walk.state) <= 1
        ):
            break
        walk.steer(_LANDING_STEERING / adjustments)
        _wander(walk, moves // adjustments, heat=0)


def _wander(walk: "Walk", moves: int, heat: float) -> None:
    poll, step, temperature = walk.run.poll, walk.step, heat * walk.scale
    for _ in range(moves):
        poll()
        step(temperature)


def mean_cube(state: CoverState) -> float:
    return state.cost / len(state.index) if len(state.index) else max(state.problem.inputs, 1)


class Walk:
    """Changes a cover by the moves of `moves.py`, and offers the run each that is within budget."""

    def __init__(self, state: CoverState, run: CoverRun, rng: Random) -> None:
        self.state, self.run, self.scale = state, run, mean_cube(state)
        self._price = float(max(state.cost, state.problem.inputs, run.literals))
        """Of the whole budget. It starts out worth the cover."""
        self._steps = MoveSteps(Edit(state), rng)
        # With no budget, every move that adds an error is wasted.
        mix = ERROR_MOVES | SHAPE_MOVES if state.problem.allowed_weight else SHAPE_MOVES
        self._moves = [move for move, weight in mix.items() for _ in range(weight)]
        self._look()

    def _look(self) -> None:
        state = self.state
        self._slots, self._cost, self._weight = state.index.slots(), state.cost, state.eic_weight
        # The price of an error grows with the excess, and this is both its factor and its integral.
        self._surcharge = math.exp(_excess(state))

    def steer(self, share: float) -> None:
        pressure = _excess(self.state)
        if self.run.aim.goal is not None:
            pressure = max(pressure, room_pressure(self.run.occupancy(self.state)))
        self._price = steered(self._price, pressure, _STEERING * share)

    def step(self, temperature: float) -> None:
        steps, edit, price = self._steps, self._steps.edit, self._price
        move = steps.any_of(self._moves) if self._slots else repair
        tolerance = -temperature * math.log(1 - steps.random())
        steps.price, steps.ceiling = price * self._surcharge, self._cost + tolerance
        is_made = move(steps, steps.any_of(self._slots or [0])) and edit.changes
        if is_made and self._is_acceptable(price, tolerance):
            changed = edit.changed()
            edit.keep()
            steps.cores.refresh(changed)
            self.run.offer(self.state)
            self._look()
        else:
            edit.undo()

    def _is_acceptable(self, price: float, tolerance: float) -> bool:
        state = self.state
        rise = state.cost - self._cost
        if state.eic_weight == self._weight:
            return rise <= tolerance
        # However low the price falls, the errors stay within reach of the budget.
        if state.eic_weight > max(2 * state.problem.allowed_weight, self._weight):
            return False
        return rise + price * (math.exp(_excess(state)) - self._surcharge) <= tolerance


def _excess(state: CoverState) -> float:
    """By what share the errors are over the budget; negative if they are under it."""
    allowed = state.problem.allowed_weight
    return min(state.eic_weight, _MOST_EXCESS * allowed) / allowed - 1 if allowed else 0.0
