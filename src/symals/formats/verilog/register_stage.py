"""The registers that drive a module's outputs: their clock, their resets and their enables."""

from collections.abc import Sequence

from symals.errors import FormatError
from symals.formats.text import listed
from symals.formats.verilog.controls import find_controls, inputs_read, reset_action
from symals.formats.verilog.processes import Event, Processes
from symals.formats.verilog.rtlil import Bit, Wire
from symals.formats.verilog.wiring import Wiring
from symals.model.interface import KEEP, LOAD, Control, Port


class RegisterStage:
    """Making one takes the clock and the controls out of the wiring's inputs."""

    def __init__(self, wiring: Wiring, processes: Processes, ports: Sequence[Wire]) -> None:
        self._wiring, self._processes, self._ports = wiring, processes, ports
        self._names: dict[Bit, str] = {
            bit: name
            for wire in ports
            for bit, name in zip(reversed(wire.bits), _port(wire).bit_names, strict=True)
        }
        outputs = (bit for wire in ports if "output" in wire.options for bit in wire.bits[::-1])
        ends = {self._names[bit]: wiring.original(bit) for bit in outputs}
        self.bits = {name: bit for name, bit in ends.items() if bit in processes.registers}
        """Each registered output by name, with its register."""
        self._registers = {bit: processes.registers[bit] for bit in self.bits.values()}
        self._resets: dict[Bit, Event] = {}
        self.clock = self._take_clock() if self.bits else None
        self.control = self._take_controls() if self.bits else Control()

    def ports(self) -> tuple[Port, ...]:
        edge, clock = self.clock or (None, None)
        return tuple(_port(wire, edge if clock in wire.bits else None) for wire in self._ports)

    def description(self) -> str:
        assert self.clock is not None
        edge, name = self.clock.edge, self._wiring.name(self.clock.bit)
        read = f"read as the logic before the registers on {edge} {name}, which is no input"
        if self.control.ports:
            read += (
                f"; the controls {listed(list(self.control.ports))} stay exact and are not counted"
            )
        return f"{read}; written Verilog has them again"

    def _take_clock(self) -> Event:
        """Of a register's two events, the clock is the one that its block does not read."""
        wiring, clocks = self._wiring, {}
        with_two = [register.next for register in self._registers.values() if register.events[1:]]
        read = inputs_read(wiring, with_two)
        for bit, register in self._registers.items():
            events = [Event(edge, wiring.original(own)) for edge, own in register.events]
            clock, *resets = sorted(events, key=lambda event: event.bit in read)
            clocks[clock] = bit
            if resets and (resets[1:] or resets[0].bit not in read or clock.bit in read):
                raise self._refusal(bit, "it may have one asynchronous reset, which is an input")
            self._resets.update((bit, reset) for reset in resets)
        clock, bit = clocks.popitem()
        wire = wiring.wire(clock.bit)
        if clocks or wire is None or clock.bit not in wiring.inputs or len(wire.bits) > 1:
            raise self._refusal(
                bit, "all registers must follow one edge of one clock, which is a port of one bit"
            )
        wiring.inputs.remove(clock.bit)
        cause = f"the clock {wiring.name(clock.bit)} is read as data"
        wiring.doubt(clock.bit, lambda: cause, wire.attributes)
        return clock

    def _take_controls(self) -> Control:
        """They are tied to values at which the registers load."""
        wiring = self._wiring
        found = find_controls(wiring, self._registers, self._resets, self._ports)
        if found is None:
            for bit in self._resets:
                raise wiring.error(self._processes.why_no_register(bit), wiring.declared(bit))
            return Control()
        resets = []
        for name, bit in self.bits.items():
            if (reset := self._resets.get(bit)) is not None:
                if (action := reset_action(found, bit, reset)) is None:
                    raise self._refusal(bit, "its asynchronous reset must give a constant")
                resets += [(name, reset.edge, self._names[reset.bit])] * (action != KEEP)
        ports = [
            wire.name[1:]
            for wire in self._ports
            if wire.bits[0] in found.inputs
            or all(LOAD not in found.actions.get(wiring.original(k), LOAD) for k in wire.bits)
        ]
        for position, bit in enumerate(found.inputs):
            wiring.inputs.remove(bit)
            wiring.copy(bit, str(found.loading >> position & 1), {})
        actions = tuple((name, found.actions[bit]) for name, bit in self.bits.items())
        return Control(tuple(ports), actions, tuple(resets))

    def _refusal(self, bit: Bit, rule: str) -> FormatError:
        wiring = self._wiring
        return wiring.error(f"register {wiring.name(bit)} is refused: {rule}", wiring.declared(bit))


def _port(wire: Wire, edge: str | None = None) -> Port:
    low, width = wire.options.get("offset", 0), len(wire.bits)
    ends = (low, low + width - 1) if "upto" in wire.options else (low + width - 1, low)
    is_vector = width > 1 or low or "single_bit_vector" in wire.attributes
    is_output, is_signed = "output" in wire.options, "signed" in wire.options
    return Port(wire.name[1:], is_output, ends if is_vector else None, is_signed, edge)
