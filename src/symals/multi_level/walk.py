"""What the kernel's annealer of netlists takes and gives. Its moves are in `kernel/netlists/`."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, cast

from symals import kernel
from symals.model.netlist import Netlist
from symals.multi_level.netlist_run import Sizes
from symals.multi_level.planes import NetSample
from symals.runs.portable import NOISE

Gates = tuple[list[tuple[int, int, bool]], list[int]]
"""Gates, each after its fanins, and the wire of each output."""


class Rules(NamedTuple):
    sizes: Sizes
    most_gates: int
    most_depth: int
    goal: int
    """The total that the best netlist has least of; with -1, it has the least size."""
    is_local: bool
    """Whether a replacement may read only the inputs that the node reads."""


class Prices(NamedTuple):
    temperature: float
    depth: float
    """For each level by which a node is too late."""
    by_total: Sequence[float]
    ceilings: Sequence[float]
    """No move takes a total above its own."""
    limit: int | None
    """Nor the distance on any vector above this."""


class NetWalk(Protocol):
    allowed: list[float]
    """The most that the best netlist may have of each total."""
    totals: list[float]
    wiring: Gates
    best: Gates
    gains: int
    """How often `best` was set."""
    gates: int
    depth: int

    def run(self, work: int, prices: Prices) -> None: ...


def new_walk(start: Netlist, sample: NetSample, rules: Rules, seed: int) -> NetWalk:
    wiring = start.nodes, start.output_wires
    return cast(NetWalk, kernel.load().NetWalk(wiring, sample, rules, seed, NOISE))
