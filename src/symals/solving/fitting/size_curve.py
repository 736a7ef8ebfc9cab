"""How much of its room a design takes at each allowance, as far as quick runs have shown."""

import math
from fractions import Fraction
from itertools import pairwise

from symals.runs.portable import portable

# Beyond the known points, the error is taken to go with the size to this negative power.
_POWER = 3.5
# A run that found no design counts as this large.
_NO_DESIGN = 100


class SizeCurve:
    """Straight between its points, on logarithmic axes."""

    def __init__(self, *, is_whole: bool) -> None:
        """Whether allowances are whole numbers, which may be 0."""
        self._offset = int(is_whole)
        self.occupancies: dict[Fraction, float] = {}

    def occupancy_at(self, allowance: Fraction) -> float:
        points, x = self._points(), self._position(allowance)
        for (x0, y0), (x1, y1) in pairwise(points):
            if x0 <= x <= x1:
                return math.exp(y0 + (y1 - y0) * (x - x0) / (x1 - x0))
        x0, y0 = points[0] if x < points[0][0] else points[-1]
        return math.exp(y0 - max(min(x - x0, 9), -9) / _POWER)

    def allowance_for(self, occupancy: float, stride: float = 1) -> Fraction:
        """The least at which a design takes no more. Past the points, `stride` times as far."""
        points, y = self._points(), math.log(occupancy)
        if points[0][1] <= y:
            x0, y0 = points[0]
            return self._allowance(x0 - min(max((y - y0) * _POWER, 0.2), 2.8) * stride)
        for (x0, y0), (x1, y1) in pairwise(points):
            if y1 <= y:
                return self._allowance(x0 + (x1 - x0) * min(max((y0 - y) / (y0 - y1), 0.15), 0.85))
        x1, y1 = points[-1]
        return self._allowance(x1 + min(max((y1 - y) * _POWER, 0.2), 2.8) * stride)

    def _points(self) -> list[tuple[float, float]]:
        known = sorted(item for item in self.occupancies.items() if item[0] + self._offset)
        points = {self._position(k): math.log(min(occupancy, _NO_DESIGN)) for k, occupancy in known}
        return list(points.items())

    def _position(self, allowance: Fraction) -> float:
        value = allowance + self._offset
        return portable(math.log(value.numerator) - math.log(value.denominator))

    def _allowance(self, position: float) -> Fraction:
        exponent, rest = divmod(position / math.log(2), 1)
        value = Fraction(portable(2**rest)) * Fraction(2) ** int(exponent)
        return Fraction(max(round(value) - 1, 0)) if self._offset else value
