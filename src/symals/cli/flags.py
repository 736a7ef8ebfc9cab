"""What several commands make of their flags."""

from argparse import Namespace
from typing import Any

import attrs

from symals.api.keywords import WeightKeywords
from symals.api.traces import GivenTrace
from symals.formats.hints import Hints
from symals.model.bounds import MAGNITUDES
from symals.model.options import Options


def run_options(args: Namespace) -> dict[str, Any]:
    """The flags that are options of a run."""
    names = [*attrs.fields_dict(Options), "bit_order", "signed", "protected", "exact_outputs"]
    given = {name: getattr(args, name) for name in names if name in args}
    return given | {"multi_level": args.multi_level or args.luts is not None}


def weighting(args: Namespace) -> dict[str, Any]:
    """The flags that weigh vectors, with any trace read here, where standard input is."""
    if "trace" not in args:
        return {}
    given = {name: getattr(args, name) for name in WeightKeywords.__annotations__ if name in args}
    given |= {"holdout": args.holdout} if "holdout" in args else {}
    return given | {"trace": None if args.trace is None else GivenTrace.read(args.trace)}


def basis(args: Namespace) -> str:
    """What a summary must add to a rate that is not over all vectors."""
    is_over_care = "rate_over" in args and args.rate_over == "care"
    if "trace" in args and args.trace is not None:
        cared = ", where the circuit cares" if is_over_care else ""
        return f"of the trace{cared}; vectors outside it cost nothing"
    return "of the care set" if is_over_care else ""


def basis_keys(args: Namespace) -> dict[str, object]:
    return {"rate_over": getattr(args, "rate_over", "all"), "trace": getattr(args, "trace", None)}


def hints(args: Namespace) -> dict[str, Any]:
    given = {name: getattr(args, name) for name in attrs.fields_dict(Hints)}
    return given | {"defines": dict(args.defines), "parameters": dict(args.parameters)}


def amounts(args: Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in (bound.keyword for bound in MAGNITUDES)}
