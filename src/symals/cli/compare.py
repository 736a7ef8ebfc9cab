"""`symals compare`."""

import json
from argparse import Namespace
from functools import partial
from typing import Any

import attrs

from symals.api.compare import compare
from symals.cli.flags import amounts, basis, basis_keys, weighting
from symals.cli.reading import InputFile
from symals.cli.supervisor import Link, supervise
from symals.cli.terminal import change, share, table
from symals.model.bounds import MAGNITUDES
from symals.model.circuit import Circuit
from symals.model.comparison import Comparison
from symals.model.cover import port_names
from symals.model.network_circuit import collapsed, exact_cover
from symals.model.results import plain_figures


def run(args: Namespace) -> int:
    files = InputFile.read(args.original, args), InputFile.read(args.approximate, args)
    outcome = supervise(partial(_measure, *files, weighting(args), args))
    original, cover, found = outcome.value
    within = found.within_budget
    if args.json:
        print(
            json.dumps(
                _figures(original, cover, found) | {"within_budget": within} | basis_keys(args)
            )
        )
    else:
        print(_description(original, cover, found, basis(args)))
    return 130 if outcome.interrupted else int(within is False)


def _measure(
    first: InputFile,
    second: InputFile,
    weighting_keywords: dict[str, Any],
    args: Namespace,
    link: Link,
) -> tuple[Circuit, Circuit, Comparison]:
    original = first.circuit()
    # A word list has no width of its own, and an approximation may never set its top bit.
    hints = attrs.evolve(second.hints, word_bits=second.hints.word_bits or original.outputs)
    approximate = second._replace(hints=hints).circuit()
    link.show("comparing")
    found = compare(
        original,
        approximate,
        **weighting_keywords,
        error_rate=args.error_rate,
        max_errors=args.max_errors,
        **amounts(args),
        bit_order=args.bit_order,
        signed=args.signed,
        backend=args.backend,
        memory_limit=args.memory_limit,
    )
    return collapsed(original), collapsed(approximate), found


def _literals(circuit: Circuit) -> int | None:
    cover = exact_cover(circuit)
    return None if cover is None else cover.literals


def _figures(original: Circuit, cover: Circuit, found: Comparison) -> dict[str, object]:
    return {
        "original_literals": _literals(original),
        "literals": _literals(cover),
        "errors": found.errors,
        "error_rate": found.error_rate,
        "output_errors": found.output_errors,
        **plain_figures(found),
        "examples": list(map(attrs.asdict, found.examples)),
    }


def _description(original: Circuit, cover: Circuit, found: Comparison, over: str) -> str:
    by_output = zip(port_names(original.ports)[1], found.output_errors, strict=True)
    rows = [
        ("literals", change(_literals(original), _literals(cover))),
        ("errors", f"{found.errors} ({share(found.error_rate, over)})"),
        *((f"  on {name}", str(errors)) for name, errors in by_output if errors),
    ]
    figures = plain_figures(found)
    rows += [(k.label, str(figures[k.figure])) for k in MAGNITUDES if figures[k.figure] is not None]
    for wrong in found.examples:
        rows.append(("wrong at", f"{wrong.inputs}: expected {wrong.expected}, got {wrong.actual}"))
    if found.within_budget is not None:
        rows.append(("budget", "met" if found.within_budget else "exceeded"))
    return table(rows, "<<")
