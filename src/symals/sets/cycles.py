"""Run a clocked netlist cycle by cycle, on 0, 1 and x, as `kernel/netlists/cycles.hpp` does."""

from collections.abc import Sequence
from typing import NamedTuple

from symals import kernel
from symals.model.builder import Gates
from symals.model.machine import plain_logic
from symals.model.netlist import Netlist


class Levels(NamedTuple):
    """Of one wire. Bit `run * cycles + cycle` of each says that it is surely so; else it is x."""

    ones: int
    zeros: int


def known_levels(columns: Sequence[int], size: int) -> list[Levels]:
    return [Levels(column, column ^ (1 << size) - 1) for column in columns]


def run_cycles(
    netlist: Netlist,
    inputs: Sequence[Levels],
    cycles: int,
    runs: int = 1,
    *,
    watched: Sequence[int] | None = None,
    unset: str = "x",
) -> list[Levels]:
    """The outputs, or the watched wires, just before each edge. Each run starts at power-up, where
    a register with no initial value has `unset`."""
    logic, given = plain_logic(netlist, watched), [mask for own in inputs for mask in own]
    values = (register.initial.replace("x", unset) for register in netlist.registers)
    initial = [int(value == level) for value in values for level in "10"]
    if native := kernel.load():
        found = native.run_cycles(*logic, initial, given, cycles, runs)
    else:
        found = _run(logic, initial, given, cycles, runs)
    return list(map(Levels, found[::2], found[1::2]))


def _run(logic: Gates, initial: list[int], given: list[int], cycles: int, runs: int) -> list[int]:
    """Each value is a mask of the runs in which one wire is surely 1."""
    full, ends = (1 << runs) - 1, [wire ^ level for wire in logic.ends for level in (0, 1)]
    texts = [f"{mask:0{cycles * runs}b}" for mask in given]
    state, watched, rows = [full * level for level in initial], len(ends) - len(initial), []
    for cycle in range(cycles):
        sure = [0, full, *(int(text[cycles - 1 - cycle :: cycles], 2) for text in texts), *state]
        for first, second, is_xor in logic.nodes:
            a, not_a, b, not_b = sure[first], sure[first ^ 1], sure[second], sure[second ^ 1]
            if is_xor:
                sure += a & not_b | not_a & b, a & b | not_a & not_b
            else:
                sure += a & b, not_a | not_b
        rows.append([f"{sure[wire]:0{runs}b}" for wire in ends[:watched]])
        state = [sure[wire] for wire in ends[watched:]]
    return [
        int("".join(row[k][run] for run in range(runs) for row in reversed(rows)) or "0", 2)
        for k in range(watched)
    ]
