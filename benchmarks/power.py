"""The power of a Verilog module on the osu018 cells, by OpenSTA with simulated activity.

Yosys maps it for area. Icarus runs the cells, with their own delays so that glitches count, on the
shared board's random trace. Needs `../shared`, and Debian's `opensta` and `qflow-tech-osu018`.
"""

import csv
import re
import subprocess
from collections import Counter
from importlib import import_module

CYCLES = 500
# The simulation is slow enough for any design to settle. Only its toggles in each cycle count.
HALF_PERIOD = 20


def microwatts(source, top, period, folder):
    """At this period, in nanoseconds."""
    liberty = import_module("flowjudge").LIBERTY
    script = (
        f"read_verilog -sv {source}; synth -flatten -top {top}; dfflibmap -liberty {liberty}; "
        f"abc -liberty {liberty} -script +strash;dch;amap,-m;topo;buffer,-p,-N,10;upsize;dnsize ; "
        "opt_clean -purge; rename -enumerate; splitnets; "
        "write_verilog -noattr -noexpr cells.v"
    )
    subprocess.run(["yosys", "-qq", "-p", script], cwd=folder, check=True)
    plain = re.sub(r" signed|assign .*\{.*;", "", (folder / "cells.v").read_text())
    (folder / "plain.v").write_text(plain)
    toggles = _toggles(source, top, liberty.with_suffix(".v"), folder)
    clock = "[get_ports clk]" if "input clk" in plain else "-name clk"
    lines = [f"read_liberty {liberty}", "read_verilog plain.v", f"link_design {top}"]
    lines.append(f"create_clock -period {period} {clock}")
    lines.append(
        "set_input_delay 0 -clock clk [delete_from_list [all_inputs] [get_ports -quiet clk]]"
    )
    report = (
        'puts "\\n@ [get_full_name $cell] [lindex [sta::instance_power $cell [sta::cmd_corner]] 3]"'
    )
    powers = []
    # Debian's OpenSTA ignores the activity of a single pin. But a cell's power is linear in it.
    for activity in ("1e-9", "1"):
        own = [
            f"set_power_activity -global -activity {activity}",
            f"foreach cell [get_cells *] {{ {report} }}",
        ]
        (folder / "power.tcl").write_text("\n".join([*lines, *own, ""]))
        printed = subprocess.check_output(
            ["sta", "-no_splash", "-exit", "power.tcl"], cwd=folder, text=True
        )
        powers.append(
            {name: float(watts) for name, watts in re.findall(r"(?m)^@ (\S+) (\S+)", printed)}
        )
    idle, busy = powers
    outputs = {name: (toggles[name, "Y"] + toggles[name, "Q"]) / CYCLES for name in idle}
    return round(1e6 * sum(idle[k] + own * (busy[k] - idle[k]) for k, own in outputs.items()))


def _toggles(source, top, models, folder):
    """By instance and pin."""
    inputs, _ = import_module("clockjudge").ports_of(source, top)
    trace = import_module("flowboard").write_trace(folder / "power.csv", inputs, 1)
    rows = list(csv.DictReader(trace.read_text().splitlines()))[:CYCLES]
    steps = (" ".join(f"{name} = {value};" for name, value in row.items()) for row in rows)
    pins = [f".{port.name}({port.name})" for port in inputs]
    pins += [".clk(clk)"] * ("clk" in (folder / "cells.v").read_text())
    (folder / "power.v").write_text(
        "`timescale 1ns/10ps\nmodule bench; reg clk = 0;\n"
        + "".join(f"reg [{port.width - 1}:0] {port.name};\n" for port in inputs)
        + f"{top} it({', '.join(pins)});\n"
        + 'initial begin $dumpfile("power.vcd"); $dumpvars(2, it);\n'
        + "".join(f"{step} #{HALF_PERIOD} clk = 1; #{HALF_PERIOD} clk = 0;\n" for step in steps)
        + "end endmodule\n"
    )
    build = [
        "iverilog",
        "-gspecify",
        "-Ttyp",
        "-s",
        "bench",
        "-o",
        "power",
        "power.v",
        "cells.v",
        models,
    ]
    for command in build, ["vvp", "power"]:
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    head, _, changes = (folder / "power.vcd").read_text().partition("$enddefinitions")
    counts, found = Counter(re.findall(r"(?m)^[01](\S+)$", changes)), Counter()
    for name, body in re.findall(r"\$scope module (\S+) \$end\n((?:\$var .*\n)*)", head):
        for code, pin in re.findall(r"\$var \w+ 1 (\S+) (\S+)", body):
            found[name, pin] = counts[code]
    return found
