"""The one clock that a module's registers must follow."""

from collections.abc import Mapping

import attrs

from symals.formats.verilog.rtlil import Bit
from symals.formats.verilog.storage import Event, Register
from symals.formats.verilog.three_valued import ONE, ZERO, Logic, is_plain
from symals.formats.verilog.wiring import Evaluation, Wiring
from symals.model.builder import Builder
from symals.model.interface import Interface


class AtPorts:
    """Follows edges back to the inputs."""

    def __init__(self, wiring: Wiring) -> None:
        self._inputs = sorted(wiring.inputs)
        self._signal = Evaluation(wiring, Logic(Builder(len(self._inputs))), self._inputs).signal

    def event(self, inner: Event) -> Event | None:
        """It may have passed through inverters."""
        signal = self._signal(inner.bit)
        if not (is_plain([signal]) and 0 < signal.value >> 1 <= len(self._inputs)):
            return None
        is_rising = (inner.edge == "posedge") != signal.value & 1
        return Event("posedge" if is_rising else "negedge", self._inputs[(signal.value >> 1) - 1])

    def is_never_active(self, reset: Event) -> bool:
        return self._signal(reset.bit) == (ZERO if reset.edge == "posedge" else ONE)


def take_clock(wiring: Wiring, registers: Mapping[Bit, Register]) -> Event:
    """It is no input from then on."""
    at_ports, only = AtPorts(wiring), None
    for bit, register in registers.items():
        own = at_ports.event(register.clock)
        wire = own and wiring.wire(own.bit)
        if wire is None or len(wire.bits) > 1 or own != (only := only or own):
            rule = "all registers must follow one edge of one clock, which is a port of one bit"
            cause = f"register {wiring.name(bit)} is refused: {rule}{wiring.design.instead()}"
            raise wiring.error(cause, register.place, wiring.declared(bit))
    assert only is not None
    wiring.inputs.remove(only.bit)
    cause = f"the clock {wiring.name(only.bit)} is read as data"
    wiring.doubt(only.bit, lambda: cause, wiring.declared(only.bit))
    return only


def with_clock(wiring: Wiring, clock: Event | None) -> Interface:
    declared = wiring.design.interface
    ports = (
        attrs.evolve(port, edge=clock.edge)
        if clock and [clock.bit] == wiring.port_bits(port)
        else port
        for port in declared.ports
    )
    return attrs.evolve(declared, ports=tuple(ports))
