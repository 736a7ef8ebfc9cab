"""What several seeds come to at one budget."""

from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from symals.batch.point import SweepPoint, sizes_of


class Spread(NamedTuple):
    """Of the sizes that the seeds reached. A seed that failed does not count."""

    best: float
    median: float
    worst: float
    best_point: SweepPoint


def spreads(points: Iterable[SweepPoint]) -> dict[tuple[str, str], Spread]:
    """By circuit and budget."""
    groups: dict[tuple[str, str], list[SweepPoint]] = {}
    for point in points:
        group = groups.setdefault((point.circuit, point.budget), [])
        if point.status != "failed":
            group.append(point)
    found = {}
    for row, group in groups.items():
        if sizes := [sizes_of(point)[1] or 0 for point in group]:
            best = min(sizes)
            found[row] = Spread(best, median(sizes), max(sizes), group[sizes.index(best)])
    return found
