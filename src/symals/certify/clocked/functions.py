"""A pipeline as a function of one wide vector, which the other certifiers can judge."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import attrs

from symals.accuracy.relative import check_summable
from symals.certify.clocked.anatomy import Anatomy, logic_of
from symals.certify.clocked.control import Match
from symals.errors import ResourceError
from symals.model.as_netlist import network_wires, of_network
from symals.model.builder import FALSE, Builder
from symals.model.circuit import Circuit, Origin, circuit_of
from symals.model.cover import Cover
from symals.model.limits import MAX_INPUTS
from symals.model.machine import leaves, stored_of
from symals.model.netlist import Netlist, as_network, built, ports_of
from symals.model.network import Network
from symals.model.requirements import Requirements
from symals.model.source import Source
from symals.model.unrolling import Copy, Moment, Step, Unrolling, closing_register
from symals.model.weighting import Weighting
from symals.sets.network import depth_first_order


def as_circuit(netlist: Netlist) -> Circuit:
    """It is only ever simulated or proved, and so needs no cover."""
    network = as_network(netlist)
    source = Source(ports_of(netlist), network, tuple(depth_first_order(network)))
    return circuit_of(Origin(source, lambda *_: "it is unrolled in time", 0, False))


def protected_copies(
    protected: Network | None, variables: Sequence[Copy], inputs: int
) -> set[Copy]:
    """The inputs that say whether a vector is protected, at each moment at which any is read."""
    if protected is None:
        return set()
    gates = of_network(Cover(inputs, 1), protected)
    read = leaves(gates.nodes, inputs + 1, gates.output_wires)
    return {Copy(moment, node) for moment in _moments(variables, inputs) for node in read}


def at_all_moments(protected: Network, variables: Sequence[Copy], inputs: int) -> Network:
    """The vectors whose inputs are protected at every moment. The variables have those copies."""
    builder = Builder(len(variables))
    wires, found = dict(zip(variables, builder.inputs, strict=True)), list[int]()
    for moment in _moments(variables, inputs):
        own = [wires.get(Copy(moment, node), FALSE) for node in range(1, inputs + 1)]
        found += network_wires(builder, own, protected)
    return builder.network([builder.product(found)])


def _moments(variables: Sequence[Copy], inputs: int) -> list[Moment]:
    return sorted({copy.moment for copy in variables if 0 < copy.node <= inputs})


class Unrolled(NamedTuple):
    variables: list[Copy]
    build: Callable[[Builder, dict[Copy, int]], list[int]]


class Function(ABC):
    """Its variables are those that the source needs, and any other designs that it is told of."""

    def __init__(
        self,
        anatomy: Anatomy,
        others: Sequence[tuple[Netlist, Match | None]],
        protected: Network | None = None,
    ) -> None:
        self._anatomy = anatomy
        steps = anatomy.steps
        resets = {node: anatomy.resets.index(anatomy.stored[node].reset) for node in steps}
        own = Match({k: k for k in anatomy.kept}, {k: v.timing for k, v in steps.items()}, resets)
        unrolled = filter(None, (self._unrolled(*k) for k in [(anatomy.source, own), *others]))
        read = [copy for each in unrolled for copy in each.variables]
        self.variables = sorted({*read, *protected_copies(protected, read, anatomy.source.inputs)})
        if len(self.variables) > MAX_INPUTS:
            raise ResourceError(
                f"unrolled, it has over {MAX_INPUTS:,} inputs; give a trace (--trace)"
            )
        source = self.of(anatomy.source, own)
        assert source is not None
        self.circuit = as_circuit(source)

    def of(self, design: Netlist, found: Match | None) -> Netlist | None:
        """None if it is no function of those variables."""
        unrolled, builder = self._unrolled(design, found), Builder(len(self.variables))
        wires = dict(zip(self.variables, builder.inputs, strict=True))
        if unrolled is None or not wires.keys() >= set(unrolled.variables):
            return None
        ends = unrolled.build(builder, wires)
        return built(Cover(len(wires), len(ends)), builder, ends)

    @abstractmethod
    def _unrolled(self, design: Netlist, found: Match | None) -> Unrolled | None: ...

    def _roots(self, ends: Sequence[int]) -> list[int]:
        """The other outputs are exact, which is shown apart."""
        outputs, judged = range(self._anatomy.source.outputs), set(self._anatomy.judged)
        return [ends[output] if output in judged else FALSE for output in outputs]


class WhileRunning(Function):
    """The outputs, from each input at each of its ages."""

    def _unrolled(self, design: Netlist, found: Match | None) -> Unrolled | None:
        logic, steps = self._anatomy.running(design)
        roots = self._roots(logic.ends)
        if closing_register(logic, steps, roots) is not None:
            return None
        unrolling = Unrolling(logic, steps, roots)
        return Unrolled(unrolling.copies(), unrolling.build)

    def requirements(self, asked: Requirements) -> Requirements:
        chances = asked.weighting.probabilities
        weighting = Weighting(probabilities=chances and self._spread(chances))
        if asked.is_relative:
            check_summable(len(self.variables), weighting)
        return attrs.evolve(asked.with_only_totals(), weighting=weighting, keeps_timing=False)

    def _spread(self, chances: Sequence[Fraction]) -> tuple[Fraction, ...]:
        return tuple(chances[copy.node - 1] for copy in self.variables)


class AtAnyTime(Function):
    """The outputs after any sequence of stalls and resets.

    A register holds its data as that was when it last loaded, unless it has been reset since, or
    has never loaded. So each way back through the enables has inputs of its own, and two more
    variables say whether the registers there have their reset values or their initial ones. Kept
    registers are variables too. That allows more than can happen, and never less.
    """

    def _unrolled(self, design: Netlist, found: Match | None) -> Unrolled | None:
        if found is None:
            return None
        stored = dict(enumerate(stored_of(design), design.inputs + 1))
        steps = {node: Step(stored[node].data, timing) for node, timing in found.timings.items()}
        logic, roots = logic_of(design), self._roots(design.output_wires)
        if closing_register(logic, steps, roots) is not None:
            return None
        unrolling = Unrolling(logic, steps, roots)
        inputs = {k: Copy(k.moment, found.kept.get(k.node, k.node)) for k in unrolling.copies()}
        flags: dict[Copy, list[tuple[Copy, int]]] = {}
        for copy in unrolling.copies(of_registers=True):
            register, reset = stored[copy.node].register, found.resets[copy.node]
            moment = (*copy.moment, steps[copy.node].timing)
            kind = 4 * reset + 2 * register.is_asynchronous
            flags[copy] = [(Copy(moment, -2 - kind), register.reset_value)] * (reset > 0)
            if register.initial != "x":
                flags[copy].append((Copy(moment, -1 - kind), int(register.initial)))

        def build(builder: Builder, wires: dict[Copy, int]) -> list[int]:
            def finish(copy: Copy, wire: int) -> int:
                for flag, value in flags.get(copy, ()):
                    wire = builder.choose(wires[flag], wire, value)
                return wire

            return unrolling.build(builder, {k: wires[own] for k, own in inputs.items()}, finish)

        variables = [*inputs.values(), *(flag for own in flags.values() for flag, _ in own)]
        return Unrolled(variables, build)

    def requirements(self, asked: Requirements) -> Requirements:
        limits = tuple(k for k in asked.constraints if not k.bound.is_summed)
        inputs, protected = self._anatomy.source.inputs, asked.protected
        return Requirements(
            constraints=limits,
            words=asked.words,
            protected=protected and at_all_moments(protected, self.variables, inputs),
        )
