"""What outlives a search: its best cover, its clock, its observer and its statistics."""

import logging
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from symals.coverage.state import CoverState
from symals.model.cover import Cube, sorted_cubes
from symals.model.limits import MAX_CUBES
from symals.model.results import Stage

# The observer hears from the run this often, and at each new stage.
_REPORT_SECONDS = 0.1
# With no time limit, a run that has no cover at all by then gives up.
_PATIENCE_SECONDS = 20

_log = logging.getLogger("symals")


class Stopped(Exception):
    """Ends a run early. Its argument is the reason."""


class Run:
    """Keeps the best cover within budget, and never one with more literals than the input."""

    def __init__(
        self,
        cubes: Sequence[Cube] | None,
        time_limit: float | None = None,
        *,
        by_terms: bool = False,
        max_cubes: int = MAX_CUBES,
    ) -> None:
        """Without `cubes` there is no cover until one is offered."""
        self._by_terms, self.max_cubes = by_terms, max_cubes
        self.original, self.has_cover = cubes, cubes is not None
        self.lowest_errors: int | None = None
        """The weight that was reached within `max_cubes`, while no cover is within budget."""
        self._most_literals = math.inf if cubes is None else sum(cube.literals for cube in cubes)
        cubes = cubes or ()
        self.doing, self.fraction = "build", 0.0
        self.stages: list[Stage] = []
        self._inputs = [cube.inputs for cube in cubes]
        self._outputs = [cube.outputs for cube in cubes]
        self._cubes = len(cubes)
        self.literals = sum(cube.literals for cube in cubes)
        self.errors = 0
        """The number of the best cover's EICs."""
        self._start = self._report_at = time.perf_counter()
        self._time_limit = time_limit
        self.observer: Callable[[], bool] | None = None
        """Returns True to cancel."""

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    @property
    def has_answer(self) -> bool:
        return self.has_cover and self._cubes <= self.max_cubes

    def best(self) -> list[Cube]:
        return sorted_cubes(map(Cube, self._inputs, self._outputs))

    def offer(self, state: CoverState) -> None:
        """Keep the cover if it is the best so far."""
        cubes, literals = len(state.index), state.literals
        if (
            literals <= self._most_literals
            and (
                self._rank(cubes, literals) < self._rank(self._cubes, self.literals)
                or not self.has_cover
            )
            and state.slack >= 0
        ):
            self.errors = state.problem.count(state.eics)
            self._inputs, self._outputs = state.index.inputs[:], state.index.outputs[:]
            self._cubes, self.literals, self.has_cover = cubes, literals, True

    def _rank(self, cubes: int, literals: int) -> tuple[int, int, int]:
        excess = max(cubes - self.max_cubes, 0)
        return (excess, cubes, literals) if self._by_terms else (excess, literals, cubes)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Record and log what the block achieves, also if it is cut short."""
        start = time.perf_counter()
        self.doing, self.fraction, self._report_at = name, 0.0, self._start
        try:
            self.poll()
            yield
        finally:
            seconds = time.perf_counter() - start
            self.stages.append(Stage(name, seconds, self.literals, self.errors))
            _log.info(
                "%s: %.3f s, %d literals, %d errors", name, seconds, self.literals, self.errors
            )

    @contextmanager
    def undisturbed(self) -> Iterator[None]:
        """Meanwhile `poll` and `check_clock` do nothing."""
        time_limit, observer = self._time_limit, self.observer
        self._time_limit = self.observer = None
        try:
            yield
        finally:
            self._time_limit, self.observer = time_limit, observer

    def check_clock(self) -> None:
        """Raise `Stopped` if time is up."""
        if self._time_limit is not None and self.seconds >= self._time_limit:
            raise Stopped("time_limit")

    def poll(self) -> None:
        """As `check_clock`, and also if the observer cancels. The observer may use the space."""
        if self._time_limit is not None:
            self.check_clock()
        elif not self.has_cover and self.seconds >= _PATIENCE_SECONDS:
            raise Stopped(f"{_PATIENCE_SECONDS} s with no time_limit")
        if self.observer is not None and (now := time.perf_counter()) >= self._report_at:
            self._report_at = now + _REPORT_SECONDS
            if self.observer():
                raise Stopped("cancelled")


class SideRun(Run):
    """A run for the fewest literals that stops with `main`, and may pass its covers on to it."""

    def __init__(self, cubes: Sequence[Cube] | None, main: Run, *, passes_on: bool) -> None:
        super().__init__(cubes, max_cubes=main.max_cubes)
        self._main, self._passes_on = main, passes_on

    def offer(self, state: CoverState) -> None:
        super().offer(state)
        if self._passes_on:
            self._main.offer(state)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        with self._main.stage(name):
            yield

    def poll(self) -> None:
        self._main.fraction = self.fraction
        self._main.poll()
