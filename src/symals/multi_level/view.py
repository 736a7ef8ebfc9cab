"""What the search works on. That is the circuit itself, unless it has registers."""

from collections.abc import Collection, Sequence

from symals.certify.certificate import Certificate, as_float
from symals.model.circuit import Circuit, source_of
from symals.model.netlist import Netlist
from symals.model.requirements import Requirements
from symals.sets.vector_list import VectorList


class View:
    is_faithful = True
    """Whether a netlist's errors here are just those that its certificate counts."""

    def __init__(self, circuit: Circuit, requirements: Requirements, source: Netlist) -> None:
        self.circuit, self.requirements, self.source = circuit, requirements, source
        self.datapath = own.datapath if (own := source_of(circuit)) else None

    def design(self, netlist: Netlist) -> Netlist:
        """What a netlist of the search stands for. That is what is ranked and certified."""
        return netlist

    def tidied(self, netlist: Netlist) -> Netlist:
        """The same design, fit for an editor."""
        return netlist

    def settled(self, netlist: Netlist) -> Netlist:
        """The same design, with the constants that a loop comes to."""
        return netlist

    def shared(self, netlist: Netlist) -> Collection[int]:
        """The nodes that stand for the same logic as another, and so may not change."""
        return ()

    def shares(self, certificate: Certificate) -> Sequence[float]:
        """Of the totals here."""
        return list(map(as_float, certificate.shares))

    def vectors(self, counterexamples: VectorList) -> VectorList:
        """A certificate's, as vectors here."""
        return counterexamples

    def glance(self, netlist: Netlist) -> float | None:
        """About what it uses of its tightest bound, if vectors here cannot tell."""
        return None

    def around(self, netlist: Netlist) -> Requirements | None:
        """Those for a search near this netlist, if they depend on it."""
        return None
