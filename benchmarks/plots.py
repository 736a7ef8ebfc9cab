"""Draw the figures in docs/images from a saved run of the scaling studies.

python -m benchmarks.plots RUN.json
"""

import json
import sys
from collections import defaultdict
from pathlib import Path

from matplotlib.figure import Figure

import symals
from symals import generators

ROOT = Path(__file__).resolve().parent.parent
IMAGES = ROOT / "docs" / "images"
STUDIES = {
    "inputs": "Inputs",
    "cubes": "Cubes",
    "outputs": "Outputs",
    "budget": "Allowed errors",
    "backends": "Inputs (100 random cubes)",
    "blow-up": "Cubes",
}
MEASURES = {"seconds": "Time (s)", "peak_mib": "Peak memory (MiB)"}


def draw(groups, runs, path):
    figure = Figure(figsize=(9, 3.1 * len(groups)), layout="constrained")
    for group, row in zip(groups, figure.subplots(len(groups), 2, squeeze=False), strict=True):
        for (measure, label), axes in zip(MEASURES.items(), row, strict=True):
            panel(axes, runs[group], measure)
            axes.set(xlabel=STUDIES[group], ylabel=label)
            axes.set_xscale("linear" if group == "backends" else "log")
        row[1].legend(fontsize="small")
    figure.savefig(path, dpi=90)


def panel(axes, series, measure):
    values = []
    for name, points in series.items():
        done = [p for p in points if "refused" not in p]
        values += [p[measure] for p in done]
        (line,) = axes.plot([p["x"] for p in done], [p[measure] for p in done], "o-", label=name)
        for point in points:
            if "refused" in point:
                axes.axvline(point["x"], color=line.get_color(), ls=":", label=f"{name}: refused")
            elif point["stopped"]:
                axes.plot(point["x"], point[measure], "kx", markersize=12, label="cut short")
    if max(values) > 30 * min(values):
        axes.set_yscale("log")
    else:
        axes.set_ylim(0, 1.15 * max(values))
    axes.grid(alpha=0.3)


def main(path):
    runs = defaultdict(lambda: defaultdict(list))
    for run in json.loads(Path(path).read_text())["benchmarks"]:
        if run["group"] in STUDIES:
            info = run["extra_info"] | {"seconds": run["stats"]["min"]}
            runs[run["group"]][info["series"]].append(info)
    IMAGES.mkdir(exist_ok=True)
    draw(["inputs", "cubes", "outputs", "budget"], runs, IMAGES / "scaling.png")
    draw(["backends"], runs, IMAGES / "backends.png")
    draw(["blow-up"], runs, IMAGES / "blow-up.png")
    circuits = {
        "gamma": ROOT / "examples" / "gamma.pla",
        "adder, 12 inputs": generators.adder(6),
        "decoder, 64 inputs": generators.address_decoder(64, 100),
        "encoder, 32 inputs": generators.priority_encoder(32),
    }
    symals.sweep(circuits, plot=IMAGES / "curve.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
