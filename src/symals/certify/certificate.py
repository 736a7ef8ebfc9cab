"""What every way to certify offers, and what it answers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple

import attrs

from symals.certify.claims import Verdict, Verdicts, claims_of
from symals.model.as_netlist import of_cover
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.requirements import Metric, Requirements
from symals.model.results import Estimate, HeldOut, WordFigures
from symals.sets.vector_list import VectorList

EXAMPLES = 5
"""A comparison shows so many wrong vectors."""


@attrs.frozen(kw_only=True)
class Certificate:
    """What was not counted exactly is None, or is missing from `figures`."""

    way: str
    """How it was shown."""
    verdicts: Verdicts
    """Of the claims that this way speaks of. The seal sees to it that those are all."""
    errors: int | None = None
    error_probability: Fraction | None = None
    figures: Mapping[Metric, int | Fraction] = attrs.Factory(dict)
    estimates: Mapping[Metric, Estimate] = attrs.Factory(dict)
    """With any of these, the certificate is statistical."""
    whole: int | None = None
    """The weight that rates and means are shares of, if it had to be counted."""
    output_errors: tuple[int, ...] | None = None
    shares: tuple[Fraction, ...] = ()
    """What is used of each total; beyond 1 if that is exceeded. Only a bias has a sign."""
    counterexamples: VectorList | None = None
    """Vectors that break a limit, if they were asked for. In a comparison, any that are wrong."""
    held_out: "Certificate | None" = None
    """Of the part of a trace that is held out."""
    nodes: int = 0
    """The BDD nodes that the circuit and the wrong vectors take together."""
    work: int = 0
    """About what it took, if that is worth counting, in gates that could be simulated on a
    chunk."""

    @property
    def holds(self) -> bool:
        return all(verdict is Verdict.MET for verdict in self.verdicts.values())

    @property
    def is_decided(self) -> bool:
        return self.holds or Verdict.BROKEN in self.verdicts.values()

    @classmethod
    def of_no_error(cls, requirements: Requirements, way: str) -> "Certificate":
        """For a design that has been shown to be right on every vector, and so needs no count."""
        found = cls(
            way=way,
            verdicts=dict.fromkeys(claims_of(requirements), Verdict.MET),
            errors=0,
            error_probability=Fraction(0),
            figures={k: Fraction(0) if k.bound.is_summed else 0 for k in requirements.reported()},
            shares=(Fraction(0),) * len(requirements.totals),
        )
        return attrs.evolve(found, held_out=found) if requirements.weighting.has_holdout else found

    def fields(self, requirements: Requirements) -> dict[str, Any]:
        """Those that results and comparisons have alike.

        One word's figures are also the whole's.
        """
        words = requirements.words
        own = (None, *words) if len(words) == 1 else (None,)

        def by_name(values: Mapping[Metric, Any], *wanted: object) -> dict[str, Any]:
            return {k.bound.figure: value for k, value in values.items() if k.word in wanted}

        return by_name(self.figures, *own) | {
            "holdout": self.held_out and HeldOut(**self.held_out.fields(requirements)),
            "errors": self.errors,
            "error_probability": self.error_probability,
            "certificate": "statistical" if self.estimates else "exact",
            "estimates": by_name(self.estimates, *own),
            "words": {
                word.name: WordFigures(
                    **by_name(self.figures, word), estimates=by_name(self.estimates, word)
                )
                for word in words
            },
        }


class Guess(NamedTuple):
    """What a certificate would likely say."""

    shares: tuple[float, ...]
    counterexamples: VectorList | None = None
    work: int = 0


class Doubts(NamedTuple):
    """Asks a certifier for counterexamples."""

    most: int
    rng: Random
    of_any_error: bool
    """Whether a vector that is merely wrong will do, where none breaks a limit."""


class Certifier(ABC):
    """It is made for one circuit and its requirements."""

    way: str
    work = 0
    """About what a certificate takes, if `screen` is there to spare that."""

    @abstractmethod
    def certify(self, netlist: Netlist, doubts: Doubts | None = None) -> Certificate: ...

    def certify_cover(self, cover: Cover) -> Certificate:
        return self.certify(of_cover(cover))

    def compare(self, netlist: Netlist, metrics: Sequence[Metric]) -> Certificate:
        """With as many of these figures as it can give, even if a limit is broken."""
        return self.certify(netlist)

    def screen(self, netlist: Netlist, doubts: Doubts | None) -> Guess | None:
        """None if there is nothing cheaper than to certify."""
        return None

    def release(self) -> None:  # noqa: B027
        """Forget everything that can be computed again."""


def as_float(share: Fraction) -> float:
    """Rounding must not make a total that is just over its bound look as if it were within."""
    size = float(min(abs(share), Fraction(1 << 64))) + 1e-9 * (abs(share) > 1)
    return -size if share < 0 else size
