"""Answers a pickled request on standard input with a `Design` or an error, and any warnings."""

import pickle
import sys
import warnings
from pathlib import Path

from symals.errors import SymalsError
from symals.formats.hints import Hints
from symals.formats.verilog.design import DESIGN_FILE, Design, plain_top
from symals.formats.verilog.source.elaboration import Elaboration
from symals.formats.verilog.source.habits import PlainPrinter
from symals.formats.verilog.source.loading import with_plain_loads
from symals.formats.verilog.source.parsing import parse_project
from symals.formats.verilog.source.project import Project
from symals.formats.verilog.source.units import Units


def prepare(text: str, source: str, hints: Hints, scratch: Path) -> Design:
    project = Project(text, source, hints, scratch)
    parsed = parse_project(project)
    units = Units(parsed, hints.top)
    printer = PlainPrinter(parsed, units, dict(hints.parameters))
    plain, path = printer.design(), scratch / DESIGN_FILE
    path.write_bytes(plain)
    elaboration = Elaboration(path, printer.places, plain_top(units.top.name))
    interface = elaboration.interface(printer.supplies)
    plain, faults = with_plain_loads(plain, elaboration.loads(), project, scratch)
    path.write_bytes(plain)
    return Design(
        units.top.name,
        printer.places,
        interface,
        elaboration.variables(),
        printer.supplies,
        units.inner(),
        faults,
    )


if __name__ == "__main__":
    answer: Design | SymalsError
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            answer = prepare(*pickle.load(sys.stdin.buffer))
        except SymalsError as error:
            answer = error
    pickle.dump((answer, [warning.message for warning in caught or ()]), sys.stdout.buffer)
