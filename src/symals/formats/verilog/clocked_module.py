"""A module with registers inside, as its core and the pins of each register."""

from collections.abc import Mapping

from symals.formats.text import listed
from symals.formats.verilog.clock import take_clock, with_clock
from symals.formats.verilog.memories import ram_refusal
from symals.formats.verilog.rtlil import Bit, Bits
from symals.formats.verilog.storage import Register
from symals.formats.verilog.three_valued import Logic, inverse
from symals.formats.verilog.wiring import Evaluation, Wiring
from symals.model import register
from symals.model.builder import FALSE, TRUE, Builder
from symals.model.cover import Cover
from symals.model.datapath import DatapathBuilder
from symals.model.enables import clocked_source, control_names
from symals.model.machine import Stored, history
from symals.model.source import Source


class ClockedModule:
    """Making one takes the clock out of the wiring's inputs."""

    def __init__(self, wiring: Wiring, registers: Mapping[Bit, Register]) -> None:
        self._wiring, ports = wiring, wiring.design.interface.ports
        self._outputs = [bit for port in ports if port.is_output for bit in wiring.port_bits(port)]
        self._registers = self._needed(registers)
        for bit in registers.keys() - self._registers.keys():
            del wiring.doubts[bit]
            wiring.copy(bit, "0", {})
        self._refuse_rams()
        clock = take_clock(wiring, self._registers) if self._registers else None
        self.interface = with_clock(wiring, clock)
        data = self.interface.data_ports(outputs=False)
        self.inputs = [*(bit for port in data for bit in wiring.port_bits(port)), *self._registers]
        self.ends = [*self._outputs, *(k for own in self._registers.values() for k in _pins(own))]

    def _needed(self, registers: Mapping[Bit, Register]) -> dict[Bit, Register]:
        inputs = sorted(self._wiring.inputs)
        builder = Builder(len(inputs) + len(registers))
        signal = Evaluation(self._wiring, Logic(builder), [*inputs, *registers]).signal

        def wires(bits: Bits) -> list[int]:
            return [wire for bit in bits for wire in signal(bit)]

        pins, outputs = [wires(_pins(own)) for own in registers.values()], wires(self._outputs)
        needed = history(builder.gates, len(inputs), pins, outputs)
        nodes = enumerate(registers.items(), len(inputs) + 1)
        return {bit: own for node, (bit, own) in nodes if node in needed}

    def _refuse_rams(self) -> None:
        """Of a small array that is written at an address, Yosys makes registers and this cell."""
        wiring = self._wiring
        for cell in wiring.module.cells:
            words = set(map(wiring.original, cell.pins["A"])) if cell.kind == "$bwmux" else set()
            is_addressed = any(bit in wiring.drivers for bit in cell.pins.get("S", ()))
            if is_addressed and (stored := words & self._registers.keys()):
                cause = ram_refusal(wiring, wiring.name(*stored), cell.attributes)
                raise wiring.error(cause, cell.attributes)

    def source(self, ports: Cover) -> Source:
        builder = DatapathBuilder(len(self.inputs))
        evaluation = Evaluation(self._wiring, Logic(builder), self.inputs)
        outputs = [evaluation.signal(bit).value for bit in self._outputs]
        stored = [self._stored(bit, evaluation) for bit in self._registers]
        found = clocked_source(ports, builder, outputs, stored)
        clock = next(port for port in self.interface.ports if port.edge)
        said = f"read whole, with {len(stored):,} registers on {clock.edge} {clock.name}"
        if controls := control_names(found):
            said += f"; the controls {listed(controls)} stay exact"
        self._wiring.warn(said)
        return found

    def _stored(self, bit: Bit, evaluation: Evaluation) -> Stored:
        wiring, own = self._wiring, self._registers[bit]
        reset, value = FALSE, FALSE
        if own.reset and wiring.original(own.reset_value) != bit:
            signal = evaluation.signal(own.reset.bit)
            reset = (signal if own.reset.edge == "posedge" else inverse(signal)).value
            value = evaluation.signal(own.reset_value).value if reset else FALSE
        if value > TRUE:
            rule = "its asynchronous reset must give a constant"
            raise wiring.error(f"register {wiring.name(bit)} is refused: {rule}", own.place)
        file, line = wiring.design.place(own.place.get("src", ""))
        described = register.Register(
            own.name,
            own.initial,
            reset_value=value,
            is_asynchronous=reset != FALSE,
            place=f"{file}:{line}" if line else file,
        )
        return Stored(described, evaluation.signal(own.next).value, reset=reset)


def _pins(own: Register) -> Bits:
    return [own.next, *([own.reset.bit] if own.reset else [])]
