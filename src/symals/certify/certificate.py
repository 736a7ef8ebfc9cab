"""What every way to certify offers, and what it answers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from fractions import Fraction
from random import Random
from typing import Any

import attrs

from symals.model.netlist import Netlist
from symals.model.requirements import Metric, Requirements
from symals.sets.vector_list import VectorList


@attrs.frozen(kw_only=True)
class Certificate:
    way: str
    """How it was shown."""
    holds: bool
    """Whether every constraint is met, and nothing is wrong that must be exact."""
    errors: int
    error_probability: Fraction
    figures: Mapping[Metric, int | Fraction]
    """Exact counts."""
    shares: tuple[Fraction, ...] = ()
    """What is used of each total; above 1 if that is exceeded."""
    counterexamples: VectorList | None = None
    """If they were asked for: vectors that break a limit."""
    nodes: int = 0
    """The BDD nodes that the circuit and the wrong vectors take together."""

    @classmethod
    def of_the_circuit(cls, requirements: Requirements, way: str) -> "Certificate":
        """It has no error, and so needs no count."""
        figures = {k: Fraction(0) if k.bound.is_summed else 0 for k in requirements.reported()}
        return cls(way=way, holds=True, errors=0, error_probability=Fraction(0), figures=figures)

    def fields(self) -> dict[str, Any]:
        """Those that results and comparisons have alike."""
        found = {metric.bound.figure: value for metric, value in self.figures.items()}
        return found | {"errors": self.errors, "error_probability": self.error_probability}


@attrs.frozen
class Doubts:
    """Asks a certifier for counterexamples."""

    most: int
    rng: Random
    of_any_error: bool
    """Whether a vector that is merely wrong will do, where none breaks a limit."""


class Certifier(ABC):
    """It is made for one circuit and its requirements."""

    way: str

    @abstractmethod
    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate: ...

    def release(self) -> None:  # noqa: B027
        """Forget everything that can be computed again."""
