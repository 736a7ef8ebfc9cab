"""Gather the facts for a plan, and make the certifier that carries it out."""

import logging
import traceback
import warnings
from functools import cached_property, partial

import attrs

from symals import kernel
from symals.accuracy.error_model import TOO_MANY_FREE_VALUES, ErrorModel
from symals.accuracy.spaces import space_for
from symals.accuracy.specification import Specification
from symals.certify.by_free_values import FreeValuesCertifier
from symals.certify.by_sample import SampleCertifier
from symals.certify.by_sat import SatCertifier
from symals.certify.by_sets import SetCertifier
from symals.certify.by_simulation import MOST_INPUTS, SimulationCertifier, can_simulate
from symals.certify.certificate import Certifier
from symals.certify.combined import TotalsAndLimits, WithFallback
from symals.certify.held_out import OnBothParts, trace_certifier
from symals.certify.miter import Reference
from symals.certify.plan import AS_LAST_RESORT, Facts, Pace, Plan, Room, Way, plan_for
from symals.certify.risk import Risk
from symals.certify.scout import Scout
from symals.errors import ResourceError, SymalsWarning
from symals.model.circuit import Circuit, source_of
from symals.model.options import Options
from symals.model.requirements import Requirements
from symals.model.weighting import Weighting
from symals.runs.threads import Crew
from symals.sets import table
from symals.sets.backends import open_table_space
from symals.sets.bdd import BddSpace
from symals.sets.memory import is_exhaustion, usable_memory
from symals.sets.space import Space

# The most vectors times gates of each pace.
_PACES = {Pace.QUICK: 1 << 37, Pace.FAIR: 1 << 41}
# BDDs of so many nodes are worth a warning.
_SLOW_NODES = 100_000
# Sifting more nodes than this takes longer than the check that they are for.
_MOST_REORDERED = 80_000
# About so many truth tables are alive while a netlist is measured.
_NETLIST_TABLES = 256


class NoCertificateError(ResourceError):
    pass


