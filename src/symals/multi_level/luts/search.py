"""The search among LUTs, from mappings of gates."""

from collections.abc import Sequence
from random import Random

from symals.model.netlist import Netlist
from symals.multi_level.annealing import Found
from symals.multi_level.checking import Checker
from symals.multi_level.tournament import Level, Start, Technology, Tournament
from symals.runs.run import Run
from symals.runs.threads import Crew

_HEATS, _GATES_PER_LUT = (6.0, 3.0), 5
_TRIALS = Level(600_000_000, 600_000_000, 200_000, 0, growth=1)
_NORMAL = Level(4_800_000_000, 1_200_000_000, 600_000, 3, growth=1)
_THOROUGH = Level(18_000_000_000, 4_000_000_000, 1_200_000, 8, growth=1)
_LEVELS = {"fast": (), "normal": (_NORMAL,), "thorough": (_NORMAL, _THOROUGH)}


def search_luts(
    checker: Checker,
    run: Run,
    crew: Crew,
    rng: Random,
    mappings: Sequence[Netlist],
    size: int,
    effort: str,
) -> None:
    """Each LUT has at most `size` fanins."""
    levels, technology = _LEVELS[effort], Technology(_HEATS, size, _GATES_PER_LUT)
    work = sum(level.work for level in (_TRIALS, *levels))
    tournament = Tournament(checker, run, crew, rng, technology, work)
    starts = [
        Start(Found(netlist, shares), is_exact=netlist is checker.ranking.source)
        for netlist in mappings
        if (shares := checker.check(netlist)) is not None
    ]
    if not starts:
        return
    tournament.try_each(starts, _TRIALS)
    tournament.certify()
    for level in levels:
        tournament.anneal_in_turn(starts, level)
        tournament.certify()
