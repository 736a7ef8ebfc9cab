"""Find a cover that also meets its budget on the part of a trace that is held out.

A cover's search cannot be steered by that part as it goes. So it is run again with less of the
budget, until the held-out part passes too.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import count

import attrs

from symals.certify.certificate import Certificate
from symals.errors import SymalsError
from symals.model.bounds import MAX_ERRORS
from symals.model.cover import Cover
from symals.model.quantities import Amount
from symals.model.requirements import Constraint
from symals.model.results import Progress
from symals.model.weighting import Weighting
from symals.runs.run import Run
from symals.solving.job import Job
from symals.solving.results import Result
from symals.solving.solver import Watcher

# After so many runs, the cover has no error on any vector.
_MOST_RUNS = 5
# Each run aims this much below what the last one's excess suggests.
_CAUTION = Fraction(9, 10)


def find_with_holdout(
    job: Job,
    watcher: Watcher | None,
    find: Callable[[Job, Watcher | None], Result],
    recount: Callable[[Cover], tuple[Certificate, Result | None]],
) -> Result:
    """`find` is told nothing of what is held out, and `recount` judges both parts."""
    clock, share, stopped = Run(job.options.time_limit, has_design=True), Fraction(1), None
    weighting = attrs.evolve(job.requirements.weighting, held_out=None)
    seen = attrs.evolve(job, requirements=attrs.evolve(job.requirements, weighting=weighting))
    exact = attrs.evolve(job.requirements.with_no_error(), weighting=Weighting())
    for turn in count():
        own = seen if share == 1 else _tightened(seen, share)
        if is_last := bool(stopped) or turn >= _MOST_RUNS or not share:
            own = Job(job.circuit, exact, job.options, size=job.size)
        options = attrs.evolve(own.options, time_limit=0 if stopped else clock.seconds_left)
        found = find(attrs.evolve(own, options=options), watcher and partial(_report, watcher))
        stopped = stopped or found.stopped
        certificate, result = recount(found.cover)
        if result is not None:
            statistics = attrs.evolve(found.statistics, seconds=clock.seconds)
            return attrs.evolve(result, stopped=stopped, statistics=statistics)
        if is_last:
            break
        share = (share * _CAUTION / max(map(abs, certificate.shares))).limit_denominator(1000)
    raise SymalsError("internal error: an exact cover is over its budget; please report it")


def _report(watcher: Watcher, now: Progress, _: object) -> bool:
    """No cover is offered on the way, since none has passed."""
    return watcher(now, None)


def _tightened(job: Job, share: Fraction) -> Job:
    def less(total: Constraint) -> Constraint:
        value = total.amount.value * share
        value = Fraction(int(value)) if total.bound == MAX_ERRORS else value
        return attrs.evolve(total, amount=Amount(value, total.amount.is_share))

    constraints = tuple(less(k) if k.bound.is_summed else k for k in job.requirements.constraints)
    requirements = attrs.evolve(job.requirements, constraints=constraints)
    goal = job.goal and less(job.goal)
    return attrs.evolve(job, requirements=requirements, goal=goal, resumed=None, rival=None)
