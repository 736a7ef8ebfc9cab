"""Simulated annealing on literals plus a price for errors, with the price steered to the budget."""

import math
from random import Random

from symals.algorithms.search.moves import ERROR_MOVES, SHAPE_MOVES, repair
from symals.algorithms.search.regrow import Regrower
from symals.algorithms.shared.run import Run
from symals.coverage.edit import Edit
from symals.coverage.state import CoverState

# Temperatures are shares of the mean cube's cost. Hotter explores more and settles less.
_LAST_TEMPERATURE = 0.025
# Errors come in lumps, so the moves that trade them run this much hotter than the rest.
_ERROR_HEAT = 2.0
# The budget starts out worth this share of the cover. Low prices let it overspend, then choose.
_FIRST_PRICE = 0.6
# Over one run the price can move by e to this power; faster steering overshoots.
_STEERING = 5.0
# Steering is at full strength when the errors are this share away from the budget.
_FULL_STEERING_AT = 0.1
_ADJUSTMENTS = 250
# A walk that ends over budget gets this share of moves more, each at a higher price.
_LANDING_SHARE, _LANDING_RISE, _HIGHEST_PRICE = 0.25, 1.01, 1e100
# Errors beyond this many budgets all look alike, which keeps every figure within a double.
_MOST_EXCESS = 8


def anneal(state: CoverState, run: Run, moves: int, rng: Random, heat: float) -> None:
    """Try this many moves, and offer `run` each cover that is within budget."""
    problem, walk = state.problem, _Walk(state, run, rng)
    mean_cube = state.cost / len(state.index) if len(state.index) else problem.inputs
    price = _FIRST_PRICE * max(state.cost, problem.inputs, run.literals)
    adjustments = min(_ADJUSTMENTS, moves)
    for adjustment in range(adjustments):
        run.fraction = adjustment / adjustments
        cooling = (_LAST_TEMPERATURE / heat) ** run.fraction
        temperature = mean_cube * heat * cooling
        steering = max(-1, min(1, _excess(state) / _FULL_STEERING_AT))
        price *= math.exp(_STEERING / adjustments * steering)
        for _ in range(moves // adjustments):
            run.poll()
            walk.step(temperature, price)
    # Most of what a long walk gained shows only once it is back within the budget.
    for _ in range(int(moves * _LANDING_SHARE)):
        if state.slack >= 0:
            break
        run.poll()
        price = min(price * _LANDING_RISE, _HIGHEST_PRICE)
        walk.step(mean_cube * _LAST_TEMPERATURE, price)


class _Walk:
    def __init__(self, state: CoverState, run: Run, rng: Random) -> None:
        self._state, self._run = state, run
        self._editor = Regrower(Edit(state), rng)
        # With no budget, every move that adds an error is wasted.
        mix = ERROR_MOVES | SHAPE_MOVES if state.problem.budget else SHAPE_MOVES
        self._moves = [move for move, weight in mix.items() for _ in range(weight)]
        self._look()

    def _look(self) -> None:
        state = self._state
        self._slots, self._cost, self._errors = state.index.slots(), state.cost, state.errors
        # The price of an error grows with the excess, and this is both its factor and its integral.
        self._surcharge = math.exp(_excess(state))

    def step(self, temperature: float, price: float) -> None:
        editor, edit = self._editor, self._editor.edit
        move = editor.any_of(self._moves) if self._slots else repair
        tolerance = -temperature * math.log(1 - editor.random())
        error_tolerance = tolerance * (_ERROR_HEAT if move in ERROR_MOVES else 1)
        editor.price, editor.ceiling = price * self._surcharge, self._cost + error_tolerance
        is_made = move(editor, editor.any_of(self._slots or [0])) and edit.changes
        if is_made and self._is_acceptable(price, tolerance, error_tolerance):
            changed = edit.changed()
            edit.keep()
            editor.cores.refresh(changed)
            self._run.offer(self._state)
            self._look()
        else:
            edit.undo()

    def _is_acceptable(self, price: float, tolerance: float, error_tolerance: float) -> bool:
        state = self._state
        rise = state.cost - self._cost
        if state.errors == self._errors:
            return rise <= tolerance
        # However low the price falls, the errors stay within reach of the budget.
        if state.errors > max(2 * state.problem.budget, self._errors):
            return False
        return rise + price * (math.exp(_excess(state)) - self._surcharge) <= error_tolerance


def _excess(state: CoverState) -> float:
    """By what share the errors are over the budget; negative if they are under it."""
    budget = state.problem.budget
    return min(state.errors, _MOST_EXCESS * budget) / budget - 1 if budget else 0.0
