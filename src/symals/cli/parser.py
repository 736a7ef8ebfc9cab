"""The command's flags and its help."""

import argparse
import re
import warnings
from collections.abc import Container
from typing import Any, NoReturn

from symals._version import __version__
from symals.api.options import TABLE, Group
from symals.api.outputs import OUTPUT_FORMATS
from symals.api.reading import INPUT_FORMATS
from symals.cli import values
from symals.cli.flags import flagged_options
from symals.errors import ArgumentError, SymalsWarning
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
_OPERANDS = {"compare": "A B", "sweep": "IN... -o DIR", "plot": "RUN -o FILE"}
_FILE = (
    "PLA, BLIF, Verilog, AIGER, a truth table or a ROM file, plain or gzipped; - for standard input"
)
_OUTPUT = "The file for the result. By default it is standard output"
_FORMAT = "By default the extension decides"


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
        description="Approximate logic synthesis, with a certificate for each result.",
        epilog=_examples([lines[1] for lines in _COMMANDS.values()]),
    )
    parser.add_argument(
        "--version", action=_Version, nargs=0, help="show the version and the kernel"
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (text, *examples) in _COMMANDS.items():
        usage = f"symals {name} {_OPERANDS.get(name, 'IN')} [options]"
        command = commands.add_parser(
            name, help=text, description=text, usage=usage, epilog=_examples(examples)
        )
        if name in only:
            _add_flags(name, command)
    return parser


def _add_flags(name: str, command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    if name == "plot":
        add("run", metavar="RUN", help="the file of pytest's --benchmark-json")
        add("-o", "--output", required=True, metavar="FILE", help=".svg, .png or .pdf")
        return
    usual = command.add_argument_group("what most runs need")
    groups = {group: command.add_argument_group(group.value) for group in Group}
    if name == "sweep":
        _add_sweep(command, usual)
    elif name == "compare":
        add("original", metavar="A", help=f"the original: {_FILE}")
        add("approximate", metavar="B", help="the design to measure; exit 1 over budget")
    else:
        add("input", metavar="IN", help=_FILE)
    if name in ("approximate", "minimize", "fit"):
        usual.add_argument("-o", "--output", default="-", metavar="OUT", help=_OUTPUT)
        groups[Group.WRITING].add_argument("--output-format", choices=OUTPUT_FORMATS, help=_FORMAT)
    groups[Group.READING].add_argument("--input-format", choices=INPUT_FORMATS, help=_FORMAT)
    for group, options in TABLE.items():
        for option in filter(flagged_options(name).__contains__, options):
            settings = values.settings_of(
                option, is_swept=name == "sweep" and group is Group.BOUNDS
            )
            (usual if option.is_usual else groups[group]).add_argument(option.flag, **settings)
    add("--json", action="store_true", help="give the summary as one JSON object")


def _add_sweep(command: argparse.ArgumentParser, usual: Any) -> None:
    add, rates = usual.add_argument, values.listed(values.rate)
    command.add_argument("inputs", nargs="+", metavar="IN", help="circuit files, or their folders")
    add("-o", "--output", required=True, metavar="DIR", help="Gets the designs and results.csv")
    add("--error-rates", type=rates, metavar="R,...", help="By default seven, from 0.01%% to 10%%")
    add("--plot", metavar="FILE", help="Draw the curves into an .svg, .png or .pdf file")
    add = command.add_argument_group("workers").add_mutually_exclusive_group().add_argument
    add("--jobs", type=values.count, metavar="N", help="So many processes (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="The Dask cluster at this address")
