"""What several commands make of their flags."""

from argparse import Namespace
from typing import Any

from symals.api.options import Option, options_of
from symals.api.traces import GivenTrace


def flagged_options(command: str) -> list[Option]:
    """A sweep has `--error-rates` in place of `--error-rate`."""
    own = [*options_of(command), *options_of(f"--{command}")]
    return [k for k in own if k.spelling and (command, k.name) != ("sweep", "error_rate")]


def given_options(args: Namespace) -> dict[str, Any]:
    """As the library takes them. Any trace is read here, where standard input is."""
    given = {}
    for option in flagged_options(args.command):
        value = getattr(args, option.name)
        given[option.name] = option.default if value is None else value
    given |= {name: dict(given[name] or ()) for name in ("defines", "parameters")}
    if given.get("trace") is not None:
        given["trace"] = GivenTrace.read(given["trace"])
    return given


def basis(args: Namespace) -> str:
    """What a summary must add to a rate that is not over all vectors."""
    is_over_care = "rate_over" in args and args.rate_over == "care"
    if "trace" in args and args.trace is not None:
        cared = ", where the circuit cares" if is_over_care else ""
        if getattr(args, "free_inputs", None):
            cared = f" with {', '.join(args.free_inputs)} free{cared}"
        return f"of the trace{cared}; vectors outside it cost nothing"
    return "of the care set" if is_over_care else ""


def basis_keys(args: Namespace) -> dict[str, object]:
    return {
        "rate_over": getattr(args, "rate_over", None) or "all",
        "trace": getattr(args, "trace", None),
    }
