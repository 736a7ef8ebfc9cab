"""What the caller asked for, as a result remembers it for those who sign it off."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import attrs

from symals.model.bounds import ERROR_RATE
from symals.model.budget import Allowance, Budget
from symals.model.circuit import Circuit, source_of
from symals.model.cover import port_names
from symals.model.options import Options
from symals.model.requirements import Requirements
from symals.model.results import approximately


@attrs.frozen(eq=False)
class Request:
    circuit: Circuit
    """As it was given, before any collapse."""
    budget: Budget
    requirements: Requirements
    options: Options
    trace_name: str | None = None
    room: Mapping[str, Any] = attrs.Factory(dict)
    """The arguments that only `fit` has."""

    def bounds(self) -> dict[str, Any]:
        """By keyword, as JSON can hold them and as the functions take them."""
        found: dict[str, Any] = {}
        for own in self.budget.amounts:
            if own.word is None:
                found[own.bound.keyword] = _plain(own)
            else:
                found.setdefault(own.bound.keyword, {})[own.word] = _plain(own)
        return found | dict(self.room)


def _plain(allowance: Allowance) -> float | str | None:
    value, bound = allowance.amount.value, allowance.bound
    if allowance.amount.is_share and not (bound == ERROR_RATE or bound.is_relative):
        return f"{_number(100 * value)}%"
    return _number(value)


def _number(value: Fraction) -> float | None:
    return int(value) if value.denominator == 1 else approximately(value)


def logic_hash(circuit: Circuit) -> str:
    """SHA-256 of the ports and the logic as read. Line ends and comments do not count."""
    from hashlib import sha256

    digest, source = sha256(repr(port_names(circuit.ports)).encode()), source_of(circuit)
    if source is None:
        planes = circuit.cover, circuit.dont_care, circuit.off
        digest.update(repr([own and (own.rows(), own.inverted) for own in planes]).encode())
        return digest.hexdigest()
    network = source.network
    for gate in network.gates:
        digest.update(f"{gate.fanins}{list(map(hex, gate.parts))}{gate.inverted:d}".encode())
    digest.update(repr((network.outputs, network.dont_cares, source.registers)).encode())
    return digest.hexdigest()
