"""Find a cover that also meets its budget on the part of a trace that is held out.

A cover's search cannot be steered by that part as it goes. So it is run again with less of the
budget, until the held-out part passes too.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import attrs

from symals.accuracy.error_model import share_of
from symals.certify.held_out import held_out_certifier, joint_shares
from symals.model.as_netlist import of_cover
from symals.model.bounds import MAX_ERRORS
from symals.model.cover import Cover
from symals.model.quantities import Amount
from symals.model.requirements import Constraint
from symals.model.results import HeldOut, Progress, Result
from symals.model.weighting import Weighting
from symals.runs.run import Run
from symals.solving.job import Job
from symals.solving.solver import Watcher

# After so many runs, the cover has no error on any vector.
_MOST_RUNS = 5
# Each run aims this much below what the last one's excess suggests.
_CAUTION = Fraction(9, 10)


def find_with_holdout(
    job: Job,
    watcher: Watcher | None,
    find: Callable[[Job, Watcher | None], Result],
    recount: Callable[[Job, Cover], Result | None],
) -> Result:
    """`find` and `recount` know nothing of what is held out."""
    requirements, clock = job.requirements, Run(job.options.time_limit, has_design=True)
    certifier = held_out_certifier(job.circuit, requirements, job.options)
    share, stopped = Fraction(1), None

    def passing(result: Result) -> Result | None:
        """With its figures against the whole budget."""
        nonlocal share
        held = certifier.certify(of_cover(result.cover))
        seen = (share_of(Fraction(result.errors), k.amount.value) for k in requirements.totals)
        counts = (
            own * (k.bound == MAX_ERRORS) for own, k in zip(seen, requirements.totals, strict=True)
        )
        if (used := max(map(abs, joint_shares(requirements, counts, held.shares)), default=0)) > 1:
            share = (share * _CAUTION / used).limit_denominator(1000)
            return None
        counted = recount(attrs.evolve(job, resumed=None, rival=None), result.cover) or result
        return attrs.evolve(
            counted,
            holdout=HeldOut(**held.fields(requirements)),
            stopped=stopped,
            statistics=attrs.evolve(result.statistics, seconds=clock.seconds),
        )

    def run(own: Job) -> Result:
        options = attrs.evolve(own.options, time_limit=0 if stopped else clock.seconds_left)
        return find(attrs.evolve(own, options=options), watcher and partial(_report, watcher))

    for _ in range(_MOST_RUNS):
        result, is_last = run(job if share == 1 else _tightened(job, share)), not share
        stopped = result.stopped
        if (found := passing(result)) is not None:
            return found
        if stopped or is_last:
            break
    exact = attrs.evolve(requirements.with_no_error(), weighting=Weighting())
    found = passing(run(Job(job.circuit, exact, job.options, size=job.size)))
    assert found is not None
    return found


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
