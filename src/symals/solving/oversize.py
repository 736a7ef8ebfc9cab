"""Notice a cover that is more logic than the netlist that it came from."""

import warnings

from symals.errors import SymalsWarning
from symals.model.as_netlist import of_cover, source_netlist
from symals.model.circuit import (
    origin_of,
)
from symals.solving.results import Result

TRY_MULTI_LEVEL = "--multi-level (approximate_netlist) gives a netlist no larger than the source"

# A cover of so many literals for each gate of the source is larger, whatever its terms share.
_FAR_LARGER = 50


def warn_if_larger(result: Result) -> None:
    circuit = result.circuit
    if not ((origin := origin_of(circuit)) and origin.is_from_file and origin.source.is_netlist):
        return
    source = source_netlist(circuit).gates
    if result.literals > _FAR_LARGER * (source + result.cover.outputs):
        size = "far more gates"
    elif (gates := of_cover(result.cover).gates) > source:
        size = f"{gates:,} gates, more"
    else:
        return
    message = f"this cover takes {size} than the {source:,} of its source; {TRY_MULTI_LEVEL}"
    warnings.warn(message, SymalsWarning, stacklevel=3)
