"""What the kernel's editors of netlists take and give. Their moves are in `kernel/netlists/`."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol, cast

from symals import kernel
from symals.accuracy.sample import Total
from symals.model.netlist import Netlist
from symals.model.words import OutputWord
from symals.multi_level.targets import Sizes, Target
from symals.runs.portable import NOISE
from symals.sets.vector_list import VectorList

_PRUNER = 0


class NetSample(NamedTuple):
    """Some listed vectors, and some that the kernel draws at random, which weigh 1 each."""

    reference: Any
    """The compiled gates of the circuit."""
    expectations: Sequence[tuple[int, int, int]]
    words: Sequence[OutputWord]
    totals: Sequence[Total]
    listed: VectorList
    factors: Sequence[Sequence[int]]
    """By total, the bits of the whole number that each listed vector's loss is multiplied by."""
    strict: int = 0
    """The listed vectors on which nothing may be wrong."""
    drawn: int = 0
    chances: Sequence[Fraction] = ()
    seed: int = 0


class Rules(NamedTuple):
    sizes: Sizes
    most_nodes: int
    most_depth: int
    goal: int
    """The total that the best netlist has least of; with -1, it has the least size."""
    is_local: bool
    """Whether a replacement may read only the inputs that the node reads."""
    most_fanins: int = 2


class Prices(NamedTuple):
    temperature: float
    depth: float
    """For each level by which a node is too late."""
    by_total: Sequence[float]
    """For each unit of it; or of its square, if it is signed."""
    ceilings: Sequence[float]
    """No move takes a total beyond its own."""
    limits: Sequence[int | None]
    """Nor the distance of a word on any vector; nor, last, the number of wrong outputs."""


class Editor(Protocol):
    allowed: list[float]
    """The most that the best netlist may have of each total."""
    totals: list[float]
    gains: int
    """How often it found a better netlist than it had."""
    nodes: int
    depth: int
    is_finished: bool
    """Whether a pruner has been through all gates."""

    def run(self, work: int, prices: Prices) -> None: ...

    def aim(self, allowed: Sequence[float], offsets: Sequence[float]) -> None:
        """The offsets are added to the totals from now on."""

    def rows(self, *, of_best: bool) -> tuple[list[Any], list[int]]: ...


def new_editor(
    target: Target,
    start: Netlist,
    sample: NetSample,
    rules: Rules,
    seed: int,
    *,
    prunes: bool = False,
) -> Editor:
    kind = _PRUNER if prunes else target.walk
    return cast(Editor, kernel.load().Editor(kind, target.rows(start), sample, rules, seed, NOISE))


def aim_by_shares(editor: Editor, shares: Sequence[float], margin: float) -> list[float]:
    """Correct a new editor's totals by what its start truly uses of each. Returns all of each."""
    wholes = editor.allowed
    figures = zip(shares, wholes, editor.totals, strict=False)
    offsets = [share * whole - total for share, whole, total in figures]
    offsets += [0] * (len(wholes) - len(offsets))
    editor.aim([whole * (1 - margin) for whole in wholes], offsets)
    return wholes