@attrs.define(slots=False)
class Setup:
    circuit: Circuit
    requirements: Requirements
    options: Options
    crew: Crew
    risk: Risk | None
    """With one, totals may be certified statistically."""
    is_comparing: bool = False
    """A comparison makes only one count, so it takes dearer ways to get every figure."""

    def certifier(self) -> Certifier:
        if (plan := plan_for(self._facts(), self._do_bdds_fit)) is None:
            raise NoCertificateError(self._why_none())
        logging.getLogger("symals").info("to certify: %s", plan)
        found = self._carry_out(plan)
        if self.requirements.weighting.held_out is None:
            return found
        return OnBothParts(self.circuit, self.requirements, self.options, found)

    def _facts(self) -> Facts:
        requirements, weighting = self.requirements, self.requirements.weighting
        if not (weighting.free or isinstance(self._space(self.options.memory_limit), BddSpace)):
            return Facts(suggests_bdds=False)
        inputs, place = self.circuit.inputs, weighting.place
        is_narrow = (place.network.inputs if place else inputs) <= MOST_INPUTS
        weighted_pace = own_pace = _pace(self._weighted) if is_narrow else Pace.IMPOSSIBLE
        if place or weighting.probabilities:
            own_pace = _pace(self._own) if inputs <= MOST_INPUTS else Pace.IMPOSSIBLE
        if weighting.free:
            work = self._weighted.gates * self._weighted.rows.size << len(weighting.free)
            weighted_pace = next((k for k, most in _PACES.items() if work <= most), Pace.SLOW)
        return Facts(
            is_backend_free=self.options.backend == "auto",
            is_network=source_of(self.circuit) is not None,
            is_comparing=self.is_comparing,
            has_kernel=bool(kernel.load()),
            do_tables_fit=inputs <= table.MAX_INPUTS
            and (place is None or weighting.trace is not None)
            and _NETLIST_TABLES * table.table_bytes(inputs) <= self._memory,
            has_trace=weighting.trace is not None,
            has_free_inputs=bool(weighting.free),
            has_place=place is not None,
            has_confidence=self.risk is not None,
            has_totals=bool(requirements.totals or not requirements.constraints),
            has_limits=requirements.has_limits,
            has_words=bool(requirements.words),
            is_relative=requirements.is_relative,
            allows_no_error=requirements.allows_no_error,
            weighted_pace=weighted_pace,
            own_pace=own_pace,
        )

    def _carry_out(self, plan: Plan) -> Certifier:
        requirements, crew, seed = self.requirements, self.crew, self.options.seed
        if plan.fallback is not None:
            return self._by_sets_for_a_while(plan, partial(self._carry_out, plan.fallback))
        if plan.totals is Way.SETS:
            return self._by_sets(self._space(self.options.memory_limit))
        if plan.totals is Way.TABLES:
            return self._by_sets(open_table_space(self.circuit.inputs, self._memory))
        if plan.totals is Way.NO_ERROR:
            return SatCertifier(self._weighted, crew, seed, allows_errors=False)
        if plan.totals is plan.limits and requirements.weighting.place is None:
            return SimulationCertifier(self._weighted, crew, seed)
        if plan.totals is None:
            return self._for_limits(plan.limits)
        totals = self._for_totals(plan.totals)
        if plan.limits is None:
            return totals
        return TotalsAndLimits(requirements, totals, self._for_limits(plan.limits))

    def _for_totals(self, way: Way) -> Certifier:
        requirements, options = self.requirements, self.options
        if way is Way.TRACE:
            return trace_certifier(self.circuit, requirements, options)
        reference = self._weighted
        if requirements.has_limits:
            reference = Reference(self.circuit, requirements.with_only_totals(), is_placed=True)
        if way is Way.FREE_VALUES:
            return FreeValuesCertifier(reference, self.crew, options.seed)
        if way is Way.SIMULATION or self.risk is None:
            return SimulationCertifier(reference, self.crew, options.seed)
        return SampleCertifier(reference, self.crew, options.seed, self.risk, options.time_limit)

    def _for_limits(self, way: Way | None) -> Certifier:
        if way is Way.SIMULATION:
            return SimulationCertifier(self._own, self.crew, self.options.seed)
        return SatCertifier(self._own, self.crew, self.options.seed, allows_errors=True)

    def _by_sets(self, space: Space) -> Certifier:
        requirements, weighting = self.requirements, self.requirements.weighting
        self._watch(space)
        model = ErrorModel(space, self.circuit, requirements, self.options.memory_limit)
        space.reorder_up_to(_MOST_REORDERED)
        is_drawn = not (weighting.trace or weighting.listed or requirements.is_relative)
        if kernel.load() and isinstance(space, BddSpace) and is_drawn:
            return SetCertifier(model, Scout(self._weighted, self.crew, self.options.seed))
        return SetCertifier(model)

    def _by_sets_for_a_while(self, plan: Plan, make_other: partial[Certifier]) -> Certifier:
        memory = min(self._memory, (plan.room and plan.room.for_errors) or self._memory)
        try:
            return WithFallback(self._by_sets(self._space(memory)), make_other)
        except Exception as error:
            if not is_exhaustion(error):
                raise
            traceback.clear_frames(error.__traceback__)
        return make_other()

    def _do_bdds_fit(self, room: Room) -> bool:
        is_last_resort = room is AS_LAST_RESORT and not self.is_comparing
        try:
            space = self._space(max(min(self._memory // 2, room.for_circuit), 1 << 20))
            self._watch(space)
            show = partial(_grant_by_progress, space) if is_last_resort else None
            _, on, off = Specification.of(space, self.circuit, show)
            nodes = space.nodes([*on, *off])
        except Exception as error:
            if not is_exhaustion(error):
                raise
            traceback.clear_frames(error.__traceback__)
            return False
        if is_last_resort and nodes > _SLOW_NODES and self.options.backend == "auto":
            message = (
                f"the circuit's BDDs have {nodes:,} nodes, so each exact check is slow; with "
                "confidence (--confidence 99.99%) or a trace (--trace) the search gets much further"
            )
            warnings.warn(message, SymalsWarning, stacklevel=2)
        return room.nodes is None or nodes <= room.nodes

    @cached_property
    def _memory(self) -> int:
        return usable_memory(self.options.memory_limit)

    @cached_property
    def _weighted(self) -> Reference:
        return Reference(self.circuit, self.requirements, is_placed=True)

    @cached_property
    def _own(self) -> Reference:
        """Limits hold on every vector of the circuit's own inputs, whatever it weighs."""
        limits = tuple(k for k in self.requirements.constraints if not k.bound.is_summed)
        requirements = attrs.evolve(self.requirements, constraints=limits, weighting=Weighting())
        return Reference(self.circuit, requirements)

    def _space(self, memory: int | None) -> Space:
        options = attrs.evolve(self.options, memory_limit=memory)
        return space_for(self.circuit, self.requirements, options)

    def _watch(self, space: Space) -> None:
        space.poll = self.crew.poll
        space.interrupt_with(self.crew.poll)

    def _why_none(self) -> str:
        if self.requirements.weighting.free:
            return TOO_MANY_FREE_VALUES
        reach = "its BDDs are too large"
        if self.options.backend == "auto":
            reach += f", and its {self.circuit.inputs} inputs too many to simulate every vector"
        return (
            f"no certificate of these bounds can be exact for this circuit: {reach}. Give "
            "confidence (--confidence 99.99%) for a statistical one, or a trace (--trace) of the "
            "vectors that occur. A bound on the largest distance (--max-distance) needs neither"
        )


def _pace(reference: Reference) -> Pace:
    if not can_simulate(reference.inputs, reference.gates, reference.chances):
        return Pace.IMPOSSIBLE
    work = reference.gates << reference.inputs
    return next((pace for pace, most in _PACES.items() if work <= most), Pace.SLOW)


def _grant_by_progress(space: Space, done: float) -> None:
    """BDDs that fill half of the memory with their first gates will not fit, and to fill the other
    half takes twice as long."""
    space.grant_memory(min(0.5 + done * 2 / 3, 1))
