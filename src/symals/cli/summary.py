"""What the command says of a result: a sentence, or figures for JSON."""

from collections.abc import Sequence
from decimal import Decimal

from symals.cli.terminal import change, share
from symals.model.bounds import Bound
from symals.model.cover import inverted_names
from symals.model.network_circuit import exact_cover
from symals.model.results import NetlistResult, Result, approximately, plain_figures, short_count


def figures(
    result: Result | NetlistResult, seconds: float, *, by_output: bool
) -> dict[str, object]:
    """A netlist has the keys of a cover too, with null for its sizes."""
    sizes = dict.fromkeys(["original_literals", "original_cubes", "literals", "cubes"], None)
    found: dict[str, object] = {
        "inputs": result.circuit.inputs,
        "outputs": result.circuit.outputs,
        **sizes,
    }
    if isinstance(result, Result):
        original = exact_cover(result.circuit)
        found["original_literals"] = result.original_literals
        found["original_cubes"] = original and len(original.cubes)
        found["literals"], found["cubes"] = result.literals, len(result.cover.cubes)
        if by_output:
            found["terms_per_output"] = result.terms_per_output
    else:
        for name in ("original_gates", "gates", "original_depth", "depth"):
            found[name] = getattr(result, name)
    return found | {
        "errors": result.errors,
        "allowed_errors": result.allowed_errors,
        "error_rate": result.error_rate,
        **plain_figures(result),
        "inverted_outputs": inverted_names(result.cover) if isinstance(result, Result) else [],
        "stopped": result.stopped,
        "method": result.statistics.method,
        "backend": result.statistics.backend,
        "seconds": round(seconds, 3),
    }


def sentence(
    result: Result | NetlistResult,
    bounds: Sequence[Bound],
    over: str,
    seconds: float,
    *,
    by_output: bool,
) -> str:
    allowed = result.allowed_errors
    inverted = inverted_names(result.cover) if isinstance(result, Result) else []
    terms = result.terms_per_output if by_output and isinstance(result, Result) else ()
    return (
        f"{_sizes(result)}; {short_count(result.errors)} errors ({share(result.error_rate, over)})"
        + ("" if allowed is None else f" of {short_count(allowed)} allowed")
        + _distances(result, bounds)
        + (f"; terms per output: {' '.join(map(str, terms))}" if terms else "")
        + (f"; inverted: {' '.join(inverted)}" if inverted else "")
        + f"; {seconds:.2f} s on {result.statistics.backend}"
        + (f"; cut short ({result.stopped})" if result.stopped else "")
    )


def _sizes(result: Result | NetlistResult) -> str:
    if isinstance(result, NetlistResult):
        gates = change(result.original_gates, result.gates)
        return f"{gates} gates, depth {change(result.original_depth, result.depth)}"
    original = exact_cover(result.circuit)
    cubes = change(None if original is None else len(original.cubes), len(result.cover.cubes))
    return f"{change(result.original_literals, result.literals)} literals, {cubes} cubes"


def _distances(result: Result | NetlistResult, bounds: Sequence[Bound]) -> str:
    text, measured = "", plain_figures(result)
    if result.worst_error_distance is not None:
        mean = Decimal(approximately(result.mean_error_distance) or 0)
        text += f"; distance at most {short_count(result.worst_error_distance)}, mean {mean:.4g}"
    for bound in bounds:
        if not bound.figure.endswith("_error_distance"):
            text += f"; {bound.label} {Decimal(measured[bound.figure]):.4g}"
    return text
