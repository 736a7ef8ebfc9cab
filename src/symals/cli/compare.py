"""`symals compare`."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import attrs

from symals.api.arguments import portable
from symals.api.compare import compare_circuits
from symals.api.reading import take_reading
from symals.cli.flags import basis, basis_keys, given_options
from symals.cli.reading import InputFile
from symals.cli.summary import kind_of_certificate
from symals.cli.supervisor import Link, supervise
from symals.cli.terminal import change, percent, rounded_up, share, table
from symals.errors import ResourceError
from symals.formats.names import PortFinder
from symals.model.as_netlist import as_given, is_netlist, source_netlist
from symals.model.bounds import MAGNITUDES
from symals.model.circuit import (
    Circuit,
    exact_cover,
    has_clock,
    origin_of,
)
from symals.model.comparison import Comparison
from symals.model.cover import Cover, port_names
from symals.model.results import Findings, WordFigures, plain_figures, plain_findings
from symals.sets.memory import guarded
from symals.solving.collapse import CollapseLimits, from_network

# Where the errors were not counted on BDDs, those for the literals may take only so many bytes.
_COLLAPSE_BYTES = 8 << 20


class _Measured(NamedTuple):
    found: Comparison
    literals: tuple[int | None, int | None]
    gates: tuple[int, int] | None
    """If either design is a netlist."""
    registers: tuple[int, int] | None
    ports: Cover


def run(args: Namespace) -> int:
    given = portable(given_options(args))
    reading = take_reading(given)
    first, second = (InputFile.read(k, args, reading) for k in (args.original, args.approximate))
    outcome = supervise(partial(_measure, first, second, given, args))
    found = outcome.value.found
    if args.json:
        print(json.dumps(_figures(outcome.value) | basis_keys(args)))
    else:
        print(table(list(_rows(outcome.value, basis(args), args.confidence)), "<<"))
    if not found.is_decided:
        print("symals: could not decide whether the bounds hold", file=sys.stderr)
    return 130 if outcome.interrupted else int(found.within_budget is False)


def _measure(
    first: InputFile,
    second: InputFile,
    given: dict[str, Any],
    args: Namespace,
    link: Link,
) -> _Measured:
    original = first.circuit()
    # A word list has no width of its own, and an approximation may never set its top bit.
    hints = attrs.evolve(second.hints, word_bits=second.hints.word_bits or original.outputs)
    approximate = second._replace(hints=hints).circuit()
    link.show("comparing")
    found = guarded(compare_circuits)(original, approximate, given, partial(link.show, "comparing"))
    is_relative_shown = args.json or args.mean_relative_error is not None
    relative = found.mean_relative_error if is_relative_shown else None
    fields = {
        str(k.alias): getattr(found, k.name)
        for k in attrs.fields(Comparison)
        if "relative" not in k.name
    }
    is_large = any(way in found.way for way in ("simulation", "sample", "sat", "listed"))
    literals, gates = (_literals(original, is_large), _literals(approximate, is_large)), None
    if is_netlist(original) or is_netlist(approximate):
        gates = source_netlist(original).gates, source_netlist(approximate).gates
    found = Comparison(**fields, mean_relative_error=relative)
    registers = None
    if has_clock(original):
        registers = len(as_given(original).registers), len(as_given(approximate).registers)
    return _Measured(found, literals, gates, registers, original.ports)


def _literals(circuit: Circuit, is_large: bool) -> int | None:
    if is_large and (origin := origin_of(circuit)):
        circuit = from_network(origin.source, CollapseLimits(origin.max_cubes, _COLLAPSE_BYTES))
    with suppress(ResourceError):
        cover = exact_cover(circuit)
        return None if cover is None else cover.literals
    return None


def _figures(measured: _Measured) -> dict[str, object]:
    found = measured.found
    return {
        "original_literals": measured.literals[0],
        "literals": measured.literals[1],
        "original_gates": measured.gates and measured.gates[0],
        "gates": measured.gates and measured.gates[1],
        "original_registers": measured.registers and measured.registers[0],
        "registers": measured.registers and measured.registers[1],
        "errors": found.errors,
        "error_rate": found.error_rate,
        "output_errors": found.output_errors,
        **plain_figures(found),
        **plain_findings(found),
        "examples": list(map(attrs.asdict, found.examples)),
        "within_budget": found.within_budget,
        "is_decided": found.is_decided,
        "backend": found.way,
    }


def _rows(measured: _Measured, over: str, confidence: str | None) -> Iterator[tuple[str, str]]:
    found, ports = measured.found, measured.ports
    inputs, outputs = port_names(ports)
    if measured.gates:
        yield "gates", change(*measured.gates)
    if measured.registers:
        yield "registers", change(*measured.registers)
    if not (measured.gates and None in measured.literals):
        yield "literals", change(*measured.literals)
    if found.error_rate is not None:
        yield "errors", f"{found.errors} ({share(found.error_rate, over)})"
    elif rate := found.estimates.get("error_probability"):
        yield (
            "error rate",
            f"about {share(rate.value, over)}, at most {percent(rounded_up(rate.upper))}",
        )
    by_output = zip(outputs, found.output_errors or (), strict=False)
    yield from ((f"  on {name}", str(errors)) for name, errors in by_output if errors)
    yield from _magnitudes(found, "")
    for name, word in found.words.items() if len(found.words) > 1 else ():
        yield from _magnitudes(word, f" of {name}")
    for wrong in found.examples:
        expected, actual = (_by_port(ports, outputs, k) for k in (wrong.expected, wrong.actual))
        yield (
            "wrong at",
            f"{_by_port(ports, inputs, wrong.inputs)}: expected {expected}, got {actual}",
        )
    if found.within_budget is not None:
        verdict = "met" if found.within_budget else "exceeded"
        yield "budget", verdict if found.is_decided else "could not decide"
    if found.errors is None or "run" in found.way:
        kind = kind_of_certificate(found, found.way, confidence)
        yield "certificate", kind.removeprefix("the certificate is ")


def _by_port(ports: Cover, names: Sequence[str], bits: str) -> str:
    """As it is, if the ports have no names. A bus with a don't-care stays in bits."""
    if ports.input_names is None:
        return bits
    values = []
    for name, positions in PortFinder(ports, names).ports.items():
        value = "".join(bits[position] for position in positions)
        if "-" not in value:
            is_negative = name in ports.signed_buses and value[0] == "1"
            value = str(int(value, 2) - (is_negative << len(value)))
        values.append(f"{name}={value}")
    return " ".join(values)


def _magnitudes(figures: WordFigures | Findings[Any], suffix: str) -> Iterator[tuple[str, str]]:
    counted = plain_figures(figures)
    for bound in MAGNITUDES:
        if counted[bound.figure] is not None:
            yield bound.label + suffix, str(counted[bound.figure])
        elif estimate := figures.estimates.get(bound.figure):
            upper = rounded_up(estimate.upper, 6)
            yield bound.label + suffix, f"about {estimate.value:.6g}, at most {upper:g}"
