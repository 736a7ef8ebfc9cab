"""Mapped areas of exact circuits and of their approximations at 5%. Needs Yosys and ABC.

python -m benchmarks.areas CLONE    # of github.com/GabrielAmmes/2LALS-IR
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import symals

ROOT = Path(__file__).resolve().parent.parent
MULTIPLIER = "module m(input [3:0] a, b, output [7:0] p); assign p = a * b; endmodule\n"


def transistors(design):
    """Of a Verilog text or a design, in NAND, NOR and NOT gates."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "design.v")
        if isinstance(design, str):
            path.write_text(design)
        else:
            symals.write(design, path)
        script = "read_verilog design.v; synth -flatten; abc -g cmos2; stat -tech cmos"
        printed = subprocess.check_output(["yosys", "-p", script], cwd=folder, text=True)
    return int(re.findall(r"transistors: +(\d+)", printed)[-1])


def restructured(design):
    """Verilog that ABC has built anew from the BDDs, as a multi-level flow might."""
    with tempfile.TemporaryDirectory() as folder:
        symals.write(design, Path(folder, "in.blif"))
        script = f"read in.blif; collapse; muxes; strash; {'dc2; resub -K 8; ' * 20}write out.v"
        subprocess.check_output(["berkeley-abc", "-c", script], cwd=folder)
        return Path(folder, "out.v").read_text()


def area(design, *sources):
    """The smallest of the design as it is, restructured, and as its sources have it."""
    return min(map(transistors, [design, restructured(design), *sources]))


def main(clone):
    circuits = Path(clone, "benchmarks", "iwls")
    paths = [circuits / f"{name}.pla" for name in ("misex3c", "table3", "b12", "clip")]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "multiplier.v").write_text(MULTIPLIER)
        for path in [*paths, ROOT / "examples" / "gamma.pla", Path(folder, "multiplier.v")]:
            circuit = symals.read(path)
            exact = area(circuit, *[MULTIPLIER] * (path.suffix == ".v"))
            print(path.stem, exact, area(symals.approximate(circuit, "5%")))


if __name__ == "__main__":
    main(*sys.argv[1:])
