"""Judge a clocked design: its control by induction, and its data unrolled or on a run."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import attrs

from symals.certify.certificate import Certificate, Certifier, Doubts, Guess
from symals.certify.claims import Limits, Timing, Verdict, Verdicts
from symals.certify.clocked.anatomy import Anatomy
from symals.certify.clocked.by_run import RunCertifier
from symals.certify.clocked.control import Behaviour, Match, match
from symals.certify.clocked.functions import AtAnyTime, Function, WhileRunning
from symals.certify.setup import Setup
from symals.errors import ArgumentError
from symals.model.as_netlist import as_given
from symals.model.circuit import has_clock
from symals.model.machine import leaves
from symals.model.netlist import Netlist
from symals.model.register import Register
from symals.model.requirements import Metric


class _Way(NamedTuple):
    certifier: Certifier
    function: Function | None = None
    """What it takes of a design, if not the design itself."""

    def taken(self, design: Netlist, found: Match | None) -> Netlist | None:
        return design if self.function is None else self.function.of(design, found)


def refuse_loops(anatomy: Anatomy, setup: Setup) -> None:
    """Unless a trace says how they run."""
    requirements = setup.requirements
    loop = anatomy.loop if requirements.totals or setup.is_comparing else anatomy.data_loop
    if loop is not None and requirements.weighting.runs is None and anatomy.budgeted:
        raise ArgumentError(
            f"{_named(loop)} closes a loop, in which errors add up, so only a run can judge them. "
            "Give trace (--trace) as a VCD file, or as a table with a row for each cycle"
        )
    if anatomy.data_loop is not None and requirements.protected is not None:
        raise ArgumentError(f"{_named(anatomy.data_loop)} closes a loop, so no input is protected")


def _are_met(verdicts: Verdicts) -> bool:
    return all(verdict is Verdict.MET for verdict in verdicts.values())


def _named(register: Register) -> str:
    return f"{register.place}: " * bool(register.place) + f"register {register.name!r}"


class ClockedCertifier(Certifier):
    def __init__(self, anatomy: Anatomy, setup: Setup, others: Sequence[Netlist] = ()) -> None:
        """`others` are designs that may read inputs which the source does not."""
        refuse_loops(anatomy, setup)
        self.anatomy = anatomy
        self._requirements = asked = setup.requirements
        self._match = lru_cache(2)(lambda design: match(anatomy, design))
        matched, runs = [(design, self._match(design)) for design in others], asked.weighting.runs

        def way_of(function: WhileRunning | AtAnyTime) -> _Way:
            own = function.requirements(asked)
            inner = attrs.evolve(setup, circuit=function.circuit, requirements=own)
            return _Way(inner.certifier(), function)

        self.totals = self.limits = None
        self._is_exact = not anatomy.budgeted and not setup.is_comparing
        has_limits = not self._is_exact and (bool(asked.limits) or asked.protected is not None)
        if has_limits and anatomy.data_loop is None:
            self.limits = way_of(AtAnyTime(anatomy, matched, asked.protected))
        if runs is not None:
            self.totals = _Way(RunCertifier(anatomy.source, asked, runs))
        elif (asked.totals or setup.is_comparing) and not self._is_exact:
            self.totals = way_of(WhileRunning(anatomy, matched))
        ways = [own.certifier for own in (self.totals, self.limits) if own]
        self.way = "+".join(dict.fromkeys(own.way for own in ways)) or "sat"
        self.work = sum(own.work for own in ways)
        self.behaviour = Behaviour(anatomy, _latency(anatomy))

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        function = self.totals and self.totals.function
        if self.limits or not (self.totals and function and (taken := function.of(netlist, None))):
            return None
        guess = self.totals.certifier.screen(taken, None)
        return guess if guess and _are_met(self._control(netlist, self._match(netlist))) else None

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        found, work = self._match(netlist), 0
        verdicts = self._control(netlist, found)
        if self._is_exact and found and _are_met(verdicts):
            return Certificate.of_no_error(self._requirements, self.way)
        limits: Certificate | None = None
        if self.limits and _are_met(verdicts):
            taken = self.limits.taken(netlist, found)
            limits = self.limits.certifier.certify(taken, doubts) if taken else None
            verdicts |= self._limit_verdicts(limits)
            work = limits.work if limits else 0
        if not _are_met(verdicts):
            examples = limits.counterexamples if limits else None
            return Certificate(way=self.way, verdicts=verdicts, counterexamples=examples, work=work)
        taken = self.totals and self.totals.taken(netlist, found)
        totals = self.totals.certifier.certify(taken) if self.totals and taken else None
        return self._joined(verdicts, totals, limits)

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        found, answers = self._match(netlist), []
        for way in self.totals, self.limits:
            taken = way and way.taken(netlist, found)
            answers.append(way.certifier.compare(taken, metrics) if way and taken else None)
        if answers[0] is None:
            raise ArgumentError("the second design has a loop; give a trace (--trace)")
        verdicts = self._control(netlist, found)
        if self.limits and Verdict.BROKEN not in verdicts.values():
            verdicts |= self._limit_verdicts(answers[1])
        return self._joined(verdicts, *answers)

    def release(self) -> None:
        for way in filter(None, (self.totals, self.limits)):
            way.certifier.release()

    def _control(self, netlist: Netlist, found: Match | None) -> Verdicts:
        """Until the data has been judged, the verdict on the limits is on the exact outputs."""
        asked, behaviour, verdicts = self._requirements, self.behaviour, Verdicts()
        if asked.has_limits:
            verdicts[Limits.of(asked)] = Verdict.MET
            if found is None and asked.exact_outputs:
                is_broken = behaviour.differs_on_exact_outputs(netlist)
                verdicts[Limits.of(asked)] = Verdict.BROKEN if is_broken else Verdict.UNDECIDED
        if asked.keeps_timing:
            verdicts[Timing.KEPT] = Verdict.of(
                bool(found and behaviour.is_shared_by(netlist, found))
            )
        return verdicts

    def _limit_verdicts(self, limits: Certificate | None) -> Verdicts:
        verdict = Verdict.of(limits.holds) if limits and limits.is_decided else Verdict.UNDECIDED
        return {Limits.of(self._requirements): verdict}

    def _joined(
        self, verdicts: Verdicts, totals: Certificate | None, limits: Certificate | None
    ) -> Certificate:
        """A running pipeline says nothing of the largest distance while it fills."""
        found = totals or Certificate(way=self.way, verdicts={})
        is_run = self._requirements.weighting.runs is not None and limits is None
        figures = {k: own for k, own in found.figures.items() if k.bound.is_summed or is_run}
        if limits is not None:
            figures |= {k: own for k, own in limits.figures.items() if not k.bound.is_summed}
        worse = {k: own for k, own in found.verdicts.items() if own is not Verdict.MET}
        return attrs.evolve(
            found,
            way=self.way,
            verdicts=found.verdicts | verdicts | worse,
            figures=figures,
            counterexamples=None,
            work=found.work + (limits.work if limits else 0),
        )


def _latency(anatomy: Anatomy) -> int:
    """The most registers on the shortest way from any register to an output."""
    source, seen, latency = anatomy.source, set[int](), 0
    first_gate, wires = source.inputs + len(source.registers) + 1, anatomy.roots
    while stage := leaves(source.nodes, first_gate, wires) & anatomy.stored.keys() - seen:
        seen |= stage
        wires, latency = [wire for k in stage for wire in anatomy.stored[k][1:]], latency + 1
    return latency


def certifier_for(setup: Setup, others: Sequence[Netlist] = ()) -> Certifier:
    """For a circuit of either kind."""
    if not has_clock(setup.circuit):
        return setup.certifier()
    requirements, source = setup.requirements, as_given(setup.circuit)
    allows_none = requirements.allows_no_error and not setup.is_comparing
    is_exact = allows_none and requirements.weighting.runs is None
    anatomy = Anatomy(source, -1 if is_exact else requirements.exact_outputs)
    return ClockedCertifier(anatomy, setup, others)
