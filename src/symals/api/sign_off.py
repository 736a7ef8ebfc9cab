"""What a written result says of itself to a reviewer. It has no date and no path."""

import json
from decimal import ROUND_CEILING, Context
from typing import Any

from symals.model.bounds import MAGNITUDES
from symals.model.devices import DEVICES
from symals.model.netlist import layout_of
from symals.model.request import Request, logic_hash
from symals.model.results import WORD_FIGURES, Findings, WordFigures, approximately, short_count
from symals.solving.results import NetlistResult, Result, request_of

_WAYS = {
    "simulation": "a simulation of every vector",
    "sat": "a proof by SAT",
    "sample": "a random sample",
    "run": "a run from power-up",
    "none": "its being the source, unchanged",
}


def statement(result: Result | NetlistResult, *, is_mapped: bool = False) -> list[str]:
    request = request_of(result)
    is_approximate = request is None or bool(request.budget.amounts or request.room)
    kind = (
        "This design is APPROXIMATE"
        if is_approximate
        else "This design is minimised, with no error"
    )
    ways = dict.fromkeys(
        _WAYS.get(k, "an exact count") for k in result.statistics.backend.split("+")
    )
    how = f"by {' and '.join(ways)}{_basis(result, request)}"
    how += "; the cells are proved equal to that design" * is_mapped
    return [
        f"Made by symals {result.version}. {kind}.",
        f"Bounds: {_bounds(result, request)}",
        f"Shown: {'; '.join(_shown(result))}",
        f"Shown: {how}",
        *_sizes(result),
        f"Seed: {result.seed}",
        f"Source: SHA-256 of its logic {logic_hash((request or result).circuit)}",
    ]


def _sizes(result: Result | NetlistResult) -> list[str]:
    if not isinstance(result, NetlistResult) or result.delay is None:
        return []
    if layout := layout_of(result.netlist):
        unit = DEVICES[layout.family].unit
        return [f"Size: {layout.size} {unit}, and an estimated {result.delay:g} ns"]
    return [f"Size: {result.area:.8g} of area, and {result.delay:g} ns with no wires"]


def _bounds(result: Result | NetlistResult, request: Request | None) -> str:
    found = [
        f"{name} {json.dumps(value, ensure_ascii=False)}" for name, value in result.bounds.items()
    ]
    if request and (count := request.requirements.exact_outputs.bit_count()):
        found.append(f"{count} outputs exact")
    if request and request.requirements.protected is not None:
        found.append("some inputs protected")
    if isinstance(result, NetlistResult) and result.clock_period is not None:
        found.append(f"clock_period {result.clock_period:g} ns")
    return "; ".join(found) or "no error"


def _shown(result: Result | NetlistResult) -> list[str]:
    found = ["every bound holds"]
    if result.errors is not None:
        found.append(f"{short_count(result.errors)} errors, at a rate of {result.error_rate:.6g}")
    of_all = {k.figure: k.label for k in MAGNITUDES if k.figure not in WORD_FIGURES}
    found += _figures(result, {"error_probability": "error rate"} | of_all)
    for name, word in result.words.items():
        found += _figures(word, {k.figure: f"{k.label} of {name}" for k in MAGNITUDES})
    return found


def _figures(figures: WordFigures | Findings[Any], labels: dict[str, str]) -> list[str]:
    found = []
    for name, label in labels.items():
        if estimate := figures.estimates.get(name):
            upper = Context(6, ROUND_CEILING).create_decimal(repr(estimate.upper))
            found.append(f"{label} at most {upper:g} in size")
        elif name != "error_probability" and (value := getattr(figures, name)) is not None:
            shown = approximately(value) or 0
            found.append(
                f"{label} {short_count(shown) if isinstance(shown, int) else f'{shown:.8g}'}"
            )
    return found


def _basis(result: Result | NetlistResult, request: Request | None) -> str:
    if request is None:
        return ""
    weighting, found = request.requirements.weighting, ""
    if weighting.place:
        found = ", within the caller's network"
    elif weighting.trace or weighting.runs:
        found = ", on the given trace"
    elif weighting.probabilities:
        found = ", at the given chances of the inputs"
    if result.certificate == "statistical" and request.options.confidence:
        found += f", at a confidence of {float(100 * request.options.confidence):.12g}%"
    return found
