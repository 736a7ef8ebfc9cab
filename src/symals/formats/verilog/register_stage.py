"""The registers that drive a module's outputs: their clock, their resets and their enables."""

from collections.abc import Mapping

import attrs

from symals.errors import FormatError
from symals.formats.text import listed
from symals.formats.verilog.controls import find_controls, reset_action, synchronous_resets
from symals.formats.verilog.rtlil import Bit
from symals.formats.verilog.storage import Event, Register
from symals.formats.verilog.three_valued import ONE, ZERO, Logic, is_plain
from symals.formats.verilog.wiring import Evaluation, Wiring
from symals.model.builder import Builder
from symals.model.interface import KEEP, LOAD, Control, Interface


def register_refusal(wiring: Wiring, bit: Bit) -> str:
    rule = (
        "it must drive outputs and feed no logic, and its enable and reset must come from a "
        "few inputs that serve no other end"
    )
    advice = "move the logic between two registers into a module of its own, and give that"
    if inner := wiring.design.combinational:
        advice = f"give top (--top) as a combinational module inside: {listed(inner)}"
    return f"register {wiring.name(bit)} is refused: {rule}; {advice}"


class RegisterStage:
    """Making one takes the clock and the controls out of the wiring's inputs."""

    def __init__(self, wiring: Wiring, registers: Mapping[Bit, Register]) -> None:
        self._wiring, self._ports = wiring, wiring.design.interface.ports
        self._names: dict[Bit, str] = {
            bit: name
            for port in self._ports
            for bit, name in zip(wiring.port_bits(port), port.bit_names, strict=True)
        }
        outputs = (bit for port in self._ports if port.is_output for bit in wiring.port_bits(port))
        ends = {self._names[bit]: wiring.original(bit) for bit in outputs}
        self._bits = {name: bit for name, bit in ends.items() if bit in registers}
        """Each registered output by name, with its register."""
        self._registers = {bit: registers[bit] for bit in self._bits.values()}
        self._resets: dict[Bit, Event] = {}
        self.clock = self._take_clock() if self._bits else None
        self._control = self._take_controls() if self._bits else Control()

    def interface(self) -> Interface:
        edge, clock = self.clock or (None, None)
        ports = (
            attrs.evolve(port, edge=edge) if [clock] == self._wiring.port_bits(port) else port
            for port in self._ports
        )
        initial = tuple((name, self._registers[bit].initial) for name, bit in self._bits.items())
        declared = self._wiring.design.interface
        return attrs.evolve(declared, ports=tuple(ports), registers=initial, control=self._control)

    def description(self) -> str:
        assert self.clock is not None
        edge, name = self.clock.edge, self._wiring.name(self.clock.bit)
        read = f"read as the logic before the registers on {edge} {name}, which is no input"
        if self._control.ports:
            read += f"; the controls {listed(self._control.ports)} stay exact and are not counted"
        return f"{read}; written Verilog has them again"

    def _take_clock(self) -> Event:
        wiring, clocks = self._wiring, {}
        inputs = sorted(wiring.inputs)
        evaluation = Evaluation(wiring, Logic(Builder(len(inputs))), inputs)

        def at_port(event: Event) -> Event | None:
            """It may have passed through inverters."""
            signal = evaluation.signal(event.bit)
            if not (is_plain([signal]) and 0 < signal.value >> 1 <= len(inputs)):
                return None
            is_rising = (event.edge == "posedge") != signal.value & 1
            return Event("posedge" if is_rising else "negedge", inputs[(signal.value >> 1) - 1])

        for bit, (_, clock, reset, _, _) in self._registers.items():
            clocks[at_port(clock)] = bit
            if reset and evaluation.signal(reset.bit) != (ZERO if reset.edge == "posedge" else ONE):
                if (found := at_port(reset)) is None:
                    raise self._refusal(bit, "its asynchronous reset must be an input")
                self._resets[bit] = found
        only, bit = clocks.popitem()
        wire = only and wiring.wire(only.bit)
        if clocks or only is None or wire is None or len(wire.bits) > 1:
            raise self._refusal(
                bit, "all registers must follow one edge of one clock, which is a port of one bit"
            )
        wiring.inputs.remove(only.bit)
        cause = f"the clock {wiring.name(only.bit)} is read as data"
        wiring.doubt(only.bit, lambda: cause, wire.attributes)
        return only

    def _take_controls(self) -> Control:
        """They are tied to values at which the registers load."""
        wiring, registers = self._wiring, self._registers
        known = {reset.bit for reset in self._resets.values()}
        clearing = synchronous_resets(wiring, registers) - known
        found = find_controls(wiring, registers, known | clearing)
        if found is None and clearing:
            wiring.warn(
                f"{wiring.name(*clearing)} resets registers but also serves as data, so it is an "
                "input like any other: it is not kept exact, and its vectors count in every mean"
            )
            found = find_controls(wiring, registers, known)
        if found is None:
            for bit in self._resets:
                raise wiring.error(register_refusal(wiring, bit), wiring.declared(bit))
            return Control()
        resets = []
        for name, bit in self._bits.items():
            if (reset := self._resets.get(bit)) is not None:
                if (action := reset_action(found, bit, reset)) is None:
                    raise self._refusal(bit, "its asynchronous reset must give a constant")
                resets += [(name, reset.edge, self._names[reset.bit])] * (action != KEEP)
        ports = [
            port.name
            for port in self._ports
            if (bits := wiring.port_bits(port))[0] in found.inputs
            or all(LOAD not in found.actions.get(wiring.original(k), LOAD) for k in bits)
        ]
        for position, bit in enumerate(found.inputs):
            wiring.inputs.remove(bit)
            wiring.copy(bit, str(found.loading >> position & 1), {})
        actions = tuple((name, found.actions[bit]) for name, bit in self._bits.items())
        return Control(tuple(ports), actions, tuple(resets))

    def _refusal(self, bit: Bit, rule: str) -> FormatError:
        wiring = self._wiring
        return wiring.error(f"register {wiring.name(bit)} is refused: {rule}", wiring.declared(bit))
