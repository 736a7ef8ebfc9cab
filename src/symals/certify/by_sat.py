"""Certify limits by showing that no vector breaks one, with the SAT solver CaDiCaL."""

from collections.abc import Sequence
from random import Random

import attrs

from symals.certify.certificate import Certificate, Certifier, Doubts
from symals.certify.claims import Limits, Verdict
from symals.certify.miter import Reference
from symals.certify.scout import Scout
from symals.certify.sweeping import Twins, clauses, literal
from symals.model.builder import FALSE, Gates
from symals.model.netlist import Netlist
from symals.model.requirements import Metric
from symals.runs.threads import Crew
from symals.sets.vector_list import VectorList

# A proof is bounded by conflicts and not by the clock, so that a seed keeps giving one result.
# The solver is called for so many at a time, since nothing can interrupt it.
_MOST_CONFLICTS, _MOST_CONFLICTS_TO_COMPARE, _CONFLICTS_AT_ONCE = 300_000, 2_000_000, 5000
# Most proofs that are not found soon are never found. So at first a search gets so many conflicts,
# and later so many times those of its longest proof.
_FIRST_CONFLICTS, _GROWTH = 100_000, 3
# A conflict takes about as long as simulating so many gates on a chunk.
_CONFLICT_WORK = 12_000


class SatCertifier(Certifier):
    way = "sat"

    def __init__(self, reference: Reference, crew: Crew, seed: int, *, allows_errors: bool) -> None:
        """Without `allows_errors`, it shows that no vector is wrong, and so that every total is
        0."""
        self._reference, self._crew, self._allows_errors = reference, crew, allows_errors
        self._scout, self._rng = Scout(reference, crew, seed), Random(seed)
        self._most_conflicts = _FIRST_CONFLICTS
        self._proved = Twins()
        self._conflicts: dict[Netlist, int] = {}
        """Of each proof."""

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        most = self._most_conflicts if doubts else _MOST_CONFLICTS
        return self._certificate(netlist, doubts.most if doubts else 1, most)

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        return self._certificate(netlist, 1, _MOST_CONFLICTS_TO_COMPARE)

    def _certificate(self, netlist: Netlist, examples: int, most_conflicts: int) -> Certificate:
        reference, of_any_error = self._reference, not self._allows_errors
        breach = reference.breach(netlist, of_any_error=of_any_error)
        work, found, is_decided = 0, None, True
        if breach.ends[0] != FALSE:
            _, found, work = self._scout.hunt(netlist, Doubts(examples, self._rng, of_any_error))
        if breach.ends[0] != FALSE and found is None:
            if (twin := self._proved.equal_of(netlist)) is not None:
                # The search takes the work as that of the next proof, which will not be spared.
                conflicts = self._conflicts[twin]
            else:
                found, is_decided, conflicts = self._solve(breach, most_conflicts)
            work += conflicts * _CONFLICT_WORK
            if is_decided:
                grown = min(_GROWTH * conflicts, _MOST_CONFLICTS)
                self._most_conflicts = max(self._most_conflicts, grown)
            if is_decided and found is None:
                self._proved.add(netlist)
                self._conflicts[netlist] = conflicts
        verdict = Verdict.of(found is None) if is_decided else Verdict.UNDECIDED
        if of_any_error and verdict is Verdict.MET:
            exact = Certificate.of_no_error(reference.requirements, self.way)
            return attrs.evolve(exact, work=work)
        claim = Limits.of(reference.requirements)
        if of_any_error:
            claim = Limits(exact_outputs=(1 << netlist.outputs) - 1)
        return Certificate(
            way=self.way, verdicts={claim: verdict}, counterexamples=found, work=work
        )

    def _solve(self, breach: Gates, most_conflicts: int) -> tuple[VectorList | None, bool, int]:
        """A vector on which the end is 1 if there is one, whether that was decided, and the
        conflicts."""
        from pysat.solvers import Cadical153

        inputs = self._reference.inputs
        formula = [[-literal(FALSE)], [literal(breach.ends[0])], *clauses(inputs + 1, breach.nodes)]
        with Cadical153(bootstrap_with=formula) as solver:
            answer, conflicts = None, 0
            while answer is None and conflicts < most_conflicts:
                solver.conf_budget(_CONFLICTS_AT_ONCE)
                # In the main thread, the solver would take Ctrl-C for itself.
                (answer,) = self._crew.each([solver.solve_limited])
                conflicts = solver.accum_stats()["conflicts"]
                self._crew.show(conflicts / most_conflicts)
            if not answer:
                return None, answer is not None, conflicts
            row = sum(1 << k - 2 for k in solver.get_model() if 2 <= k <= inputs + 1)
            return VectorList.of_rows(inputs, [row]), True, conflicts
