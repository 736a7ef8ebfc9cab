"""A sweep's points as rows and as CSV."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from symals.batch.point import TIMED, SweepPoint
from symals.batch.spread import Spread
from symals.model.cover import inverted_names
from symals.model.results import FIGURES, WORD_FIGURES

_NETLIST_COLUMNS = ("original_gates", "gates", "original_depth", "depth")
_LUT_COLUMNS = ("original_luts", "luts")
_REGISTER_COLUMNS = ("original_registers", "registers")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_FULL_MONTH = rf"{_MONTH}(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(
    rf"[-=+@'\s].*|true|false|(?=.*\d)(?:[-+\d.,:/%$()\s]|(?<=[\d.])e|{_FULL_MONTH}|[ap]m)+",
    re.IGNORECASE | re.DOTALL,
)


def as_row(
    point: SweepPoint,
    folder: Path,
    *,
    figures: Sequence[str] = FIGURES,
    with_phase: bool = True,
    with_gates: bool = False,
    with_luts: bool = False,
    with_certificate: bool = False,
    with_registers: bool = False,
    with_timing: bool = False,
    words: Sequence[str] = (),
    spreads: Mapping[tuple[str, str], Spread] | None = None,
) -> dict[str, object]:
    """Holds no time, so that equal sweeps give equal files."""
    # Later columns go last, so that each earlier one keeps its place.
    added = ("bound", *(name for name in figures if name != "bias")) if figures else ()
    phase = {"inverted_outputs": point.cover and inverted_names(point.cover)} if with_phase else {}
    return (
        {
            "circuit": point.circuit,
            "budget": point.budget,
            "status": point.status,
            "original_literals": point.original_literals,
            "literals": point.literals,
            "cubes": point.cover and len(point.cover.cubes),
            "errors": point.errors,
            "allowed_errors": point.allowed_errors,
            "error_rate": point.error_rate,
            "file": point.path and point.path.relative_to(folder).as_posix(),
            "message": point.message,
        }
        | {name: getattr(point, name) for name in added}
        | phase
        | {name: getattr(point, name) for name in (_NETLIST_COLUMNS if with_gates else ())}
        | ({"bias": point.bias} if "bias" in figures else {})
        | {name: getattr(point, name) for name in (_LUT_COLUMNS if with_luts else ())}
        | ({"certificate": point.certificate} if with_certificate else {})
        | {
            f"{name} of {word}": getattr(point.words.get(word), name, None)
            for word in words
            for name in figures
            if name in WORD_FIGURES
        }
        | {name: getattr(point, name) for name in (_REGISTER_COLUMNS if with_registers else ())}
        | {name: getattr(point, name) for name in (TIMED if with_timing else ())}
        | ({} if spreads is None else _seed_columns(point, spreads))
    )


def _seed_columns(point: SweepPoint, spreads: Mapping[tuple[str, str], Spread]) -> dict[str, Any]:
    spread = spreads.get((point.circuit, point.budget))
    sizes = {name: getattr(spread, name, None) for name in ("best", "median", "worst")}
    return {"seed": point.seed} | sizes


def format_csv(points: Sequence[SweepPoint], folder: Path, **extras: Any) -> str:
    """`extras` are those of `as_row`. A sweep that asks for none keeps the first columns only."""
    text = io.StringIO()
    columns = as_row(SweepPoint(circuit="", budget="", status="ok"), folder, **extras)
    writer = csv.DictWriter(text, list(columns))
    writer.writerow({column: _cell("", column) for column in columns})
    for point in points:
        row = as_row(point, folder, **extras)
        if isinstance(names := row.get("inverted_outputs"), list):
            row["inverted_outputs"] = " ".join(names)
        writer.writerow({column: _cell(column, value) for column, value in row.items()})
    # Excel reads UTF-8 only after a byte-order mark; other readers do better without one.
    return "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()


def _cell(column: str, value: object) -> object:
    """Text stays text in a spreadsheet. Only a budget such as 5% is meant as a number."""
    is_number = column == "budget" and re.fullmatch(r"\d[-+\d.,/%e]*", str(value))
    if isinstance(value, str) and not is_number and _NOT_TEXT.fullmatch(value):
        return f"'{value}"
    return value
