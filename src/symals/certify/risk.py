"""The chance of a false statistical certificate."""

from fractions import Fraction
from random import Random


class Risk:
    """The chance of a false certificate that a whole run may take, handed out look by look."""

    def __init__(self, confidence: Fraction, seed: str) -> None:
        """Runs that build on each other's results must have different seeds."""
        self._whole, self._looks = float(1 - confidence), 0
        self.rng = Random(f"certificate {seed}")
        """Nothing else draws from it."""

    def of_look(self, later: int) -> float:
        """The k-th look has one part in k(k+1), and those add up to 1."""
        look = self._looks + later
        return self._whole / (look * (look + 1))

    def spend(self) -> float:
        self._looks += 1
        return self.of_look(0)
