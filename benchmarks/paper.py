"""Compare with the figures that Ammes et al. published, from a clone of their repository alone.

    python -m benchmarks.paper CLONE [--only CIRCUIT,...] [-- FLAGS FOR SYMALS]

`symals` comes from the PATH. Each result is recounted here on truth tables, with no code of symals.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from functools import reduce
from operator import and_, or_
from pathlib import Path
from statistics import geometric_mean

PUBLISHED = Path(__file__).with_name("published.csv")


def rows_of(path):
    """The input and output parts of a PLA with one row to a line."""
    lines = (line.partition("#")[0].split() for line in Path(path).read_text().splitlines())
    return [words for words in lines if words and not words[0].startswith(".")]


def recount(original, result):
    """The literals of the result, and the vectors on which it is wrong."""
    wanted, found = rows_of(original), rows_of(result)
    inputs, outputs = map(len, wanted[0])
    full = (1 << (1 << inputs)) - 1
    ones = [full // ((1 << (1 << i)) + 1) << (1 << i) for i in range(inputs)]

    def table(rows, output, mark):
        cubes = (
            reduce(
                and_,
                (one if k == "1" else ~one for k, one in zip(part, ones, strict=True) if k != "-"),
                full,
            )
            for part, marks in rows
            if marks[output] == mark
        )
        return reduce(or_, cubes, 0)

    wrong = [
        (table(wanted, j, "1") ^ table(found, j, "1")) & ~table(wanted, j, "-")
        for j in range(outputs)
    ]
    literals = sum(
        inputs - part.count("-") + marks.count("1") for part, marks in found if "1" in marks
    )
    return literals, reduce(or_, wrong).bit_count()


def measure(source, budget, flags):
    """Literals and seconds. Exits if the result is over its budget."""
    is_rate = budget.endswith("%")
    vectors = 2 ** len(rows_of(source)[0][0])
    allowed = Fraction(budget[:-1]) / 100 * vectors if is_rate else int(budget)
    with tempfile.TemporaryDirectory() as folder:
        result, start = Path(folder, "result.pla"), time.perf_counter()
        bound = ["--error-rate" if is_rate else "--max-errors", budget]
        subprocess.run(
            ["symals", "approximate", source, *bound, "-o", result, *flags],
            check=True,
            stdout=subprocess.DEVNULL,
        )
        seconds = time.perf_counter() - start
        literals, errors = recount(source, result)
    if errors > allowed:
        sys.exit(f"{source} at {budget}: {errors} errors, where {int(allowed)} are allowed")
    return literals, seconds


def main():
    words = sys.argv[1:]
    cut = words.index("--") if "--" in words else len(words)
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("clone", type=Path, help="of github.com/GabrielAmmes/2LALS-IR")
    parser.add_argument("--only", help="circuit names, with commas")
    args = parser.parse_args(words[:cut])
    circuits = args.clone / "benchmarks" / "iwls"
    rows = list(csv.DictReader(PUBLISHED.read_text().splitlines()))
    rows = [row for row in rows if not args.only or row["circuit"] in args.only.split(",")]
    if not (circuits.is_dir() and rows):
        parser.error(f"needs the folder {circuits}, and circuits that are in {PUBLISHED.name}")
    ratios, total = [], 0
    for row in rows:
        literals, seconds = measure(
            circuits / f"{row['circuit']}.pla", row["budget"], words[cut + 1 :]
        )
        ratios.append(max(literals, 1) / int(row["literals"]))
        total += seconds
        label = f"{row['circuit']:8} {row['budget']:>3} published {row['literals']:>5}"
        print(f"{label} symals {literals:5} {seconds:6.2f} s", flush=True)
    mean, worst = geometric_mean(ratios), max(ratios)
    print(f"{len(rows)} rows: geomean {mean:.3f}, worst {worst:.3f}, {total:.0f} s")


if __name__ == "__main__":
    main()
