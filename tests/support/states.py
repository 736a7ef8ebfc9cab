"""The layers below the API, set up as a run would."""

from symals import Circuit, Cover
from symals.accuracy.error_model import ErrorModel
from symals.api.arguments import resolve_job
from symals.model.budget import Budget
from symals.model.cover import sorted_cubes
from symals.two_level.cover_run import CoverRun
from symals.two_level.problem import Problem, problem_space
from symals.two_level.state import CoverState


def state_of(circuit, errors=0, start=None, **options):
    """`circuit` and `start` may be lists of rows."""
    if isinstance(circuit, list):
        circuit = Circuit(Cover.from_rows(circuit))
    budget = errors if isinstance(errors, Budget) else Budget.of(max_errors=errors)
    job = resolve_job(circuit, budget, **options)
    space = problem_space(circuit, job.requirements, job.options)
    problem = Problem(ErrorModel(space, circuit, job.requirements), job.options.cost)
    return CoverState(problem, (Cover.from_rows(start) if start else circuit.cover).cubes)


def run_of(state):
    return CoverRun(sorted_cubes(state.cubes()))


def cover_of(state, cubes=None):
    problem = state.problem
    return Cover(problem.inputs, problem.outputs, state.cubes() if cubes is None else cubes)
