"""The flattened top module as a network, with what is x as don't-care."""

import json
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence

from symals.errors import ArgumentError
from symals.formats.text import excerpt, warn
from symals.formats.verilog.memories import wire_memories
from symals.formats.verilog.operators import wire_cell
from symals.formats.verilog.processes import Processes
from symals.formats.verilog.register_stage import RegisterStage
from symals.formats.verilog.restatement import ARRAY, TWO_STATE
from symals.formats.verilog.rtlil import Bit, Bits, Module, Wire, constant, string
from symals.formats.verilog.three_valued import ONE, ZERO, Logic, Signal
from symals.formats.verilog.wiring import Attributes, Evaluation, Wiring
from symals.model import limits
from symals.model.builder import FALSE, TRUE, Builder
from symals.model.cover import Cover
from symals.model.datapath import Datapath, DatapathBuilder
from symals.model.interface import Interface
from symals.model.network import Network
from symals.model.network_circuit import Source

SIGN_PROBE = "symals_is_signed_"
"""With a parameter's position after it, a wire that is 1 if that parameter is signed."""


def check_ports(wiring: Wiring) -> None:
    for side, most in (("input", limits.MAX_INPUTS), ("output", limits.MAX_OUTPUTS)):
        wires = [wire for wire in wiring.module.wires.values() if side in wire.options]
        if (count := sum(len(wire.bits) for wire in wires)) > most:
            widest = max(wires, key=lambda wire: len(wire.bits))
            cause = f"{count:,} {side} bits are past the limit of {most:,} {side}s"
            raise wiring.error(cause, widest.attributes)


