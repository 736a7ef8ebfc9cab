"""What outlives a search: its clock, its observer and its statistics."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter

from symals.model.results import Progress, Stage
from symals.runs.position import Position

# The observer hears from the run this often, and at each new stage.
_REPORT_SECONDS = 0.1
# With no time limit, a run that has no design at all by then gives up.
_PATIENCE_SECONDS = 20
# With less time left, what is found is worth certifying at once.
_SHORT_SECONDS = 15
BRIEF_SHARE = 0.05

_log = logging.getLogger("symals")


class Stopped(Exception):
    """Ends a run early. Its argument is the reason."""


class Run:
    """A subclass keeps the best design, and says here how good that is."""

    def __init__(self, time_limit: float | None, *, has_design: bool) -> None:
        self.has_design = has_design
        self.literals = 0
        self.errors: int | None = 0
        self.gates: int | None = None
        self.luts: int | None = None
        """Of the best design."""
        self.doing, self.fraction = "build", 0.0
        self.position = Position()
        self.stages: list[Stage] = []
        self._start = self._report_at = perf_counter()
        self._time_limit = time_limit
        self._follow: Callable[[], float] | None = None
        self.observer: Callable[[], bool] | None = None
        """Returns True to cancel."""

    @property
    def seconds(self) -> float:
        return perf_counter() - self._start

    @property
    def seconds_left(self) -> float | None:
        return None if self._time_limit is None else max(self._time_limit - self.seconds, 0)

    @property
    def is_short_of_time(self) -> bool:
        return (left := self.seconds_left) is not None and left < _SHORT_SECONDS

    def progress(self) -> Progress:
        """How much of the run is done, or of its time if that is more."""
        self.fraction = self._follow() if self._follow else self.fraction
        by_clock = self.seconds / self._time_limit if self._time_limit else 0
        return Progress(
            stage=self.doing,
            fraction=self.fraction,
            literals=self.literals,
            seconds=self.seconds,
            overall=min(max(self.position.at(self.fraction), by_clock), 1),
            errors=self.errors,
            gates=self.gates,
            luts=self.luts,
        )

    def show(self, fraction: float) -> None:
        """Of a long count, which may be a small part of a stage."""
        if self._follow is None:
            self.fraction = fraction

    @contextmanager
    def following(self, fraction: Callable[[], float]) -> Iterator[None]:
        """Meanwhile the stage's progress is asked for, since another thread makes it."""
        self._follow = fraction
        try:
            yield
        finally:
            self._follow = None

    @contextmanager
    def ending_early(self, seconds: float) -> Iterator[None]:
        """Meanwhile time is up so much sooner, but by no more than half of what is left."""
        limit, left = self._time_limit, self.seconds_left
        if limit is not None and left is not None:
            self._time_limit = limit - min(seconds, left / 2)
        try:
            yield
        finally:
            self._time_limit = limit

    @contextmanager
    def overtime(self, seconds: float) -> Iterator[None]:
        """After a stop: meanwhile there is so much time, and nothing cancels."""
        with self.undisturbed():
            self._time_limit = self.seconds + seconds
            yield

    @contextmanager
    def stage(self, name: str, share: float = BRIEF_SHARE) -> Iterator[None]:
        """Record and log what the block achieves, also if it is cut short.

        `share` is about how much of the time that is left it takes.
        """
        start = perf_counter()
        self.doing, self.fraction, self._report_at = name, 0.0, self._start
        try:
            with self.position.step(share):
                self.poll()
                yield
        finally:
            seconds = perf_counter() - start
            self.stages.append(Stage(name, seconds, self.literals, self.errors, self.gates))
            size = f"{self.literals} literals" if self.gates is None else f"{self.gates} gates"
            _log.info("%s: %.3f s, %s, %s errors", name, seconds, size, self.errors)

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
        elif not self.has_design and self.seconds >= _PATIENCE_SECONDS:
            raise Stopped(f"{_PATIENCE_SECONDS} s with no time_limit")
        if self.observer is not None and (now := perf_counter()) >= self._report_at:
            self._report_at = now + _REPORT_SECONDS
            if self.observer():
                raise Stopped("cancelled")
