"""The keywords of each function, for editors and type checkers. A test holds them to the table.

Those that a function spells out itself, such as `error_rate`, are not here.
"""

from collections.abc import Iterable
from typing import Any, Generic, Never, TypedDict, TypeVar

from symals.api.options import ByWord, Primitives
from symals.api.traces import Vectors
from symals.api.weighting import Fanins, Probabilities
from symals.api.words import Outputs
from symals.formats.hints import Settings, Unlisted
from symals.formats.text import FilePath
from symals.formats.traces.settings import Radix
from symals.model.options import Backend, Cost, EffortName, Measure, Method, RateBasis
from symals.model.quantities import Rate

_Several = TypeVar("_Several")


class CoverageKeywords(TypedDict, total=False):
    trace: Vectors | None
    trace_count: str | None
    trace_radix: Radix | None
    trace_scope: str | Iterable[str] | None
    trace_clock: str | None
    input_probabilities: Probabilities | None
    rate_over: RateBasis
    fanins: Fanins | None
    observed: Any
    primary_inputs: Iterable[str] | None
    memory_limit: int | None


class _Judging(CoverageKeywords, Generic[_Several], total=False):
    """A sweep takes several values for one bound."""

    max_errors: int | _Several | None
    max_distance: Rate | ByWord | _Several | None
    mean_distance: Rate | ByWord | _Several | None
    max_hamming_distance: int | _Several | None
    mean_hamming_distance: Rate | _Several | None
    mean_squared_error: Rate | ByWord | _Several | None
    mean_relative_error: Rate | ByWord | _Several | None
    max_bias: Rate | ByWord | _Several | None
    bit_order: Outputs | None
    signed: bool | None
    protected: Any
    exact_outputs: Outputs
    free_inputs: str | Iterable[str]
    confidence: Rate | None
    seed: int
    threads: int | None
    backend: Backend


class CompareKeywords(_Judging[Never]):
    pass


class _Searching(TypedDict, total=False):
    primitives: Primitives | None
    liberty: FilePath | None
    clock_period: float | None
    max_depth: int | None
    holdout: Rate | None
    effort: EffortName
    time_limit: float | None


class NetlistKeywords(CompareKeywords, _Searching):
    pass


class _Covering(TypedDict, total=False):
    cost: Cost
    phase: str | None


class ApproximateKeywords(NetlistKeywords, _Covering, total=False):
    method: Method
    prove: bool


class MinimizeKeywords(_Covering, total=False):
    prove: bool
    time_limit: float | None
    backend: Backend
    memory_limit: int | None


class FitKeywords(NetlistKeywords, total=False):
    minimize: Measure
    error_rate: Rate | None
    max_literals: int | None
    max_terms: int | None
    max_terms_per_output: int | Iterable[int] | None
    luts: int | None
    phase: str | None


class _Reading(TypedDict, total=False):
    top: str | None
    sources: Iterable[FilePath]
    include_dirs: Iterable[FilePath]
    defines: Settings | None
    parameters: Settings | None
    input_columns: int | Iterable[str] | None
    output_columns: Iterable[str] | None
    unlisted: Unlisted | None
    word_bits: int | None
    yosys_time_limit: float
    yosys_memory_limit: int
    max_cubes: int


class ReadKeywords(_Reading, total=False):
    memory_limit: int | None


class SweepKeywords(
    _Judging[Iterable[Rate | ByWord]], _Searching, _Covering, _Reading, total=False
):
    error_rate: Rate | None
    seeds: Iterable[int] | None
    multi_level: bool
    luts: int | None
    method: Method
