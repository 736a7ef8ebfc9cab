"""A result as JSON can hold it."""

from typing import Any

from symals.model.circuit import exact_cover
from symals.model.cover import inverted_names
from symals.model.netlist import counts_wires
from symals.model.results import plain_figures, plain_findings
from symals.solving.results import NetlistResult, Result, request_of

_NETLIST_SIZES = ("gates", "depth", "luts", "registers", "area", "delay")


def figures_of(result: Result | NetlistResult) -> dict[str, Any]:
    """A netlist has the keys of a cover too, with null for its sizes."""
    found: dict[str, Any] = {"inputs": result.circuit.inputs, "outputs": result.circuit.outputs}
    found |= dict.fromkeys(
        ["original_literals", "original_cubes", "literals", "cubes", "lower_bound"]
    )
    request = request_of(result)
    if isinstance(result, Result):
        original = exact_cover(result.circuit)
        found["original_literals"] = result.original_literals
        found["original_cubes"] = original and len(original.cubes)
        found["literals"], found["cubes"] = result.literals, len(result.cover.cubes)
        found["lower_bound"] = result.lower_bound
        if request and (request.room or request.options.cost == "output-terms"):
            found["terms_per_output"] = list(result.terms_per_output)
    else:
        for name in (prefix + size for size in _NETLIST_SIZES for prefix in ("original_", "")):
            found[name] = getattr(result, name)
        found["clock_period"] = result.clock_period
        found["wires_counted"] = None if result.delay is None else counts_wires(result.netlist)
    confidence = request and request.options.confidence
    return found | {
        "errors": result.errors,
        "allowed_errors": result.allowed_errors,
        "error_rate": result.error_rate,
        **plain_figures(result),
        **plain_findings(result),
        "inverted_outputs": inverted_names(result.cover) if isinstance(result, Result) else [],
        "unread_inputs": list(result.unread_inputs),
        "stopped": result.stopped,
        "method": result.statistics.method,
        "backend": result.statistics.backend,
        "seconds": round(result.statistics.seconds, 3),
        "rate_over": "care" if request and request.requirements.weighting.over_care else "all",
        "trace": request and request.trace_name,
        "bounds": result.bounds,
        "confidence": confidence and float(confidence),
        "seed": result.seed,
        "version": result.version,
        "kernel": result.kernel,
    }
