"""Certify totals on a trace with every value of its free inputs, by simulating them all."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from symals.accuracy.error_model import share_of
from symals.accuracy.free_inputs import repeated
from symals.certify.certificate import Certificate, Certifier, Doubts, Guess
from symals.certify.claims import counted
from symals.certify.miter import Reference
from symals.certify.scout import TILE, Scout
from symals.model.bounds import ERROR_RATE
from symals.model.netlist import Netlist
from symals.model.requirements import Metric
from symals.runs.threads import Crew
from symals.sets.program import CHUNK, Program, Sums, Tally
from symals.sets.vector_list import VectorList


class FreeValuesCertifier(Certifier):
    way = "simulation"

    def __init__(self, reference: Reference, crew: Crew, seed: int) -> None:
        self._reference, self._crew, self._scout = reference, crew, Scout(reference, crew, seed)
        rows, free = reference.rows, reference.requirements.weighting.free
        self.work = reference.gates * (rows.size << len(free)) // CHUNK
        # The first free inputs take all their values within a tile, and the others hold for one.
        inner = min(max((TILE // rows.size).bit_length() - 1, 0), len(free))
        columns = [repeated(column, rows.size, 1 << inner) for column in rows.columns]
        for bit, position in enumerate(free[:inner]):
            span = rows.size << bit
            columns[position] = repeated((1 << span) - 1 << span, 2 * span, 1 << inner - bit - 1)
        self._tile, self._outer = VectorList(rows.size << inner, tuple(columns)), free[inner:]

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        return self._scout.estimate(netlist) if len(self._outer) > 2 else None

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        return self.compare(netlist, self._reference.requirements.reported())

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        reference, requirements, tile = self._reference, self._reference.requirements, self._tile
        metrics = [metric for metric in metrics if metric.bound.is_summed]
        miter = reference.miter(netlist, metrics)
        program, numbers = Program(reference.inputs, miter.gates), list(miter.numbers.values())

        def tally(value: int) -> Tally:
            columns = list(tile.columns)
            for bit, position in enumerate(self._outer):
                columns[position] = tile.full * (value >> bit & 1)
            return program.tally_list(numbers, 0, VectorList(tile.size, tuple(columns)))

        sums: Sequence[Sums] = ()
        for own in self._crew.each(partial(tally, k) for k in range(1 << len(self._outer))):
            sums = list(map(Sums.joined, sums, own.sums)) or own.sums
        found, whole = miter.counted(sums), tile.size << len(self._outer)
        whole = found["cares"].total or 1 if requirements.weighting.over_care else whole
        shares = tuple(
            share_of(Fraction(found.total(k.metric)), k.allowed(reference.circuit.outputs, whole))
            for k in requirements.totals
        )
        return Certificate(
            way=self.way,
            verdicts=counted(requirements, shares, is_broken=False),
            errors=found["wrong"].total,
            error_probability=Fraction(found.total(Metric(ERROR_RATE)), whole),
            figures={metric: Fraction(found.total(metric), whole) for metric in metrics},
            shares=shares,
            whole=whole,
            work=self.work,
        )
