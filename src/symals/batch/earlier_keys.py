"""The keys that releases up to 0.4.0 gave their points. They go by `repr`, and are fixed."""

from collections.abc import Sequence
from typing import Any

from symals.batch.keys import options_that_matter
from symals.batch.store import WITHOUT_VERSION, digest
from symals.formats.hints import Hints
from symals.formats.pla.writer import format_pla
from symals.model.as_netlist import is_netlist
from symals.model.budget import Budget
from symals.model.circuit import (
    Circuit,
    collapsed,
    origin_of,
)
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.network import Network

KEYED_BY_REPR = ("0.4.0", "0.3.0", "0.2.0", "0.1.0")
_ALWAYS_LISTED = (
    *("protected", "exact_outputs", "input_probabilities", "method", "effort", "seed", "cost"),
    *("time_limit", "memory_limit"),
)
_FIRST_HINTS = ("top", "input_columns", "unlisted")
_FILE_HINTS = (*_FIRST_HINTS, "output_columns", "word_bits")


class EarlierKeys:
    def __init__(
        self,
        content: Circuit | bytes,
        input_format: str | None,
        hints: Hints,
        options: dict[str, Any],
    ) -> None:
        """`content` is what the workers get."""
        self._format, self._hints = input_format, hints
        if not isinstance(content, bytes):
            content = _text(content, keeps_gates=options["multi_level"]).encode()
        self._digest = digest(content)
        always = _ALWAYS_LISTED + ("multi_level", "max_depth") * options["multi_level"]
        self._options = sorted(
            (options_that_matter(options) | {k: options[k] for k in always}).items()
        )

    def key(
        self, version: str, budget: Budget, label: str, earlier: Sequence[Cover | Netlist | None]
    ) -> str:
        """Each point follows from the covers before it, so they are part of its key."""
        parts = [repr(version), repr(self._digest), repr(self._format), repr(self._options)]
        given = [name for name in _FILE_HINTS if getattr(self._hints, name) is not None]
        if given:
            names = dict.fromkeys([*_FIRST_HINTS, *given])
            parts.append(f"Hints({', '.join(f'{k}={getattr(self._hints, k)!r}' for k in names)})")
        # The label is all of a budget that bounds only the EICs.
        if budget.magnitudes:
            parts.append(
                _budget_of_0_2_0(budget) if version in WITHOUT_VERSION else _budget(budget)
            )
        rows = [
            (k.nodes, k.output_wires) if isinstance(k, Netlist) else k and k.rows() for k in earlier
        ]
        return digest(repr((f"({', '.join(parts)})", label, rows)).encode())


def _budget(budget: Budget) -> str:
    amounts = tuple(allowance if allowance.word else allowance[:2] for allowance in budget.amounts)
    return f"Budget(amounts={amounts!r})"


def _budget_of_0_2_0(budget: Budget) -> str:
    given = {bound.keyword: amount for bound, amount, _ in budget.amounts}
    rate, errors = given.pop("error_rate", None), given.pop("max_errors", None)
    names = dict.fromkeys(["max_distance", "mean_distance", "mean_hamming_distance", *given])
    amounts = ", ".join(f"{name}={given.get(name)!r}" for name in names)
    return f"Budget(rate={rate and rate.value!r}, errors={errors and errors.value}, {amounts})"


def _text(design: Circuit, *, keeps_gates: bool = False) -> str:
    design = design if keeps_gates and is_netlist(design) else collapsed(design)
    if (origin := origin_of(design)) is None:
        return format_pla(design) + " ".join(sorted(design.ports.signed_buses))
    network = origin.source.network
    ends = (*_ends(network), origin.max_cubes)
    return _text(Circuit(design.ports)) + repr((_gates(network), ends))


def _gates(network: Network) -> list[object]:
    """Parts are in hexadecimal, since Python refuses very long decimal numbers."""
    return [(gate.fanins, list(map(hex, gate.parts)), gate.inverted) for gate in network.gates]


def _ends(network: Network) -> tuple[object, object]:
    return network.outputs, network.dont_cares
