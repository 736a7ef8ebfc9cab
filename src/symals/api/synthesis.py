"""`approximate`, `approximate_netlist` and `minimize`."""

from collections.abc import Callable
from typing import Any, Unpack

from symals.api.arguments import Design, as_circuit, resolve_job
from symals.api.keywords import (
    ApproximateKeywords,
    BoundKeywords,
    MinimizeKeywords,
    NetlistKeywords,
    WeightKeywords,
    spelled_out,
    take,
    with_defaults,
)
from symals.api.weighting import portable_weighting
from symals.errors import ArgumentError
from symals.model.budget import Budget
from symals.model.quantities import Rate
from symals.model.results import NetlistResult, Progress, Result
from symals.solving.cover_solver import find_cover
from symals.solving.job import Job
from symals.solving.oversize import warn_if_larger
from symals.solving.solver import Watcher


@spelled_out
def approximate(
    circuit: Design,
    error_rate: Rate | None = None,
    *,
    progress: Callable[[Progress], bool | None] | None = None,
    **keywords: Unpack[ApproximateKeywords],
) -> Result:
    """A small cover that meets every bound that is given.

    Args:
        circuit: What to approximate. Its don't-cares are never errors.
        error_rate: The budget as a share of all vectors: `0.05` or `"5%"`.
        max_errors: The budget as a number of vectors.
        max_distance: How far the output word may be from the circuit's on any vector: a number,
            or a share of the word's range such as `"1%"`.
        mean_distance: The same for the mean over all vectors.
        mean_hamming_distance: The mean number of wrong outputs, or a share of the outputs.
        mean_squared_error: The mean of the distance's square.
        mean_relative_error: The mean of the distance over the size of the exact word, or over 1
            where that is 0: `0.02` or `"2%"`. For at most 20 inputs, or under a trace.
        max_bias: How far the mean of the word less the exact word may be from 0.
            Each bound on distance may also be a dictionary by bus or range, such as
            `{"y": 0.5, "cb": 0.8}`. A cover takes one word, and a netlist any number.
        bit_order: The word: "msb-first" or "lsb-first" for all outputs, a bus, or outputs from
            the highest bit down. Not needed where the outputs have one bus such as `y[7]`.
        signed: Whether the word is in two's complement; by default, as `from_function` made it.
        method: "search", or "paper" for the loop of Ammes et al.
        effort: "fast", "normal" or "thorough": how much work the search does.
        seed: The same input, options and seed give the same cover.
        cost: "literals", or "terms" for the fewest product terms.
        phase: "free" lets any output be the complement of its sum. A pattern such as "01-" has
            a mark for each output: 0 is inverted, 1 is plain and - is free.
        input_probabilities: The chance that each input is 1, as a list or by name.
            `error_rate` then bounds the probability of an error.
        rate_over: "care" makes rates and means shares of the vectors on which some output cares.
        trace: The vectors that occur, or a mapping from vector to weight, or a trace file's
            `Path`. A vector is a string of bits, or a number whose highest bit is the first input.
            Rates, counts and means are over the trace; other vectors cost nothing.
        trace_count: The name of a trace file's column of counts, or "none".
        trace_radix: "binary", "decimal" or "hex", where a trace file's numbers could be either.
        trace_scope: The instance in a VCD file, such as "bench.dut".
        trace_clock: A VCD file is sampled just before this signal's edges: "clk", "posedge clk"
            or "negedge clk". The default is the clock and the edge of the design's registers.
            With no clock, each vector weighs the time for which it holds.
        holdout: Such as "25%". That share of the trace's rows, in a few runs, is kept from the
            search. The bounds hold on both parts, and `result.holdout` has that part's figures.
        fanins: Each input as a `dd` function of the caller's primary inputs, as a list or by name.
            Rates, counts and means are then over primary-input vectors.
        observed: With `fanins`, the primary-input vectors on which an error counts.
        primary_inputs: With `fanins`, their names; by default the manager's variables.
        protected: Vectors on which no error is allowed: input parts such as `"1-0"`, cubes,
            a cover, or a `dd` function of the input names.
        exact_outputs: Names, positions, buses or ranges such as `"p[7:4]"` that must not change.
        backend: "auto", "cudd", "autoref", "table" or "listed".
        time_limit: Seconds after which the best cover so far is returned.
        memory_limit: Bytes that BDDs or truth tables may take.
        progress: Called about ten times a second. Returning True cancels the run, which then
            returns the best cover so far.
    """
    given = with_defaults(ApproximateKeywords, keywords, "approximate")
    result = find_cover(_job(circuit, error_rate, given), watcher_of(progress))
    warn_if_larger(result)
    return result


@spelled_out
def approximate_netlist(
    circuit: Design,
    error_rate: Rate | None = None,
    *,
    progress: Callable[[Progress], bool | None] | None = None,
    **keywords: Unpack[NetlistKeywords],
) -> NetlistResult:
    """A small netlist of two-input gates that meets every bound. It is no larger than the source.

    Args:
        max_depth: The most gates on a path. By default as many as in the source; for a cover or a
            table, twice as many as in its balanced sum of products.
        luts: Asks for lookup tables of at most so many inputs, from 3 to 6. Depths are then
            levels of those.
        confidence: Such as "99.99%". It lets totals be certified on random vectors where no exact
            certificate is quick. The result is then over a bound with at most the remaining chance.
        threads: How many cores to use; by default all. It never changes the result.

    The other arguments are those of `approximate`, but for `method`, `cost` and `phase`.
    """
    from symals.solving.netlist_solver import find_netlist

    for name in sorted(keywords.keys() & {"method", "cost", "phase"}):
        raise ArgumentError(f"{name} is for two-level covers, and means nothing for a netlist")
    given = with_defaults(NetlistKeywords, keywords, "approximate_netlist")
    return find_netlist(
        _job(circuit, error_rate, given | {"multi_level": True}), watcher_of(progress)
    )


def _job(design: Design, error_rate: Rate | None, given: dict[str, Any]) -> Job:
    circuit = as_circuit(design)
    budget = Budget.of(error_rate=error_rate, **take(given, BoundKeywords))
    weighting = portable_weighting(**take(given, WeightKeywords), holdout=given.pop("holdout"))
    return resolve_job(circuit, budget, **given, **weighting)


def watcher_of(progress: Callable[[Progress], bool | None] | None) -> Watcher | None:
    if progress is None:
        return None
    if not callable(progress):
        raise ArgumentError(f"progress must be callable, not {progress!r}")
    return lambda now, _: _is_true(progress(now))


def _is_true(answer: object) -> bool:
    """Python's True or NumPy's. A callback that ends in `file.write` must not cancel by that."""
    if getattr(answer, "shape", None) == () and hasattr(answer, "item"):
        answer = answer.item()
    return answer is True


@spelled_out
def minimize(circuit: Design, **keywords: Unpack[MinimizeKeywords]) -> Result:
    """A small cover with no error. `approximate(max_errors=0)` searches on from here."""
    given = with_defaults(MinimizeKeywords, keywords, "minimize")
    circuit = as_circuit(circuit)
    result = find_cover(resolve_job(circuit, None, **given))
    warn_if_larger(result)
    return result
