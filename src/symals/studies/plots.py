"""Draw time and peak memory from the JSON that pytest-benchmark saves. Needs the `plot` extra."""

import json
from collections import defaultdict
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from symals.batch.plot import check_plot, save_figure
from symals.errors import FormatError
from symals.formats.text import FilePath, decode, read_bytes, source_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Series: TypeAlias = Mapping[str, list[dict[str, Any]]]
"""By name, the points in the order of their x."""

_MEASURES = {"seconds": ("Time", "s"), "peak_mib": ("Peak memory", "MiB")}
# An axis is logarithmic where its values span more than this factor.
_WIDE_SPAN = 10


def load_studies(path: FilePath) -> dict[str, Series]:
    """By the name of the axis. Benchmarks that are no studies are passed over."""
    source = source_name(path)
    studies: dict[str, dict[str, list[dict[str, Any]]]] = defaultdict(lambda: defaultdict(list))
    text = decode(read_bytes(path), source)
    try:
        runs = [
            run
            for run in json.loads(text)["benchmarks"]
            if {"series", "x", "peak_mib"} <= run["extra_info"].keys()
        ]
        for run in runs:
            point = run["extra_info"] | {"seconds": run["stats"]["min"]}
            points = studies[str(run["group"])][str(point["series"])]
            points.append(point)
            points.sort(key=lambda known: float(known["x"]))
    except (ValueError, KeyError, TypeError, AttributeError):
        raise FormatError(
            source, None, "not what pytest's --benchmark-json writes of a study"
        ) from None
    if not studies:
        raise FormatError(source, None, "none of these benchmarks used the symals_study fixture")
    return dict(studies)


def draw_studies(studies: Mapping[str, Series], path: FilePath) -> None:
    """One row of two panels for each axis."""
    check_plot(path)
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.2 * len(studies)), layout="constrained")
    rows = figure.subplots(len(studies), len(_MEASURES), squeeze=False)
    for (axis, series), row in zip(studies.items(), rows, strict=True):
        for (measure, (name, unit)), axes in zip(_MEASURES.items(), row, strict=True):
            _draw_panel(axes, series, measure)
            axes.set(
                title=f"{name} against {axis}",
                xlabel=axis[:1].upper() + axis[1:],
                ylabel=f"{name} ({unit})",
            )
        handles, labels = row[0].get_legend_handles_labels()
        unique = dict(zip(labels, handles, strict=True))
        row[-1].legend(
            unique.values(), unique, fontsize="small", loc="upper left", bbox_to_anchor=(1.02, 1)
        )
    save_figure(figure, path)


def _draw_panel(axes: "Axes", series: Series, measure: str) -> None:
    for name, points in series.items():
        done = [point for point in points if "refused" not in point and point[measure] is not None]
        (line,) = axes.plot([p["x"] for p in done], [p[measure] for p in done], "o-", label=name)
        for point in points:
            if "refused" in point:
                axes.axvline(point["x"], color=line.get_color(), ls=":", label=f"{name}: refused")
            elif point in done and point["stopped"]:
                axes.plot(point["x"], point[measure], "kx", markersize=12, label="cut short")
    every = [point for points in series.values() for point in points]
    values = [p[measure] for p in every if "refused" not in p and p[measure] is not None]
    if _is_wide([point["x"] for point in every]):
        axes.set_xscale("log")
    elif all(isinstance(point["x"], int) for point in every):
        axes.locator_params(axis="x", integer=True)
    if _is_wide(values):
        axes.set_yscale("log")
    else:
        axes.set_ylim(0, 1.15 * max(values, default=1))
    axes.grid(alpha=0.3)


def _is_wide(values: list[float]) -> bool:
    return bool(values) and 0 < _WIDE_SPAN * min(values) < max(values)
