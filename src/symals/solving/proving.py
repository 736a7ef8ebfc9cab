"""Choose the way to a lower bound for a job, or say why there is none."""

from symals.accuracy.error_model import ErrorModel
from symals.errors import ArgumentError
from symals.solving.job import Job
from symals.two_level.cover_run import CoverRun
from symals.two_level.problem import Problem
from symals.two_level.proofs.among_primes import AmongPrimes
from symals.two_level.proofs.program import check_solver
from symals.two_level.proofs.prover import Prover
from symals.two_level.proofs.with_errors import WithErrors


def check_provable(job: Job) -> None:
    if job.requirements.bounds_magnitudes:
        raise ArgumentError(
            "prove (--prove) is for a number or a rate of errors, and no other bound"
        )
    if job.options.phase.free:
        raise ArgumentError("prove (--prove) is for one phase; give 0 or 1 for each output")
    if job.requirements.weighting.has_holdout:
        raise ArgumentError("prove (--prove) and holdout (--holdout) conflict; give one of them")
    check_solver()


def prover_for(job: Job, problem: Problem, model: ErrorModel, run: CoverRun) -> Prover:
    options, requirements = job.options, job.requirements
    problem = problem.flipped(options.phase.flipped)
    does_each_count = requirements.with_no_error().allows_no_error
    if problem.allowed_weight == 0 and does_each_count and requirements.weighting.trace is None:
        return AmongPrimes(problem, model.circuit, run, options.effort, options.memory_limit)
    return WithErrors(problem, model, run, options.effort)
