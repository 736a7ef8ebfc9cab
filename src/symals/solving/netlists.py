"""Run a job that asks for a netlist, with the solver for its target."""

from symals.model.netlist import Netlist
from symals.sets.memory import guarded
from symals.solving.cell_solver import CellSolver
from symals.solving.chain_solver import ChainSolver
from symals.solving.job import Job
from symals.solving.lut_solver import LutSolver
from symals.solving.netlist_solver import NetlistSolver
from symals.solving.results import NetlistResult
from symals.solving.solver import Watcher


@guarded
def find_netlist(job: Job, watcher: Watcher | None = None) -> NetlistResult:
    solver = _solver_for(job)
    solver.take_over()
    return solver.solve(watcher)


@guarded
def recount_netlist(job: Job, netlist: Netlist) -> NetlistResult | None:
    """`netlist` as the job's result, if it meets the budget."""
    return _solver_for(job).recount(netlist)


def _solver_for(job: Job) -> NetlistSolver:
    if job.options.liberty is not None:
        return CellSolver(job)
    if job.options.has_chains:
        return ChainSolver(job)
    return NetlistSolver(job) if job.options.luts is None else LutSolver(job)
