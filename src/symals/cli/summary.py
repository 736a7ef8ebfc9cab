"""What the command says of a result: one sentence."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from symals.cli.terminal import change, percent, rounded_up, share
from symals.model.bounds import Bound
from symals.model.circuit import (
    exact_cover,
)
from symals.model.cover import cost_of, inverted_names
from symals.model.devices import DEVICES
from symals.model.netlist import counts_wires, layout_of
from symals.model.results import (
    WORD_FIGURES,
    Findings,
    HeldOut,
    WordFigures,
    approximately,
    short_count,
)
from symals.model.words import bus_bit
from symals.solving.results import NetlistResult, Result, request_of

_MOST_NAMES = 12


def sentence(
    result: Result | NetlistResult,
    bounds: Sequence[Bound],
    over: str,
    seconds: float,
    *,
    by_output: bool,
    confidence: str | None,
) -> str:
    inverted = inverted_names(result.cover) if isinstance(result, Result) else []
    terms = result.terms_per_output if by_output and isinstance(result, Result) else ()
    return (
        "; ".join([_sizes(result), *_errors(result, over), *_distances(result, bounds)])
        + _held_out(result.holdout, bounds)
        + (f"; terms per output: {' '.join(map(str, terms))}" if terms else "")
        + (f"; inverted: {' '.join(inverted)}" if inverted else "")
        + (_unread(result) if isinstance(result, NetlistResult) or "trace" in over else "")
        + f"; {seconds:.2f} s on {result.statistics.backend}"
        + (f"; cut short ({result.stopped})" if result.stopped else "")
        + (
            f"; {kind_of_certificate(result, result.statistics.backend, confidence)}"
            if isinstance(result, NetlistResult)
            else ""
        )
    )


def _sizes(result: Result | NetlistResult) -> str:
    if isinstance(result, NetlistResult):
        nodes = f"{change(result.original_gates, result.gates)} gates"
        if result.luts is not None:
            nodes = f"{change(result.original_luts, result.luts)} LUTs"
        if result.original_registers:
            nodes += f", {change(result.original_registers, result.registers)} registers"
        sizes = f"{nodes}, depth {change(result.original_depth, result.depth)}"
        layout = layout_of(result.netlist)
        if result.area is not None:
            unit = DEVICES[layout.family].unit if layout else "area"
            sizes += f"; {unit} {result.original_area:.8g} -> {result.area:.8g}"
        if result.delay is not None:
            sizes += f", delay {result.original_delay:g} -> {result.delay:g}"
            sizes += f" of {result.clock_period:g} ns"
            sizes += ", estimated" if layout else ""
            sizes += "" if counts_wires(result.netlist) else ", wires not counted"
        return sizes
    original = exact_cover(result.circuit)
    cubes = change(None if original is None else len(original.cubes), len(result.cover.cubes))
    sizes = f"{change(result.original_literals, result.literals)} literals, {cubes} cubes"
    if result.lower_bound is None or (request := request_of(result)) is None:
        return sizes
    cost = request.options.cost
    if result.lower_bound == cost_of(result.cover.cubes, cost):
        return f"{sizes}; proved minimal in {cost}"
    return f"{sizes}; no cover has fewer than {result.lower_bound} {cost}"


def _unread(result: Result | NetlistResult) -> str:
    """Neighbouring bits of a bus are one range."""
    ranges: list[tuple[str, list[int]]] = []
    for name in result.unread_inputs:
        bus, index = bus_bit(name) or (name, None)
        if (
            ranges
            and index is not None
            and ranges[-1][0] == bus
            and {index - 1, index + 1} & set(ranges[-1][1][-1:])
        ):
            ranges[-1][1].append(index)
        else:
            ranges.append((bus, [] if index is None else [index]))
    names = [
        bus + (f"[{own[0]}" + f":{own[-1]}" * (len(own) > 1) + "]" if own else "")
        for bus, own in ranges
    ]
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return f"; no longer reads {' '.join(names[:_MOST_NAMES])}{more}" if names else ""


def kind_of_certificate(findings: Findings[Any], way: str, confidence: str | None) -> str:
    if findings.certificate == "exact":
        return "the certificate is exact" + " for this run" * ("run" in way.split("+"))
    return f"the certificate is statistical, at a confidence of {confidence}"


def _errors(result: Result | NetlistResult, over: str) -> list[str]:
    if result.errors is not None and result.error_rate is not None:
        allowed = result.allowed_errors
        text = f"{short_count(result.errors)} errors ({share(result.error_rate, over)})"
        return [text + ("" if allowed is None else f" of {short_count(allowed)} allowed")]
    if rate := result.estimates.get("error_probability"):
        return [
            f"error rate about {share(rate.value, over)}, at most {percent(rounded_up(rate.upper))}"
        ]
    return ["every limit is proved, and errors are not counted"]


def _held_out(held: HeldOut | None, bounds: Sequence[Bound]) -> str:
    if held is None:
        return ""
    return "; held out: " + ", ".join(
        [f"{percent(held.error_rate)} wrong", *_distances(held, bounds)]
    )


def _distances(result: Findings[Any], bounds: Sequence[Bound]) -> list[str]:
    parts = []
    for name, word in result.words.items():
        own = []
        if word.worst_error_distance is not None:
            own.append(f"distance at most {short_count(word.worst_error_distance)}")
        own += _figure(word, "mean_error_distance", "mean" if own else "mean distance")
        own += _figure(word, "bias", "bias")
        prefix = f"{name}: " if len(result.words) > 1 else ""
        parts += [prefix + ", ".join(own)] if own else []
        for bound in bounds:
            if bound.figure in ("mean_squared_error", "mean_relative_error"):
                parts += _figure(word, bound.figure, prefix + bound.label)
    for bound in bounds:
        if bound.figure not in WORD_FIGURES:
            parts += _figure(result, bound.figure, bound.label)
    return parts


def _figure(figures: WordFigures | Findings[Any], name: str, label: str) -> list[str]:
    if (value := approximately(getattr(figures, name))) is not None:
        return [f"{label} {Decimal(value):.4g}"]
    if estimate := figures.estimates.get(name):
        upper = rounded_up(estimate.upper)
        return [f"{label} about {Decimal(estimate.value):.4g} (at most {upper:g})"]
    return []
