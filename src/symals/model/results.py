"""What results, comparisons and progress reports say of a design."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Generic, Literal, TypeAlias, TypeVar

import attrs

StopReason: TypeAlias = Literal["time_limit", "memory_limit", "cancelled"]

_Mean = TypeVar("_Mean", Fraction, float)

_LONGEST_COUNT = 10**15


def short_count(count: int) -> str:
    """A count for people: at a thousand inputs it has three hundred digits."""
    return f"{count:,}" if count < _LONGEST_COUNT else f"{Decimal(count):.3e}"


def approximately(value: Fraction | None) -> float | None:
    """For JSON. From 2**53 on a double has no fraction left, and further up it overflows."""
    if value is None:
        return None
    return float(value) if abs(value) < 1 << 53 else round(value)


@attrs.frozen
class Stage:
    """One step of a run, and the best cover after it. The names may change between versions."""

    name: str
    seconds: float
    literals: int
    errors: int | None
    """None if they were not counted exactly."""
    gates: int | None = None
    """Of the best netlist, in a run that is for one. `literals` is then twice this."""


@attrs.frozen(kw_only=True)
class Statistics:
    """How a result was reached."""

    method: str
    backend: str
    """The backend that ran: never "auto"."""
    seconds: float
    nodes: int
    """BDD nodes of the specification and the EIC set together; 0 on truth tables."""
    stages: tuple[Stage, ...] = ()


@attrs.frozen
class Estimate:
    """A mean on a sample, and what the size of the true mean is at most, at the confidence
    given."""

    value: float
    upper: float

    @classmethod
    def of(cls, value: Fraction, upper: Fraction) -> "Estimate":
        return cls(approximately(value) or 0.0, approximately(upper) or 0.0)


@attrs.frozen(kw_only=True)
class Figures(Generic[_Mean]):
    """How far wrong a design is: one field for each such bound, None where it is not counted."""

    worst_error_distance: int | None = None
    """The largest difference between the outputs read as words, whatever the vectors weigh."""
    mean_error_distance: _Mean | None = None
    mean_hamming_distance: _Mean | None = None
    mean_squared_error: _Mean | None = None
    mean_relative_error: _Mean | None = None
    bias: _Mean | None = None
    """The mean of the word less the exact word."""
    worst_hamming_distance: int | None = attrs.field(default=None, eq=False)
    """The most outputs that are wrong on one vector. Values that a caller builds without it still
    equal those that have it."""


FIGURES = tuple(attrs.fields_dict(Figures))
WORD_FIGURES = tuple(name for name in FIGURES if "hamming" not in name)
"""The others are of all outputs together."""


@attrs.frozen(kw_only=True)
class WordFigures(Figures[Any]):
    """How far off one output word is."""

    estimates: Mapping[str, Estimate] = attrs.field(factory=dict, hash=False)


@attrs.frozen(kw_only=True)
class Findings(Figures[_Mean]):
    """The figures of a whole design, and how they were found. Those of one word are its own too."""

    words: Mapping[str, WordFigures] = attrs.field(factory=dict, hash=False)
    certificate: Literal["exact", "statistical"] = "exact"
    estimates: Mapping[str, Estimate] = attrs.field(factory=dict, hash=False)
    """Under a statistical certificate, by the name of the figure that each stands in for."""
    holdout: "HeldOut | None" = None
    """If a part of the trace was held out. All other figures are then of the rest."""


@attrs.frozen(kw_only=True)
class HeldOut(Findings[Any]):
    """A design's errors on the part of a trace that its search did not see."""

    errors: int
    error_probability: Any

    @property
    def error_rate(self) -> float:
        return float(self.error_probability)


def plain_figures(figures: Figures[Any]) -> dict[str, Any]:
    """By name, as JSON can hold them."""
    values = {name: getattr(figures, name) for name in FIGURES}
    return {k: approximately(v) if isinstance(v, Fraction) else v for k, v in values.items()}


def plain_findings(findings: Findings[Any]) -> dict[str, Any]:
    """What it has beyond `plain_figures`, as JSON can hold it."""

    def estimates(of: WordFigures | Findings[Any]) -> dict[str, Any]:
        return {name: attrs.asdict(estimate) for name, estimate in of.estimates.items()}

    words = {}
    for name, word in findings.words.items():
        own = plain_figures(word)
        words[name] = {k: own[k] for k in WORD_FIGURES} | {"estimates": estimates(word)}
    found = {"words": words, "certificate": findings.certificate, "estimates": estimates(findings)}
    if isinstance(findings, HeldOut):
        return found | {"errors": findings.errors, "error_rate": findings.error_rate}
    held = findings.holdout
    return found | {"holdout": held and plain_figures(held) | plain_findings(held)}


def findings_of(plain: Mapping[str, Any]) -> dict[str, Any]:
    """The fields that `plain_findings` was given, with floats for their means."""

    def estimates(of: Mapping[str, Any]) -> dict[str, Any]:
        return {"estimates": {name: Estimate(**k) for name, k in of.get("estimates", {}).items()}}

    words = {name: WordFigures(**k | estimates(k)) for name, k in plain.get("words", {}).items()}
    found = estimates(plain) | {"words": words, "certificate": plain.get("certificate", "exact")}
    if held := plain.get("holdout"):
        figures = {name: held.get(name) for name in (*FIGURES, "errors")} | findings_of(held)
        found["holdout"] = HeldOut(error_probability=held["error_rate"], **figures)
    return found


def errors_text(errors: int | None, rate: float | None) -> str:
    if errors is None or rate is None:
        return "errors not counted"
    return f"{short_count(errors)} errors ({rate * 100:.4g}%)"


@attrs.frozen(kw_only=True)
class Progress:
    """What a progress callback is told."""

    stage: str
    fraction: float
    """How much of this stage is done, from 0 to 1."""
    literals: int
    """Of the best cover so far."""
    seconds: float
    overall: float = 0.0
    """An estimate of how much of the whole run is done. It never falls."""
    errors: int | None = 0
    """Of the best design so far; None if they were not counted exactly."""
    gates: int | None = None
    """Of the best netlist, in a run that is for one. `literals` is then twice this."""
    luts: int | None = None
