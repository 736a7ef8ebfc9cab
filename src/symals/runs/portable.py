"""Floats that do not depend on the processor."""

import math


def portable(value: float) -> float:
    """To 24 bits, so that a power or an exponential is the same on any machine."""
    fraction, exponent = math.frexp(value)
    return math.ldexp(round(fraction * (1 << 24)), exponent - 24)


NOISE = [round(math.log(-math.log((k + 0.5) / 1024)) * 4096) / 4096 for k in range(1024)]
"""The least of `energy + temperature * noise` over some choices falls as Boltzmann's law has it."""
