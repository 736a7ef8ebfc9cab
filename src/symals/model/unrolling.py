"""Unroll a core in time: each node gets a copy for each moment at which an output needs it."""

from collections import defaultdict
from collections.abc import Callable, Container, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from symals.model.builder import FALSE, Builder
from symals.model.datapath import Datapath, DatapathBuilder

Moment: TypeAlias = tuple[int, ...]
"""For each register on the way back from an output, a number that says when it loads."""


class Copy(NamedTuple):
    moment: Moment
    node: int


class Step(NamedTuple):
    """Back through a register."""

    data: int
    timing: int = 0


class Unrolling:
    def __init__(
        self,
        logic: Datapath,
        steps: Mapping[int, Step],
        roots: Sequence[int],
        cut: Container[int] = (),
    ) -> None:
        """`steps` has the registers to go through, by node. Those in `cut` are gone through only
        at the roots' own moment, and the others must close no loop."""
        self._logic, self._steps, self._roots, self._cut = logic, steps, roots, cut
        self._owners = logic.owners()
        self.needed: dict[Moment, set[int]] = defaultdict(set)
        pending: list[tuple[Moment, int]] = [((), wire >> 1) for wire in roots]
        while pending:
            moment, node = pending.pop()
            if node and node not in self.needed[moment]:
                self.needed[moment].add(node)
                if step := self._step(moment, node):
                    pending.append(((*moment, step.timing), step.data >> 1))
                elif node > logic.inputs:
                    pending += ((moment, wire >> 1) for wire in self.fanins(node))

    def _step(self, moment: Moment, node: int) -> Step | None:
        return None if moment and node in self._cut else self._steps.get(node)

    def fanins(self, node: int) -> Sequence[int]:
        if own := self._owners.get(node):
            return (2 * own.node,) if node != own.node else own.first + own.second
        if node in self._steps:
            return (self._steps[node].data,)
        inputs = self._logic.inputs
        return self._logic.gates[node - inputs - 1][:2] if node > inputs else ()

    def copies(self, *, of_registers: bool = False) -> list[Copy]:
        """Of the inputs, among which are the registers that it does not go through; or of those
        that it does."""
        return [
            Copy(moment, node)
            for moment, nodes in sorted(self.needed.items())
            for node in sorted(nodes)
            if node <= self._logic.inputs and bool(self._step(moment, node)) == of_registers
        ]

    def build(
        self,
        builder: Builder,
        inputs: Mapping[Copy, int],
        finish: Callable[[Copy, int], int] = lambda _, wire: wire,
    ) -> list[int]:
        """`finish` gets each copy's wire, which for a register is its data, and says what its
        readers get."""
        wires: dict[Moment, dict[int, int]] = defaultdict(lambda: {0: FALSE})

        def read(moment: Moment, old: Sequence[int]) -> list[int]:
            return [wires[moment][wire >> 1] ^ wire & 1 for wire in old]

        for moment in sorted(self.needed, key=len, reverse=True):
            for node in sorted(self.needed[moment]):
                if own := self._owners.get(node):
                    assert isinstance(builder, DatapathBuilder)
                    operands = read(moment, own.first), read(moment, own.second)
                    wire = builder.operate(own.kind, *operands)[node - own.node]
                elif step := self._step(moment, node):
                    (wire,) = read((*moment, step.timing), [step.data])
                elif node <= self._logic.inputs:
                    wire = inputs[Copy(moment, node)]
                else:
                    first, second = read(moment, self.fanins(node))
                    kind = self._logic.gates[node - self._logic.inputs - 1][2]
                    wire = builder.join(first, second, kind)
                wires[moment][node] = finish(Copy(moment, node), wire)
        return read((), self._roots)


def closing_register(
    logic: Datapath, steps: Mapping[int, Step], roots: Sequence[int]
) -> int | None:
    """The node of a register in a loop that some wires read, if there is such a loop."""
    fanins = Unrolling(logic, steps, ()).fanins
    done, path, waiting = {0}, dict[int, None](), [[wire >> 1 for wire in roots]]
    while waiting:
        if not waiting[-1]:
            waiting.pop()
            done.update([path.popitem()[0]] if path else ())
        elif (node := waiting[-1].pop()) in path:
            loop = list(path)
            return next(k for k in loop[loop.index(node) :] if k in steps)
        elif node not in done:
            path[node] = None
            waiting.append([wire >> 1 for wire in fanins(node)])
    return None
