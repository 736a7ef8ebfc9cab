"""Set the 6-LUTs of each `datapath` row beside those that ABC maps our netlist of gates to.

    python -m benchmarks.datapath_luts [FLAG ...]

The flags go to both runs. Needs `../shared` and ABC.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from benchmarks.results import SHARED

FLAGS = {"mean": "--mean-distance", "worst": "--max-distance"}
MAPPING = "dch; if -K 6 -a; mfs2; print_stats"
TIDYING = "balance; resub -K 8 -N 2; rewrite -z; refactor -z; resub -K 10 -N 2; dc2; " * 3


def approximate(row, output, flags):
    command = [
        "symals",
        "approximate",
        SHARED / "circuits" / row["circuit"],
        "-o",
        output,
        "--json",
    ]
    command += [FLAGS[row["measure"]], row["budget"].replace(" ", ","), *flags]
    command += ["--confidence", "99.99%"] * (row["certificate"] == "statistical")
    return json.loads(subprocess.check_output(command))


def mapped_by_abc(path):
    """The better of two scripts."""
    scripts = (f"read {path}; strash; {first}{MAPPING}" for first in ("", TIDYING))
    printed = (subprocess.check_output(["berkeley-abc", "-c", k], text=True) for k in scripts)
    return min(int(re.findall(r"nd = *(\d+)", text)[-1]) for text in printed)


def main(flags):
    ratios = []
    for row in csv.DictReader((SHARED / "targets" / "datapath.csv").read_text().splitlines()):
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, "result.blif")
            approximate(row, output, ["--multi-level", *flags])
            mapped = mapped_by_abc(output)
            found = approximate(row, output, ["--luts", "6", *flags])
        ratios.append(found["luts"] / mapped)
        print(row["circuit"], row["budget"], mapped, found["luts"], found["seconds"], flush=True)
    print(f"geometric mean {geometric_mean(ratios):.3f}, worst {max(ratios):.3f}")


if __name__ == "__main__":
    main(sys.argv[1:])
