"""Choose how netlists are certified.

It goes by sizes and never by the clock, so that it repeats.
"""

import traceback
import warnings
from functools import cached_property, partial

import attrs

from symals import kernel
from symals.accuracy.error_model import ErrorModel
from symals.accuracy.spaces import space_for
from symals.accuracy.specification import Specification
from symals.certify import by_simulation
from symals.certify.by_sample import SampleCertifier
from symals.certify.by_sat import SatCertifier
from symals.certify.by_sets import SetCertifier
from symals.certify.by_simulation import SimulationCertifier
from symals.certify.certificate import Certifier
from symals.certify.combined import TotalsAndLimits, WithFallback
from symals.certify.held_out import OnBothParts, held_out_certifier, trace_certifier
from symals.certify.miter import Reference
from symals.certify.risk import Risk
from symals.certify.scout import Scout
from symals.errors import ResourceError, SymalsWarning
from symals.model.circuit import (
    Circuit,
    source_of,
)
from symals.model.options import Options
from symals.model.requirements import Requirements
from symals.model.weighting import Weighting
from symals.runs.threads import Crew
from symals.sets import table
from symals.sets.backends import open_table_space
from symals.sets.bdd import BddSpace
from symals.sets.memory import is_exhaustion, usable_memory
from symals.sets.space import Space

# Up to so many vectors times gates, simulation is quicker than BDDs are likely to be; and up to the
# second, quick enough to be given in place of a statistical certificate.
_QUICK_SIMULATION, _FAIR_SIMULATION = 1 << 37, 1 << 41
# BDDs are preferred to another way while the circuit's take no more than the first number of bytes
# and of nodes, and a netlist's errors the second. With no other way, the circuit's may take the
# last.
_SMALL_BDDS, _SMALL_NODES, _ERROR_BDDS, _LARGE_BDDS = 6 << 20, 20_000, 24 << 20, 48 << 20
# BDDs of so many nodes are worth a warning.
_SLOW_NODES = 100_000
# Sifting more nodes than this takes longer than the check that they are for.
_MOST_REORDERED = 80_000
# About so many truth tables are alive while a netlist is measured.
_NETLIST_TABLES = 256


class NoCertificateError(ResourceError):
    pass


def choose_certifier(
    circuit: Circuit,
    requirements: Requirements,
    options: Options,
    crew: Crew,
    risk: Risk | None,
    *,
    is_comparing: bool = False,
) -> Certifier:
    """With a `risk`, totals may be certified statistically. A comparison makes only one count, so
    it takes dearer ways to get every figure."""
    found = _Choice(circuit, requirements, options, crew, risk, is_comparing).certifier()
    if requirements.weighting.held_out is None:
        return found
    return OnBothParts(requirements, found, held_out_certifier(circuit, requirements, options))


def _grant_by_progress(space: Space, done: float) -> None:
    """BDDs that fill half of the memory with their first gates will not fit, and to fill the other
    half takes twice as long."""
    space.grant_memory(min(0.5 + done * 2 / 3, 1))


