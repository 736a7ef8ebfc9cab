"""Gates as a library's cells, whose area and delay are ABC's."""

from collections.abc import Callable
from operator import attrgetter

from symals.cells.mapper import FAST, SMALL, Mapper, Mapping
from symals.model.netlist import Netlist
from symals.multi_level.targets import Gates

MARGIN = 0.93
"""Another run of synthesis gives another delay. So a design should be small within this share of
its period too."""
# Without a period, it is that of the source's fastest mapping within so many times its least area.
_NEAR_LEAST = 1.1
# A design that only just meets its period ranks as so many times its area.
_JUST_IN_TIME = 1.5


class Cells(Gates):
    """Its delays are in picoseconds, and its sizes in hundredths of the library's unit."""

    def __init__(self, mapper: Mapper, period: float) -> None:
        super().__init__()
        self.mapper, self.period = mapper, period
        self.poll: Callable[[], None] = lambda: None
        self._found: dict[tuple[Netlist, tuple[str, ...]], list[Mapping]] = {}

    def mappings(self, netlist: Netlist, steps: tuple[str, ...]) -> list[Mapping]:
        if (netlist, steps) not in self._found:
            self._found[netlist, steps] = self.mapper.mappings(netlist, steps, self.poll)
        return self._found[netlist, steps]

    def own_period(self, netlist: Netlist) -> float:
        found = self.mappings(netlist, SMALL) + self.mappings(netlist, FAST)
        return min(k.delay for k in found if k.area <= _NEAR_LEAST * min(own.area for own in found))

    def small_delay(self, netlist: Netlist) -> float:
        """Of the mappings that aim at area."""
        return min(own.delay for own in self.mappings(netlist, SMALL))

    def best(self, netlist: Netlist, share: float = 1) -> Mapping:
        """The smallest within a share of the period, or else the fastest."""
        period, found = share * self.period, self.mappings(netlist, SMALL)
        if self.small_delay(netlist) > period:
            found = found + self.mappings(netlist, FAST)
        in_time = (own for own in found if own.delay <= period)
        return min(in_time, default=min(found, key=attrgetter("delay")))

    def cost(self, netlist: Netlist) -> tuple[int, int]:
        best, safe = self.best(netlist), self.best(netlist, MARGIN)
        safe_area = safe.area if safe.delay <= MARGIN * self.period else _JUST_IN_TIME * best.area
        return 0, round(50 * (best.area + safe_area))

    def delay(self, netlist: Netlist) -> int:
        return round(1000 * self.best(netlist).delay)
