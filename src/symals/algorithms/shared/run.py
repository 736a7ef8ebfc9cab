"""What outlives a search: its best cover, its clock and its observer."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from symals.coverage.coverage import Coverage
from symals.model.cover import Cube, sorted_cubes

# The observer hears from the run this often, and at each new stage.
_REPORT_SECONDS = 0.1


class Stopped(Exception):
    """Ends a run early. Its argument is the reason."""


class Run:
    """Keeps the best cover within budget, and never one with more literals than the input."""

    def __init__(
        self, cubes: Sequence[Cube], time_limit: float | None = None, *, by_terms: bool = False
    ) -> None:
        self._by_terms = by_terms
        self.stage, self.fraction = "build", 0.0
        self._inputs = [cube.inputs for cube in cubes]
        self._outputs = [cube.outputs for cube in cubes]
        self._cubes = len(cubes)
        self.literals = self._most_literals = sum(cube.literals for cube in cubes)
        self._start = self._report_at = time.perf_counter()
        self._time_limit = time_limit
        self.observer: Callable[[], bool] | None = None
        """Returns True to cancel."""

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._start

    def best(self) -> list[Cube]:
        return sorted_cubes(map(Cube, self._inputs, self._outputs))

    def offer(self, coverage: Coverage) -> None:
        """Keep the cover if it is the best so far. Its errors must be freshly counted."""
        problem, index = coverage.problem, coverage.index
        cubes = index.live.bit_count()
        literals = coverage.cost - problem.term_cost * cubes
        if (
            coverage.errors <= problem.budget
            and literals <= self._most_literals
            and self._rank(cubes, literals) < self._rank(self._cubes, self.literals)
        ):
            self._inputs, self._outputs = index.inputs[:], index.outputs[:]
            self._cubes, self.literals = cubes, literals

    def _rank(self, cubes: int, literals: int) -> tuple[int, int]:
        return (cubes, literals) if self._by_terms else (literals, cubes)

    def enter(self, stage: str) -> None:
        self.stage, self.fraction, self._report_at = stage, 0.0, self._start
        self.poll()

    @contextmanager
    def undisturbed(self) -> Iterator[None]:
        """Meanwhile `poll` does nothing."""
        time_limit, observer = self._time_limit, self.observer
        self._time_limit = self.observer = None
        try:
            yield
        finally:
            self._time_limit, self.observer = time_limit, observer

    def poll(self) -> None:
        """Raise `Stopped` if time is up or the observer cancels. The clock decides nothing else."""
        now = time.perf_counter()
        if self._time_limit is not None and now - self._start >= self._time_limit:
            raise Stopped("time_limit")
        if self.observer is not None and now >= self._report_at:
            self._report_at = now + _REPORT_SECONDS
            if self.observer():
                raise Stopped("cancelled")


class SideRun(Run):
    """A run for the fewest literals that passes its covers on to `main`, and stops with it."""

    def __init__(self, cubes: Sequence[Cube], main: Run) -> None:
        super().__init__(cubes)
        self._main = main

    def offer(self, coverage: Coverage) -> None:
        super().offer(coverage)
        self._main.offer(coverage)

    def poll(self) -> None:
        self._main.stage, self._main.fraction = self.stage, self.fraction
        self._main.poll()
