"""The FPGA families: what each of their cells computes, and about how long it takes."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple


class Device(NamedTuple):
    """Delays are in picoseconds, from a node's inputs until it has reached the next node."""

    lut_size: int
    unit: str
    lut_delay: int
    carry_delay: int
    sum_delay: int
    """Of a chain's own XOR, with the ways into the chain and out of it. The iCE40 has none."""
    overhead: int
    """Of the registers at both ends of a path."""
    has_wires: bool = True
    """Whether the delays include those of typical wires."""
    usual_slack: float = 1
    """Yosys's build of a source takes so many times the estimate for ours of the same structure."""


DEVICES = {
    "ice40": Device(4, "logic cells", 1180, 150, 0, 1500, usual_slack=1.05),
    "ecp5": Device(4, "LUT sites", 900, 36, 1850, 1200),
    "xilinx": Device(6, "LUT sites", 600, 30, 200, 0, has_wires=False, usual_slack=1.2),
}
# Timing tools take an output of a dual LUT to depend on all of its pins.
_IDLE_PIN_DELAY = 130


class Cell(NamedTuple):
    """Each pin has a wire for each of its bits, the lowest first: twice a node, or a constant.
    An output that is not used has None."""

    kind: str
    tables: tuple[int, ...]
    pins: tuple[tuple[str, tuple[int | None, ...]], ...]


class Layout(NamedTuple):
    """A netlist as cells of one family."""

    family: str
    cells: tuple[Cell, ...]
    luts: int
    size: int
    """In the device's unit."""
    depth: int
    """In LUTs."""
    delay: int
    """An estimate, in picoseconds."""


class Function(NamedTuple):
    """One output of a cell."""

    output: int
    wires: tuple[int, ...]
    table: int
    delay: int
    is_carry: bool = False
    idle_delay: int = 0
    """From a pin that the table ignores."""


MAJORITY, CHOICE, XOR = 0xE8, 0xE4, 0b0110
"""The second is of a select, a data bit and a carry: the carry if the select is 1."""


def functions_of(cell: Cell, device: Device) -> Iterator[Function]:
    """As the makers' models have them. The certificate sees a layout only through these."""
    pins = dict(cell.pins)
    if cell.kind == "CARRY4":
        found = _of_carry4(pins, device)
    elif cell.kind == "CCU2C":
        found = _of_ccu2c(cell.tables, pins, device)
    elif cell.kind == "SB_CARRY":
        wires = _wires(pins, "I0", "I1", "CI")
        found = iter([Function(pins["CO"][0] or 0, wires, MAJORITY, device.carry_delay, True)])
    else:
        found = _of_lut(cell, device)
    return (function for function in found if function.output)


_Pins = Mapping[str, tuple[int | None, ...]]


def _wires(pins: _Pins, *names: str) -> tuple[int, ...]:
    return tuple(pins[name][0] or 0 for name in names)


def _of_lut(cell: Cell, device: Device) -> Iterator[Function]:
    """Its outputs are its last pins."""
    wires, (table,) = tuple(own[0] or 0 for _, own in cell.pins), cell.tables
    if cell.kind != "LUT6_2":
        yield Function(wires[-1], wires[:-1], table, device.lut_delay)
        return
    yield Function(wires[-2], wires[:6], table, device.lut_delay, False, _IDLE_PIN_DELAY)
    yield Function(
        wires[-1], wires[:5], table % (1 << 32), device.lut_delay, False, _IDLE_PIN_DELAY
    )


def _of_carry4(pins: _Pins, device: Device) -> Iterator[Function]:
    carry = sum(_wires(pins, "CI", "CYINIT"))
    for select, data, total, out in zip(pins["S"], pins["DI"], pins["O"], pins["CO"], strict=True):
        yield Function(total or 0, (select or 0, carry), XOR, device.sum_delay)
        yield Function(out or 0, (select or 0, data or 0, carry), CHOICE, device.carry_delay, True)
        carry = out or 0


def _of_ccu2c(tables: tuple[int, ...], pins: _Pins, device: Device) -> Iterator[Function]:
    """`_middle` is no pin, but the carry between its halves. Without it, the second half only
    passes the carry on."""
    carries = ["CIN", "_middle", "COUT"] if "_middle" in pins else ["CIN", "COUT"]
    assert "_middle" in pins or (tables[1], pins["S1"]) == (0xFFFF, (None,))
    for half, (into, out) in enumerate(pairwise(carries)):
        table = tables[half]
        wires = _wires(pins, *(f"{pin}{half}" for pin in "ABCD"), into)
        made = (table & 0xF) * 0x1111 & ~table
        yield Function(
            pins[f"S{half}"][0] or 0, wires, table | (table ^ 0xFFFF) << 16, device.sum_delay
        )
        yield Function(
            pins[out][0] or 0, wires, made | (made | table) << 16, device.carry_delay, True
        )
