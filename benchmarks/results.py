"""Run the target tables through the shared scoreboards, and write docs/results.md.

    python -m benchmarks.results [RUN ...] [--peer DIR]

`symals` comes from the PATH. Each named run, by default all, rewrites its rows in docs/results/.
The page's tables are then made from all rows there.
"""

import argparse
import csv
import re
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.power import microwatts

ROOT = Path(__file__).resolve().parent.parent
PAGE, FOLDER = ROOT / "docs" / "results.md", ROOT / "docs" / "results"
SHARED = ROOT.parent / "shared"


class Run(NamedTuple):
    tables: str
    flags: str = ""
    is_beside_peer: bool = False
    """Whether the authors' program is timed in turn on each row."""
    flow: str | None = None


COVERS = {
    "default": Run("count rate"),
    "thorough": Run("count rate", "--effort thorough"),
    "paper": Run("count rate", "--method paper --backend cudd"),
    "peer-count": Run("count", is_beside_peer=True),
    "peer-rate": Run("rate", is_beside_peer=True),
    "wide": Run("wide"),
    "large": Run("large"),
    "samples": Run("samples"),
    "phase": Run("phase"),
    "distance": Run("distance"),
}
NETLISTS = {
    "area": Run("area"),
    "area-fast": Run("area", "--effort fast"),
    "arithmetic": Run("arithmetic"),
    "datapath": Run("datapath"),
    "datapath-fast": Run("datapath", "--effort fast"),
    "scale": Run("scale"),
    "scale-fast": Run("scale", "--effort fast"),
}
LUTS = {"luts": Run("luts"), "luts-fast": Run("luts", "--effort fast")}
FLOWS = {
    "cells": Run("flow clocked", flow="cells"),
    "cells-untimed": Run("clocked", flow="cells"),
    "ice40": Run("flow clocked", flow="ice40"),
    "xilinx": Run("flow", flow="xilinx"),
}
RUNS = COVERS | NETLISTS | LUTS | FLOWS


def target_rows(run, shared):
    for table in run.tables.split():
        rows = csv.DictReader((shared / "targets" / f"{table}.csv").read_text().splitlines())
        yield from (row for row in rows if row.get("flow") == run.flow)


