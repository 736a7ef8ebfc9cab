"""What running a job takes, whatever the design: limits, a watcher, and the certificate."""

import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeAlias, TypeVar

from symals.accuracy.sample import whole_weight
from symals.certify.seal import Seal
from symals.errors import ResourceError, SymalsError
from symals.model.bounds import ERROR_RATE
from symals.model.circuit import has_clock
from symals.model.results import Progress, Statistics, StopReason
from symals.runs.run import Run, Stopped
from symals.sets.memory import is_exhaustion
from symals.solving.job import Job
from symals.solving.results import Certified

_Result = TypeVar("_Result", bound=Certified)

Watcher: TypeAlias = Callable[[Progress, Callable[[], Certified] | None], bool]
"""Gets the progress and a way to certify the best design, if any. Returns True to cancel."""


class NoDesignError(ResourceError):
    """Nothing was found that meets the budget, though a looser one might be met."""

    def __init__(self, message: str, stopped: StopReason | None = None) -> None:
        super().__init__(message)
        self.stopped = stopped


class Solver(ABC, Generic[_Result]):
    def __init__(self, job: Job, run: Run) -> None:
        self.job, self.run = job, run

    @abstractmethod
    def improve(self) -> None:
        """Offer designs to the run."""

    @abstractmethod
    def result(self, stopped: StopReason | None = None) -> _Result:
        """The best design so far, certified."""

    @property
    @abstractmethod
    def has_answer(self) -> bool: ...

    @property
    @abstractmethod
    def is_built(self) -> bool:
        """Whether it has got so far that designs can be certified."""

    @abstractmethod
    def release(self) -> None:
        """Forget everything that can be computed again."""

    @abstractmethod
    def why_no_answer(self, stopped: str | None) -> str: ...

    def solve(self, watcher: Watcher | None) -> _Result:
        run, stopped = self.run, None
        if watcher is not None:
            run.observer = partial(self._report, watcher)
        try:
            self.improve()
        except Stopped as stop:
            stopped = stop.args[0]
        except Exception as error:
            if not self.is_built or not self.has_answer or not is_exhaustion(error):
                raise
            traceback.clear_frames(error.__traceback__)
            stopped = "memory_limit"
        finally:
            # That breaks the reference cycle, so that the manager is freed after its nodes.
            run.observer = None
        if stopped == "memory_limit":
            self.release()
        if not self.has_answer:
            raise NoDesignError(self.why_no_answer(stopped), stopped)
        return self.result(stopped)

    def _report(self, watcher: Watcher) -> bool:
        """No closure does this, since a traceback would keep that, and with it the BDDs."""
        return watcher(self.run.progress(), self.result if self.has_answer else None)


def sealed_fields(
    job: Job, seal: Seal | None, run: Run, method: str, stopped: StopReason | None
) -> dict[str, Any]:
    """Those that all results have."""
    if seal is None:
        raise SymalsError("internal error: the result is over its budget; please report it")
    statistics = Statistics(
        method="minimize" if job.only_minimises else method,
        backend=seal.certificate.way,
        seconds=run.seconds,
        nodes=seal.certificate.nodes,
        stages=tuple(run.stages),
    )
    return {
        **seal.findings,
        "seal": seal,
        "circuit": seal.circuit,
        "allowed_errors": _allowed_errors(job, seal.certificate.whole),
        "stopped": stopped,
        "place": job.requirements.weighting.place,
        "statistics": statistics,
        "request": job.request,
    }


def _allowed_errors(job: Job, whole: int | None) -> int | None:
    requirements, weighting = job.requirements, job.requirements.weighting
    if whole is None and has_clock(job.circuit):
        return None
    if whole is None and not weighting.over_care:
        whole = whole_weight(job.circuit.inputs, weighting)
    if not weighting.is_counted or (whole is None and requirements.on(ERROR_RATE)):
        return None
    return requirements.allowed_errors(whole or 0)
