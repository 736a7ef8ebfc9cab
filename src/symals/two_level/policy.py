"""All that effort and size decide in the search for a cover.

Work is counted in moves. The clock or the size of a BDD would predict time better, but results
would then differ between runs and between backends.
"""

from enum import Enum, auto
from typing import NamedTuple

from symals.two_level.workload import Workload

NARROW_INPUTS = 20
"""With more inputs in use a move takes longer, so there are fewer."""

# `moves_per_saving` applies to at least so many literals.
_LEAST_SAVING = 80
# A cover of more literals than `most_moves` gets up to this many times as many.
_LARGE_COVER_FACTOR = 5


class Annealing(NamedTuple):
    """One run of the annealer under a rate. Its moves are the least of three limits."""

    most_moves: int
    moves_per_literal: int
    """A small cover is soon explored."""
    moves_per_saving: int
    """For each literal saved: the more the budget buys, the more ways there are to spend it."""
    heat: float
    """The first temperature, in literals for each literal of the mean cube."""
    afresh: bool = False
    """Whether it starts where the descent ended, and not from the best cover."""
    while_gaining: bool = False
    """Whether it is left out if the run before it found nothing smaller."""

    def moves(self, workload: Workload, saved: int, inputs: int) -> int:
        most = self.most_moves
        if workload.literals > most:
            most *= min(workload.passes, _LARGE_COVER_FACTOR)
        moves = min(most, self.moves_per_saving * max(saved, _LEAST_SAVING))
        if inputs > NARROW_INPUTS:
            moves = moves * NARROW_INPUTS // inputs
        return min(moves, self.moves_per_literal * workload.literals)


class Start(Enum):
    """Where a run starts. A walk seldom changes which high bits are in use."""

    BEST = auto()
    FRESH = auto()
    """With the bits fixed again."""
    LOOSE = auto()
    """The same, for the loosest limit that suits a mean distance."""


class DistanceWalk(NamedTuple):
    """One run of the annealer under a bound on distance."""

    work: int
    """In vectors that its moves visit."""
    heat: float
    """Its first temperature, as a share of the mean cube's size."""
    start: Start = Start.BEST


class Policy(NamedTuple):
    """Each effort does all that the one below it does, so more effort is never worse."""

    is_brief: bool = False
    """Whether the start is a good cover already, so that the full minimiser is left out."""
    is_trial: bool = False
    """Whether it only judges a choice of phases."""
    phase_work: int = 0
    """The literals that such trials may start from together; fewer with many inputs."""
    to_total: tuple[DistanceWalk, ...] = ()
    """Under a mean of the distance. That wants long, hot walks, and then cooler ones."""
    to_limit: tuple[DistanceWalk, ...] = ()
    """Under a limit on it, where minimising between short walks gains as much."""
    pairing_size: int = 0
    """The paper's loop runs too if the allowed vectors times the literals are at most this."""
    annealings: tuple[Annealing, ...] = ()
    sample_annealings: tuple[Annealing, ...] = ()
    """Further runs on samples, whose covers can take far more shapes than a function's."""


_BRIEF = Annealing(most_moves=9000, moves_per_literal=35, moves_per_saving=10, heat=0.045)
_LONG = Annealing(most_moves=170_000, moves_per_literal=600, moves_per_saving=600, heat=0.12)
_RESTART = _LONG._replace(most_moves=20_000, moves_per_literal=150, afresh=True)
_FURTHER = _LONG._replace(heat=0.06, while_gaining=True)
_ON_SAMPLES = _LONG._replace(most_moves=15_000, afresh=True)

_SHORT = DistanceWalk(work=4_000_000, heat=0.15)
_HOT = DistanceWalk(work=45_000_000, heat=0.4)
_LONG_AND_HOT = tuple(
    _HOT._replace(work=300_000_000, start=start)
    for start in (Start.LOOSE, Start.BEST, Start.LOOSE, Start.FRESH)
)
_AFRESH = DistanceWalk(work=25_000_000, heat=0.3, start=Start.FRESH)

_FAST = Policy(phase_work=20_000, to_total=(_HOT._replace(work=4_000_000),), to_limit=(_SHORT,))
_NORMAL = Policy(
    phase_work=120_000,
    to_total=(
        *_FAST.to_total,
        _HOT._replace(start=Start.LOOSE),
        _HOT._replace(start=Start.FRESH),
        DistanceWalk(work=30_000_000, heat=0.25),
        DistanceWalk(work=15_000_000, heat=0.15),
    ),
    to_limit=(*_FAST.to_limit, _AFRESH, *[_SHORT] * 5),
    pairing_size=8000,
    annealings=(_BRIEF,),
    sample_annealings=(_ON_SAMPLES,) * 2,
)
POLICIES = {
    "trial": Policy(is_brief=True, is_trial=True),
    "fast": _FAST,
    "normal": _NORMAL,
    "thorough": _NORMAL._replace(
        phase_work=600_000,
        to_total=_NORMAL.to_total + _LONG_AND_HOT * 2,
        to_limit=_NORMAL.to_limit + (_AFRESH._replace(work=150_000_000), *[_SHORT] * 3) * 10,
        annealings=(_BRIEF, _RESTART, _RESTART, _LONG, _FURTHER, _FURTHER),
    ),
    "polish": _NORMAL._replace(
        is_brief=True, annealings=(_LONG._replace(most_moves=30_000, heat=0.06),)
    ),
}
"""The choice of phase judges by a trial, and gives its last cover a polish."""
