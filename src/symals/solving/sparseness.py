"""Notice a budget that is looser than it looks, since few vectors matter or few were seen."""

import warnings
from collections.abc import Collection, Container
from fractions import Fraction

from symals.accuracy.error_model import ErrorModel
from symals.errors import SymalsWarning
from symals.formats.names import PortFinder
from symals.formats.text import listed
from symals.model.bounds import ERROR_RATE
from symals.model.circuit import (
    has_dont_cares,
)
from symals.model.cover import Cover, port_names
from symals.model.requirements import Requirements

# A rate is worth a warning once it is this many times as large among the vectors that matter.
_MAGNIFICATION = 10
# So is a trace of at least so many vectors, once this share of it occurs only once.
_LONG_TRACE, _UNREPEATED = 100, Fraction(1, 4)
# And so is a port with at most so many values, if those are one in so many of its own, and the
# trace has so many different rows for each.
_FEW, _VALUES_SHARE, _ROWS_A_VALUE = 16, 4, 16


def warn_if_unrepeated(requirements: Requirements, inputs: int) -> None:
    """That share estimates how much of a longer trace would be vectors that this one lacks."""
    weighting, trace = requirements.weighting, requirements.weighting.trace
    if trace is None or weighting.held_out or weighting.place or not requirements.totals:
        return
    once = Fraction(sum(weight == 1 for weight in trace.weights.values()), trace.total)
    if trace.is_counted and _LONG_TRACE <= len(trace.weights) < 1 << inputs and once >= _UNREPEATED:
        message = (
            f"{float(once):.0%} of the trace is vectors that occur once, so the result may fit it "
            "better than further data; check that with holdout (--holdout 25%)"
        )
        warnings.warn(message, SymalsWarning, stacklevel=2)


def warn_if_sparse(model: ErrorModel) -> None:
    circuit, requirements, weights = model.circuit, model.requirements, model.weights
    weighting = requirements.weighting
    allowed, rate = requirements.allowed_errors(weights.total), requirements.on(ERROR_RATE)
    if (
        weighting.over_care
        or weighting.place
        or requirements.bounds_magnitudes
        or not (has_dont_cares(circuit) and allowed)
    ):
        return
    care = weights.measure.of(model.specification.cares()) >> model.space.inputs - circuit.inputs
    if care in (0, weights.total):
        return
    share = Fraction(allowed, care)
    if share >= 1:
        reach = "every vector"
    elif rate and share > _MAGNIFICATION * rate[0].amount.value:
        reach = f"{float(share):.3%} of the vectors"
    else:
        return
    whole = "the whole trace" if weighting.trace else f"all 2**{circuit.inputs} vectors"
    message = (
        f"the budget covers {reach} that the circuit cares about, since a rate is a share of "
        f'{whole}; give a rate with rate_over="care" (--rate-over care), or a smaller max_errors'
    )
    warnings.warn(message, SymalsWarning, stacklevel=2)


def warn_of_few_values(vectors: Collection[int], ports: Cover, free: Container[int]) -> None:
    """Each vector is a number whose highest bit is the first input."""
    few = {}
    for name, positions in PortFinder(ports, port_names(ports)[0]).ports.items():
        most = min((1 << len(positions)) // _VALUES_SHARE, len(vectors) // _ROWS_A_VALUE, _FEW)
        mask, seen = sum(1 << ports.inputs - 1 - k for k in positions if k not in free), set[int]()
        for vector in vectors if mask and most else ():
            seen.add(vector & mask)
            if len(seen) > most:
                break
        if 0 < len(seen) <= most:
            few[name] = len(seen)
    if few:
        counts = listed([*few]) + f" take{'s' * (len(few) == 1)} at most {max(few.values())}"
        message = (
            f"in the trace, {counts} values, so a result may be far off for others; if any value "
            f"may occur, give free_inputs (--free-inputs {','.join(few)})"
        )
        warnings.warn(message, SymalsWarning, stacklevel=2)
