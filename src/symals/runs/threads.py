"""Work on several cores, in an order that does not depend on how many there are."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event
from typing import Any, TypeAlias, TypeVar

_T = TypeVar("_T")
Task: TypeAlias = Callable[[Event], _T]
"""It runs in another thread, and should end soon once the event is set."""
Lane: TypeAlias = Generator[Task[Any], Any, _T]
"""It yields tasks, and is sent their results.

What it does between them runs in the caller's thread.
"""

_POLL_SECONDS = 0.05


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Crew:
    def __init__(self, threads: int | None, poll: Callable[[], None] = lambda: None) -> None:
        """`poll` is called in the caller's thread while it waits, and may raise."""
        self.threads, self.poll = threads or usable_cores(), poll
        self.show: Callable[[float], None] = lambda fraction: None
        """Is told how much of a long count is done."""

    def each(self, tasks: Iterable[Callable[[], _T]]) -> Iterator[_T]:
        """The results of short tasks, in order. Only a few are begun ahead of the caller."""
        with self._pool() as (pool, _):
            running: deque[Future[_T]] = deque()
            for task in tasks:
                running.append(pool.submit(task))
                if len(running) > 2 * self.threads:
                    yield self._result(running.popleft())
            while running:
                yield self._result(running.popleft())

    def side_by_side(self, lanes: Iterable[Lane[_T]]) -> list[_T]:
        """The lanes take strict turns in the caller's thread, so they may share anything there."""
        with self._pool() as (pool, is_over):
            results: dict[int, _T] = {}
            turns: deque[tuple[int, Lane[_T], Future[Any] | None]]
            turns = deque((position, lane, None) for position, lane in enumerate(lanes))
            while turns:
                position, lane, running = turns.popleft()
                try:
                    task = lane.send(running and self._result(running))
                except StopIteration as finished:
                    results[position] = finished.value
                else:
                    turns.append((position, lane, pool.submit(task, is_over)))
            return [results[position] for position in sorted(results)]

    @contextmanager
    def _pool(self) -> Iterator[tuple[ThreadPoolExecutor, Event]]:
        pool, is_over = ThreadPoolExecutor(self.threads), Event()
        try:
            yield pool, is_over
        finally:
            is_over.set()
            pool.shutdown(cancel_futures=True)

    def _result(self, future: Future[_T]) -> _T:
        self.poll()
        while not wait([future], _POLL_SECONDS).done:
            self.poll()
        return future.result()
