"""Simulated annealing on literals plus a price for errors, with the price steered to the budget."""

import math
from random import Random

from symals.algorithms.search.moves import ERROR_MOVES, SHAPE_MOVES, repair
from symals.algorithms.search.regrow import Regrower
from symals.algorithms.shared.run import Run
from symals.coverage.coverage import Coverage

# Temperatures are shares of the mean cube's cost. Hotter explores more and settles less.
_FIRST_TEMPERATURE = 0.15
_LAST_TEMPERATURE = 0.025
# Errors come in lumps, so the moves that trade them run this much hotter than the rest.
_ERROR_HEAT = 2.0
# The budget starts out worth this share of the cover. Low prices let it overspend, then choose.
_FIRST_PRICE = 0.3
# Over one run the price can move by e to this power; faster steering holds the budget tighter.
_STEERING = 20.0
# Steering is at full strength when the errors are this share away from the budget.
_FULL_STEERING_AT = 0.1
_ADJUSTMENTS = 1000
_STEP_WORK = 10
# Errors beyond this many budgets all look alike, which keeps every figure within a double.
_MOST_EXCESS = 8


def anneal(coverage: Coverage, run: Run, work: int, rng: Random, heat: float = 1.0) -> None:
    """Try moves for `work` set operations, and offer `run` each cover that is within budget."""
    editor, problem, random = Regrower(coverage, rng), coverage.problem, rng.random
    # With no budget, every move that adds an error is wasted.
    mix = ERROR_MOVES | SHAPE_MOVES if problem.budget else SHAPE_MOVES
    moves = [move for move, weight in mix.items() for _ in range(weight)]
    slots = coverage.index.slots()
    mean_cube = coverage.cost / len(slots) if slots else problem.inputs
    price, start = _FIRST_PRICE * max(coverage.cost, problem.inputs, run.literals), coverage.work
    for adjustment in range(_ADJUSTMENTS):
        run.fraction = adjustment / _ADJUSTMENTS
        cooling = (_LAST_TEMPERATURE / (heat * _FIRST_TEMPERATURE)) ** run.fraction
        temperature = mean_cube * heat * _FIRST_TEMPERATURE * cooling
        excess = _excess(coverage)
        price *= math.exp(_STEERING / _ADJUSTMENTS * max(-1, min(1, excess / _FULL_STEERING_AT)))
        while coverage.work < start + work * (adjustment + 1) // _ADJUSTMENTS:
            run.poll()
            coverage.work += _STEP_WORK
            move = editor.any_of(moves) if slots else repair
            tolerance = -temperature * math.log(1 - random())
            error_tolerance = tolerance * (_ERROR_HEAT if move in ERROR_MOVES else 1)
            editor.price = price * math.exp(excess)
            editor.ceiling = coverage.cost + error_tolerance
            before = coverage.checkpoint()
            if move(editor, editor.any_of(slots or [0])):
                coverage.recount()
                rise = float(coverage.cost - before.cost)
                if coverage.errors != before.errors:
                    # The price grows with the excess; this is its integral.
                    rise += price * (math.exp(_excess(coverage)) - math.exp(excess))
                    tolerance = error_tolerance
                if rise <= tolerance and _is_allowed(coverage, before.errors):
                    editor.cores.refresh(dict.fromkeys(coverage.edited(before)))
                    coverage.commit()
                    run.offer(coverage)
                    slots, excess = coverage.index.slots(), _excess(coverage)
                    continue
            coverage.undo(before)


def _excess(coverage: Coverage) -> float:
    """By what share the errors are over the budget; negative if they are under it."""
    budget = coverage.problem.budget
    return min(coverage.errors, _MOST_EXCESS * budget) / budget - 1 if budget else 0.0


def _is_allowed(coverage: Coverage, errors_before: int) -> bool:
    """However low the price falls, the errors stay within reach of the budget."""
    return coverage.errors <= max(2 * coverage.problem.budget, errors_before)
