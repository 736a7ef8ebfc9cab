"""Each keyword of the public functions, declared once with its type and its default.

A function takes them as `**keywords: Unpack[Group]`, which type checkers understand.
`spelled_out` shows them one by one to `help` and `inspect`.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, Generic, Never, TypeAlias, TypedDict, TypeVar, get_args

from symals.api.traces import Vectors
from symals.api.weighting import Fanins, Probabilities
from symals.api.words import Outputs
from symals.formats.hints import YOSYS_BYTES, YOSYS_SECONDS, Settings, Unlisted
from symals.formats.text import FilePath
from symals.formats.traces.settings import Radix
from symals.model.limits import COLLAPSE_CUBES
from symals.model.options import Backend, Cost, EffortName, Method, RateBasis
from symals.model.quantities import Rate

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Several = TypeVar("_Several")
ByWord: TypeAlias = Mapping[str, Rate]


class BoundKeywords(TypedDict, Generic[_Several], total=False):
    """But for `error_rate`, which may be positional. A sweep takes several values for one."""

    max_errors: Annotated[int | _Several | None, None]
    max_distance: Annotated[Rate | ByWord | _Several | None, None]
    mean_distance: Annotated[Rate | ByWord | _Several | None, None]
    mean_hamming_distance: Annotated[Rate | _Several | None, None]
    mean_squared_error: Annotated[Rate | ByWord | _Several | None, None]
    mean_relative_error: Annotated[Rate | ByWord | _Several | None, None]
    max_bias: Annotated[Rate | ByWord | _Several | None, None]


class WordKeywords(TypedDict, total=False):
    bit_order: Annotated[Outputs | None, None]
    signed: Annotated[bool | None, None]


class WeightKeywords(TypedDict, total=False):
    input_probabilities: Annotated[Probabilities | None, None]
    rate_over: Annotated[RateBasis, "all"]
    trace: Annotated[Vectors | None, None]
    trace_count: Annotated[str | None, None]
    trace_radix: Annotated[Radix | None, None]
    trace_scope: Annotated[str | None, None]
    trace_clock: Annotated[str | None, None]
    fanins: Annotated[Fanins | None, None]
    observed: Annotated[Any, None]
    primary_inputs: Annotated[Iterable[str] | None, None]


class MemoryKeywords(TypedDict, total=False):
    memory_limit: Annotated[int | None, None]


class SpaceKeywords(MemoryKeywords, total=False):
    backend: Annotated[Backend, "auto"]


class RunKeywords(SpaceKeywords, total=False):
    time_limit: Annotated[float | None, None]


class SearchKeywords(TypedDict, total=False):
    effort: Annotated[EffortName, "normal"]
    seed: Annotated[int, 0]
    holdout: Annotated[Rate | None, None]


class ExactKeywords(TypedDict, total=False):
    protected: Annotated[Any, None]
    exact_outputs: Annotated[Outputs, ()]


class HintKeywords(TypedDict, total=False):
    top: Annotated[str | None, None]
    input_columns: Annotated[int | Iterable[str] | None, None]
    output_columns: Annotated[Iterable[str] | None, None]
    word_bits: Annotated[int | None, None]
    unlisted: Annotated[Unlisted | None, None]
    sources: Annotated[Iterable[FilePath], ()]
    include_dirs: Annotated[Iterable[FilePath], ()]
    defines: Annotated[Settings | None, None]
    parameters: Annotated[Settings | None, None]
    yosys_time_limit: Annotated[float, YOSYS_SECONDS]
    yosys_memory_limit: Annotated[int, YOSYS_BYTES]


class ReadKeywords(HintKeywords, MemoryKeywords, total=False):
    max_cubes: Annotated[int, COLLAPSE_CUBES]


class MinimizeKeywords(RunKeywords, total=False):
    cost: Annotated[Cost, "literals"]
    phase: Annotated[str | None, None]


class CoverageKeywords(WeightKeywords, MemoryKeywords, total=False):
    pass


class CertificateKeywords(TypedDict, total=False):
    confidence: Annotated[Rate | None, None]
    threads: Annotated[int | None, None]


class CompareKeywords(
    BoundKeywords[Never],
    WordKeywords,
    WeightKeywords,
    SpaceKeywords,
    CertificateKeywords,
    total=False,
):
    seed: Annotated[int, 0]


class _CoverKeywords(
    WordKeywords, WeightKeywords, ExactKeywords, SearchKeywords, MinimizeKeywords, total=False
):
    method: Annotated[Method, "search"]


class ApproximateKeywords(BoundKeywords[Never], _CoverKeywords):
    pass


class MultiLevelKeywords(CertificateKeywords, total=False):
    max_depth: Annotated[int | None, None]
    luts: Annotated[int | None, None]


class NetlistKeywords(
    BoundKeywords[Never],
    MultiLevelKeywords,
    WordKeywords,
    WeightKeywords,
    ExactKeywords,
    SearchKeywords,
    RunKeywords,
):
    pass


class SizeKeywords(TypedDict, total=False):
    max_literals: Annotated[int | None, None]
    max_terms: Annotated[int | None, None]
    max_terms_per_output: Annotated[int | Iterable[int] | None, None]
    max_gates: Annotated[int | None, None]
    max_luts: Annotated[int | None, None]


class FitKeywords(SizeKeywords, NetlistKeywords, total=False):
    phase: Annotated[str | None, None]


class SweepKeywords(
    BoundKeywords[Iterable[Rate | ByWord]],
    _CoverKeywords,
    MultiLevelKeywords,
    ReadKeywords,
    total=False,
):
    multi_level: Annotated[bool, False]


def with_defaults(group: type, keywords: Mapping[str, Any], function: str) -> dict[str, Any]:
    """A value for each keyword of the group. Any other is refused as Python would refuse it."""
    declared = group.__annotations__
    for name in keywords:
        if name not in declared:
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")
    return {name: keywords.get(name, get_args(hint)[1]) for name, hint in declared.items()}


def take(given: dict[str, Any], group: type) -> dict[str, Any]:
    """Removes a group's keywords from `given`, and returns them."""
    return {name: given.pop(name) for name in group.__annotations__ if name in given}


def spelled_out(function: _Function) -> _Function:
    signature = inspect.signature(function)
    *parameters, keywords = signature.parameters.values()
    (group,) = get_args(keywords.annotation)
    for name, hint in group.__annotations__.items():
        kind, default = get_args(hint)
        if getattr(kind, "__parameters__", ()):
            kind = kind[Iterable[Rate | ByWord] if group is SweepKeywords else Rate]
        function.__annotations__[name] = kind
        parameters.append(
            inspect.Parameter(name, keywords.KEYWORD_ONLY, default=default, annotation=kind)
        )
    function.__dict__["__signature__"] = signature.replace(parameters=parameters)
    return function
