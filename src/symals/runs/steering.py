"""How an annealer's price for errors follows them, so that they hover at the budget."""

import math

from symals.runs.portable import portable

# Steering is at full strength when the errors are this share away from the budget.
_FULL_STEERING_AT = 0.1
# A share of the size buys about so many times that share of the errors.
_SIZE_SENSITIVITY = 5


def steered(price: float, excess: float, power: float) -> float:
    """Up by at most e to `power` while the errors are over the budget, and down while under."""
    return price * portable(math.exp(power * max(-1, min(1, excess / _FULL_STEERING_AT))))


def room_pressure(occupancy: float) -> float:
    """Under a limit on size, errors also grow dearer while a design has room to spare."""
    return _SIZE_SENSITIVITY * (1 - occupancy)


def excess(used: float, allowed: float) -> float:
    """By what share a total is over its bound; negative if it is under it."""
    return used / allowed - 1 if allowed else math.copysign(1, used - 1e-9)
