"""Every option, once: its type, its help, its group and the jobs that take it.

The functions' signatures and help, the command's flags and the keys of stored points all come from
here. A new option needs a row, a line in `keywords.py` for editors, and the code that uses it.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from enum import Enum
from typing import Any, Literal, TypeAlias, TypeVar

import attrs

from symals.api.traces import Vectors
from symals.api.weighting import Fanins, Probabilities
from symals.api.words import Outputs
from symals.formats.hints import YOSYS_BYTES, YOSYS_SECONDS, Settings, Unlisted
from symals.formats.text import FilePath
from symals.formats.traces.settings import Radix
from symals.model.limits import COLLAPSE_CUBES
from symals.model.options import Backend, Cost, EffortName, Measure, Method, RateBasis
from symals.model.quantities import Rate

_Function = TypeVar("_Function", bound=Callable[..., Any])
ByWord: TypeAlias = Mapping[str, Rate]
Primitives: TypeAlias = Literal["ice40", "ecp5", "xilinx"]


class Group(Enum):
    BOUNDS = "how wrong the result may be"
    EXACT = "words, and what must stay exact"
    SIZE = "the room that the result has"
    DESIGN = "what kind of design"
    WEIGHTS = "what each input vector weighs"
    SEARCH = "the search, the certificate and their limits"
    READING = "reading files"
    WRITING = "writing the result"


@attrs.frozen
class Option:
    name: str
    type: Any
    spelling: str | None
    """The form of its flag's value, which `cli/values.py` parses. None if it has no flag."""
    help: str
    jobs: str
    """The functions that take it, and so their commands. With `--`, only the command does."""
    default: Any = None
    flag: str = attrs.Factory(lambda self: "--" + self.name.replace("_", "-"), takes_self=True)
    is_usual: bool = False
    """Whether most users need it, so that help shows it first."""


_SEARCHES = "approximate approximate_netlist fit sweep"
_JUDGES = f"{_SEARCHES} compare"
_WEIGHERS = f"{_JUDGES} Coverage"
_NETLISTS = f"{_SEARCHES} --minimize"
_READERS = "read sweep --approximate --minimize --fit --compare --info"
_WRITERS = "write --approximate --minimize --fit"
_DISTANCE = Rate | ByWord | None

