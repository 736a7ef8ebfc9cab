"""Yosys's flip-flops and latches."""

from functools import partial
from typing import NamedTuple

from symals.formats.verilog.rtlil import Bit, Cell, constant
from symals.formats.verilog.three_valued import ONE, ZERO, Logic, Signal
from symals.formats.verilog.wiring import Attributes, Wiring

STORAGE_CELLS = ("$dff", "$dffe", "$aldff", "$dlatch")


class Event(NamedTuple):
    edge: str
    bit: Bit


class Register(NamedTuple):
    next: Bit
    """What it holds after an edge of its clock, in reset too."""
    clock: Event
    reset: Event | None
    """If it has an asynchronous one."""
    reset_value: Bit
    initial: str
    place: Attributes
    name: str
    """Such as `sum[3]`, or `taps[8+:8][3]` in an array."""


def latch_refusal(wiring: Wiring, bit: Bit) -> str:
    rule = "give it a value on every path, also where a select is x"
    rule += wiring.design.instead(wiring.declared(bit).get("src", ""))
    return f"latch {wiring.name(bit)} is refused: {rule}"


def wire_storage(cell: Cell, wiring: Wiring) -> dict[Bit, Register]:
    """A register's own bit is left without a driver."""

    def event(pin: str) -> Event:
        return Event("posedge" if cell.number(f"{pin}_POLARITY") else "negedge", cell.pins[pin][0])

    def chosen(pin: str, otherwise: Bit, when_active: Bit) -> Bit:
        (bit,) = wiring.new_bits(1)
        pick = partial(_pick, ONE if event(pin).edge == "posedge" else ZERO)
        wiring.drive([bit], [event(pin).bit, otherwise, when_active], pick, place)
        return bit

    place, registers = cell.attributes, {}
    for position, (bit, value) in enumerate(zip(cell.pins["Q"], cell.pins["D"], strict=True)):
        if cell.kind == "$dlatch":
            kept = wiring.doubt(wiring.new_bits(1)[0], partial(latch_refusal, wiring, bit), place)
            wiring.copy(bit, chosen("EN", kept, value), place)
            continue
        reset = event("ALOAD") if cell.kind == "$aldff" else None
        if reset is not None:
            value = chosen("ALOAD", value, cell.pins["AD"][position])
        elif cell.kind == "$dffe":
            value = chosen("EN", bit, value)
        loaded = cell.pins["AD"][position] if reset else "x"
        registers[bit] = Register(
            value,
            event("CLK"),
            reset,
            loaded,
            _initial(wiring, bit),
            place,
            _name(cell, wiring, position),
        )
    return registers


def _name(cell: Cell, wiring: Wiring, position: int) -> str:
    """Yosys makes one wire of an array, and a cell of each of its words."""
    bits = cell.pins["Q"]
    wire = wiring.wire(bits[position])
    assert wire is not None
    name, index = wire.name[1:], wire.position(bits[position])
    if 1 < len(bits) < len(wire.bits):
        name, index = f"{name}[{index - position}+:{len(bits)}]", position
    return f"{name}[{index}]" if len(wire.bits) > 1 else name


def _pick(level: Signal, logic: Logic, operands: list[Signal]) -> list[Signal]:
    return [logic.pick(logic.same(operands[0], level), operands[1], operands[2])]


def _initial(wiring: Wiring, bit: Bit) -> str:
    wire = wiring.wire(bit)
    value = "x"
    if wire is not None and "init" in wire.attributes:
        value = constant(wire.attributes["init"])[::-1][wire.position(bit)]
    return value if value in "01" else "0" if bit in wiring.two_state else "x"
