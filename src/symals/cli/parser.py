"""The command's flags and its help."""

import argparse
import re
import warnings
from collections.abc import Callable, Container
from typing import Any, NoReturn

from symals._version import __version__
from symals.api.reading import INPUT_FORMATS
from symals.api.writing import OUTPUT_FORMATS, PRIMITIVES
from symals.cli import values
from symals.errors import ArgumentError, SymalsWarning
from symals.formats.hints import UNLISTED, YOSYS_BYTES, YOSYS_SECONDS
from symals.formats.traces.settings import RADICES
from symals.model.bounds import ERROR_RATE, MAGNITUDES, MAX_DISTANCE, MAX_ERRORS
from symals.model.limits import COLLAPSE_CUBES
from symals.model.options import BACKENDS, BIT_ORDERS, COSTS, EFFORTS, MEASURES, METHODS, RATE_BASES
from symals.sets.backends import describe_kernel

_COMMANDS = {
    "approximate": (
        "find a small cover or netlist within an error budget",
        "symals approximate in.pla --error-rate 1% -o out.pla",
        "symals approximate design.v --max-distance 2 --multi-level -o small.v",
        "symals approximate in.blif --max-errors 16 --exact-outputs carry -o out.v",
    ),
    "minimize": (
        "find a small cover or netlist with no error",
        "symals minimize in.pla -o out.pla",
    ),
    "fit": (
        "find the design of least error within a size",
        "symals fit table.csv --max-terms-per-output 8 --phase free -o chip.pld",
        "symals fit design.v --max-gates 200 --minimize mean-distance -o small.v",
    ),
    "compare": (
        "count the errors of one design against another",
        "symals compare in.pla out.pla --error-rate 1%",
        "symals compare in.pla out.pla --bit-order msb-first --json",
    ),
    "sweep": (
        "approximate many circuits at many budgets",
        "symals sweep circuits/ --error-rates 0.1%,1%,5% -o curves --jobs 2 --plot curve.svg",
    ),
    "info": ("describe a circuit", "symals info in.pla"),
    "plot": (
        "draw a scaling study that pytest-benchmark saved",
        "symals plot run.json -o study.png",
    ),
}
_FILE = (
    "PLA, BLIF, Verilog, AIGER, a truth table or a ROM file, plain or gzipped; - for standard input"
)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(
            allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings
        )
        self.register("action", None, _Store)
        # Lets values such as -5% and the cube --1-0 through as values instead of as flags.
        self._negative_number_matcher = re.compile(r"-[-\d.][-\d.,%e]*$")

    def error(self, message: str) -> NoReturn:
        raise ArgumentError(f"{message} (see {self.prog} --help)")


class _Store(argparse.Action):
    """As argparse's own, but it says when a later flag takes the place of an earlier one."""

    def __call__(
        self, parser: argparse.ArgumentParser, args: argparse.Namespace, value: Any, *_: object
    ) -> None:
        given = vars(args).setdefault("given_flags", {})
        if given.get(self.dest, value) != value:
            message = f"{self.option_strings[-1]} is given twice; only the last counts"
            warnings.warn(message, SymalsWarning, stacklevel=2)
        given[self.dest] = value
        setattr(args, self.dest, value)