# fmt: off
TABLE: dict[Group, list[Option]] = {
    Group.BOUNDS: [
        Option("error_rate", Rate | None, "rate",
               "The share of input vectors that may be wrong: 5% or 0.05", _JUDGES, is_usual=True),
        Option("max_errors", int | None, "count",
               "The number of input vectors that may be wrong", _JUDGES),
        Option("max_distance", _DISTANCE, "by_word",
               "How far off the output word may be on any vector: 2, or 1% of its range. Any bound "
               "on distance may name its words, as in y=1,cb=2", _JUDGES, is_usual=True),
        Option("mean_distance", _DISTANCE, "by_word",
               "How far off the output word may be on average", _JUDGES, is_usual=True),
        Option("max_hamming_distance", int | None, "count",
               "The most outputs that may be wrong on any vector", _JUDGES),
        Option("mean_hamming_distance", Rate | None, "by_word",
               "The mean number of wrong outputs", _JUDGES),
        Option("mean_squared_error", _DISTANCE, "by_word",
               "The mean of the distance's square", _JUDGES),
        Option("mean_relative_error", _DISTANCE, "by_word",
               "The mean of the distance over the exact word: 2% or 0.02", _JUDGES),
        Option("max_bias", _DISTANCE, "by_word",
               "How far the mean of the word less the exact word may be from 0", _JUDGES),
    ],
    Group.EXACT: [
        Option("bit_order", Outputs | None, "order",
               "The output word: msb-first, lsb-first, a bus, or outputs from the highest bit "
               "down. By default it is the only bus", _JUDGES),
        Option("signed", bool | None, "switch",
               "The word is in two's complement. By default it is as declared", _JUDGES),
        Option("protected", Any, "more_names",
               "Inputs on which no error is allowed: cubes such as 1-0-, or values such as "
               "win=0 or a=0&b=3", _JUDGES),
        Option("exact_outputs", Outputs, "more_names",
               "Outputs that must not change: names, buses, ranges such as p[7:4], or positions "
               "from 0", _JUDGES, ()),
    ],
    Group.SIZE: [
        Option("minimize", Measure, "choice", "The error to have least of", "fit", "error-rate"),
        Option("max_literals", int | None, "count", "The literals of the whole cover", "fit"),
        Option("max_terms", int | None, "count", "The terms of the whole cover", "fit"),
        Option("max_terms_per_output", int | Iterable[int] | None, "counts",
               "One number for all outputs, or one for each, as in a PAL", "fit"),
        Option("max_gates", int | None, "count", "The gates of a netlist", "fit"),
        Option("max_luts", int | None, "count", "The LUTs of a netlist; give luts too", "fit"),
        Option("max_area", float | None, "area", "The area of a netlist; give liberty too", "fit"),
    ],
    Group.DESIGN: [
        Option("multi_level", bool, "switch", "Give a netlist of gates, and not a cover",
               "approximate sweep --minimize --fit", False, is_usual=True),
        Option("luts", int | None, "count",
               "Give a netlist of LUTs of so many inputs, from 3 to 6", _NETLISTS, is_usual=True),
        Option("primitives", Primitives | None, "choice",
               "Give a netlist of this FPGA family's LUTs and carry chains, and write those cells",
               f"{_NETLISTS} write"),
        Option("liberty", FilePath | None, "file",
               "Give a netlist of least area on the cells of this Liberty library", _NETLISTS),
        Option("clock_period", float | None, "nanoseconds",
               "The nanoseconds that its logic may take. By default it is the source's own",
               _NETLISTS),
        Option("max_depth", int | None, "count",
               "The most gates or LUTs on a path. By default the result is about as fast as the "
               "source", _NETLISTS),
        Option("cost", Cost, "choice", "What a cover saves", "approximate minimize sweep",
               "literals"),
        Option("phase", str | None, "text",
               "With free, any output of a cover may be inverted. Or give a mark for each: 0 is "
               "inverted, 1 is plain and - is free", "approximate minimize fit sweep"),
    ],
    Group.WEIGHTS: [
        Option("trace", Vectors | None, "file",
               "The vectors that occur: a VCD file, a table with a column for each port, or a list",
               _WEIGHERS, is_usual=True),
        Option("trace_count", str | None, "text",
               "The trace's column of counts, or none", _WEIGHERS),
        Option("trace_radix", Radix | None, "choice",
               "The notation of the trace's numbers, if that is not clear", _WEIGHERS),
        Option("trace_scope", str | Iterable[str] | None, "more_names",
               "The instance in a VCD file, such as bench.dut. Several, or a pattern such as "
               "lane*, are pooled", _WEIGHERS),
        Option("trace_clock", str | None, "text",
               "Sample a VCD file before the edges of clk, or of 'negedge clk'", _WEIGHERS),
        Option("free_inputs", str | Iterable[str], "more_names",
               "Ports that may have any value, whatever the trace has", _JUDGES, ()),
        Option("holdout", Rate | None, "text",
               "Keep so much of the trace from the search, such as 25%", _SEARCHES),
        Option("input_probabilities", Probabilities | None, "probabilities",
               "The chance that each input is 1, in order or by name", _WEIGHERS),
        Option("rate_over", RateBasis, "choice",
               "Whether rates and means are over all vectors, or those on which some output cares",
               _WEIGHERS, "all"),
        Option("fanins", Fanins | None, None,
               "Each input as a dd function of the caller's primary inputs", _WEIGHERS),
        Option("observed", Any, None,
               "With fanins, the primary-input vectors on which an error counts", _WEIGHERS),
        Option("primary_inputs", Iterable[str] | None, None,
               "With fanins, their names. By default they are the manager's variables", _WEIGHERS),
    ],
    Group.SEARCH: [
        Option("effort", EffortName, "choice", "How much work the search does", _SEARCHES,
               "normal", is_usual=True),
        Option("confidence", Rate | None, "text",
               "Such as 99.99%. It lets a netlist's rates and means be certified on random "
               "vectors, if no exact count is quick", _JUDGES, is_usual=True),
        Option("time_limit", float | None, "seconds",
               "After so many seconds, take the best result so far", f"{_SEARCHES} minimize",
               is_usual=True),
        Option("seed", int, "count", "The same seed gives the same result", _JUDGES, 0),
        Option("seeds", Iterable[int] | None, "counts",
               "Run each point with each of these seeds, such as 0,1,2", "sweep"),
        Option("prove", bool, "switch",
               "Also find a lower bound on the cost of any cover within the budget",
               "approximate minimize", False),
        Option("method", Method, "choice", "The search for a cover: ours, or that of Ammes et al",
               "approximate sweep", "search"),
        Option("threads", int | None, "count",
               "The cores for a netlist. By default it is all, and it never changes the result",
               f"{_NETLISTS} compare"),
        Option("backend", Backend, "choice", "How sets are held", f"{_JUDGES} minimize", "auto"),
        Option("memory_limit", int | None, "size",
               "The bytes for BDDs or truth tables. By default it is up to 1 GiB",
               f"{_WEIGHERS} minimize read --info"),
    ],
    Group.READING: [
        Option("top", str | None, "text",
               "The Verilog module or BLIF model, if there are several", _READERS),
        Option("sources", Iterable[FilePath], "more_files",
               "A further Verilog file, or a Liberty library of cells", _READERS, (), "--source"),
        Option("include_dirs", Iterable[FilePath], "more_files",
               "A further folder for `include and $readmem", _READERS, (), "-I"),
        Option("defines", Settings | None, "defines", "A Verilog macro", _READERS, flag="-D"),
        Option("parameters", Settings | None, "settings",
               "A value for a parameter of the top module", _READERS, flag="--parameter"),
        Option("input_columns", int | Iterable[str] | None, "columns",
               "The names of a table's input columns, or their number", _READERS),
        Option("output_columns", Iterable[str] | None, "names",
               "The names of a table's output columns", _READERS),
        Option("unlisted", Unlisted | None, "choice",
               "What the vectors are that a table or a ROM file leaves out", _READERS),
        Option("word_bits", int | None, "count", "The width of a ROM file's words", _READERS),
        Option("yosys_time_limit", float, "seconds",
               "The seconds that reading Verilog may take", _READERS, YOSYS_SECONDS),
        Option("yosys_memory_limit", int, "size",
               "The bytes that reading Verilog may take", _READERS, YOSYS_BYTES),
        Option("max_cubes", int, "count",
               "The most cubes in a cover that is made from a network", _READERS, COLLAPSE_CUBES),
    ],
    Group.WRITING: [
        Option("buses", bool, "switch",
               "In Verilog, make one port of bits such as a[3]", _WRITERS, False),
        Option("mapped", bool, "switch",
               "In Verilog, write the cells of the library that liberty gave", _WRITERS, False),
        Option("module_name", str | None, "text",
               "The name of the module or model. By default it is the source's", _WRITERS),
        Option("testbench", FilePath | None, "file",
               "Also write a Verilog testbench that checks the result against your source",
               _WRITERS),
    ],
}
# fmt: on
OPTIONS = {option.name: option for group in TABLE.values() for option in group}


