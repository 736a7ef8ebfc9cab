"""What is to be shown of a design, and what came of trying."""

from collections.abc import Sequence
from enum import Enum
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from symals.model.network import Network
from symals.model.requirements import Constraint, Requirements
from symals.model.words import OutputWord


class Verdict(Enum):
    MET = "met"
    BROKEN = "broken"
    UNDECIDED = "undecided"

    @classmethod
    def of(cls, is_met: bool) -> "Verdict":
        return cls.MET if is_met else cls.BROKEN


class Limits(NamedTuple):
    """All that must hold on every vector. One search for a counterexample decides it together."""

    distances: tuple[tuple[OutputWord | None, int], ...] = ()
    protected: Network | None = None
    exact_outputs: int = 0

    @classmethod
    def of(cls, requirements: Requirements) -> "Limits":
        distances = tuple(requirements.limits.items())
        return cls(distances, requirements.protected, requirements.exact_outputs)


class OnHeldOut(NamedTuple):
    """A total, on the part of a trace that is held out."""

    total: Constraint


class Timing(Enum):
    KEPT = "as `Requirements.keeps_timing` says"


Claim: TypeAlias = Constraint | Limits | OnHeldOut | Timing
Verdicts: TypeAlias = dict[Claim, Verdict]


def claims_of(requirements: Requirements) -> list[Claim]:
    claims: list[Claim] = [*requirements.totals]
    if requirements.has_limits:
        claims.append(Limits.of(requirements))
    if requirements.keeps_timing:
        claims.append(Timing.KEPT)
    if requirements.weighting.has_holdout:
        claims += map(OnHeldOut, requirements.totals)
    return claims


def counted(requirements: Requirements, shares: Sequence[Fraction], *, is_broken: bool) -> Verdicts:
    """From the exact share of each total, if those were counted, and whether a limit is broken."""
    totals = zip(requirements.totals, shares, strict=False)
    found: Verdicts = {total: Verdict.of(abs(share) <= 1) for total, share in totals}
    if requirements.has_limits:
        found[Limits.of(requirements)] = Verdict.of(not is_broken)
    return found
