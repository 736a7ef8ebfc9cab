"""Show that a design has its source's control, and behaves as that does in reset and in a stall."""

from collections.abc import Sequence
from functools import cache
from random import Random
from typing import NamedTuple

import attrs

from symals.certify.clocked.anatomy import Anatomy, held_at
from symals.certify.sweeping import are_equal, replay_swept
from symals.formats.names import PortFinder
from symals.model.builder import Builder
from symals.model.cover import Cover, port_names
from symals.model.machine import Stored, leaves, next_value, stored_in
from symals.model.netlist import Netlist, clocked, core_of, folded, ports_of
from symals.model.register import KEPT
from symals.sets.cycles import Levels, known_levels, run_cycles

# Power-up and resets are tried in so many runs, of so many cycles beyond twice the latency.
_RUNS, _MORE_CYCLES = 64, 6


class Match(NamedTuple):
    """A design's registers, by node, in the terms of the source."""

    kept: dict[int, int]
    """The source's node for each that is the same register."""
    timings: dict[int, int]
    """For each other, the position of its enable among the source's."""
    resets: dict[int, int]


def match(anatomy: Anatomy, design: Netlist) -> Match | None:
    """None unless the exact outputs, the enables and the resets are the source's in every cycle.

    That is shown by induction: if the kept registers are alike now, they are after the next edge.
    """
    source, first = anatomy.source, design.inputs + 1
    by_name = {anatomy.register(node).name.removeprefix(KEPT): node for node in anatomy.kept}
    names = (register.name.removeprefix(KEPT) for register in design.registers)
    kept = {node: by_name[name] for node, name in enumerate(names, first) if name in by_name}
    shared = source.inputs + len(source.registers)
    builder = Builder(shared + len(design.registers))
    wires = builder.inputs[: source.inputs]
    wires += (2 * kept.get(node, node + len(source.registers)) for node in _registers(design))
    exact = sorted(set(range(source.outputs)).difference(anatomy.budgeted))
    ours = _control_ends(builder, builder.inputs[:shared], source, exact, set(anatomy.kept))
    theirs = _control_ends(builder, wires, design, exact, set(kept))
    old, new = (
        dict(zip(_registers(own), stored_in(own.registers, own.outputs, ends), strict=True))
        for own, ends in ((source, ours), (design, theirs))
    )
    pairs = [(ours[output], theirs[output]) for output in exact]
    for node, twin in kept.items():
        if _habits(old[twin]) != _habits(new[node]):
            return None
        pairs.append(
            (next_value(builder, old[twin], 2 * twin), next_value(builder, new[node], 2 * twin))
        )
        pairs += [(old[twin].reset, new[node].reset)] * old[twin].register.is_asynchronous
    if not all(are_equal(builder, *pair) for pair in pairs):
        return None
    sources = [(own, old[node]) for node, own in anatomy.stored.items()]
    built = {own.enable: twin.enable for own, twin in sources}
    built |= {own.reset: twin.reset for own, twin in sources}

    @cache
    def position(wire: int, among: tuple[int, ...]) -> int:
        equals = (k for k, own in enumerate(among) if are_equal(builder, wire, built.get(own, own)))
        return next(equals, -1)

    others = [(node, own) for node, own in new.items() if node not in kept]
    timings = {node: position(own.enable, anatomy.enables) for node, own in others}
    resets = {node: position(own.reset, anatomy.resets) for node, own in others}
    return None if -1 in [*timings.values(), *resets.values()] else Match(kept, timings, resets)


def _registers(netlist: Netlist) -> range:
    return range(netlist.inputs + 1, netlist.inputs + 1 + len(netlist.registers))


def _habits(stored: Stored) -> tuple[str, int | None]:
    register = stored.register
    return register.initial, register.reset_value if register.is_asynchronous else None


