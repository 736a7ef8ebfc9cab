"""Which way shows which claim. It goes by sizes and never by the clock, so that it repeats."""

from collections.abc import Callable
from enum import Enum, IntEnum, auto

import attrs


class Way(Enum):
    SETS = "sets"
    """On the backend that the options and the circuit suggest."""
    TABLES = "truth tables"
    TRACE = "the trace's vectors"
    FREE_VALUES = "the trace's vectors with every value of the free inputs"
    SIMULATION = "simulation"
    SAT = "SAT"
    NO_ERROR = "SAT, showing that no vector is wrong"
    SAMPLE = "a sample"


class Pace(IntEnum):
    """Of simulating every vector."""

    QUICK = auto()
    """Quicker than BDDs are likely to be."""
    FAIR = auto()
    """Quick enough to be given in place of a statistical certificate."""
    SLOW = auto()
    IMPOSSIBLE = auto()


@attrs.frozen
class Room:
    """What BDDs may take, in bytes and in nodes, for them to be chosen."""

    for_circuit: int
    nodes: int | None = None
    for_errors: int | None = None
    """With a design's errors. Past this, a plan's fallback takes over."""


BESIDE_ANOTHER_WAY = Room(6 << 20, 20_000, 24 << 20)
BESIDE_TABLES = Room(6 << 20)
FOR_ONE_COUNT = Room(48 << 20, None, 192 << 20)
AS_LAST_RESORT = Room(48 << 20)


@attrs.frozen(kw_only=True)
class Facts:
    """All that a plan depends on, but for the size of the circuit's BDDs."""

    suggests_bdds: bool = True
    """False if the circuit's sets are truth tables or lists in any case."""
    is_backend_free: bool = True
    is_network: bool = True
    is_comparing: bool = False
    has_kernel: bool = True
    do_tables_fit: bool = False
    has_trace: bool = False
    has_free_inputs: bool = False
    has_place: bool = False
    has_confidence: bool = False
    has_totals: bool = True
    has_limits: bool = False
    has_words: bool = False
    is_relative: bool = False
    allows_no_error: bool = False
    weighted_pace: Pace = Pace.IMPOSSIBLE
    """Over the vectors that totals are of."""
    own_pace: Pace = Pace.IMPOSSIBLE
    """Over the circuit's own inputs, on all values of which the limits must hold."""


@attrs.frozen
class Plan:
    totals: Way | None
    limits: Way | None
    room: Room | None = None
    fallback: "Plan | None" = None

    def __str__(self) -> str:
        parts = [f"{k} by {way.value}" for k in ("totals", "limits") if (way := getattr(self, k))]
        text = f"all by {self.totals.value}" if self.totals and self.totals is self.limits else ""
        rest = f"; if those outgrow their room, {self.fallback}" if self.fallback else ""
        return (text or " and ".join(parts)) + rest


def plan_for(facts: Facts, do_bdds_fit: Callable[[Room], bool]) -> Plan | None:
    """None if no way can show the claims."""
    by_sets = Plan(Way.SETS, Way.SETS)
    if facts.has_free_inputs:
        return _with_free_inputs(facts)
    if not facts.suggests_bdds:
        return by_sets
    if facts.is_backend_free and (other := _without_sets(facts)):
        pace = facts.own_pace if facts.has_trace else facts.weighted_pace
        if pace is Pace.QUICK and facts.has_kernel and not facts.has_place:
            return other
        is_only_count = facts.is_comparing and facts.weighted_pace is Pace.IMPOSSIBLE
        room = FOR_ONE_COUNT if is_only_count else BESIDE_ANOTHER_WAY
        return Plan(Way.SETS, Way.SETS, room, other) if do_bdds_fit(room) else other
    if not facts.is_network:
        return by_sets
    if facts.is_backend_free and facts.do_tables_fit:
        return by_sets if do_bdds_fit(BESIDE_TABLES) else Plan(Way.TABLES, Way.TABLES)
    return by_sets if do_bdds_fit(AS_LAST_RESORT) else None


def _with_free_inputs(facts: Facts) -> Plan | None:
    limits = Way.SAT if facts.own_pace is Pace.IMPOSSIBLE else Way.SIMULATION
    if facts.is_relative:
        return None
    if facts.weighted_pace <= (Pace.QUICK if facts.has_confidence else Pace.FAIR):
        return Plan(Way.FREE_VALUES, limits if facts.has_limits else None)
    if not facts.has_totals:
        return Plan(None, Way.SAT)
    return Plan(Way.SAMPLE, limits if facts.has_limits else None) if facts.has_confidence else None


def _without_sets(facts: Facts) -> Plan | None:
    limits = Way.SAT if facts.own_pace is Pace.IMPOSSIBLE else Way.SIMULATION
    if facts.has_trace:
        totals = Way.TRACE
    elif facts.is_relative:
        return None
    elif facts.weighted_pace <= (Pace.FAIR if facts.has_confidence else Pace.SLOW):
        # Within the caller's network, it counts through other inputs than the circuit's.
        totals = Way.SIMULATION
        if not facts.has_place:
            return Plan(totals, totals)
    elif facts.allows_no_error:
        return Plan(Way.NO_ERROR, Way.NO_ERROR)
    elif facts.has_limits and not facts.has_totals:
        return Plan(None, limits)
    elif facts.has_confidence:
        totals = Way.SAMPLE
    else:
        return None
    # A word's largest distance is counted too, if that is quick.
    is_wanted = facts.has_limits or (facts.has_words and facts.own_pace is Pace.QUICK)
    return Plan(totals, limits if is_wanted else None)
