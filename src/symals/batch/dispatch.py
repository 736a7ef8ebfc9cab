"""Hand the chains' tasks to an executor, and their results back to the chains."""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor, Future
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import current_process
from queue import SimpleQueue

from symals.batch.chain import Chain, Task, run_task
from symals.batch.point import SweepPoint
from symals.batch.workers import IsolatedProcesses
from symals.errors import ArgumentError, SymalsError
from symals.solving.results import NetlistResult, Result


def run_chains(
    chains: Sequence[Chain],
    jobs: int | None,
    executor: Executor | None,
    on_point: Callable[[SweepPoint], object] | None,
) -> None:
    if jobs is None and executor is None:
        for chain in chains:
            _Dispatch(None, on_point).run([chain])
        return
    # `multiprocessing` sets this while a new process imports the script that started it.
    if executor is not None and getattr(current_process(), "_inheriting", False):
        raise ArgumentError(
            "this script is being run again by its own executor; put its top level under "
            '`if __name__ == "__main__":`'
        )
    local = IsolatedProcesses(jobs or 1)
    try:
        _Dispatch(executor or local, on_point, local).run(chains)
    finally:
        local.shutdown(cancel_futures=True)


class _Dispatch:
    """When the caller's process pool breaks, `rescue` takes over and finds the task at fault."""

    def __init__(
        self,
        executor: Executor | None,
        on_point: Callable[[SweepPoint], object] | None,
        rescue: Executor | None = None,
    ) -> None:
        self._executor, self._on_point, self._rescue = executor, on_point, rescue
        self._running: dict[Future[Result | NetlistResult], Chain] = {}
        # `concurrent.futures.wait` never hears of a future that `shutdown` cancels.
        self._ended: SimpleQueue[Future[Result | NetlistResult]] = SimpleQueue()
        self._reported: dict[Chain, int] = {}

    def run(self, chains: Sequence[Chain]) -> None:
        try:
            for chain in chains:
                self._advance(chain)
            while self._running:
                future = self._ended.get()
                self._collect(future, self._running.pop(future))
        finally:
            for future in self._running:
                future.cancel()

    def _collect(self, future: Future[Result | NetlistResult], chain: Chain) -> None:
        try:
            chain.finish(future.result())
        except BrokenProcessPool:
            self._executor = self._rescue
        except CancelledError:
            chain.fail(SymalsError("the executor cancelled this point"))
        except Exception as error:
            chain.fail(error)
        self._advance(chain)

    def _advance(self, chain: Chain) -> None:
        task = chain.next_task()
        for point in chain.points[self._reported.get(chain, 0) :]:
            if self._on_point is not None:
                self._on_point(point)
        self._reported[chain] = len(chain.points)
        if task is not None:
            future = self._submit(task)
            self._running[future] = chain
            future.add_done_callback(self._ended.put)

    def _submit(self, task: Task) -> Future[Result | NetlistResult]:
        future: Future[Result | NetlistResult] = Future()
        try:
            if self._executor is not None:
                return self._executor.submit(run_task, task)
            future.set_result(run_task(task))
        except Exception as error:
            future.set_exception(error)
        return future
