"""Yosys's models of each FPGA family's cells."""

from pathlib import Path
from shutil import which

from tests.support.outside import require


def cell_models(family):
    """As arguments of Icarus."""
    require("yosys", "iverilog")
    cells = Path(which("yosys")).resolve().parents[1] / "share/yosys" / family
    flags = "-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-DNO_INCLUDES"
    return [*flags, f"-I{cells}", f"-I{cells.parent}/lattice", cells / "cells_sim.v"]
