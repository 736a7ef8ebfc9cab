"""Fit each circuit of some target tables to the size that `approximate` reaches for its budget.

    python -m benchmarks.fits rate distance area

Prints the error over that budget, and the time over that of `approximate`. Needs `../shared`.
"""

import argparse
import csv
import json
import subprocess
import time
from fractions import Fraction
from statistics import geometric_mean

from benchmarks.results import SHARED

MEASURES = {
    "rate": ("error-rate", "error_rate"),
    "worst": ("max-distance", "worst_error_distance"),
    "mean": ("mean-distance", "mean_error_distance"),
}
MOST_DISTANCE_INPUTS = 12


def symals(*words):
    start = time.perf_counter()
    command = ["symals", *map(str, words), "--json", "-o", "/dev/null"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return json.loads(done.stdout), time.perf_counter() - start


def measure(table, row):
    """The error over the budget, and the seconds of both runs."""
    path = SHARED / "circuits" / (row["circuit"] + ".pla" * ("." not in row["circuit"]))
    (name, key), budget = MEASURES[row.get("measure", "rate")], row["budget"]
    flags = ["--bit-order", "msb-first"] * (name != "error-rate")
    flags += ["--multi-level"] * (table == "area")
    size = "gates" if table == "area" else "literals"
    first, seconds = symals("approximate", path, f"--{name}", budget, *flags)
    fitted, fit_seconds = symals(
        "fit", path, f"--max-{size}", first[size], "--minimize", name, *flags
    )
    if fitted[size] > first[size]:
        raise SystemExit(f"{path.name}: {fitted[size]} {size}, and {first[size]} were allowed")
    allowed = Fraction(budget.removesuffix("%")) / (100 if budget.endswith("%") else 1)
    return float(fitted[key] / allowed), seconds, fit_seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tables", nargs="+")
    parser.add_argument("--rows", default="::", help="a slice of each table, such as 0::2")
    args = parser.parse_args()
    chosen = slice(*(int(k) if k else None for k in args.rows.split(":")))
    for table in args.tables:
        rows = csv.DictReader((SHARED / "targets" / f"{table}.csv").read_text().splitlines())
        rows = [k for k in rows if table != "distance" or int(k["inputs"]) <= MOST_DISTANCE_INPUTS]
        figures = []
        for row in rows[chosen]:
            figures.append(measure(table, row))
            print(row["circuit"], row["budget"], *(f"{k:.3f}" for k in figures[-1]), flush=True)
        ratios, seconds, fit_seconds = zip(*figures, strict=True)
        # A row with no error at all would make the geometric mean 0.
        erring = [ratio for ratio in ratios if ratio]
        print(
            f"{table}: error over budget {geometric_mean(erring):.3f} in {len(erring)} rows, and 0 "
            f"in {len(ratios) - len(erring)}; {sum(fit_seconds):.0f} s against {sum(seconds):.0f} s"
        )


if __name__ == "__main__":
    main()
