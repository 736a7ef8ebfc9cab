"""A two-level result, as a start for the search for a netlist."""

from functools import cached_property

import attrs

from symals.errors import ResourceError
from symals.model.circuit import Circuit, exact_cover, has_clock, origin_of
from symals.model.cover import Cover
from symals.model.options import EffortName
from symals.multi_level.policy import Policy
from symals.runs.run import Run, Stopped
from symals.sets.memory import is_exhaustion
from symals.solving.collapse import CollapseLimits, from_network
from symals.solving.cover_solver import CoverSolver
from symals.solving.job import Job

# A netlist is collapsed only if that takes at most so much for each gate, and its BDDs so many
# bytes. With no more than so many inputs, that is soon known.
_CUBES_PER_GATE, _LITERALS_PER_GATE, _COLLAPSE_BYTES, _FEW_INPUTS = 4, 12, 12 << 20, 24


@attrs.define(slots=False)
class CoverStart:
    job: Job
    run: Run
    policy: Policy
    gates: int
    """Of the source."""

    def find(self, effort: EffortName | None) -> Cover | None:
        """A two-level result for the same job, if the circuit has a cover of a useful size."""
        job, run = self.job, self.run
        requirements = job.requirements if effort else job.requirements.with_no_error()
        weighting = attrs.evolve(requirements.weighting, held_out=None)
        requirements = attrs.evolve(requirements, weighting=weighting)
        if len(requirements.bounded_words) > 1 or weighting.free or self._collapsible is None:
            return None
        stops: list[Stopped] = []

        def watch(*_: object) -> bool:
            try:
                run.poll()
            except Stopped as stop:
                stops.append(stop)
            return bool(stops)

        options = attrs.evolve(
            job.options,
            effort=effort or "normal",
            multi_level=False,
            max_depth=None,
            luts=None,
            primitives=None,
            liberty=None,
            clock_period=None,
            confidence=None,
            time_limit=run.seconds_left,
        )
        try:
            solver = CoverSolver(
                Job(self._collapsible, requirements, options, only_minimises=not effort)
            )
            solver.warns = False
            return solver.solve(watch).cover
        except Exception as error:
            if not (isinstance(error, ResourceError) or is_exhaustion(error)):
                raise
            return None
        finally:
            if stops:
                raise stops[0]

    @cached_property
    def _collapsible(self) -> Circuit | None:
        circuit, gates = self.job.circuit, self.gates
        if has_clock(circuit):
            return None
        if (origin := origin_of(circuit)) is None or not origin.source.is_netlist:
            return circuit if exact_cover(circuit, self.run.poll) else None
        if gates > self.policy.collapsed_up_to and circuit.inputs > _FEW_INPUTS:
            return None
        most_cubes = min(_CUBES_PER_GATE * gates + 64, origin.max_cubes)
        memory = min(self.job.options.memory_limit or _COLLAPSE_BYTES, _COLLAPSE_BYTES)
        small = from_network(
            origin.source._replace(is_netlist=False), CollapseLimits(most_cubes, memory)
        )
        try:
            exact = exact_cover(small, self.run.poll)
        except ResourceError:
            return None
        return small if exact and exact.literals <= _LITERALS_PER_GATE * gates else None