def _control_ends(
    builder: Builder, wires: list[int], netlist: Netlist, exact: list[int], kept: set[int]
) -> list[int]:
    """All of a core's ends, but with 0 for those of the data."""
    wanted = {*exact, *(netlist.outputs + node - netlist.inputs - 1 for node in kept)}
    controls = netlist.outputs + len(netlist.registers)
    ends = [wire * (k in wanted or k >= controls) for k, wire in enumerate(netlist.output_wires)]
    cone = folded(Cover(len(wires), len(ends)), netlist.nodes, ends)
    return replay_swept(builder, wires, cone)


@attrs.define(slots=False)
class Behaviour:
    """What the source does at power-up, in reset and in a stall."""

    anatomy: Anatomy
    latency: int

    def __attrs_post_init__(self) -> None:
        source, rng = self.anatomy.source, Random(0)
        ports, self._cycles = ports_of(source), 2 * self.latency + _MORE_CYCLES
        self.ports = list(PortFinder(ports, port_names(ports)[1]).ports.values())
        resets = [{node: level} for node, level in self.anatomy.reset_levels.items()]
        self._resets = [held_at([own], source.inputs, self._cycles) for own in resets]
        size = _RUNS * self._cycles
        columns = [rng.getrandbits(size) for _ in range(source.inputs)]
        starts = sum(1 << run * self._cycles for run in range(0, _RUNS, 2))
        for node, level in self.anatomy.reset_levels.items():
            columns[node - 1] = starts if level else starts ^ (1 << size) - 1
        self._random = known_levels(columns, size)
        self.in_reset, self._at_random = self.settled(source), self._run(source)

    def _run(self, design: Netlist) -> list[Levels]:
        return run_cycles(design, self._random, self._cycles, _RUNS)

    def settled(self, design: Netlist, watched: Sequence[int] | None = None) -> list[list[Levels]]:
        """At power-up, and while each reset is held from any state. No other input is known."""
        unknown = [attrs.evolve(own, initial="x") for own in design.registers]
        anyhow = clocked(core_of(design), ports_of(design), unknown)
        return [
            run_cycles(design, [Levels(0, 0)] * design.inputs, 1, watched=watched),
            *(run_cycles(anyhow, own, self._cycles, watched=watched) for own in self._resets),
        ]

    def is_shared_by(self, design: Netlist, found: Match) -> bool:
        in_reset, at_random = self.settled(design), self._run(design)
        for port in self.ports:
            for ours, theirs in zip(self.in_reset, in_reset, strict=True):
                if any(known(ours, port) & ~alike(ours[j], theirs[j]) for j in port):
                    return False
            if known(self._at_random, port) & ~known(at_random, port):
                return False
            if not self._movers(design, found, port) <= self._source_movers(port):
                return False
        return True

    def differs_on_exact_outputs(self, design: Netlist) -> bool:
        pairs = enumerate(zip(self._at_random, self._run(design), strict=True))
        return any(
            ours.ones & theirs.zeros or ours.zeros & theirs.ones
            for output, (ours, theirs) in pairs
            if output not in self.anatomy.budgeted
        )

    def _source_movers(self, port: list[int]) -> set[tuple[str, int]]:
        anatomy = self.anatomy
        timings = {node: step.timing for node, step in anatomy.steps.items()}
        return self._movers(anatomy.source, Match({k: k for k in anatomy.kept}, timings, {}), port)

    def _movers(self, design: Netlist, found: Match, port: list[int]) -> set[tuple[str, int]]:
        """What can change a port: an enable, a kept register, or any input."""
        read = leaves(design.nodes, _registers(design).stop, (design.output_wires[j] for j in port))
        return {
            ("enable", found.timings[node])
            if node in found.timings
            else ("kept", found.kept.get(node, 0))
            for node in read
        }


def known(levels: list[Levels], outputs: list[int]) -> int:
    """Where none of them is x."""
    found = -1
    for output in outputs:
        found &= levels[output].ones | levels[output].zeros
    return found


def alike(first: Levels, second: Levels) -> int:
    return first.ones & second.ones | first.zeros & second.zeros
