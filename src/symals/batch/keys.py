"""What makes a stored point the answer to a request, in this release and in the earlier ones."""

from collections.abc import Sequence
from typing import Any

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
from symals.model.interface import control_of
from symals.model.netlist import Netlist
from symals.model.network import Network
from symals.model.source import Source

_FIRST_HINTS = ("top", "input_columns", "unlisted")
_FILE_HINTS = (*_FIRST_HINTS, "output_columns", "word_bits")


class Keys:
    def __init__(
        self,
        content: Circuit | Source | bytes,
        input_format: str | None,
        hints: Hints,
        options: dict[str, Any],
    ) -> None:
        """`content` is what the workers get."""
        self._format, self._hints = input_format, hints
        if not isinstance(content, bytes):
            content = _text(content, keeps_gates="multi_level" in options).encode()
        self._digest = digest(content)
        # The backend never changes a cover.
        self._options = sorted((k, v) for k, v in options.items() if k != "backend")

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


def _text(design: Circuit | Source, *, keeps_gates: bool = False) -> str:
    if isinstance(design, Source):
        ports = design.ports
        text = repr((ports.name, ports.interface, _gates(design.network), _ends(design.network)))
        control = ports.interface and control_of(ports.interface)
        return text + (repr(control) if control and control.ports else "")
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
