"""Run a job, whichever kind of design it asks for."""

from symals.solving.cover_solver import find_cover
from symals.solving.job import Job
from symals.solving.oversize import warn_if_larger
from symals.solving.results import NetlistResult, Result
from symals.solving.solver import Watcher


def solve(job: Job, watcher: Watcher | None = None) -> Result | NetlistResult:
    """For the kind of design that the job's options ask for."""
    if job.options.multi_level:
        # Imported here to keep it out of the start-up of a two-level run.
        from symals.solving.netlists import find_netlist

        return find_netlist(job, watcher)
    result = find_cover(job, watcher)
    warn_if_larger(result)
    return result
