"""Run the target tables through the shared scoreboard, and write docs/results.md.

    python -m benchmarks.results [RUN ...] [--release SYMALS] [--peer DIR]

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

ROOT = Path(__file__).resolve().parent.parent
PAGE, FOLDER = ROOT / "docs" / "results.md", ROOT / "docs" / "results"


class Run(NamedTuple):
    tables: str
    flags: str = ""
    beside: str = ""
    """The program that is timed in turn on each row: "release" or "peer"."""


RUNS = {
    "default": Run("count rate", beside="release"),
    "cudd": Run("count rate", "--backend cudd", "release"),
    "thorough": Run("count rate", "--effort thorough", "release"),
    "paper": Run("count rate", "--method paper --backend cudd", "release"),
    "wide": Run("wide", beside="release"),
    "peer-count": Run("count", beside="peer"),
    "peer-rate": Run("rate", beside="peer"),
    "fast": Run("count rate", "--effort fast"),
    "wide-fast": Run("wide", "--effort fast"),
    "exact": Run("exact"),
    "large": Run("large"),
    "samples": Run("samples"),
    "phase": Run("phase"),
    "distance": Run("distance"),
    "distance-fast": Run("distance", "--effort fast"),
    "distance-thorough": Run("distance", "--effort thorough"),
}


def measure(run, args):
    scoreboard = import_module("scoreboard")
    settings = argparse.Namespace(circuits=args.shared / "circuits", timeout=900, peer=None)
    if run.beside:
        setattr(settings, run.beside, getattr(args, run.beside))
    for table in run.tables.split():
        text = (args.shared / "targets" / f"{table}.csv").read_text()
        for row in csv.DictReader(text.splitlines()):
            with tempfile.TemporaryDirectory() as folder:
                score = scoreboard.score(row, settings, run.flags.split(), Path(folder))
            found = {
                "circuit": scoreboard.short_name(row),
                "inputs": row["inputs"],
                "budget": f"{row.get('measure', '')} {row['budget']}".strip(),
                "reference": row["reference"],
                "literals": score.literals,
                "seconds": f"{score.seconds:.2f}",
                "seconds_beside": f"{score.peer_seconds:.2f}" if score.peer_seconds else "",
            }
            print(*found.values(), flush=True)
            yield found


def summary(name, run):
    rows = list(csv.DictReader((FOLDER / f"{name}.csv").read_text().splitlines()))
    ratios = [max(int(row["literals"]), 1) / int(row["reference"]) for row in rows]
    seconds = [float(row["seconds"]) for row in rows]
    beside = sum(float(row["seconds_beside"] or 0) for row in rows)
    return [
        f"[{run.tables}](results/{name}.csv)",
        f"`{run.flags}`" if run.flags else "default",
        f"{geometric_mean(ratios):.3f}",
        f"{max(ratios):.3f}",
        f"{sum(seconds):.0f}",
        f"{max(seconds):.1f}",
        f"{sum(seconds) / beside:.3f} of the {run.beside}" if beside else "",
    ]


def write_page():
    header = ["tables", "options", "geomean", "worst row", "total s", "slowest row s", "time"]
    rows = [summary(name, run) for name, run in RUNS.items() if (FOLDER / f"{name}.csv").exists()]
    table = "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])
    block = f"<!-- runs -->\n\n{table}\n\n<!-- end of runs -->"
    PAGE.write_text(
        re.sub("<!-- runs -->.*<!-- end of runs -->", block, PAGE.read_text(), flags=re.S)
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("runs", nargs="*", metavar="RUN", help=", ".join(RUNS))
    parser.add_argument("--release", help="the `symals` command of release 0.1.0")
    parser.add_argument("--peer", type=Path, help="folder with the authors' built `main`")
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    args = parser.parse_args()
    if set(args.runs) - set(RUNS) or not (args.shared / "tools").is_dir():
        parser.error(f"needs the folder {args.shared}, and runs among {', '.join(RUNS)}")
    sys.path.insert(0, str(args.shared / "tools"))
    FOLDER.mkdir(exist_ok=True)
    for name in args.runs or RUNS:
        rows = list(measure(RUNS[name], args))
        with open(FOLDER / f"{name}.csv", "w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
        write_page()


if __name__ == "__main__":
    main()