class TopModule:
    def __init__(self, module: Module, source: str, files: Mapping[str, str], advice: str) -> None:
        """`advice` says what to do about a register that is refused."""
        self._wiring = wiring = Wiring(module, source, files)
        self._ports = sorted(filter(_position, module.wires.values()), key=_position)
        for wire in self._ports:
            if "inout" in wire.options:
                cause = f"port {excerpt(wire.name[1:])} is inout; only inputs and outputs are read"
                raise wiring.error(cause, wire.attributes)
        wiring.inputs.update(self._bits("input"))
        self._processes = Processes(wiring, advice)
        for driven, driving in module.connections:
            for bit, original in zip(driven, driving, strict=True):
                wiring.copy(bit, original, {})
        wire_memories([cell for cell in module.cells if "MEMID" in cell.parameters], wiring)
        for cell in module.cells:
            if "MEMID" not in cell.parameters:
                wire_cell(cell, wiring)
        for process in module.processes:
            self._processes.wire(process)
        for bit, value in self._processes.initial.items():
            if not wiring.is_driven(bit):
                wiring.drive([bit], [value], self._constant, wiring.declared(bit))
        for wire in module.wires.values():
            is_variable = TWO_STATE in wire.attributes or ARRAY in wire.attributes
            for bit in wire.bits if is_variable else ():
                if not wiring.is_driven(bit):
                    wiring.copy(bit, "x", {})

    def source(self, name: str, is_possible: Callable[[Network], bool]) -> Source:
        """`is_possible` says whether a network's one output is ever 1."""
        wiring, registers = self._wiring, self._processes.registers
        stage = RegisterStage(wiring, self._processes, self._ports)
        ends = [wiring.original(bit) for bit in self._bits("output", stage.control.ports)]
        inputs = [bit for bit in self._bits("input") if bit in wiring.inputs]
        outputs = [registers[bit].next if bit in registers else bit for bit in ends]
        builder = Builder(len(inputs))
        evaluation = Evaluation(wiring, Logic(builder), inputs)
        values, unknown, doubtful = zip(*map(evaluation.signal, outputs or ["0"]), strict=True)
        if (doubt := builder.sum(doubtful)) != FALSE and is_possible(builder.network([doubt])):
            raise wiring.doubts[self._culprit(evaluation.doubts, inputs, outputs, is_possible)]()
        if stage.clock is not None:
            self._warn(stage.description())
        if wiring.two_state and is_possible(builder.network([builder.sum(unknown)])):
            bit = min(wiring.two_state)
            self._warn(
                "some outputs are x, and so don't-cares. If such an x passes through the "
                f"two-state variable {wiring.name(bit)} within a block, a simulator has 0 there",
                wiring.declared(bit),
            )
        initial = tuple((k, self._initial_value(bit, evaluation)) for k, bit in stage.bits.items())
        interface = Interface(stage.ports(), self._parameters(evaluation), initial, stage.control)
        network, datapath = builder.network(values, unknown), self._datapath(inputs, outputs)
        return Source(self._cover(name, interface), network, datapath=datapath)

    def _datapath(self, inputs: Bits, outputs: Sequence[Bit]) -> Datapath | None:
        if not any(cell.kind in ("$add", "$sub", "$mul") for cell in self._wiring.module.cells):
            return None
        builder = DatapathBuilder(len(inputs))
        signal = Evaluation(self._wiring, Logic(builder), inputs).signal
        datapath = builder.datapath([signal(bit).value for bit in outputs])
        return datapath if datapath.operations else None

    def _bits(self, side: str, but: Sequence[str] = ()) -> Bits:
        """Each bus highest bit first."""
        wires = (wire for wire in self._ports if side in wire.options and wire.name[1:] not in but)
        return [bit for wire in wires for bit in reversed(wire.bits)]

    def _constant(self, _: Logic, operands: list[Signal]) -> list[Signal]:
        if max(operands[0]) > TRUE:
            raise self._wiring.error("an initial block reads a value that is not constant")
        return operands

    def _warn(self, cause: str, *places: Attributes) -> None:
        said = self._wiring.error(cause, *places)
        warn(said.source, said.line, said.cause)

    def _culprit(
        self,
        doubts: Bits,
        inputs: Bits,
        outputs: Sequence[Bit],
        is_possible: Callable[[Network], bool],
    ) -> Bit:
        """The first of the doubts with which those so far reach an output."""

        def do_reach(last: int) -> bool:
            builder = Builder(len(inputs))
            signal = Evaluation(
                self._wiring, Logic(builder), inputs, set(doubts[last + 1 :])
            ).signal
            return is_possible(builder.network([builder.sum(signal(k).doubtful for k in outputs)]))

        return doubts[bisect_left(range(len(doubts) - 1), True, key=do_reach)]

    def _initial_value(self, bit: Bit, evaluation: Evaluation) -> str:
        unset = "0" if bit in self._wiring.two_state else "x"
        signal = evaluation.signal(self._processes.initial.get(bit, unset))
        return {ZERO: "0", ONE: "1"}.get(signal, "x")

    def _parameters(self, evaluation: Evaluation) -> tuple[tuple[str, str], ...]:
        module, found = self._wiring.module, []
        for position, (name, value) in enumerate(module.parameters.items()):
            if value.startswith('"'):
                found.append((name, json.dumps(string(value))))
                continue
            probe, bits = module.wires.get(f"\\{SIGN_PROBE}{position}"), constant(value)
            is_signed = probe is not None and evaluation.signal(probe.bits[0]) == ONE
            found.append((name, f"{len(bits)}'{'sb' if is_signed else 'b'}{bits}"))
        return tuple(found)

    def _cover(self, name: str, interface: Interface) -> Cover:
        inputs, outputs = interface.bit_names(outputs=False), interface.bit_names(outputs=True)
        try:
            return Cover(
                len(inputs),
                len(outputs),
                input_names=inputs,
                output_names=outputs,
                name=name,
                signed_buses=[port.name for port in interface.ports if port.signed],
                interface=interface,
            )
        except ArgumentError as error:
            raise self._wiring.error(f"module {excerpt(name)}: {error}") from None


def _position(wire: Wire) -> int:
    """Among the ports, from 1; else 0."""
    return max(wire.options.get(side, 0) for side in ("input", "output", "inout"))
