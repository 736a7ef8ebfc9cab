"""The flattened top module as a network, with what is x as don't-care."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import TypeAlias

from symals.errors import ArgumentError
from symals.formats.text import excerpt
from symals.formats.verilog.clocked_module import ClockedModule
from symals.formats.verilog.design import Design
from symals.formats.verilog.memories import wire_memories
from symals.formats.verilog.operators import wire_cell
from symals.formats.verilog.processes import Processes
from symals.formats.verilog.register_stage import NoStageError, RegisterStage
from symals.formats.verilog.rtlil import Bit, Bits, Module
from symals.formats.verilog.storage import STORAGE_CELLS, Register, wire_storage
from symals.formats.verilog.three_valued import Logic
from symals.formats.verilog.wiring import Evaluation, Wiring
from symals.model.builder import FALSE, TRUE, Builder
from symals.model.cover import Cover
from symals.model.datapath import Datapath, DatapathBuilder
from symals.model.interface import Interface
from symals.model.network import Network
from symals.model.source import Source

Possibility: TypeAlias = Callable[[Network], bool]
"""Says whether a network's one output is ever 1."""


def source_of_module(module: Module, design: Design, is_possible: Possibility) -> Source:
    try:
        return _TopModule(module, design, is_possible).before_its_registers()
    except NoStageError:
        return _TopModule(module, design, is_possible).whole()


class _TopModule:
    def __init__(self, module: Module, design: Design, is_possible: Possibility) -> None:
        self._is_possible = is_possible
        self._wiring = wiring = Wiring(module, design)
        self._design, self._registers = design, dict[Bit, Register]()
        self._claim_inputs()
        for driven, driving in module.connections:
            for bit, original in zip(driven, driving, strict=True):
                wiring.copy(bit, original, {})
        wire_memories([cell for cell in module.cells if "MEMID" in cell.parameters], wiring)
        for cell in module.cells:
            if cell.kind in STORAGE_CELLS:
                for bit, register in wire_storage(cell, wiring).items():
                    # Its message is never shown: a register that matters is read as an input.
                    wiring.doubt(bit, str, register.place)
                    self._registers[bit] = register
            elif "MEMID" not in cell.parameters:
                wire_cell(cell, wiring)
        processes = Processes(wiring, self._registers)
        for process in module.processes:
            processes.wire(process)
        self._settle_variables()

    def _claim_inputs(self) -> None:
        wiring, supplies = self._wiring, self._design.supplies
        for port in self._design.interface.ports:
            for bit in wiring.port_bits(port):
                if port.name in dict(self._design.interface.supplies):
                    wiring.copy(bit, supplies[port.name], {})
                elif not port.is_output:
                    wiring.inputs.add(bit)

    def _settle_variables(self) -> None:
        """Yosys gives x to one that nothing assigns, which is a mistake and no don't-care."""
        wiring = self._wiring
        for name in self._design.variables.unassigned:
            wire = wiring.module.wires.get(f"\\{name}")
            if wire is not None and all(wiring.copies.get(bit) == "x" for bit in wire.bits):
                for bit in wire.bits:
                    del wiring.copies[bit]

    def whole(self) -> Source:
        module = ClockedModule(self._wiring, self._registers)
        builder, _, unknown = self._logic(module.inputs, module.ends)
        if (anywhere := builder.sum(unknown)) and self._is_possible(builder.network([anywhere])):
            self._wiring.warn("some of its logic can give x, which is taken as it comes out")
        return module.source(self._cover(module.interface))

    def before_its_registers(self) -> Source:
        wiring, registers = self._wiring, self._registers
        stage = RegisterStage(wiring, registers)
        interface = stage.interface()
        inputs, ends = (
            [bit for port in interface.data_ports(outputs=side) for bit in wiring.port_bits(port)]
            for side in (False, True)
        )
        outputs = [registers[k].next if k in registers else k for k in map(wiring.original, ends)]
        builder, values, unknown = self._logic(inputs, outputs)
        for note in stage.notes:
            wiring.warn(note)
        if wiring.two_state and self._is_possible(builder.network([builder.sum(unknown)])):
            bit = min(wiring.two_state)
            wiring.warn(
                "some outputs are x, and so don't-cares. If such an x passes through the "
                f"two-state variable {wiring.name(bit)} within a block, a simulator has 0 there",
                wiring.declared(bit),
            )
        network, datapath = builder.network(values, unknown), self._datapath(inputs, outputs)
        return Source(self._cover(interface), network, datapath=datapath)

    def _logic(self, inputs: Bits, outputs: Bits) -> tuple[Builder, Sequence[int], Sequence[int]]:
        """The value of each output, and where that is x. The inputs must settle it."""
        wiring, builder = self._wiring, Builder(len(inputs))
        evaluation = Evaluation(wiring, Logic(builder), inputs)
        values, unknown, doubtful = zip(*map(evaluation.signal, outputs or ["0"]), strict=True)
        doubt = builder.sum(doubtful)
        if doubt == TRUE and not self._registers.keys().isdisjoint(evaluation.doubts):
            raise NoStageError
        if doubt != FALSE and self._is_possible(builder.network([doubt])):
            culprit = self._culprit(evaluation.doubts, inputs, outputs)
            raise NoStageError if culprit in self._registers else wiring.doubts[culprit]()
        return builder, values, unknown

    def _datapath(self, inputs: Bits, outputs: Sequence[Bit]) -> Datapath | None:
        if not any(cell.kind in ("$add", "$sub", "$mul") for cell in self._wiring.module.cells):
            return None
        builder = DatapathBuilder(len(inputs))
        signal = Evaluation(self._wiring, Logic(builder), inputs).signal
        datapath = builder.datapath([signal(bit).value for bit in outputs])
        return datapath if datapath.operations else None

    def _culprit(self, doubts: Bits, inputs: Bits, outputs: Sequence[Bit]) -> Bit:
        """The first of the doubts with which those so far reach an output."""

        def do_reach(last: int) -> bool:
            builder = Builder(len(inputs))
            signal = Evaluation(
                self._wiring, Logic(builder), inputs, set(doubts[last + 1 :])
            ).signal
            doubt = builder.sum(signal(bit).doubtful for bit in outputs)
            return self._is_possible(builder.network([doubt]))

        return doubts[bisect_left(range(len(doubts) - 1), True, key=do_reach)]

    def _cover(self, interface: Interface) -> Cover:
        name = self._design.top
        inputs, outputs = interface.bit_names(outputs=False), interface.bit_names(outputs=True)
        try:
            return Cover(
                len(inputs),
                len(outputs),
                input_names=inputs,
                output_names=outputs,
                name=name,
                signed_buses=[
                    k for port in interface.ports if port.signed for k in port.word_names
                ],
                interface=interface,
            )
        except ArgumentError as error:
            raise self._wiring.error(f"module {excerpt(name)}: {error}") from None
