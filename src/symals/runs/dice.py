"""Random numbers that the kernel and its twins in Python draw alike, on any processor."""

import math

_MASK = (1 << 64) - 1
_NOISES = 1024

NOISE = [round(math.log(-math.log((k + 0.5) / _NOISES)) * 4096) / 4096 for k in range(_NOISES)]
"""The least of `energy + temperature * noise` over some choices falls as Boltzmann's law has it.
It is rounded, since the last bit of a logarithm differs between machines."""


class Dice:
    """Vigna's SplitMix64. `kernel/dice.hpp` is the same."""

    def __init__(self, seed: int) -> None:
        self._state = seed

    def word(self) -> int:
        self._state = mixed = self._state + 0x9E3779B97F4A7C15 & _MASK
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9 & _MASK
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB & _MASK
        return mixed ^ mixed >> 31

    def below(self, count: int) -> int:
        return (self.word() >> 32) * count >> 32

    def noise(self) -> float:
        return NOISE[self.below(_NOISES)]
