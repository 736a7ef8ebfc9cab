"""Finds the CUDD inside `dd`, and checks that its nodes are laid out as the kernel expects."""

import ctypes
from functools import cache
from typing import Any

from dd import cudd

# In the order of `kernel/sets/cudd_nodes.hpp`.
_FUNCTIONS = (
    "Cudd_ReadOne",
    "Cudd_ReadPerm",
    "cuddUniqueInter",
    "Cudd_IterDerefBdd",
    "Cudd_ReduceHeap",
    "Cudd_RegisterTerminationCallback",
)
_WORD_BYTES = 8


class _Node(ctypes.Structure):
    _fields_ = (
        ("index", ctypes.c_uint32),
        ("references", ctypes.c_uint32),
        ("next", ctypes.c_size_t),
        ("high", ctypes.c_size_t),
        ("low", ctypes.c_size_t),
    )


@cache
def functions() -> list[int] | None:
    """The addresses of what the kernel calls; None if this `dd` fails the self-check."""
    try:
        library = ctypes.CDLL(cudd.__file__)
        found = [
            ctypes.cast(getattr(library, name), ctypes.c_void_p).value or 0 for name in _FUNCTIONS
        ]
        return (
            found
            if ctypes.sizeof(ctypes.c_size_t) == _WORD_BYTES and _is_familiar(found[0])
            else None
        )
    except (OSError, AttributeError, ValueError):
        return None


def manager_address(manager: Any) -> int:
    """dd does not tell it. A function holds it just before its node, and so does the manager."""
    true = manager.true
    words = _words(true)
    address = words[words.index(_address(true)) - 1]
    if address not in _words(manager):
        raise ValueError("not the layout of dd 0.6")
    return address


def _words(value: object) -> list[int]:
    count = type(value).__basicsize__ // _WORD_BYTES
    return list((ctypes.c_size_t * count).from_address(id(value)))


def _address(function: Any) -> int:
    # dd adds 2, to keep clear of the numbers 0 and 1.
    return int(function) - 2


def _is_familiar(read_one: int) -> bool:
    """Reads a small BDD as the kernel would, and compares with what dd says of it."""
    manager = cudd.BDD(memory_estimate=1 << 24, initial_cache_size=4)
    manager.declare("a", "b", "c")
    function = manager.var("b") & manager.var("c")
    # Nothing is read through an address until dd's own object is seen to hold it.
    if function.negated or _address(function) not in _words(function):
        return False
    one = ctypes.CFUNCTYPE(ctypes.c_size_t, ctypes.c_size_t)(read_one)(manager_address(manager))
    node = _Node.from_address(_address(function))
    found = one, node.index, node.references, node.high, node.low
    true, high, low = map(_address, (manager.true, function.high, function.low))
    return found == (true, 1, function.ref, high, low) and low == true | 1
