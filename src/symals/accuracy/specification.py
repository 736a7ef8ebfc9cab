"""A circuit as sets."""

from collections.abc import Callable, Iterable, Sequence
from operator import and_, or_
from typing import NamedTuple

from symals.errors import ArgumentError
from symals.model.circuit import (
    Circuit,
    as_it_comes_out,
    has_clock,
    source_of,
)
from symals.model.masks import bits
from symals.model.network import Network
from symals.sets.algebra import Algebra, VectorSet
from symals.sets.network import evaluate


class Specification(NamedTuple):
    """For each output, the vectors on which its function must be 1 and must be 0.

    Where the circuit says that an output is inverted, its function is the complement.
    """

    space: Algebra
    on: tuple[VectorSet, ...]
    off: tuple[VectorSet, ...]

    @classmethod
    def of(
        cls, space: Algebra, circuit: Circuit, show: Callable[[float], None] | None = None
    ) -> "Specification":
        if has_clock(circuit):
            raise ArgumentError("a clocked module is no function of one vector")
        if source := source_of(circuit):
            return cls._of_network(space, source.network, show)
        on = space.sums(circuit.cover.cubes, circuit.outputs)
        if circuit.off is None:
            off = list(map(space.complement, on))
        else:
            off = space.sums(circuit.off.cubes, circuit.outputs)
        if circuit.dont_care is not None:
            free = space.sums(circuit.dont_care.cubes, circuit.outputs)
            on, off = list(map(space.minus, on, free)), list(map(space.minus, off, free))
        return cls(space, tuple(on), tuple(off))

    @classmethod
    def _of_network(
        cls, space: Algebra, network: Network, show: Callable[[float], None] | None
    ) -> "Specification":
        freeing = [signal for signal in network.dont_cares if signal is not None]
        signals = [*network.outputs, *freeing]
        values = dict(zip(signals, evaluate(space, network, signals, show), strict=True))
        on = [values[signal] for signal in network.outputs]
        off = list(map(space.complement, on))
        for output, signal in enumerate(network.dont_cares):
            if signal is not None:
                on[output] = space.minus(on[output], values[signal])
                off[output] = space.minus(off[output], values[signal])
        return cls(space, tuple(on), tuple(off))

    def cares(self) -> VectorSet:
        """The vectors on which some output cares."""
        return self.space.union(map(or_, self.on, self.off))

    def within(self, cares: Sequence[VectorSet]) -> "Specification":
        """The same, but each output is free outside its set."""
        on, off = (tuple(map(and_, sets, cares)) for sets in (self.on, self.off))
        return Specification(self.space, on, off)

    def flipped(self, outputs: int) -> "Specification":
        """What the functions must be if these outputs are inverted."""
        on, off = list(self.on), list(self.off)
        for output in bits(outputs):
            on[output], off[output] = off[output], on[output]
        return Specification(self.space, tuple(on), tuple(off))

    def alone(self, output: int) -> "Specification":
        """The same, but all other outputs are free."""
        cares = [self.space.empty] * len(self.on)
        cares[output] = self.space.full
        return self.within(cares)

    def wrong(self, output: int, covered: VectorSet) -> VectorSet:
        """Where `output` is wrong if it is 1 exactly on `covered`."""
        return self.space.choose(covered, self.off[output], self.on[output])


def output_values(space: Algebra, circuit: Circuit) -> list[VectorSet]:
    """Where each output is 1, with its phase applied and its don't-cares as they happen to be."""
    if source := source_of(as_it_comes_out(circuit)):
        return list(evaluate(space, source.network, source.network.outputs))
    cover = circuit.cover
    return with_phases(space, space.sums(cover.cubes, cover.outputs), cover.inverted)


def with_phases(space: Algebra, sets: Iterable[VectorSet], inverted: int) -> list[VectorSet]:
    return [space.complement(each) if inverted >> j & 1 else each for j, each in enumerate(sets)]
