"""Marks, by which a netlist of gates remembers its registers, or an FPGA's LUTs and carries.

A mark is the gate `(wire, FALSE, code)`. Any code is above 1, so whatever only evaluates gates
takes it for an XOR with 0, which changes nothing. The kernel reads the codes as they are made here.
"""

FROZEN = 1
"""In a code: neither the mark nor anything that it reads may change."""
FROZEN_WIRE = 2 | FROZEN
"""The code of a mark that is no register."""
FIRST_PIN, SECOND_PIN, CARRY_PIN = PINS = 4, 6, 8
"""On the inputs of one stage of a carry chain."""
CARRY, SUM = 10, 12
"""On its outputs, which are functions of its pins alone."""
KEPT_LUT = 14
"""The gates back to the nearest marks are one LUT."""


def register_code(timing: int, kind: int) -> int:
    """`timing` numbers its enable from 0, and `kind` all else that tells registers apart."""
    return timing + 1 << 16 | kind << 1


def is_register(code: int) -> bool:
    return code >> 16 > 0