def write_rows(name, rows):
    with open(FOLDER / f"{name}.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def cover_row(row, run, args, folder):
    peer = args.peer if run.is_beside_peer else None
    settings = argparse.Namespace(circuits=args.shared / "circuits", timeout=900, peer=peer)
    score = import_module("scoreboard").score(row, settings, run.flags.split(), folder)
    return {
        "inputs": row["inputs"],
        "reference": row["reference"],
        "literals": score.literals,
        "seconds": f"{score.seconds:.2f}",
        "seconds_beside": f"{score.peer_seconds:.2f}" if score.peer_seconds else "",
    }


def netlist_row(row, run, args, folder):
    settings = argparse.Namespace(
        circuits=args.shared / "circuits", timeout=900, two_level=False, exact_only=False
    )
    board = import_module("simboard" if "certificate" in row else "areaboard")
    score = board.score(row, settings, run.flags.split(), folder)
    return {
        "exact": row["exact"],
        "reference": min(int(row[key]) for key in ("peer", "prototype") if row.get(key)),
        "area": score.area,
        "reference_delay": row.get("peer_delay", ""),
        "delay": score.delay,
        "seconds": f"{score.seconds:.2f}",
    }


def lut_row(row, run, args, folder):
    circuits, result = args.shared / "circuits", folder / "result.blif"
    luts, seconds = import_module("lutboard").score(row, circuits, run.flags.split(), result)
    return {
        "k": row["k"],
        "exact": row["exact"],
        "mapped_gates": row["release"],
        "reference": row["prototype"],
        "luts": luts,
        "seconds": f"{seconds:.2f}",
    }


def flow_row(row, run, args, folder):
    """Only the run on `clocked` alone asks for no period."""
    is_untimed = run.tables == "clocked"
    settings = argparse.Namespace(
        circuits=args.shared / "circuits", timeout=900, untimed=is_untimed
    )
    score = import_module("flowboard").score(row, settings, run.flags.split(), folder)
    result, source = folder / "result.v", args.shared / "circuits" / row["circuit"]
    reported = re.search(r"Size: ([\d.]+) .*?([\d.]+) ns", result.read_text())
    found = {
        "exact": row["source"],
        "reference": row["reference"],
        "size": f"{score.size:.0f}",
        "period": row["period"],
        "delay": score.delay,
        "reported_size": reported and reported[1],
        "reported_delay": reported and reported[2],
        "seconds": f"{score.seconds:.2f}",
    }
    if run.flow == "cells" and not is_untimed:
        for name, design in ("exact_microwatts", source), ("microwatts", result):
            found[name] = microwatts(design.resolve(), source.stem, row["period"], folder)
    return found


def measure(name, args):
    run = RUNS[name]
    kinds = (COVERS, cover_row), (NETLISTS, netlist_row), (LUTS, lut_row), (FLOWS, flow_row)
    figures_of = next(own for runs, own in kinds if name in runs)
    for row in target_rows(run, args.shared):
        found = {
            "circuit": import_module("scoreboard").short_name(row),
            "budget": f"{row.get('measure', '')} {row['budget']}".strip(),
        }
        with tempfile.TemporaryDirectory() as folder:
            found |= figures_of(row, run, args, Path(folder))
        print(*found.values(), flush=True)
        yield found


def summary(name, run):
    rows = list(csv.DictReader((FOLDER / f"{name}.csv").read_text().splitlines()))
    size = next(key for key in ("literals", "area", "luts", "size") if key in rows[0])
    ratios = [max(int(row[size]), 1) / int(row["reference"]) for row in rows]
    seconds = [float(row["seconds"]) for row in rows]
    if name in COVERS:
        beside = sum(float(row["seconds_beside"] or 0) for row in rows)
        last = f"{sum(seconds) / beside:.3f}" if run.is_beside_peer else ""
    elif name in FLOWS:
        last = f"{geometric_mean(int(k['size']) / int(k['exact']) for k in rows):.2f}"
    elif name in LUTS:
        last = f"{geometric_mean(int(k['luts']) / int(k['mapped_gates']) for k in rows):.2f}"
    elif rows[0]["reference_delay"]:
        delays = [float(k["delay"]) / float(k["reference_delay"]) for k in rows]
        last = f"{geometric_mean(delays):.2f} of the reference; worst {max(delays):.2f}"
    else:
        delays = [float(k["delay"]) for k in rows]
        last = f"{geometric_mean(delays):.1f}; longest {max(delays):.1f}"
    return [
        f"[{run.tables}](results/{name}.csv)",
        f"`{run.flags}`" if run.flags else name if run.flow else "default",
        f"{geometric_mean(ratios):.3f}",
        f"{max(ratios):.3f}",
        f"{sum(seconds) / len(rows):.1f}",
        f"{max(seconds):.1f}",
        last,
    ]


def write_page():
    text = PAGE.read_text()
    for kind, runs, last in (
        ("covers", COVERS, "time over the peer's"),
        ("netlists", NETLISTS, "delay"),
        ("luts", LUTS, "over mapped gates"),
        ("flows", FLOWS, "over the source"),
    ):
        header = ["tables", "options", "geomean", "worst row", "mean s", "slowest s", last]
        rows = [summary(k, run) for k, run in runs.items() if (FOLDER / f"{k}.csv").exists()]
        table = "\n".join(
            f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows]
        )
        start, end = f"<!-- {kind} -->", f"<!-- end of {kind} -->"
        text = re.sub(f"{start}.*{end}", f"{start}\n\n{table}\n\n{end}", text, flags=re.S)
    PAGE.write_text(text)


def main():
    names = list(RUNS)
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("runs", nargs="*", metavar="RUN", help=", ".join(names))
    parser.add_argument("--peer", type=Path, help="folder with the authors' built `main`")
    parser.add_argument("--shared", type=Path, default=SHARED)
    args = parser.parse_args()
    if set(args.runs) - set(names) or not (args.shared / "tools").is_dir():
        parser.error(f"needs the folder {args.shared}, and runs among {', '.join(names)}")
    sys.path.insert(0, str(args.shared / "tools"))
    FOLDER.mkdir(exist_ok=True)
    for name in args.runs or names:
        if name in COVERS and COVERS[name].is_beside_peer and args.peer is None:
            print(f"{name}: left as it is, since no --peer is given")
            continue
        write_rows(name, list(measure(name, args)))
        write_page()


if __name__ == "__main__":
    main()