class _Version(argparse.Action):
    """Unlike argparse's own, it works out its text only when asked: that loads `dd`."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        print(f"symals {__version__} ({describe_kernel()})")
        parser.exit()


def _examples(lines: list[str]) -> str:
    return "examples:\n" + "".join(f"  {line}\n" for line in lines)


def build_parser(only: Container[str] = _COMMANDS) -> argparse.ArgumentParser:
    """Commands outside `only` get no flags, which takes a fraction of the time."""
    parser = _Parser(
        prog="symals",
        description="Approximate logic synthesis, with an exact error count.",
        epilog=_examples([lines[1] for lines in _COMMANDS.values()]),
    )
    parser.add_argument(
        "--version", action=_Version, nargs=0, help="show the version and the kernel"
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (text, *examples) in _COMMANDS.items():
        command = commands.add_parser(name, help=text, description=text, epilog=_examples(examples))
        if name in only:
            _add_flags(name, command)
    return parser


def _add_flags(name: str, command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    if name == "plot":
        add("run", metavar="RUN", help="the file of pytest's --benchmark-json")
        add("-o", "--output", required=True, metavar="FILE", help=".svg, .png or .pdf")
        return
    if name in ("approximate", "minimize", "fit", "info"):
        add("input", metavar="IN", help=_FILE)
    if name == "fit":
        _add_size(command)
    if name in ("approximate", "fit"):
        _add_budget(command)
    if name == "compare":
        _add_compare(command)
    if name == "sweep":
        _add_sweep(command)
    if name in ("approximate", "minimize", "fit"):
        _add_output(command)
    if name in ("approximate", "sweep"):
        add("--method", choices=METHODS, default="search", help="default: search")
    if name in ("approximate", "sweep", "fit"):
        _add_search(command)
    if name in ("approximate", "sweep", "minimize"):
        add("--cost", choices=COSTS, default="literals", help="what to save (default: literals)")
    if name in ("approximate", "sweep", "minimize", "fit"):
        _add_run(command)
    if name in ("approximate", "sweep", "compare", "fit"):
        _add_weighting(command)
    if name in ("approximate", "sweep", "compare", "fit"):
        add(
            "--confidence",
            metavar="C",
            help="such as 99.99%%: certify totals on random vectors if no exact count is quick",
        )
    if name != "info":
        add("--threads", type=values.count, metavar="N", help="for netlists (default: all cores)")
        add("--backend", choices=BACKENDS, default="auto", help="how sets are held (default: auto)")
    _add_common(command)


def _add_budget(command: argparse.ArgumentParser) -> None:
    add = command.add_mutually_exclusive_group().add_argument
    add(ERROR_RATE.flag, type=values.rate, metavar="R", help=ERROR_RATE.help.replace("%", "%%"))
    add(MAX_ERRORS.flag, type=values.count, metavar="N", help=MAX_ERRORS.help)
    _add_distances(command, values.amount_by_word, "")


def _add_size(command: argparse.ArgumentParser) -> None:
    add, counts = command.add_argument, values.listed(values.count)
    add("--max-literals", type=values.count, metavar="N", help="of the whole cover")
    add("--max-terms", type=values.count, metavar="N", help="of the whole cover")
    add("--max-terms-per-output", type=counts, metavar="N,...", help="for all outputs, or each")
    add("--max-gates", type=values.count, metavar="N", help="of a multi-level netlist")
    add("--max-luts", type=values.count, metavar="N", help="of a netlist of LUTs; give --luts too")
    add("--minimize", choices=MEASURES, default=MEASURES[0], help="default: %(default)s")


def _add_distances(
    command: argparse.ArgumentParser, parse: Callable[[str], object], more: str
) -> None:
    add = command.add_argument
    for bound in MAGNITUDES:
        text = bound.help.replace("%", "%%") + "; or y=1,cb=2 by word" * (bound == MAX_DISTANCE)
        add(bound.flag, type=parse, metavar="X" + more, help=text)
    add(
        "--bit-order",
        type=lambda text: text if text in BIT_ORDERS else text.split(","),
        metavar="ORDER",
        help="the output word: msb-first, lsb-first, a bus, or outputs from the highest on "
        "(default: the one bus)",
    )
    add("--signed", action="store_const", const=True, help="the word is in two's complement")


def _add_weighting(command: argparse.ArgumentParser) -> None:
    add = command.add_mutually_exclusive_group().add_argument
    add(
        "--input-probabilities",
        type=values.probabilities,
        metavar="P,...",
        help="the chance that each input is 1: 0.5,0.9,... or NAME=0.9,...",
    )
    add(
        "--trace",
        metavar="FILE",
        help="the vectors that occur: a VCD file, a table with a column for each port, or a list",
    )
    add = command.add_argument
    add("--trace-count", metavar="NAME", help="the trace's column of counts, or none")
    add("--trace-radix", choices=RADICES, help="of the trace's numbers, if that is not clear")
    add("--trace-scope", metavar="PATH", help="the instance in a VCD file, such as bench.dut")
    add("--trace-clock", metavar="NAME", help="sample a VCD file at clk, or at 'negedge clk'")
    command.add_argument(
        "--rate-over",
        choices=RATE_BASES,
        default="all",
        help="all vectors (the default), or those on which some output cares",
    )


def _add_compare(command: argparse.ArgumentParser) -> None:
    command.add_argument("original", metavar="A", help=f"the original: {_FILE}")
    command.add_argument(
        "approximate", metavar="B", help="the design to measure; exit 1 over budget"
    )
    command.add_argument("--seed", type=values.count, default=0, help="of the random vectors")
    _add_budget(command)


def _add_sweep(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("inputs", nargs="+", metavar="IN", help="circuit files, or folders of them")
    add("-o", "--output", required=True, metavar="DIR", help="gets the covers and results.csv")
    add("--plot", metavar="FILE", help="draw the curves into an .svg, .png or .pdf file")
    add = command.add_mutually_exclusive_group().add_argument
    rates, counts = values.listed(values.rate), values.listed(values.count)
    add("--error-rates", type=rates, metavar="R,...", help="default: seven, 0.01%% to 10%%")
    add("--max-errors", type=counts, metavar="N,...", help="the budgets in input vectors")
    _add_distances(command, values.amounts_by_word, ",...")
    add = command.add_mutually_exclusive_group().add_argument
    add("--jobs", type=values.count, metavar="N", help="worker processes (default 1)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")


def _add_output(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("-o", "--output", default="-", metavar="OUT", help="default: standard output")
    add("--output-format", choices=OUTPUT_FORMATS, help="default: by extension, else pla or blif")
    add("--primitives", choices=PRIMITIVES, help="in Verilog, make each LUT a cell of this family")
    add("--buses", action="store_true", help="in Verilog, make one port of bits such as a[3]")


def _add_search(command: argparse.ArgumentParser) -> None:
    add, words = command.add_argument, values.listed(str)
    add("--effort", choices=EFFORTS, default="normal", help="of the search (default: normal)")
    add("--holdout", metavar="R", help="such as 25%%: keep so much of the trace from the search")
    add("--seed", type=values.count, default=0, metavar="N", help="of the search (default: 0)")
    add(
        "--protected",
        type=words,
        action="extend",
        metavar="CUBE,...",
        help="input cubes such as 1-0- on which no error is allowed",
    )
    add(
        "--exact-outputs",
        type=words,
        action="extend",
        default=[],
        metavar="NAME,...",
        help="outputs that must not change, by name, bus, range such as p[7:4], or position from 0",
    )


def _add_run(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--phase",
        metavar="PHASE",
        help="free lets any output be inverted; or a mark for each: 0 inverted, 1 plain, - free",
    )
    add("--multi-level", action="store_true", help="give a netlist of gates, and not a cover")
    add("--max-depth", type=values.count, metavar="N", help="of a netlist (default: the source's)")
    add("--luts", type=values.count, metavar="K", help="give a netlist of LUTs of K inputs, 3 to 6")
    add("--time-limit", type=values.seconds, metavar="S", help="then take the best result so far")


def _add_common(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--input-format", choices=INPUT_FORMATS, help="default: by extension, else by content")
    add("--top", metavar="NAME", help="the Verilog module or BLIF model, if there are several")
    add("--input-columns", type=values.columns, metavar="NAME,...", help="of a table; or how many")
    add("--output-columns", type=values.listed(str), metavar="NAME,...", help="of a table")
    add("--unlisted", choices=UNLISTED, help="the vectors that a table or a ROM file leaves out")
    add("--word-bits", type=values.count, metavar="N", help="the width of a ROM file's words")
    for flag, name, parse, metavar, text in (
        ("--source", "sources", str, "FILE", "a further Verilog file"),
        ("-I", "include_dirs", str, "DIR", "a further folder for `include and $readmem"),
        ("-D", "defines", values.define, "NAME=VALUE", "a Verilog macro"),
        ("--parameter", "parameters", values.setting, "NAME=VALUE", "of the top module"),
    ):
        add(flag, dest=name, type=parse, action="append", default=[], metavar=metavar, help=text)
    text = "for reading Verilog (default: %(default)s)"
    add("--yosys-time-limit", type=values.seconds, default=YOSYS_SECONDS, metavar="S", help=text)
    add(
        "--yosys-memory-limit",
        type=values.size,
        default=f"{YOSYS_BYTES >> 30}G",
        metavar="SIZE",
        help=text,
    )
    add(
        "--max-cubes",
        type=values.count,
        default=COLLAPSE_CUBES,
        metavar="N",
        help="the most cubes in a cover made from a network (default: %(default)s)",
    )
    add("--memory-limit", type=values.size, metavar="SIZE", help="for BDDs (default: up to 1G)")
    add("--json", action="store_true", help="give the summary as one JSON object")
