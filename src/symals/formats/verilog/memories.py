"""Large arrays that are only read: ROMs. A word with no value, or out of range, is x."""

from collections import defaultdict
from functools import partial

from symals.formats.text import excerpt
from symals.formats.verilog.rtlil import Cell, Wire
from symals.formats.verilog.three_valued import ONE, ZERO, Logic, Signal
from symals.formats.verilog.wiring import Attributes, Wiring

_Column = dict[int, Signal]
"""One bit of a word, at each address."""


def ram_refusal(wiring: Wiring, name: str, place: Attributes) -> str:
    advice = "keep it outside the module" + wiring.design.instead(place.get("src", ""))
    return f"memory {name} is written, and a RAM is not read: {advice}"


def wire_memories(cells: list[Cell], wiring: Wiring) -> None:
    by_kind: dict[tuple[str, str], list[Cell]] = defaultdict(list)
    for cell in cells:
        name = cell.parameters["MEMID"][1:-1].replace("\\\\", "\\")
        by_kind[name, cell.kind.partition("_")[0]].append(cell)
    for name, memory in wiring.module.memories.items():
        is_two_state = name[1:] in wiring.design.variables.two_state
        columns = _contents(memory, by_kind[name, "$meminit"])
        writes = [cell.attributes for cell in by_kind[name, "$memwr"]]
        cause = f"memory {excerpt(name[1:])} is read, but nothing gives it any contents"
        if writes:
            cause = ram_refusal(wiring, excerpt(name[1:]), writes[0])
        for cell in by_kind[name, "$memrd"]:
            if writes or not (any(columns) or is_two_state):
                for bit in cell.pins["DATA"]:
                    wiring.doubt(bit, partial(str, cause), *writes, cell.attributes)
            else:
                read = partial(_read, columns, is_two_state)
                wiring.drive(cell.pins["DATA"], cell.pins["ADDR"], read, cell.attributes)


def _read(
    columns: list[_Column], is_two_state: bool, logic: Logic, address: list[Signal]
) -> list[Signal]:
    found = [logic.lookup(address, column) for column in columns]
    return list(map(logic.two_state, found)) if is_two_state else found


def _contents(memory: Wire, values: list[Cell]) -> list[_Column]:
    width = len(memory.bits)
    columns: list[_Column] = [{} for _ in range(width)]
    for cell in sorted(values, key=lambda cell: cell.number("PRIORITY")):
        first = sum(int(bit) << k for k, bit in enumerate(cell.pins["ADDR"]))
        for position, value in enumerate(cell.pins["DATA"]):
            address, bit = first + position // width, position % width
            if cell.pins["EN"][bit] == "1":
                columns[bit].pop(address, None)
                if value in ("0", "1"):
                    columns[bit][address] = ONE if value == "1" else ZERO
    return columns
