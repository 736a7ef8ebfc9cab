"""Time `symals minimize` and Espresso in turn, on the `exact` table of ../shared.

    python -m benchmarks.minimizer ESPRESSO

It writes docs/results/minimize.csv. Both times include reading the file. Espresso's is that of its
process, and ours leaves out the start of Python.
"""

import argparse
import csv
import subprocess
import time
import warnings
from statistics import geometric_mean

import symals
from benchmarks.results import SHARED, write_rows


def measure(row, espresso):
    path = SHARED / "circuits" / f"{row['circuit']}.pla"
    start = time.perf_counter()
    subprocess.run([espresso, path], check=True, capture_output=True)
    middle = time.perf_counter()
    literals = symals.minimize(symals.read(path)).literals
    return {
        "circuit": path.stem,
        "espresso": int(row["reference"]),
        "literals": literals,
        "espresso_seconds": round(middle - start, 3),
        "seconds": round(time.perf_counter() - middle, 3),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("espresso", help="the program")
    espresso = parser.parse_args().espresso
    warnings.simplefilter("ignore", symals.SymalsWarning)
    table = csv.DictReader((SHARED / "targets" / "exact.csv").read_text().splitlines())
    rows = [measure(row, espresso) for row in table]
    write_rows("minimize", rows)
    ours, theirs = (sum(row[key] for row in rows) for key in ("seconds", "espresso_seconds"))
    print(f"literals: {geometric_mean(row['literals'] / row['espresso'] for row in rows):.3f}")
    print(f"time: {ours:.2f} s over {theirs:.2f} s, which is {ours / theirs:.2f}")


if __name__ == "__main__":
    main()