@attrs.define(slots=False)
class _Choice:
    circuit: Circuit
    requirements: Requirements
    options: Options
    crew: Crew
    risk: Risk | None
    is_comparing: bool
    nodes: int = 0
    """Of the circuit's BDDs, once they have been tried."""

    def certifier(self) -> Certifier:
        options, memory = self.options, usable_memory(self.options.memory_limit)
        space = space_for(self.circuit, self.requirements, options)
        if not isinstance(space, BddSpace):
            return self._by_sets(space)
        if options.backend == "auto" and self._is_simulation_quick():
            return self._without_sets()
        if options.backend == "auto" and self._has_other_way():
            is_thorough = self.is_comparing and not self._can_simulate(self._reference)
            limits = (_LARGE_BDDS, None) if is_thorough else (_SMALL_BDDS, _SMALL_NODES)
            if not self._bdds_fit(min(memory // 2, limits[0]), limits[1]):
                return self._without_sets()
            return self._by_small_sets(min(memory, _ERROR_BDDS * (8 if is_thorough else 1)))
        is_network = source_of(self.circuit) is not None
        if options.backend == "auto" and is_network and self._tables_fit(memory):
            if not self._bdds_fit(min(memory // 2, _SMALL_BDDS)):
                return self._by_sets(open_table_space(self.circuit.inputs, memory))
        elif is_network and not self._bdds_fit(min(memory // 2, _LARGE_BDDS)):
            raise NoCertificateError(self._why_none())
        elif self.nodes > _SLOW_NODES and options.backend == "auto" and not self.is_comparing:
            message = (
                f"the circuit's BDDs have {self.nodes:,} nodes, so each exact check is slow; with "
                "confidence (--confidence 99.99%) or a trace (--trace) the search gets much further"
            )
            warnings.warn(message, SymalsWarning, stacklevel=2)
        return self._by_sets(space)

    @cached_property
    def _reference(self) -> Reference:
        return Reference(self.circuit, self.requirements, is_placed=True)

    @cached_property
    def _limits_reference(self) -> Reference:
        """Limits hold on every vector of the circuit's own inputs, whatever it weighs."""
        limits = tuple(k for k in self.requirements.constraints if not k.bound.is_summed)
        requirements = attrs.evolve(self.requirements, constraints=limits, weighting=Weighting())
        return Reference(self.circuit, requirements)

    def _watched(self, space: Space) -> Space:
        space.poll = self.crew.poll
        space.interrupt_with(self.crew.poll)
        return space

    def _by_sets(self, space: Space) -> Certifier:
        requirements = self.requirements
        model = ErrorModel(
            self._watched(space), self.circuit, requirements, self.options.memory_limit
        )
        space.reorder_up_to(_MOST_REORDERED)
        is_drawn = not (requirements.weighting.trace or requirements.weighting.listed)
        if (
            kernel.load()
            and isinstance(space, BddSpace)
            and is_drawn
            and not requirements.is_relative
        ):
            return SetCertifier(model, Scout(self._reference, self.crew, self.options.seed))
        return SetCertifier(model)

    def _by_small_sets(self, memory: int) -> Certifier:
        options = attrs.evolve(self.options, memory_limit=memory)
        try:
            sets = self._by_sets(space_for(self.circuit, self.requirements, options))
        except Exception as error:
            if not is_exhaustion(error):
                raise
            traceback.clear_frames(error.__traceback__)
            return self._without_sets()
        return WithFallback(sets, self._without_sets)

    def _can_simulate(self, reference: Reference, most_work: int | None = None) -> bool:
        is_within = most_work is None or reference.gates << min(reference.inputs, 99) <= most_work
        return is_within and by_simulation.can_simulate(
            reference.inputs, reference.gates, reference.chances
        )

    def _is_simulation_quick(self) -> bool:
        weighting = self.requirements.weighting
        if self.circuit.inputs > by_simulation.MOST_INPUTS or not kernel.load() or weighting.place:
            return False
        reference = self._limits_reference if weighting.trace else self._reference
        return self._has_other_way() and self._can_simulate(reference, _QUICK_SIMULATION)

    def _allows_no_error(self) -> bool:
        """Whether the requirements are met if and only if no vector is wrong."""
        constraints, weighting = self.requirements.constraints, self.requirements.weighting
        if weighting.place or not all(0 < chance < 1 for chance in weighting.probabilities or ()):
            return False
        zeros = [k for k in constraints if k.amount.value == 0 and not k.bound.is_signed]
        return any(k.word is None for k in zeros) or 0 < len(zeros) == len(constraints)

    def _has_other_way(self) -> bool:
        requirements = self.requirements
        if requirements.weighting.trace is not None:
            return True
        if requirements.is_relative:
            return False
        needs_no_count = requirements.constraints and not requirements.totals
        if needs_no_count or self._allows_no_error() or self.risk is not None:
            return True
        return self._can_simulate(self._reference)

    def _without_sets(self) -> Certifier:
        requirements, crew, seed = self.requirements, self.crew, self.options.seed
        weighting = requirements.weighting
        if weighting.trace is not None:
            return self._with_limits(trace_certifier(self.circuit, requirements, self.options))
        if self._can_simulate(self._reference, None if self.risk is None else _FAIR_SIMULATION):
            if weighting.place is None:
                return SimulationCertifier(self._reference, crew, seed)
            reference = Reference(self.circuit, requirements.with_only_totals(), is_placed=True)
            return self._with_limits(
                SimulationCertifier(reference, crew, seed, has_every_vector=False)
            )
        if self._allows_no_error():
            return SatCertifier(
                Reference(self.circuit, requirements), crew, seed, allows_errors=False
            )
        if self.risk is None or (requirements.constraints and not requirements.totals):
            return self._by_limits()
        reference = self._reference
        if requirements.has_limits:
            reference = Reference(self.circuit, requirements.with_only_totals(), is_placed=True)
        return self._with_limits(
            SampleCertifier(reference, crew, seed, self.risk, self.options.time_limit)
        )

    def _by_limits(self) -> Certifier:
        reference, seed = self._limits_reference, self.options.seed
        if self._can_simulate(reference):
            return SimulationCertifier(reference, self.crew, seed)
        return SatCertifier(reference, self.crew, seed, allows_errors=True)

    def _with_limits(self, totals: Certifier) -> Certifier:
        """A word's largest distance is counted too, if that is quick."""
        is_wanted = self.requirements.has_limits or (
            self.requirements.words
            and self.circuit.inputs <= by_simulation.MOST_INPUTS
            and self._can_simulate(self._limits_reference, _QUICK_SIMULATION)
        )
        return TotalsAndLimits(totals, self._by_limits()) if is_wanted else totals

    def _tables_fit(self, memory: int) -> bool:
        weighting, inputs = self.requirements.weighting, self.circuit.inputs
        return (
            inputs <= table.MAX_INPUTS
            and (weighting.place is None or weighting.trace is not None)
            and _NETLIST_TABLES * table.table_bytes(inputs) <= memory
        )

    def _bdds_fit(self, memory: int, most_nodes: int | None = None) -> bool:
        try:
            options = attrs.evolve(self.options, memory_limit=max(memory, 1 << 20))
            space = self._watched(space_for(self.circuit, self.requirements, options))
            is_slow_to_refuse = memory == _LARGE_BDDS and not self.is_comparing
            show = partial(_grant_by_progress, space) if is_slow_to_refuse else None
            _, on, off = Specification.of(space, self.circuit, show)
            self.nodes = space.nodes([*on, *off])
            return most_nodes is None or self.nodes <= most_nodes
        except Exception as error:
            if not is_exhaustion(error):
                raise
            traceback.clear_frames(error.__traceback__)
            return False

    def _why_none(self) -> str:
        reach = "its BDDs are too large"
        if self.options.backend == "auto":
            reach += f", and its {self.circuit.inputs} inputs too many to simulate every vector"
        return (
            f"no certificate of these bounds can be exact for this circuit: {reach}. Give "
            "confidence (--confidence 99.99%) for a statistical one, or a trace (--trace) of the "
            "vectors that occur. A bound on the largest distance (--max-distance) needs neither"
        )
