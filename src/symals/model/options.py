"""The options of a run, checked once."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, TypeAlias, get_args

import attrs

from symals.errors import ArgumentError
from symals.model.devices import DEVICES
from symals.model.library import Library
from symals.model.phase import Phase
from symals.model.quantities import Rate, exact_fraction, whole_number

Method: TypeAlias = Literal["search", "paper"]
EffortName: TypeAlias = Literal["fast", "normal", "thorough"]
Backend: TypeAlias = Literal["auto", "cudd", "autoref", "table", "listed"]
Cost: TypeAlias = Literal["literals", "terms", "output-terms"]
RateBasis: TypeAlias = Literal["all", "care"]
Measure: TypeAlias = Literal[
    "error-rate",
    "max-distance",
    "mean-distance",
    "mean-hamming-distance",
    "mean-squared-error",
    "mean-relative-error",
]

MEASURES: tuple[str, ...] = get_args(Measure)
METHODS, EFFORTS, BACKENDS, COSTS, RATE_BASES = map(
    get_args, (Method, EffortName, Backend, Cost, RateBasis)
)
BIT_ORDERS = ("msb-first", "lsb-first")

LUT_SIZES = (3, 4, 5, 6)
_LEAST_MEMORY = 1 << 20


def check_choice(name: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        raise ArgumentError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")


def check_seconds(name: str, seconds: object) -> None:
    if not (isinstance(seconds, int | float) and 0 <= seconds < math.inf):
        raise ArgumentError(f"{name} must be a number of seconds, not {seconds!r}")


def check_memory_limit(memory_limit: int | None) -> None:
    if memory_limit is not None:
        whole_number("memory_limit (in bytes)", memory_limit, _LEAST_MEMORY)


def _confidence(given: Rate | None) -> Fraction | None:
    if given is None:
        return None
    confidence = exact_fraction("confidence", given)
    if not Fraction(1, 2) <= confidence <= 1 - Fraction(1, 10**100):
        raise ArgumentError(f"confidence must be at least 50% and less than 100%, not {given}")
    return confidence


@attrs.frozen(kw_only=True)
class Options:
    """`approximate` documents each field. They say how to search, and not what for."""

    method: Method = "search"
    effort: EffortName = "normal"
    seed: int = 0
    backend: Backend = "auto"
    cost: Cost = "literals"
    time_limit: float | None = None
    memory_limit: int | None = None
    phase: Phase = attrs.Factory(Phase)
    prove: bool = False
    multi_level: bool = False
    max_depth: int | None = None
    luts: int | None = None
    primitives: str | None = None
    liberty: Library | None = None
    clock_period: float | None = None
    confidence: Fraction | None = attrs.field(default=None, converter=_confidence)
    threads: int | None = None

    @property
    def has_chains(self) -> bool:
        """A limit on depth, or smaller LUTs than the device's, ask for LUTs alone."""
        device = DEVICES.get(self.primitives or "")
        return device is not None and self.luts == device.lut_size and self.max_depth is None

    def __attrs_post_init__(self) -> None:
        if self.primitives is not None:
            check_choice("primitives", self.primitives, tuple(DEVICES))
        check_choice("method", self.method, METHODS)
        check_choice("effort", self.effort, EFFORTS)
        check_choice("backend", self.backend, BACKENDS)
        check_choice("cost", self.cost, COSTS)
        whole_number("seed", self.seed)
        check_choice("prove", self.prove, (False, True))
        check_choice("multi_level", self.multi_level, (False, True))
        if self.max_depth is not None:
            whole_number("max_depth", self.max_depth)
            if not self.multi_level:
                raise ArgumentError("max_depth (--max-depth) is for a netlist; add --multi-level")
        if self.luts is not None:
            check_choice("luts", whole_number("luts", self.luts), LUT_SIZES)
        if self.liberty is not None and (self.luts, self.max_depth) != (None, None):
            raise ArgumentError("liberty (--liberty) conflicts with luts and with max_depth")
        if (period := self.clock_period) is not None:
            if isinstance(period, bool) or not (
                isinstance(period, int | float) and 0 < period < math.inf
            ):
                raise ArgumentError(f"clock_period must be a number of nanoseconds, not {period!r}")
            if self.liberty is None and not self.has_chains:
                raise ArgumentError(
                    "clock_period (--clock-period) needs liberty (--liberty), or primitives "
                    "(--primitives) with the device's own size of LUT and no max_depth"
                )
        if self.threads is not None:
            whole_number("threads", self.threads, 1)
        check_memory_limit(self.memory_limit)
        if self.time_limit is not None:
            check_seconds("time_limit", self.time_limit)
