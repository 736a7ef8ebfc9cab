"""How much each input vector weighs. `accuracy/weights.py` turns this into a measure."""

from fractions import Fraction

import attrs

from symals.model.network import Network


@attrs.frozen(repr=False)
class Trace:
    """The vectors that occur. All others weigh nothing."""

    weights: dict[int, int] = attrs.field(hash=False)
    """By minterm; none is 0."""
    total: int
    """What a rate is a share of. It includes any occurrences on which nothing is observed."""
    is_counted: bool = True
    """Whether the weights are numbers of occurrences, and not just in the right proportions."""


@attrs.frozen(repr=False)
class Runs:
    """The inputs of a clocked module, cycle by cycle from power-up, in runs of one length."""

    columns: tuple[int, ...]
    """For each input. Bit `run * cycles + cycle` is its value then."""
    cycles: int
    count: int = 1
    held_cycles: int = 0
    """So many at the end of each run are held out."""

    def beginning(self, cycles: int) -> "Runs":
        """At most so many cycles of each run, of those that are not held out."""
        cycles = min(cycles, self.cycles - self.held_cycles)
        columns = (
            sum(
                (own >> run * self.cycles) % (1 << cycles) << run * cycles
                for run in range(self.count)
            )
            for own in self.columns
        )
        return Runs(tuple(columns), cycles, self.count)

    def during(self, first: int, end: int) -> int:
        """The mask of these cycles in every run."""
        return sum((1 << end) - (1 << first) << run * self.cycles for run in range(self.count))


@attrs.frozen
class Place:
    """Where a node is in the caller's network."""

    primary_inputs: tuple[str, ...]
    """The names of the network's inputs."""
    unread: int
    """How many more primary inputs there are."""
    network: Network
    """Its outputs are the node's fan-ins, and last the set on which the node is observed."""


@attrs.frozen(kw_only=True)
class Weighting:
    """With none of its sources, all vectors weigh the same."""

    probabilities: tuple[Fraction, ...] | None = None
    trace: Trace | None = None
    held_out: Trace | None = attrs.field(default=None, repr=False)
    """A further part of the trace. The totals must hold on it too, but no search may see it."""
    runs: Runs | None = attrs.field(default=None, repr=False)
    """The trace of a clocked module."""
    free: tuple[int, ...] = attrs.field(default=(), repr=False)
    """Inputs that take every value alike beside each vector of the trace, where they are 0."""
    place: Place | None = None
    """If few vectors reach the node, they are in `trace` too."""
    over_care: bool = False
    """Whether rates and means are over the vectors on which some output cares."""
    listed: tuple[int, ...] | None = attrs.field(default=None, repr=False)
    """Rising minterms outside which nothing is bounded or reported, if there is such a list."""
    is_partial: bool = attrs.field(default=False, repr=False)
    """Whether that list lacks vectors that the circuit cares about, and so has no worst case."""

    @property
    def has_holdout(self) -> bool:
        return self.held_out is not None or bool(self.runs and self.runs.held_cycles)

    @property
    def is_counted(self) -> bool:
        """Whether the weight of the EICs is also their number."""
        return self.probabilities is None and (self.trace is None or self.trace.is_counted)
