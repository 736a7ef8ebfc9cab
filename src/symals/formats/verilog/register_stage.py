"""A module whose only registers hold its outputs is read as the logic before them."""

from collections.abc import Mapping

import attrs

from symals.formats.text import listed
from symals.formats.verilog.clock import AtPorts, take_clock, with_clock
from symals.formats.verilog.controls import find_controls, reset_action, synchronous_resets
from symals.formats.verilog.rtlil import Bit
from symals.formats.verilog.storage import Event, Register
from symals.formats.verilog.wiring import Wiring
from symals.model.interface import KEEP, LOAD, Control, Interface


class NoStageError(Exception):
    """The registers do more than hold the outputs."""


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
        self.clock = take_clock(wiring, self._registers) if self._bits else None
        self._find_resets()
        self.notes: list[str] = []
        """What the user is to be told, if the module is read in this way."""
        self._control = self._take_controls() if self._bits else Control()
        self.notes += [self._description()] if self._bits else []

    def interface(self) -> Interface:
        initial = tuple((name, self._registers[bit].initial) for name, bit in self._bits.items())
        declared = with_clock(self._wiring, self.clock)
        return attrs.evolve(declared, registers=initial, control=self._control)

    def _description(self) -> str:
        assert self.clock is not None
        edge, name = self.clock.edge, self._wiring.name(self.clock.bit)
        read = f"read as the logic before the registers on {edge} {name}, which is no input"
        if self._control.ports:
            read += f"; the controls {listed(self._control.ports)} stay exact and are not counted"
        return f"{read}; written Verilog has them again"

    def _find_resets(self) -> None:
        at_ports = AtPorts(self._wiring)
        for bit, register in self._registers.items():
            if (reset := register.reset) and not at_ports.is_never_active(reset):
                if (found := at_ports.event(reset)) is None:
                    raise NoStageError
                self._resets[bit] = found

    def _take_controls(self) -> Control:
        """They are tied to values at which the registers load."""
        wiring, registers = self._wiring, self._registers
        known = {reset.bit for reset in self._resets.values()}
        clearing = synchronous_resets(wiring, registers) - known
        found = find_controls(wiring, registers, known | clearing)
        if found is None and clearing:
            self.notes.append(
                f"{wiring.name(*clearing)} resets registers but also serves as data, so it is an "
                "input like any other: it is not kept exact, and its vectors count in every mean"
            )
            found = find_controls(wiring, registers, known)
        if found is None:
            if self._resets:
                raise NoStageError
            return Control()
        resets = []
        for name, bit in self._bits.items():
            if (reset := self._resets.get(bit)) is not None:
                if (action := reset_action(found, bit, reset)) is None:
                    raise NoStageError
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
