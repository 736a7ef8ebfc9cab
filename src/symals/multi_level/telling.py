"""A few vectors that tell what changing one node would cost. So does `kernel/netlists/telling_vectors.hpp`.

Most vectors say nothing about a node: it is 0 on nearly all, or a flip does not reach an output.
So up to 64 are taken of each of four kinds: where a flip is dearer and the node is 0, or 1; and
where a flip is cheaper and the node is 0, or 1. A *signature* is a value on each of these.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

from symals.multi_level.graph import GateGraph
from symals.multi_level.simulation import Simulation, chunk_mask, gate_value, priced

_GROUP = 64
_GROUP_MASK = (1 << _GROUP) - 1
FULL = (1 << 4 * _GROUP) - 1
OWN = _GROUP_MASK << _GROUP | _GROUP_MASK << 3 * _GROUP
"""The signature of the node itself."""

# Chunks are searched until they gave so many vectors on which a flip is dearer.
_ENOUGH = 40


class TellingVectors:
    def __init__(
        self,
        graph: GateGraph,
        simulation: Simulation,
        node: int,
        start: int,
        prices: Sequence[float],
    ) -> None:
        """For the node that the simulation has flipped. The search starts at a chunk."""
        self._simulation = simulation
        self.touched: set[int] = set()
        """The chunks on which the kernel has to simulate the flip."""
        self.typical_rise = 0.0
        """Of the energy, on one vector where a flip is dearer."""
        self._worths, vectors = [0.0] * 4, dict[int, int]()
        for side in (0, 1):
            own = simulation.values[node] ^ simulation.full * (not side)
            chunks = self._scan(own, start)
            for group, kind in (side, simulation.dearer), (side + 2, simulation.cheaper):
                found = [own & kind & chunk_mask(chunk) for chunk in chunks]
                if taken := list(islice((k for mask in found for k in _positions(mask)), _GROUP)):
                    rise = priced(simulation.rises(sum(found)), prices)
                    self._worths[group] = rise * (simulation.chunks / len(chunks)) / len(taken)
                    vectors |= dict(enumerate(taken, group * _GROUP))
                    if group == side:
                        self.typical_rise = max(self.typical_rise, rise / sum(found).bit_count())

        def signature(values: int) -> int:
            return sum((values >> vector & 1) << place for place, vector in vectors.items())

        self.present, self._forbidden = signature(-1), signature(simulation.forbidden)
        self._signatures = {k: signature(simulation.values[k]) for k in range(graph.inputs + 1)}
        for gate in graph.order:
            self._signatures[gate] = gate_value(graph.gates[gate], self._signatures, FULL)

    def _scan(self, own: int, start: int) -> list[int]:
        simulation, chunks, taken = self._simulation, list[int](), 0
        while len(chunks) < simulation.chunks and taken < _ENOUGH:
            chunks.append((start + len(chunks)) % simulation.chunks)
            if vectors := own & chunk_mask(chunks[-1]):
                self.touched.add(chunks[-1])
                taken += (vectors & simulation.dearer).bit_count()
        return chunks

    def of(self, wire: int) -> int:
        return self._signatures[wire >> 1] ^ FULL * (wire & 1)

    def rise(self, flipped: int) -> float:
        """About what the energy would gain if the node were flipped on these and their like."""
        if flipped & self._forbidden:
            return math.inf
        a, b, c, d = self._worths
        return (
            a * (flipped & _GROUP_MASK).bit_count()
            + b * (flipped >> _GROUP & _GROUP_MASK).bit_count()
        ) + (
            c * (flipped >> 2 * _GROUP & _GROUP_MASK).bit_count()
            + d * (flipped >> 3 * _GROUP).bit_count()
        )


def _positions(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
