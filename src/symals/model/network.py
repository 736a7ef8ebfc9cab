"""Multi-level logic as it arrives: gates of any width, and don't-cares. A `Netlist` is a result."""

from collections.abc import Sequence
from functools import reduce
from operator import or_

import attrs

EXCLUSIVE_OR = (0b01_10, 0b10_01)
MULTIPLEXER = (0b00_10_01, 0b10_00_10)
"""The parts of a gate whose first fanin chooses its second or its third."""


@attrs.frozen
class Gate:
    """A sum of products of earlier signals, or its complement.

    Each of `parts` is an input part (see `masks`) over the positions in `fanins`.
    """

    fanins: tuple[int, ...]
    parts: tuple[int, ...]
    inverted: bool = False


@attrs.frozen
class Network:
    """Signals are numbered: first the inputs, then the gates, each after its fanins.

    `dont_cares` is empty, or has for each output the signal that frees it, or None.
    """

    inputs: int
    gates: tuple[Gate, ...]
    outputs: tuple[int, ...]
    dont_cares: tuple[int | None, ...] = ()

    def gate(self, signal: int) -> Gate:
        return self.gates[signal - self.inputs]

    def supports(self) -> list[int]:
        """For each signal, a mask of the inputs that lead to it."""
        found = [1 << i for i in range(self.inputs)]
        for gate in self.gates:
            found.append(reduce(or_, (found[fanin] for fanin in gate.fanins), 0))
        return found

    def rewired(self, positions: Sequence[int], inputs: int) -> "Network":
        """The same outputs among `inputs` inputs, of which ours are at `positions`."""
        signal = [*positions, *range(inputs, inputs + len(self.gates))]
        gates = (attrs.evolve(g, fanins=tuple(signal[k] for k in g.fanins)) for g in self.gates)
        return Network(inputs, tuple(gates), tuple(signal[k] for k in self.outputs))


def multiplexer(select: int, low: int, high: int) -> Gate:
    return Gate((select, low, high), MULTIPLEXER)
