"""All that effort and size decide in the search for a netlist.

Work is the time of simulating one gate on one chunk of vectors.
"""

import attrs

# Above the fastest effort, the search for cuts may take so many times as long.
_MORE_CUTS = 5


@attrs.frozen(kw_only=True)
class Level:
    """What an effort does after all that the one below it does, so more effort is never worse."""

    work: int
    """Of all the runs that follow each other."""
    longest: int
    """The most work of one run."""
    work_per_square: int
    """A run has no more than this for the square of the nodes: a small netlist is soon explored."""
    patience: int = 0
    """It ends after so many rounds in a row that gain nothing."""
    growth: int = 1
    """A large netlist gets up to so many times the work."""
    bonus: float = 1
    """A run on all vectors gets so many times the work, since its checks take next to none."""


@attrs.frozen(kw_only=True)
class Policy:
    """Sizes are in gates."""

    trials: Level
    """The brief run that each start gets."""
    levels: tuple[Level, ...]
    """The long runs."""
    heats: tuple[float, float]
    """A run's first temperature and its last, in the units of the target's sizes."""
    tightened: float = 0.7
    """Where delay has a price, a small netlist's long runs get this share of the best trial's."""
    cut_trials: int = 150
    """The search for cuts of sums ends when it has built so many netlists,"""
    cut_gates: int = 250_000
    """or so many gates."""
    finest_cut: float = 0.5
    """The least share of a column by which a cut is made deeper."""
    pruned_from: int = 400
    """A source of this size is pruned for further starts."""
    only_pruned_from: int = 1000
    """One of this size is too large to be annealed as it is."""
    collapsed_up_to: int = 10_000
    """With more, and many inputs, it takes seconds to learn that there is no useful cover."""
    respelt_up_to: int = 12_000
    """A larger result is not searched for adders again: a run that is cut short must end soon."""
    more_work_from: int = 500
    """From here on, all work grows in proportion."""
    more_work_on_a_sample_from: int = 120
    """The same on a mere sample of the vectors, where each gain takes more moves."""
    no_restarts_from: int = 600
    """Such a netlist gains from every further run, and so never starts again."""
    few_legs_from: int = 1000
    """Each leg on a new sample first simulates every gate, which here is a fair part of a run."""
    few_vectors_from: int = 1500
    """A mean is then judged on a smaller sample."""

    @property
    def work(self) -> int:
        return sum(level.work for level in (self.trials, *self.levels))

    def at(self, effort: str) -> "Policy":
        count = ("fast", "normal", "thorough").index(effort)
        more = _MORE_CUTS if count else 1
        trials, gates = more * self.cut_trials, more * self.cut_gates
        return attrs.evolve(self, levels=self.levels[:count], cut_trials=trials, cut_gates=gates)


FOR_GATES = Policy(
    trials=Level(work=160_000_000, longest=160_000_000, work_per_square=10_000, growth=2),
    levels=(
        Level(
            work=1_050_000_000,
            longest=1_050_000_000,
            work_per_square=80_000,
            patience=7,
            growth=5,
            bonus=1.5,
        ),
        Level(
            work=6_000_000_000,
            longest=2_000_000_000,
            work_per_square=100_000,
            patience=16,
            growth=4,
        ),
    ),
    heats=(3.2, 0.8),
)
FOR_LUTS = Policy(
    trials=Level(work=600_000_000, longest=600_000_000, work_per_square=200_000),
    levels=(
        Level(work=6_000_000_000, longest=1_200_000_000, work_per_square=600_000, patience=3),
        Level(work=18_000_000_000, longest=4_000_000_000, work_per_square=1_200_000, patience=8),
    ),
    heats=(6.0, 3.0),
)
FOR_CHAINS = Policy(
    trials=Level(work=300_000_000, longest=300_000_000, work_per_square=20_000),
    levels=(
        Level(work=900_000_000, longest=900_000_000, work_per_square=60_000, patience=2),
        Level(work=6_000_000_000, longest=2_000_000_000, work_per_square=200_000, patience=4),
    ),
    heats=(5.0, 2.0),
    cut_gates=150_000,
    finest_cut=0.125,
)
