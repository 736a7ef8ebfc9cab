"""Lower bounds and their times, for docs/results.md.

    python -m benchmarks.proofs

It needs the `prove` extra. Without `../shared`, only the random functions are run.
"""

import csv
import time
import warnings
from random import Random
from statistics import median

import symals
from benchmarks.results import SHARED


def timed(function, circuit, **options):
    start = time.perf_counter()
    return function(circuit, prove=True, **options), time.perf_counter() - start


def random_functions():
    runs = []
    for seed in range(50):
        ones = [vector for vector in range(32) if Random(32 * seed + vector).random() < 0.5]
        cubes = [symals.Cube.parse(f"{vector:05b} 1") for vector in ones]
        runs.append(timed(symals.approximate, symals.Cover(5, 1, cubes), max_errors=2))
    proved = sum(result.lower_bound == result.literals for result, _ in runs)
    seconds = median(own for _, own in runs)
    print(f"random functions: {proved} of {len(runs)} proved, in a median of {seconds:.3f} s")


def circuits_of(table):
    for row in csv.DictReader((SHARED / "targets" / f"{table}.csv").read_text().splitlines()):
        yield row, symals.read(SHARED / "circuits" / f"{row['circuit']}.pla")


def fewest_terms():
    for row, circuit in circuits_of("exact"):
        try:
            result, seconds = timed(symals.minimize, circuit, cost="terms")
        except symals.ResourceError as error:
            print(row["circuit"], error)
        else:
            terms = len(result.cover.cubes)
            print(f"{row['circuit']}: {terms} terms, bound {result.lower_bound}, {seconds:.1f} s")


def sixteen_errors():
    print("| circuit | the paper | symals | lower bound | seconds |")
    for row, circuit in circuits_of("count"):
        if circuit.inputs <= 8:
            result, seconds = timed(symals.approximate, circuit, max_errors=16)
            cells = row["circuit"], row["reference"], result.literals, result.lower_bound
            print("|", " | ".join(map(str, cells)), f"| {seconds:.1f} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore", symals.SymalsWarning)
    random_functions()
    if SHARED.is_dir():
        fewest_terms()
        sixteen_errors()