def options_of(job: str) -> list[Option]:
    return [option for option in OPTIONS.values() if job in option.jobs.split()]


def with_defaults(job: str, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """A value for each option of a job. Any other keyword is refused as Python would refuse it."""
    defaults = {option.name: option.default for option in options_of(job)}
    for name in keywords:
        if name not in defaults:
            raise TypeError(f"{job}() got an unexpected keyword argument {name!r}")
    return {**defaults, **keywords}


def take(given: dict[str, Any], group: Group) -> dict[str, Any]:
    """Removes a group's options from `given`, and returns them."""
    return {option.name: given.pop(option.name) for option in TABLE[group] if option.name in given}


def spelled_out(function: _Function) -> _Function:
    """Show a function's `**keywords` one by one to `help` and `inspect`."""
    job, signature = function.__qualname__.removesuffix(".__init__"), inspect.signature(function)
    *parameters, keywords = signature.parameters.values()
    lines = [inspect.getdoc(function) or "", "", "Options, of which docs/api.md says more:"]
    for option in options_of(job):
        kind = option.type
        if job == "sweep" and option in TABLE[Group.BOUNDS]:
            kind |= Iterable[Rate | ByWord]
        if option.name not in signature.parameters:
            function.__annotations__[option.name] = kind
            own = {"default": option.default, "annotation": kind}
            parameters.append(inspect.Parameter(option.name, keywords.KEYWORD_ONLY, **own))
        lines.append(f"    {option.name}: {option.help}.")
    function.__dict__["__signature__"] = signature.replace(parameters=parameters)
    function.__doc__ = "\n".join(lines)
    return function
