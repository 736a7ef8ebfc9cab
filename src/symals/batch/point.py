"""One circuit at one budget."""

from pathlib import Path
from typing import Literal

import attrs

from symals.model.cover import Cover
from symals.model.netlist import Netlist, lut_count
from symals.model.results import Findings, Statistics, StopReason, short_count

TIMED = ("original_area", "area", "original_delay", "delay")
RECORDED = ("original_gates", "original_depth", "original_luts", "original_registers", *TIMED)
"""The figures of a netlist's point that the netlist itself does not tell."""


@attrs.frozen(kw_only=True, repr=False)
class SweepPoint(Findings[float]):
    """A row of a sweep. If it failed, `message` says why, and the figures are None."""

    circuit: str
    budget: str
    """A rate such as "5%", or a number of errors such as "16"."""
    status: Literal["ok", "failed"] | StopReason
    """"ok", "failed", or why the run was cut short: "time_limit" or "memory_limit"."""
    original_literals: int | None = None
    cover: Cover | None = None
    errors: int | None = None
    allowed_errors: int | None = None
    error_rate: float | None = None
    path: Path | None = None
    """The design on disk, if the sweep has an output folder."""
    seconds: float | None = attrs.field(default=None, eq=False)
    """None for a point that an earlier run finished."""
    message: str = ""
    bound: str = "error_rate"
    """What `budget` is of: this, "max_errors", or a bound on distance by its argument's name."""
    netlist: Netlist | None = None
    """In a multi-level sweep, in place of `cover`."""
    original_gates: int | None = None
    original_depth: int | None = None
    original_luts: int | None = None
    original_registers: int | None = None
    original_area: float | None = None
    area: float | None = None
    original_delay: float | None = None
    delay: float | None = None
    seed: int = 0
    statistics: Statistics | None = attrs.field(default=None, eq=False)
    """No file holds a time, so those of a stored point are NaN."""

    @property
    def registers(self) -> int | None:
        return None if self.netlist is None else len(self.netlist.registers)

    @property
    def luts(self) -> int | None:
        return None if self.netlist is None else lut_count(self.netlist)

    @property
    def _unit(self) -> str:
        """What its sizes are in."""
        if self.area is not None:
            return "area"
        return "literals" if self.netlist is None else "gates" if self.luts is None else "LUTs"

    @property
    def _sizes(self) -> tuple[float | None, float | None]:
        """Of the original, and of this design."""
        return getattr(self, f"original_{self._unit.lower()}"), getattr(self, self._unit.lower())

    @property
    def gates(self) -> int | None:
        return None if self.netlist is None else self.netlist.gates

    @property
    def depth(self) -> int | None:
        return None if self.netlist is None else self.netlist.depth

    @property
    def literals(self) -> int | None:
        return None if self.cover is None else self.cover.literals

    def __repr__(self) -> str:
        outcome = f"failed: {self.message}"
        if self.status != "failed":
            errors = "" if self.errors is None else f", {short_count(self.errors)} errors"
            outcome = f"{self._sizes[1]} {self._unit}{errors}"
            outcome += "" if self.status == "ok" else f", cut short ({self.status})"
        return f"<SweepPoint: {self.circuit} at {self.budget}: {outcome}>"


def sizes_of(point: SweepPoint) -> tuple[float | None, float | None]:
    return point._sizes


def unit_of(point: SweepPoint) -> str:
    return point._unit
