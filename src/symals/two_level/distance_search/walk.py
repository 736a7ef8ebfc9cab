"""What the kernel's annealer of covers takes and gives. Its moves are in `kernel/covers/`."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol, cast

from symals import kernel
from symals.accuracy.sample import Total
from symals.runs.portable import NOISE

WIDTH = 64
"""The most inputs, and outputs, that a walk has."""

PackedCube = tuple[int, int, int]
"""The inputs of its literals, those of them that must be 1, and its outputs."""


class Rules(NamedTuple):
    """The first outputs are the word, its lowest bit first."""

    inputs: int
    outputs: int
    word_bits: int
    falling: int
    worst: int
    is_signed: bool
    totals: Sequence[Total]
    literal_size: int
    term_size: int
    connection_size: int
    """What a cube adds to the size for each output, beside that being a literal."""
    most_literals: int
    most_terms: int
    most_by_output: Sequence[int]
    goal: int
    """The total that the best cover has least of; with -1, it has the least size."""
    most_wrong: int = WIDTH
    """Outputs, on any one vector."""


class Prices(NamedTuple):
    temperature: float
    literal: float
    term: float
    by_output: Sequence[float]
    by_total: Sequence[float]
    least_fine: float
    """For a vector that breaks a limit. Its fine then rises by steps for as long as it does."""
    fine_step: float
    fine_memory: float
    """The share of those steps that is left at the start of each run."""


class CubeWalk(Protocol):
    cubes: list[PackedCube]
    best: list[PackedCube]
    gains: int
    """How often `best` was set."""
    totals: list[float]
    by_output: list[int]
    violations: int
    literals: int
    terms: int
    size: int

    def insert(self, cube: PackedCube) -> None: ...

    def run(self, moves: int, prices: Prices) -> None: ...


def new_walk(
    rules: Rules, rows: Iterable[tuple[int, int, int, int, int, float]], seed: int
) -> CubeWalk:
    """Each row has a vector's inputs, ones, cares, exact and covered outputs, and its weight."""
    return cast(CubeWalk, kernel.load().CubeWalk(rules, rows, seed, NOISE))
