"""Espresso's loop, then the same loop aimed at literals. EICs count as don't-cares."""

from itertools import cycle, islice, product
from math import inf

from symals.algorithms.minimizer.expand import Sharing, expand, raise_literals
from symals.algorithms.minimizer.irredundant import irredundant, trim_outputs
from symals.algorithms.minimizer.reduce import reduce
from symals.coverage.coverage import Coverage

# Passes in which a loop may gain before it is stopped anyway.
_MOST_PASSES = 18


def minimize(coverage: Coverage, patience: int = 6, most_work: float = inf) -> None:
    """Never raises the cost, and adds no EIC. Stops after `patience` passes without gain.

    Espresso's loop also stops once `coverage.work` is past `most_work`.
    """
    start = coverage.checkpoint()
    _fewer_cubes(coverage, min(patience, 3), most_work)
    make_sparse(coverage, prime=True)
    if coverage.cost > start.cost:
        coverage.undo(start)
        make_sparse(coverage)
    coverage.commit()
    fewer_literals(coverage, patience - 1)


def _fewer_cubes(coverage: Coverage, patience: int, most_work: float) -> None:
    failures = 0
    for turn in range(_MOST_PASSES):
        if failures == patience or (turn and coverage.work > most_work):
            break
        before = coverage.index.live.bit_count()
        if turn:
            reduce(coverage, large_first=turn % 2 == 1)
        expand(coverage, Sharing.AFTER_INPUTS)
        irredundant(coverage)
        failures = 0 if coverage.index.live.bit_count() < before else failures + 1


def fewer_literals(coverage: Coverage, patience: int) -> None:
    """Reduce and expand in each order and manner in turn, keeping what is no dearer."""
    failures = 0
    for sharing, large_first in islice(cycle(product(Sharing, (True, False))), _MOST_PASSES):
        if failures >= patience:
            break
        before = coverage.checkpoint()
        reduce(coverage, large_first=large_first)
        expand(coverage, sharing)
        irredundant(coverage)
        make_sparse(coverage, prime=True)
        failures = 0 if coverage.cost < before.cost else failures + 1
        if coverage.cost > before.cost:
            coverage.undo(before)
        coverage.commit()
    coverage.recount()


def make_sparse(coverage: Coverage, *, prime: bool = False) -> None:
    """Drop single literals until none can go: fewer outputs may free an input, and back.

    `prime` promises that no cube can lose an input literal as it stands.
    """
    trimmed = trim_outputs(coverage)
    doubtful = trimmed if prime else coverage.index.slots()
    while raise_literals(coverage, doubtful):
        doubtful = trim_outputs(coverage)
