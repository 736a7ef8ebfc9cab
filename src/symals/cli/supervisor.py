"""Do the work in a child process, which can be ended even in the middle of a CUDD call.

Such a call holds the interpreter's lock, so no signal handler or thread beside it would run.
"""

import multiprocessing
import os
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, Generic, NamedTuple, TypeVar

from symals.batch.lifetime import WORKER_DIED, become_worker
from symals.cli.progress import ProgressBar
from symals.errors import ResourceError, SymalsError
from symals.model.results import StopReason

_T = TypeVar("_T")

# The child gets this long to stop and certify by itself before its last checkpoint is used.
_GRACE_SECONDS = 1.2
_WAKE_SECONDS = 0.05
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"


class Link:
    """The child's line to its supervisor."""

    def __init__(self, pipe: Connection, deadline: float | None) -> None:
        self._pipe, self._deadline = pipe, deadline

    def seconds_left(self) -> float | None:
        return None if self._deadline is None else max(self._deadline - time.monotonic(), 0.0)

    def cancelled(self) -> bool:
        return self._pipe.poll()

    def show(self, text: str, done: float = 0) -> None:
        self._pipe.send(("status", (text, done)))

    def checkpoint(self, value: object) -> None:
        """What to use if the child has to be ended."""
        self._pipe.send(("checkpoint", value))


class Outcome(NamedTuple, Generic[_T]):
    value: _T
    forced: StopReason | None
    """Why the child was ended, if `value` is only its last checkpoint."""
    interrupted: bool


def _serve(
    work: Callable[[Link], object], pipe: Connection, deadline: float | None, parent: int
) -> None:
    become_worker(parent)
    try:
        pipe.send(("done", work(Link(pipe, deadline))))
    except SymalsError as error:
        pipe.send(("error", error))
    except MemoryError:
        pipe.send(("error", ResourceError("out of memory")))
    except Exception as error:
        traceback.print_exc()
        pipe.send(("error", SymalsError(f"internal error: {error!r}; please report it")))


def supervise(work: Callable[[Link], _T], deadline: float | None = None) -> Outcome[_T]:
    """`deadline` is on the clock of `time.monotonic`."""
    context: Any = multiprocessing.get_context(_START_METHOD)
    pipe, far_end = context.Pipe()
    child = context.Process(target=_serve, args=(work, far_end, deadline, os.getpid()), daemon=True)
    watch = _Watch(pipe, deadline)
    previous = signal.signal(signal.SIGINT, watch.interrupt)
    try:
        child.start()
        far_end.close()
        with ProgressBar() as status:
            return watch.outcome(status)
    finally:
        if child.pid is not None:
            child.kill()
            child.join()
        pipe.close()
        signal.signal(signal.SIGINT, previous)


class _Watch:
    def __init__(self, pipe: Connection, deadline: float | None) -> None:
        self._pipe, self._deadline = pipe, deadline
        self._interrupted = False
        self._checkpoint: Any = None

    def interrupt(self, *_: object) -> None:
        if not self._interrupted:
            self._interrupted, now = True, time.monotonic()
            self._deadline = min(self._deadline or now, now)
            with suppress(OSError):
                self._pipe.send("cancel")

    def outcome(self, status: ProgressBar) -> Outcome[Any]:
        while self._deadline is None or time.monotonic() < self._deadline + _GRACE_SECONDS:
            if not self._pipe.poll(_WAKE_SECONDS):
                continue
            try:
                kind, value = self._pipe.recv()
            except (EOFError, OSError):
                raise ResourceError(WORKER_DIED) from None
            if kind == "done":
                return Outcome(value, None, self._interrupted)
            if kind == "error":
                # With no cover yet, Ctrl-C comes back as that error.
                raise KeyboardInterrupt if self._interrupted else value
            if kind == "status":
                status.show(*value)
            else:
                self._checkpoint = value
        if self._checkpoint is not None:
            reason: StopReason = "cancelled" if self._interrupted else "time_limit"
            return Outcome(self._checkpoint, reason, self._interrupted)
        if self._interrupted:
            raise KeyboardInterrupt
        raise ResourceError("--time-limit ran out before there was any result; raise it")
