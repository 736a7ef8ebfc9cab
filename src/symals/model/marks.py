"""Marks, by which a netlist that is unrolled in time remembers its registers.

A mark is the gate `(wire, FALSE, code)`. Any code is above 1, so whatever only evaluates gates
takes it for an XOR with 0, which changes nothing. The kernel reads the codes as they are made here.
"""

FROZEN = 1
"""In a code: neither the mark nor anything that it reads may change."""
FROZEN_WIRE = 2 | FROZEN
"""The code of a mark that is no register."""


def register_code(timing: int, kind: int) -> int:
    """`timing` numbers its enable from 0, and `kind` all else that tells registers apart."""
    return timing + 1 << 16 | kind << 1


def is_register(code: int) -> bool:
    return code >> 16 > 0
