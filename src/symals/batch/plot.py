"""Draw literals or gates against error. Needs the `plot` extra."""

import io
import math
from collections.abc import Sequence
from fractions import Fraction
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from symals.batch.point import SweepPoint, sizes_of, unit_of
from symals.batch.spread import spreads
from symals.errors import ArgumentError
from symals.formats.atomic import check_writable, write_atomically
from symals.formats.text import FilePath, path_name
from symals.model.bounds import BOUNDS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = {".svg": {"Date": None}, ".png": {}, ".pdf": {"CreationDate": None}}
_MARKERS = "os^Dv"
_COLOURS = 10
_LEGEND_ROWS = 18


def check_plot(path: FilePath) -> None:
    if Path(path_name(path)).suffix.lower() not in _FORMATS:
        raise ArgumentError(f"{path}: a plot's name ends in one of {', '.join(_FORMATS)}")
    if find_spec("matplotlib") is None:
        raise ArgumentError("a plot needs matplotlib: install it, or symals's `plot` extra")
    check_writable(path)


def draw(points: Sequence[SweepPoint], path: FilePath) -> None:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    figure = Figure(figsize=(7.5, 4.5), layout="constrained")
    axes = figure.subplots()
    finished = [point for point in points if point.status != "failed"]
    unit = unit_of(finished[0]) if finished else "literals"
    lines: list[Line2D] = []
    names, seeds = [], len({point.seed for point in points})
    if seeds > 1:
        axes.set_title(f"Of {seeds} seeds: the best, the median (dashed) and the range", fontsize=9)
    for name, group in groupby(spreads(points).values(), key=lambda own: own.best_point.circuit):
        sizes = list(group)
        curve = [own.best_point for own in sizes]
        # A circuit with no exact cover is drawn against its first point.
        whole = sizes_of(curve[0])[0] or sizes_of(curve[0])[1]
        shares, medians, worsts = (
            [100 * getattr(own, kind) / (whole or 1) for own in sizes]
            for kind in ("best", "median", "worst")
        )
        marker = _MARKERS[len(lines) // _COLOURS % len(_MARKERS)]
        budgets = list(map(_position, curve))
        lines += axes.plot(budgets, shares, marker=marker, markersize=4)
        if seeds > 1:
            axes.plot(budgets, medians, "--", color=lines[-1].get_color(), linewidth=1)
            axes.fill_between(budgets, shares, worsts, color=lines[-1].get_color(), alpha=0.15)
        for point, share in zip(curve, shares, strict=True):
            if point.delay is not None:
                axes.annotate(
                    f" {point.delay:.3g} ns", (_position(point), share), fontsize=7, va="bottom"
                )
        delay = "" if curve[0].original_delay is None else f" at {curve[0].original_delay:.3g} ns"
        names.append(f"{name} ({whole}{delay})".replace("$", r"\$"))

    positions = list(map(_position, finished))
    smallest = min(filter(None, positions), default=1)
    if all(positions):
        axes.set_xscale("log")
    else:
        axes.set_xscale("symlog", linthresh=smallest)
    is_share = points[0].bound == "error_rate" or points[0].budget.endswith("%")
    axes.xaxis.set_major_formatter("{x:g}%" if is_share else "{x:g}")
    axes.set_xlabel(f"Allowed {BOUNDS[points[0].bound].label}")
    caveat = ", without wires" if unit == "area" and finished[0].luts is None else ""
    axes.set_ylabel(f"{unit[0].upper()}{unit[1:]} (% of the original{caveat})")
    axes.set_ylim(0, 104)
    axes.grid(alpha=0.3)
    if lines:
        columns = math.ceil(len(lines) / _LEGEND_ROWS)
        title = f"Circuit (original {unit})"
        figure.legend(lines, names, loc="outside right upper", title=title, ncols=columns)
        figure.set_figwidth(5.7 + 1.8 * columns)

    save_figure(figure, path)


def save_figure(figure: "Figure", path: FilePath) -> None:
    """The same figure gives the same bytes."""
    from matplotlib import rc_context

    suffix, image = Path(path).suffix.lower(), io.BytesIO()
    with rc_context({"svg.hashsalt": "symals", "svg.fonttype": "none"}):
        figure.savefig(image, format=suffix[1:], dpi=130, metadata=_FORMATS[suffix])
    write_atomically(path, image.getvalue())


def _position(point: SweepPoint) -> float:
    """A number, or a share in percent. Of several words, the first one's."""
    value = Fraction(point.budget.partition(",")[0].rpartition("=")[2].removesuffix("%"))
    if point.bound == "error_rate" and not point.budget.endswith("%"):
        value *= 100
    return float(min(value, Fraction(10**300)))
