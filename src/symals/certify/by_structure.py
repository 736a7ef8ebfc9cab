"""Certify a design that is the circuit itself, gate for gate or cube for cube."""

from symals.certify.certificate import Certificate, Certifier, Doubts
from symals.certify.claims import Verdict, claims_of
from symals.model.as_netlist import source_netlist
from symals.model.circuit import Circuit, exact_cover
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.requirements import Requirements


class StructureCertifier(Certifier):
    def __init__(self, circuit: Circuit, requirements: Requirements, way: str) -> None:
        """`way` is what to report: the one that would have judged any other design."""
        self._circuit, self._requirements, self.way = circuit, requirements, way

    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate:
        return self._certificate(netlist == source_netlist(self._circuit))

    def certify_cover(self, cover: Cover) -> Certificate:
        own = exact_cover(self._circuit)
        is_alike = own is not None and own.inverted == cover.inverted
        return self._certificate(is_alike and _terms(own or cover) == _terms(cover))

    def _certificate(self, is_same: bool) -> Certificate:
        if is_same:
            return Certificate.of_no_error(self._requirements, self.way)
        verdicts = dict.fromkeys(claims_of(self._requirements), Verdict.UNDECIDED)
        return Certificate(way=self.way, verdicts=verdicts)


def _terms(cover: Cover) -> set[object]:
    return {cube for cube in cover.cubes if cube.outputs}
