"""Verilog's operators, which Yosys calls cells, with a simulator's rules for x."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from symals.formats.text import excerpt
from symals.formats.verilog.rtlil import Cell
from symals.formats.verilog.three_valued import UNKNOWN, ZERO, Logic, Signal, inverse
from symals.formats.verilog.wiring import Function, Wiring
from symals.model import arithmetic
from symals.model.builder import FALSE, TRUE
from symals.model.datapath import DatapathBuilder

_T = TypeVar("_T")
_Word = list[Signal]

_BITWISE: dict[str, Function] = {
    "$not": lambda logic, bits: [inverse(bits[0])],
    "$pos": lambda logic, bits: bits,
    "$and": lambda logic, bits: [logic.all(bits)],
    "$or": lambda logic, bits: [logic.any(bits)],
    "$xor": lambda logic, bits: [logic.parity(bits)],
    "$xnor": lambda logic, bits: [inverse(logic.parity(bits))],
}


def wire_cell(cell: Cell, wiring: Wiring) -> None:
    """Each bit gets a driver of its own where it can: a bus may feed its own higher bits."""
    pins, place = cell.pins, cell.attributes
    is_two_state = place.get("src", "").strip('"') in wiring.design.variables.two_state_reads
    if is_two_state and cell.kind in ("$bmux", "$mux", "$shiftx"):
        results = wiring.new_bits(len(pins["Y"]))
        for bit, result in zip(pins["Y"], results, strict=True):
            wiring.drive([bit], [result], lambda logic, bits: [logic.two_state(*bits)], place)
        pins = pins | {"Y": results}
    outputs, a, b = pins.get("Y", []), pins.get("A", []), pins.get("B", [])
    if cell.kind == "$buf":
        for bit, original in zip(outputs, a, strict=True):
            wiring.copy(bit, original, place)
    elif cell.kind in _BITWISE:
        is_signed = bool(cell.number("A_SIGNED"))
        sides = [_extended(side, len(outputs), is_signed, "0") for side in (a, b) if side]
        for bit, *operands in zip(outputs, *sides, strict=True):
            wiring.drive([bit], operands, _BITWISE[cell.kind], place)
    elif cell.kind == "$mux":
        for bit, low, high in zip(outputs, a, b, strict=True):
            wiring.drive([bit], [*pins["S"], low, high], _choose, place)
    elif cell.kind == "$bwmux":
        for bit, *operands in zip(outputs, pins["S"], a, b, strict=True):
            wiring.drive([bit], operands, _overwrite, place)
    elif cell.kind in ("$tribuf", "$_TBUF_"):
        for bit, value in zip(outputs, a, strict=True):
            wiring.drive([bit], [*pins.get("EN", pins.get("E", [])), "z", value], _choose, place)
    elif cell.kind in ("$bmux", "$demux"):
        wiring.drive(outputs, a + pins["S"], partial(_wordwise, cell), place)
    elif cell.kind in _SHIFTS and all(bit in ("0", "1") for bit in b):
        amount = sum(int(bit) << k for k, bit in enumerate(b))
        amount -= _is_amount_signed(cell) * int(b[-1]) << len(b)
        word, low, high = _shifted_word(cell, a, "0", "x")
        for position, bit in enumerate(outputs):
            index = position + _direction(cell) * amount
            wiring.copy(
                bit, low if index < 0 else word[index] if index < len(word) else high, place
            )
    elif cell.kind in _WORDWISE:
        wiring.drive(outputs, a + b, partial(_wordwise, cell), place)
    elif not cell.kind.startswith(_NO_LOGIC):
        cause = f"Yosys makes the cell {excerpt(cell.kind)} of this, which symals does not model"
        if not cell.kind.startswith("$"):
            name = excerpt(cell.kind[1:])
            cause = f"module {name} is a black box; give its logic in sources (--source)"
        raise wiring.error(cause, place)


def _choose(logic: Logic, bits: _Word) -> _Word:
    return [logic.choose(*bits)]


def _overwrite(logic: Logic, bits: _Word) -> _Word:
    """A write to a place that is x does not happen."""
    return [logic.pick(logic.two_state(bits[0]), bits[1], bits[2])]


def _select_word(cell: Cell, logic: Logic, a: _Word, index: _Word) -> _Word:
    width = len(cell.pins["Y"])
    return [logic.lookup(index, dict(enumerate(a[bit::width]))) for bit in range(width)]


def _place_word(cell: Cell, logic: Logic, a: _Word, index: _Word) -> _Word:
    """Like `$shift`, it places a write."""
    known = logic.spoilt(TRUE, index)
    selects = [Signal(known.unknown ^ 1, FALSE, known.doubtful)]
    for bit in _values(index):
        selects = [logic.all([k, Signal(bit ^ side)]) for side in (1, 0) for k in selects]
    return [logic.all([select, bit]) for select in selects for bit in a]


def _extended(word: Sequence[_T], width: int, is_signed: bool, zero: _T) -> list[_T]:
    return [*word, *[word[-1] if is_signed and word else zero] * (width - len(word))][:width]


def _wordwise(cell: Cell, logic: Logic, operands: _Word) -> _Word:
    split = len(cell.pins["A"])
    found = _WORDWISE[cell.kind](cell, logic, operands[:split], operands[split:])
    return _extended(found, len(cell.pins["Y"]), False, ZERO)


def _is_signed(cell: Cell) -> bool:
    return bool(cell.number("A_SIGNED") and (cell.number("B_SIGNED") or "B" not in cell.pins))


def _aligned(cell: Cell, a: _Word, b: _Word, least: int = 0) -> tuple[_Word, _Word]:
    width, is_signed = max(len(a), len(b), least), _is_signed(cell)
    return _extended(a, width, is_signed, ZERO), _extended(b, width, is_signed, ZERO)


def _values(word: _Word) -> list[int]:
    return [signal.value for signal in word]


def _truth(cell: Cell, logic: Logic, a: _Word, b: _Word) -> _Word:
    match cell.kind:
        case "$reduce_and":
            return [logic.all(a)]
        case "$reduce_xor":
            return [logic.parity(a)]
        case "$reduce_xnor":
            return [inverse(logic.parity(a))]
        case "$logic_not":
            return [inverse(logic.any(a))]
        case "$logic_and":
            return [logic.all([logic.any(a), logic.any(b)])]
    return [logic.any(a + b)]


def _equality(cell: Cell, logic: Logic, a: _Word, b: _Word) -> _Word:
    pairs = zip(*_aligned(cell, a, b), strict=True)
    if cell.kind in ("$eqx", "$nex"):
        equal = logic.all([logic.same(x, y) for x, y in pairs])
    else:
        equal = logic.all([inverse(logic.parity(pair)) for pair in pairs])
    return [inverse(equal) if cell.kind in ("$ne", "$nex") else equal]


def _order(cell: Cell, logic: Logic, a: _Word, b: _Word) -> _Word:
    x, y = map(_values, _aligned(cell, a, b))
    if cell.kind in ("$gt", "$le"):
        x, y = y, x
    if isinstance(logic.builder, DatapathBuilder) and len(x) > 3 and min(max(x), max(y)) > TRUE:
        x, y = ([*own, own[-1] if _is_signed(cell) else FALSE] for own in (x, y))
        less = logic.operate("subtract", x, y)[-1]
    else:
        less = arithmetic.less(logic.builder, x, y, is_signed=_is_signed(cell))
    return [logic.spoilt(less ^ (cell.kind in ("$le", "$ge")), a + b)]


def _arithmetic(cell: Cell, logic: Logic, a: _Word, b: _Word) -> _Word:
    """One x in an operand makes every bit x, and so does a division by 0."""
    gates, width = logic.builder, len(cell.pins["Y"])
    x, y = map(_values, _aligned(cell, a, b, width))
    spoilt = logic.spoilt(FALSE, a + b)
    if cell.kind in ("$div", "$mod"):
        quotient, remainder = arithmetic.divide(gates, x, y, is_signed=_is_signed(cell))
        found = quotient if cell.kind == "$div" else remainder
        spoilt = spoilt._replace(unknown=gates.or_(spoilt.unknown, gates.sum(y) ^ 1))
    elif cell.kind == "$neg":
        found = logic.operate("subtract", y[:width], x[:width])
    else:
        kinds = {"$add": "add", "$sub": "subtract", "$mul": "multiply"}
        found = logic.operate(kinds[cell.kind], x[:width], y[:width])
    return [spoilt._replace(value=value) for value in found]


def _power(cell: Cell, logic: Logic, a: _Word, b: _Word) -> _Word:
    """To a negative power, 0 gives x, 1 and -1 give what they do to any power, and others 0."""
    gates, is_signed = logic.builder, bool(cell.number("A_SIGNED"))
    base = _values(_extended(a, max(len(a), len(cell.pins["Y"])), is_signed, ZERO))
    is_negative = b[-1].value if cell.number("B_SIGNED") else FALSE
    is_small = gates.sum(base[1:]) ^ 1
    is_unit = gates.or_(gates.and_(is_small, base[0]), gates.product(base) if is_signed else FALSE)
    spoilt = logic.spoilt(FALSE, a + b)
    unknown = gates.or_(spoilt.unknown, gates.product([is_negative, is_small, base[0] ^ 1]))
    is_kept = gates.or_(is_negative ^ 1, is_unit)
    found = arithmetic.power(gates, base, _values(b))
    return [Signal(gates.and_(value, is_kept), unknown, spoilt.doubtful) for value in found]


def _direction(cell: Cell) -> int:
    return -1 if cell.kind in ("$shl", "$sshl") else 1


def _is_amount_signed(cell: Cell) -> bool:
    return cell.kind in ("$shift", "$shiftx") and bool(cell.number("B_SIGNED"))


def _shifted_word(cell: Cell, a: Sequence[_T], zero: _T, unknown: _T) -> tuple[list[_T], _T, _T]:
    """The word that is shifted, and what lies below and above it."""
    if cell.kind == "$shiftx":
        return list(a), unknown, unknown
    is_signed = bool(cell.number("A_SIGNED"))
    word = _extended(a, max(len(a), len(cell.pins["Y"])), is_signed, zero)
    return word, zero, word[-1] if is_signed and cell.kind == "$sshr" else zero


def _shift(cell: Cell, logic: Logic, a: _Word, amount: _Word) -> _Word:
    """An amount with an x gives x. But `$shift` places a write, and then none happens."""
    word, low, high = _shifted_word(cell, a, ZERO, UNKNOWN)
    width = len(cell.pins["Y"])

    def shifted(bits: Sequence[Signal], direction: int) -> _Word:
        found = _extended(word, max(len(word), width), False, high)
        for position, select in enumerate(bits):
            step = min(1 << position, len(found))
            moved = found[step:] + [high] * step if direction > 0 else [low] * step + found
            found = list(map(partial(logic.pick, Signal(select.value)), found, moved))
        return found[:width]

    found = shifted(amount, _direction(cell))
    if _is_amount_signed(cell) and amount[-1].value != FALSE:
        negated = arithmetic.subtract(logic.builder, [FALSE] * len(amount), _values(amount))
        back = shifted(list(map(Signal, negated)), -1)
        found = list(map(partial(logic.pick, Signal(amount[-1].value)), found, back))
    spoilt = logic.spoilt(TRUE, amount)
    is_lost = Signal(spoilt.unknown, FALSE, spoilt.doubtful)
    return [logic.pick(is_lost, bit, ZERO if cell.kind == "$shift" else UNKNOWN) for bit in found]


_NO_LOGIC = ("$scopeinfo", "$specify", "$specrule", "$print", "$check")
_SHIFTS = ("$shl", "$sshl", "$shr", "$sshr", "$shift", "$shiftx")
_TRUTHS = ("$reduce_and", "$reduce_or", "$reduce_xor", "$reduce_xnor", "$reduce_bool")
_WORDWISE: dict[str, Callable[[Cell, Logic, _Word, _Word], _Word]] = {
    **dict.fromkeys((*_TRUTHS, "$logic_not", "$logic_and", "$logic_or"), _truth),
    **dict.fromkeys(("$eq", "$ne", "$eqx", "$nex"), _equality),
    **dict.fromkeys(("$lt", "$le", "$gt", "$ge"), _order),
    **dict.fromkeys(("$add", "$sub", "$neg", "$mul", "$div", "$mod"), _arithmetic),
    **dict.fromkeys(_SHIFTS, _shift),
    "$pow": _power,
    "$bmux": _select_word,
    "$demux": _place_word,
}
