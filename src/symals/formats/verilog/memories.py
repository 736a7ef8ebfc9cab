"""Arrays that are only read: ROMs. A word with no value, or out of range, is x."""

from collections import defaultdict
from functools import partial

from symals.formats.text import excerpt
from symals.formats.verilog.restatement import TWO_STATE
from symals.formats.verilog.rtlil import Bits, Cell, Wire, string
from symals.formats.verilog.three_valued import Logic, Signal
from symals.formats.verilog.wiring import Wiring
from symals.model.builder import FALSE, TRUE


def wire_memories(cells: list[Cell], wiring: Wiring) -> None:
    by_kind: dict[tuple[str, str], list[Cell]] = defaultdict(list)
    for cell in cells:
        by_kind[string(cell.parameters["MEMID"]), cell.kind.partition("_")[0]].append(cell)
    statements = (k for process in wiring.module.processes for k in process.statements)
    written = {k.name: k.attributes for k in statements if k.word == "memwr"}
    for name, memory in wiring.module.memories.items():
        values = sorted(by_kind[name, "$meminit"], key=lambda cell: cell.number("PRIORITY"))
        operands = [bit for cell in values for pin in _pins(cell) for bit in pin]
        cause = f"memory {excerpt(name[1:])} is read, but nothing gives it any contents"
        if name in written or by_kind[name, "$memwr"]:
            cause = f"memory {excerpt(name[1:])} is written: logic must be combinational"
        is_blank = not values and TWO_STATE not in memory.attributes
        is_refused = is_blank or name in written or bool(by_kind[name, "$memwr"])
        for cell in by_kind[name, "$memrd"]:
            if not is_refused:
                read = partial(_read, wiring, memory, values, len(cell.pins["ADDR"]))
                wiring.drive(cell.pins["DATA"], cell.pins["ADDR"] + operands, read, cell.attributes)
            for bit in cell.pins["DATA"] if is_refused else ():
                wiring.doubt(bit, partial(str, cause), written.get(name, {}), cell.attributes)


def _pins(cell: Cell) -> tuple[Bits, Bits, Bits]:
    return cell.pins["ADDR"], cell.pins.get("EN", ["1"] * cell.number("WIDTH")), cell.pins["DATA"]


def _read(
    wiring: Wiring,
    memory: Wire,
    values: list[Cell],
    address_bits: int,
    logic: Logic,
    operands: list[Signal],
) -> list[Signal]:
    gates, address = logic.builder, operands[:address_bits]
    spoilt, selects = logic.spoilt(FALSE, address), [signal.value for signal in address]
    found = []
    for column in _contents(wiring, memory, values, operands[address_bits:]):
        # A negative index is a pattern of bits like any other.
        column = {key % (1 << address_bits) if key < 0 else key: k for key, k in column.items()}
        known = {key: signal.value for key, signal in column.items() if not signal.unknown}
        unknown = gates.lookup(selects, dict.fromkeys(known, FALSE), TRUE)
        value = gates.lookup(selects, known, None)
        found.append(Signal(value, gates.or_(unknown, spoilt.unknown), spoilt.doubtful))
    return list(map(logic.two_state, found)) if TWO_STATE in memory.attributes else found


def _contents(
    wiring: Wiring, memory: Wire, values: list[Cell], signals: list[Signal]
) -> list[dict[int, Signal]]:
    """For each bit of a word, its signal at each address."""
    width, first = len(memory.bits), memory.options.get("offset", 0)
    addresses = range(first, first + memory.options["size"])
    columns: list[dict[int, Signal]] = [{} for _ in range(width)]
    rest = iter(signals)
    for cell in values:
        start, enabled, data = ([next(rest) for _ in pin] for pin in _pins(cell))
        if any(signal.unknown == TRUE for signal in start):
            continue  # A word that the array does not have is not written.
        if any(max(k.value, k.unknown) > TRUE or k.doubtful for k in start + enabled + data):
            name = excerpt(memory.name[1:])
            cause = f"the contents of memory {name} are not constant, or hold a z"
            raise wiring.error(cause, cell.attributes)
        number = sum(signal.value << k for k, signal in enumerate(start))
        if first < 0 and number not in addresses:
            number -= 1 << len(start)
        for position, signal in enumerate(data):
            address, bit = number + position // width, position % width
            if enabled[bit].value and address in addresses:
                columns[bit][address] = signal
    return columns
