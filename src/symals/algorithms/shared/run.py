"""What outlives a search: its best cover, its clock, its observer and its statistics."""

import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from symals.coverage.state import CoverState
from symals.model.cover import Cube, sorted_cubes
from symals.model.results import Stage

# The observer hears from the run this often, and at each new stage.
_REPORT_SECONDS = 0.1

_log = logging.getLogger("symals")


class Stopped(Exception):
    """Ends a run early. Its argument is the reason."""


class Run:
    """Keeps the best cover within budget, and never one with more literals than the input."""

    def __init__(
        self, cubes: Sequence[Cube], time_limit: float | None = None, *, by_terms: bool = False
    ) -> None:
        self._by_terms = by_terms
        self.doing, self.fraction = "build", 0.0
        self.stages: list[Stage] = []
        self._inputs = [cube.inputs for cube in cubes]
        self._outputs = [cube.outputs for cube in cubes]
        self._cubes = len(cubes)
        self.literals = self._most_literals = sum(cube.literals for cube in cubes)
        self.errors = 0
        """The number of the best cover's EICs."""
        self._start = self._report_at = time.perf_counter()
        self._time_limit = time_limit
        self.observer: Callable[[], bool] | None = None
        """Returns True to cancel."""

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def best(self) -> list[Cube]:
        return sorted_cubes(map(Cube, self._inputs, self._outputs))

    def offer(self, state: CoverState) -> None:
        """Keep the cover if it is the best so far."""
        cubes, literals = len(state.index), state.literals
        if (
            literals <= self._most_literals
            and self._rank(cubes, literals) < self._rank(self._cubes, self.literals)
            and state.slack >= 0
        ):
            self.errors = (
                state.space.count(state.eics) if state.problem.is_weighted else state.errors
            )
            self._inputs, self._outputs = state.index.inputs[:], state.index.outputs[:]
            self._cubes, self.literals = cubes, literals

    def _rank(self, cubes: int, literals: int) -> tuple[int, int]:
        return (cubes, literals) if self._by_terms else (literals, cubes)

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
        """Raise `Stopped` if time is up. The clock decides nothing else."""
        if self._time_limit is not None and self.seconds >= self._time_limit:
            raise Stopped("time_limit")

    def poll(self) -> None:
        """As `check_clock`, and also if the observer cancels. The observer may use the space."""
        if self._time_limit is not None:
            self.check_clock()
        if self.observer is not None and (now := time.perf_counter()) >= self._report_at:
            self._report_at = now + _REPORT_SECONDS
            if self.observer():
                raise Stopped("cancelled")


class SideRun(Run):
    """A run for the fewest literals that passes its covers on to `main`, and stops with it."""

    def __init__(self, cubes: Sequence[Cube], main: Run) -> None:
        super().__init__(cubes)
        self._main = main

    def offer(self, state: CoverState) -> None:
        super().offer(state)
        self._main.offer(state)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        with self._main.stage(name):
            yield

    def poll(self) -> None:
        self._main.fraction = self.fraction
        self._main.poll()
