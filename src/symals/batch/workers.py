"""Worker processes that fail alone."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from typing import Any, TypeVar

from symals.batch.lifetime import WORKER_DIED, become_worker
from symals.errors import ResourceError

_T = TypeVar("_T")


class IsolatedProcesses(Executor):
    """A pool of one process behind each of `jobs` threads.

    In one shared `ProcessPoolExecutor`, a worker that dies would take all other tasks with it.
    """

    def __init__(self, jobs: int) -> None:
        self._threads = ThreadPoolExecutor(jobs)
        self._pools: dict[int, tuple[ProcessPoolExecutor, int]] = {}
        self._closing = False

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        return self._threads.submit(self._call, fn, *args, **kwargs)

    def _call(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> _T:
        thread = threading.get_ident()
        try:
            if thread not in self._pools:
                pool = ProcessPoolExecutor(
                    1, multiprocessing.get_context("spawn"), become_worker, (os.getpid(),)
                )
                self._pools[thread] = pool, pool.submit(os.getpid).result()
            if self._closing:
                raise BrokenProcessPool
            return self._pools[thread][0].submit(fn, *args, **kwargs).result()
        except BrokenProcessPool:
            if thread in self._pools:
                self._pools.pop(thread)[0].shutdown()
            raise ResourceError(WORKER_DIED) from None

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """With `cancel_futures`, running tasks are ended as well."""
        if cancel_futures:
            self._closing = True
            for _, process in list(self._pools.values()):
                with suppress(OSError):
                    os.kill(process, signal.SIGTERM)
        self._threads.shutdown(cancel_futures=cancel_futures)
        for pool, _ in self._pools.values():
            pool.shutdown(wait)
