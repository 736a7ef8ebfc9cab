"""The annealer's moves on a netlist. `kernel/netlists/net_walk.hpp` makes the same.

A move takes one node, ranks its replacements on a few telling vectors, and counts the best of them
on the whole sample. It takes one, or none, with the odds that the temperature gives. Moves that
gain nothing matter most: they let the netlist drift to a structure that no greedy step leads to.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, cast

from symals import kernel
from symals.model.builder import TRUE, BinaryGate
from symals.model.netlist import Wiring
from symals.multi_level.graph import GateGraph, Sizes
from symals.multi_level.planes import NetSample
from symals.multi_level.replacements import Replacements, Vacancy
from symals.multi_level.signals import Fanout, choose_signals
from symals.multi_level.simulation import Replacement, Simulation, chunk_mask, priced, value_of
from symals.multi_level.telling import TellingVectors
from symals.runs.dice import NOISE, Dice

# Work is what the kernel does, in about the time of simulating one gate on one chunk.
_MOVE_WORK, _NODE_WORK, _COMPARISON_WORK = 4000, 6, 5
# A gate is drawn so many times as often as an output, since it can do most of what that can.
_GATE_ODDS = 4
# A count is given up when the chunks so far put it this many deviations above what could win.
_DOUBT = 1.5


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


def new_walk(wiring: Wiring, sample: NetSample, rules: Rules, seed: int) -> "NetWalk":
    if native := kernel.load():
        return cast(NetWalk, native.NetWalk(wiring, sample, rules, seed, NOISE))
    return NetWalk(wiring, sample, rules, seed)


class NetWalk:
    def __init__(self, wiring: Wiring, sample: NetSample, rules: Rules, seed: int) -> None:
        self._graph = GateGraph(len(sample.inputs), wiring, rules.sizes)
        self._simulation = Simulation(sample, self._graph)
        self._rules, self._dice, self._chunk_work = rules, Dice(seed), sample.chunk_work
        self._credit, self._best_rank = 0, (0.0, 0)
        self.allowed = [total.allowed for total in sample.totals]
        """The most that the best netlist may have of each total."""
        self.best: Wiring = [], []
        self.moves = self.gains = 0
        """`gains` says how often `best` was set."""

    totals = property(lambda self: list(map(value_of, self._simulation.totals)))
    wiring = property(lambda self: self._graph.wiring())
    gates = property(lambda self: len(self._graph.order))
    size = property(lambda self: self._graph.size)
    depth = property(lambda self: self._graph.depth)

    def run(self, work: int, prices: Prices) -> None:
        self._prices, self._simulation.limit = prices, prices.limit
        self._keep_if_best()
        self._credit += work
        while self._credit > 0:
            self._move()
            self.moves += 1

    def _move(self) -> None:
        graph, prices, dice, node = self._graph, self._prices, self._dice, self._draw_node()
        fanout = Fanout.of(graph, node)
        self._simulation.flip(node, fanout.nodes)
        start = dice.below(self._simulation.chunks)
        telling = TellingVectors(graph, self._simulation, node, start, prices.by_total)
        required = self._rules.most_depth - fanout.height
        most_level = max(required, graph.levels[node])
        signals, near = choose_signals(graph, node, fanout, most_level, self._rules.is_local, dice)

        wire, uses = graph.wire_of(node), graph.uses(node)
        least, chosen = prices.temperature * dice.noise(), None
        freed = -graph.use(wire, -uses)
        vacancy = Vacancy(node, uses, required, freed, prices.temperature, prices.depth, least)
        candidates = Replacements(graph, telling, dice, vacancy).find(signals, near)
        graph.use(wire, uses)

        for replacement, energy, estimate in candidates:
            if estimate >= least:
                break
            if (rise := self._true_rise(replacement, telling, start, least - energy)) is not None:
                least, chosen = energy + rise, replacement
        if chosen is not None and len(graph.order) + 2 <= graph.most_gates:
            self._replace(node, fanout.nodes, chosen)
        simulated = len(telling.touched) * (len(fanout.nodes) + self._chunk_work)
        self._credit -= _MOVE_WORK + _NODE_WORK * len(graph.order) + simulated

    def _draw_node(self) -> int:
        order, outputs = self._graph.order, self._graph.outputs
        drawn = self._dice.below(_GATE_ODDS * len(order) + len(outputs))
        return (
            outputs[drawn] if drawn < len(outputs) else order[(drawn - len(outputs)) // _GATE_ODDS]
        )

    def _true_rise(
        self, replacement: Replacement, telling: TellingVectors, start: int, room: float
    ) -> float | None:
        """What it adds to the priced losses, if that is less than `room` and breaks no limit."""
        simulation, prices, chunks = self._simulation, self._prices, self._simulation.chunks
        differences, flipped = simulation.differences(replacement), 0
        for seen in range(1, chunks + 1):
            self._credit -= _COMPARISON_WORK
            if here := differences & chunk_mask((start + seen) % chunks):
                telling.touched.add((start + seen) % chunks)
                if here & simulation.forbidden:
                    return None
                if here & (simulation.dearer | simulation.cheaper):
                    flipped |= here
                    self._credit -= self._chunk_work // 2
            if seen.bit_count() == 1 and seen < chunks:
                dearer = (flipped & simulation.dearer).bit_count()
                doubt = _DOUBT * telling.typical_rise * math.sqrt(dearer + 1)
                if (
                    priced(simulation.rises(flipped), prices.by_total) - doubt
                    > room * seen / chunks
                ):
                    return None
        rises = simulation.rises(flipped)
        for own, total, ceiling in zip(
            map(value_of, rises), self.totals, prices.ceilings, strict=True
        ):
            if own > 0 and total + own > ceiling:
                return None
        return rise if (rise := priced(rises, prices.by_total)) < room else None

    def _replace(self, node: int, fanout: list[int], replacement: Replacement) -> None:
        graph, simulation = self._graph, self._simulation
        flipped = simulation.differences(replacement)
        simulation.commit(flipped)
        changed = sum(bool(flipped & chunk_mask(chunk)) for chunk in range(simulation.chunks))
        self._credit -= changed * (len(fanout) + self._chunk_work // 2)
        # The new gates go after all that is not in the fanout.
        later = set(fanout)
        graph.order = [other for other in graph.order if other not in later]
        inner = self._made(replacement.inner) ^ replacement.is_inner_inverted
        wire = self._made(BinaryGate(replacement.first, inner, replacement.is_xor))
        wire ^= replacement.is_inverted
        uses = graph.uses(node)
        graph.size += graph.use(wire, uses) + graph.use(graph.wire_of(node), -uses)
        if node in graph.outputs:
            graph.gates[node] = BinaryGate(TRUE, wire, False)
        for reader in fanout:
            *fanins, is_xor = graph.gates[reader]
            first, second = (wire ^ k & 1 if k >> 1 == node else k for k in fanins)
            graph.gates[reader] = BinaryGate(first, second, bool(is_xor))
        graph.order += filter(graph.is_gate, fanout)
        graph.tidy()
        self._keep_if_best()

    def _made(self, gate: BinaryGate) -> int:
        if gate.first == TRUE:
            return gate.second
        wire = self._graph.add(gate)
        self._simulation.evaluate(wire >> 1)
        return wire

    def _keep_if_best(self) -> None:
        rules, totals = self._rules, self.totals
        rank = 0 if rules.goal < 0 else totals[rules.goal], self.size
        if (
            (rank < self._best_rank or not self.gains)
            and self.depth <= rules.most_depth
            and self.gates <= rules.most_gates
            and all(used <= most for used, most in zip(totals, self.allowed, strict=True))
        ):
            self.best, self._best_rank = self.wiring, rank
            self.gains += 1
