"""What running a job takes, whatever the design: limits, a watcher, and the certificate."""

import traceback
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Generic, TypeAlias, TypeVar

from symals.accuracy.error_model import ErrorModel
from symals.certify.by_sets import SetCertifier
from symals.certify.certificate import Certificate
from symals.errors import ResourceError, SymalsError
from symals.model.bounds import ERROR_RATE
from symals.model.circuit import Circuit
from symals.model.results import Certified, Progress, Statistics, StopReason
from symals.runs.run import Run, Stopped
from symals.sets.algebra import VectorSet
from symals.sets.memory import is_exhaustion
from symals.sets.space import Space
from symals.solving.job import Job
from symals.solving.sparseness import warn_if_sparse

_Result = TypeVar("_Result", bound=Certified)

Watcher: TypeAlias = Callable[[Progress, Callable[[], Certified] | None], bool]
"""Gets the progress and a way to certify the best design, if any. Returns True to cancel."""


class NoDesignError(ResourceError):
    """Nothing was found that meets the budget, though a looser one might be met."""

    def __init__(self, message: str, stopped: StopReason | None = None) -> None:
        super().__init__(message)
        self.stopped = stopped


class Solver(ABC, Generic[_Result]):
    def __init__(self, job: Job, circuit: Circuit, space: Space, run: Run) -> None:
        """`circuit` is the job's, in the form that suits the search."""
        self.job, self._circuit, self._space, self._clock = job, circuit, space, run
        self._model: ErrorModel | None = None
        self.warns = True
        """Not where the job is only a step of another."""

    @abstractmethod
    def improve(self) -> None:
        """Offer designs to the run."""

    @abstractmethod
    def result(self, stopped: StopReason | None = None) -> _Result:
        """The best design so far, certified."""

    @property
    @abstractmethod
    def has_answer(self) -> bool: ...

    @abstractmethod
    def why_no_answer(self, stopped: str | None) -> str: ...

    def solve(self, watcher: Watcher | None) -> _Result:
        run, stopped = self._clock, None
        self._space.poll = run.poll
        if self.job.options.time_limit is not None:
            self._space.interrupt_with(run.check_clock)
        if watcher is not None:
            run.observer = partial(self._report, watcher)
        try:
            self.improve()
        except Stopped as stop:
            stopped = stop.args[0]
        except Exception as error:
            if self._model is None or not self.has_answer or not is_exhaustion(error):
                raise
            traceback.clear_frames(error.__traceback__)
            stopped = "memory_limit"
        finally:
            # That breaks the reference cycle, so that the manager is freed after its nodes.
            run.observer = None
        if stopped == "memory_limit":
            self.release()
        if not self.has_answer:
            raise NoDesignError(self.why_no_answer(stopped))
        return self.result(stopped)

    def _report(self, watcher: Watcher) -> bool:
        """No closure does this, since a traceback would keep that, and with it the BDDs."""
        return watcher(self._clock.progress(), self.result if self.has_answer else None)

    def release(self) -> None:
        """Forget everything that can be computed again."""
        self._space.release()

    @property
    def model(self) -> ErrorModel:
        if self._model is None:
            self._model = ErrorModel(
                self._space, self._circuit, self.job.requirements, self.job.options.memory_limit
            )
            if self.warns and self.job.size is None:
                warn_if_sparse(self._model)
        return self._model

    def certificate(self, values: Callable[[], Sequence[VectorSet]]) -> Certificate:
        if self._model is None:
            # Until there is a model, the best design is the circuit itself.
            return Certificate.of_the_circuit(self.job.requirements, self._space.name)
        with self._clock.undisturbed():
            return SetCertifier(self._model).certify_values(values())

    def fields(
        self, certificate: Certificate, method: str, stopped: StopReason | None
    ) -> dict[str, Any]:
        """Those that all results have."""
        if not certificate.holds:
            raise SymalsError("internal error: the result is over its budget; please report it")
        statistics = Statistics(
            method="minimize" if self.job.only_minimises else method,
            backend=certificate.way,
            seconds=self._clock.seconds,
            nodes=certificate.nodes,
            stages=tuple(self._clock.stages),
        )
        return certificate.fields() | {
            "circuit": self.job.circuit,
            "allowed_errors": self._allowed_errors(),
            "stopped": stopped,
            "place": self.job.requirements.weighting.place,
            "statistics": statistics,
        }

    def _allowed_errors(self) -> int | None:
        requirements, weighting = self.job.requirements, self.job.requirements.weighting
        if not weighting.is_counted:
            return None
        if self._model is not None:
            return requirements.allowed_errors(self._model.weights.total)
        if requirements.on(ERROR_RATE) and (
            weighting.over_care or weighting.trace or weighting.place
        ):
            return None  # The run ended before it knew what the rate is a share of.
        return requirements.allowed_errors(1 << self._circuit.inputs)
