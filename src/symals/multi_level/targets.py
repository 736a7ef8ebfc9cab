"""What a netlist is built of: what a node may be, what it costs, and how long it takes."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple

import attrs

from symals.model.cover import Cover
from symals.model.marks import is_register
from symals.model.netlist import Netlist, cells_of, core_of, folded, of_luts, with_core
from symals.model.options import Options
from symals.model.register import Register
from symals.multi_level import policy
from symals.multi_level.mapping import mapped
from symals.multi_level.policy import Policy
from symals.multi_level.starts.adders import with_adders

Rows = tuple[Sequence[Sequence[int]], Sequence[int]]
"""A netlist as the kernel has it: each node's wires and then its kind, and each output's wire."""


class Sizes(NamedTuple):
    """What nodes count as."""

    node: int
    xor_gate: int = 0
    root: int = 0
    """What an AND takes more if it cannot become part of the cell of one other AND."""
    fanin: int = 0
    """What a LUT takes more for each fanin. That gives a walk a slope towards one LUT fewer."""
    stored_bit: int = 0
    """Of a register."""
    xor_delay: int = 0
    """A node takes one level, and an XOR or a LUT so many more."""


AREA = Sizes(node=8, xor_gate=28, root=5, stored_bit=56, xor_delay=1)
"""In fifths of a cell's input pin, which is about what its area goes by."""
NUMBER = Sizes(node=10, xor_gate=11, stored_bit=4, xor_delay=1)
"""For a limit on the number of gates."""
LUTS = Sizes(node=20, fanin=3, stored_bit=10)


class Target(ABC):
    unit: str
    """What people call its nodes."""
    walk: ClassVar[int]
    """The kernel's number for its annealer."""
    gates_per_node: ClassVar[int]
    """About how many gates take as much work as one node."""
    sizes: Sizes
    most_fanins: int

    @abstractmethod
    def policy(self, effort: str) -> Policy: ...

    @abstractmethod
    def built(self, gates: Netlist) -> Netlist:
        """The same function, in its own nodes."""

    @abstractmethod
    def cost(self, netlist: Netlist) -> tuple[int, int]:
        """What comes before the size, and the size."""

    @abstractmethod
    def rows(self, netlist: Netlist) -> Rows: ...

    @abstractmethod
    def of_rows(self, ports: Cover, rows: Rows) -> Netlist: ...

    @property
    def editor_sizes(self) -> Sizes:
        return self.sizes

    def size(self, netlist: Netlist) -> int:
        return self.cost(netlist)[1]

    def delay(self, netlist: Netlist) -> int:
        return netlist.depth

    def hidden_delay(self, netlist: Netlist) -> int:
        """What it takes beyond the delay that an editor sees."""
        return 0

    def respelt(self, netlist: Netlist, poll: Callable[[], None] = lambda: None) -> Netlist:
        """The same function, perhaps in fewer nodes."""
        return netlist


@attrs.define(slots=False)
class Gates(Target):
    unit, walk, gates_per_node = "gates", 1, 1
    sizes: Sizes = AREA
    most_fanins: int = 2
    mark_size: int = 0
    """What an editor takes any register for."""

    def policy(self, effort: str) -> Policy:
        return policy.FOR_GATES.at(effort)

    def built(self, gates: Netlist) -> Netlist:
        return gates

    def cost(self, netlist: Netlist) -> tuple[int, int]:
        sizes, uses = self.sizes, Counter(2 * [wire >> 1 for wire in netlist.output_wires])
        for first, second, is_xor in netlist.nodes:
            uses[first >> 1] += 1 + is_xor
            uses[second >> 1] += 1 + is_xor
        logic = sum(
            sizes.xor_gate if is_xor else sizes.node + sizes.root * (uses[node] > 1)
            for node, (_, _, is_xor) in enumerate(netlist.nodes, core_of(netlist).inputs + 1)
        )
        return 0, logic + sum(map(self._stored_size, netlist.registers))

    def _stored_size(self, register: Register) -> int:
        """An enable is a multiplexer more, and a reset is a gate or a larger cell."""
        quarters = 4 + 2 * (register.enable is not None)
        if register.reset is not None:
            quarters += 3 if register.is_asynchronous else 1
        return self.sizes.stored_bit * quarters // 4

    def for_marks_of(self, source: Netlist) -> "Gates":
        sizes = list(map(self._stored_size, source.registers)) or [0]
        return Gates(self.sizes, mark_size=sum(sizes) // len(sizes))

    @property
    def editor_sizes(self) -> Sizes:
        return self.sizes._replace(stored_bit=self.mark_size)

    def delay(self, netlist: Netlist) -> int:
        levels, xor_delay = [0] * (core_of(netlist).inputs + 1), self.sizes.xor_delay
        for first, second, kind in netlist.nodes:
            level = max(levels[first >> 1], levels[second >> 1])
            if kind <= 1:
                level += 1 + kind * xor_delay
            levels.append(0 if is_register(kind) else level)
        return max(levels)

    def rows(self, netlist: Netlist) -> Rows:
        return netlist.nodes, netlist.output_wires

    def of_rows(self, ports: Cover, rows: Rows) -> Netlist:
        return folded(ports, *rows)

    def respelt(self, netlist: Netlist, poll: Callable[[], None] = lambda: None) -> Netlist:
        """The search often spells an adder in ANDs. Its XORs map as well, and are fewer gates."""
        return with_adders(netlist, poll)


@attrs.frozen
class Luts(Target):
    unit, walk, gates_per_node = "LUTs", 2, 5
    most_fanins: int
    most_depth: int | None = None
    sizes: Sizes = LUTS

    def policy(self, effort: str) -> Policy:
        return policy.FOR_LUTS.at(effort)

    def built(self, gates: Netlist) -> Netlist:
        return with_core(gates, mapped(core_of(gates), self.most_fanins, self.most_depth))

    def cost(self, netlist: Netlist) -> tuple[int, int]:
        luts, sizes = cells_of(netlist)[0], self.sizes
        size = sum(sizes.node + sizes.fanin * len(lut.wires) for lut in luts)
        return len(luts), size + sizes.stored_bit * len(netlist.registers)

    def rows(self, netlist: Netlist) -> Rows:
        luts, ends = cells_of(netlist)
        return [(*lut.wires, lut.table, 0) for lut in luts], ends

    def of_rows(self, ports: Cover, rows: Rows) -> Netlist:
        return of_luts(ports, (row[:-1] for row in rows[0]), rows[1])


def target_of(options: Options, source: Netlist, *, counts_nodes: bool = False) -> Target:
    """With `counts_nodes`, there is a limit on their number.

    An XOR takes two levels, unless the depth has to be held by counting gates. That is so under
    the caller's limit, and where XORs make the source slower than it is deep.
    """
    if options.luts is not None:
        return Luts(options.luts, options.max_depth)
    sizes = NUMBER if counts_nodes else AREA
    if options.max_depth is not None or Gates(sizes).delay(source) > source.depth:
        sizes = sizes._replace(xor_delay=0)
    return Gates(sizes)
