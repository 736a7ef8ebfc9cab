"""Verilog's arithmetic on words of wires, lowest bit first. Operands have one width."""

from collections import deque
from collections.abc import Sequence

from symals.model.builder import FALSE, TRUE, Builder

Word = Sequence[int]


def total(gates: Builder, columns: list[list[int]]) -> list[int]:
    """The sum of bits, those of column k counting 2**k. Early bits go into adders first."""
    found, carries = [], list[int]()
    for column in columns:
        waiting = deque(sorted((k for k in column + carries if k != FALSE), key=gates.level))
        carries = []
        while len(waiting) > 1:
            a, b, c = waiting.popleft(), waiting.popleft(), waiting.popleft() if waiting else FALSE
            half = gates.xor(a, b)
            carries.append(gates.or_(gates.and_(a, b), gates.and_(half, c)))
            waiting = deque(sorted([*waiting, gates.xor(half, c)], key=gates.level))
        found.append(waiting[0] if waiting else FALSE)
    return found


def two_rows(gates: Builder, columns: list[list[int]]) -> list[list[int]]:
    """Columns of two bits with the same sum."""
    rows, carries = [], list[int]()
    for column in columns:
        waiting = sorted((k for k in column + carries if k != FALSE), key=gates.level)
        carries = []
        while len(waiting) > 2:
            # A half adder takes the earliest bits of a column that has one too many.
            count = 3 - len(waiting) % 2
            a, b, c = [*waiting[:count], FALSE][:3]
            half = gates.xor(a, b)
            carries.append(gates.or_(gates.and_(a, b), gates.and_(half, c)))
            waiting = sorted([*waiting[count:], gates.xor(half, c)], key=gates.level)
        rows.append([*waiting, FALSE, FALSE][:2])
    return rows


def quick_total(gates: Builder, columns: list[list[int]], lead: int) -> list[int]:
    """As `total`, through two rows. Their carry ripples until it is `lead` levels behind the latest
    of their bits, and from there on it skips blocks of columns."""
    rows = two_rows(gates, columns)
    deadline = lead + max((gates.level(bit) for row in rows for bit in row), default=0)
    found, carry, block = [], FALSE, (FALSE, FALSE, FALSE)
    for a, b in rows:
        passes, makes = gates.xor(a, b), gates.and_(a, b)
        found.append(gates.xor(passes, carry))
        ripples = gates.or_(makes, gates.and_(passes, carry))
        entering, all_pass, any_makes = block
        all_pass, any_makes = (
            gates.and_(passes, all_pass),
            gates.or_(makes, gates.and_(passes, any_makes)),
        )
        skips = gates.or_(any_makes, gates.and_(all_pass, entering))
        if gates.level(ripples) > max(deadline, gates.level(skips)):
            block, carry = (entering, all_pass, any_makes), skips
        else:
            block, carry = (carry, passes, makes), ripples
    return found


def add(gates: Builder, a: Word, b: Word, carry: int = FALSE) -> list[int]:
    return total(
        gates, [[x, y, FALSE if k else carry] for k, (x, y) in enumerate(zip(a, b, strict=True))]
    )


def subtract(gates: Builder, a: Word, b: Word) -> list[int]:
    return add(gates, a, [bit ^ 1 for bit in b], TRUE)


def less(gates: Builder, a: Word, b: Word, *, is_signed: bool) -> int:
    found = FALSE
    for position, (x, y) in enumerate(zip(a, b, strict=True)):
        if is_signed and position == len(a) - 1:
            x, y = y, x
        found = gates.or_(gates.and_(x ^ 1, y), gates.and_(gates.or_(x ^ 1, y), found))
    return found


def multiply(gates: Builder, a: Word, b: Word) -> list[int]:
    """Copies of a sign bit count as one bit of negative weight, as Baugh and Wooley have it."""
    width, constant = len(a), 0
    columns: list[list[int]] = [[] for _ in a]
    for i, x, is_x_negative in _weighted_bits(a):
        for j, y, is_y_negative in _weighted_bits(b):
            if i + j < width:
                is_negative = is_x_negative != is_y_negative
                columns[i + j].append(gates.and_(x, y) ^ is_negative)
                constant -= is_negative << i + j
    for position, column in enumerate(columns):
        column.append(constant >> position & 1)
    return total(gates, columns)


def _weighted_bits(word: Word) -> list[tuple[int, int, bool]]:
    """The position of each bit that may be 1, the bit, and whether its weight is negative."""
    sign = len(word) - 1
    while sign and word[sign - 1] == word[-1]:
        sign -= 1
    is_extended = sign < len(word) - 1
    return [(k, word[k], is_extended and k == sign) for k in range(sign + 1) if word[k] != FALSE]


def divide(gates: Builder, a: Word, b: Word, *, is_signed: bool) -> tuple[list[int], list[int]]:
    """The quotient, rounded toward 0, and the remainder. Neither means anything if `b` is 0."""
    sign_a, sign_b = (a[-1], b[-1]) if is_signed else (FALSE, FALSE)
    a, b = _negated(gates, a, sign_a), _negated(gates, b, sign_b)
    # The remainder is less than the divisor, and so has no more bits.
    size = max((k + 1 for k, bit in enumerate(b) if bit != FALSE), default=1)
    quotient, rest, divisor = list[int](), [FALSE] * size, [*b[:size], FALSE]
    for bit in reversed(a):
        rest = [bit, *rest]
        fits = less(gates, rest, divisor, is_signed=False) ^ 1
        reduced = subtract(gates, rest, divisor)
        rest = [gates.choose(fits, old, new) for old, new in zip(rest, reduced, strict=True)][:size]
        quotient.insert(0, fits)
    rest += [FALSE] * (len(a) - size)
    return _negated(gates, quotient, gates.xor(sign_a, sign_b)), _negated(gates, rest, sign_a)


def _negated(gates: Builder, word: Word, where: int) -> list[int]:
    return add(gates, [gates.xor(bit, where) for bit in word], [FALSE] * len(word), where)


def power(gates: Builder, base: Word, exponent: Word) -> list[int]:
    """For an unsigned exponent of any width."""
    found = [TRUE] + [FALSE] * (len(base) - 1)
    for bit in reversed(exponent):
        found = multiply(gates, found, found)
        raised = found if bit == FALSE else multiply(gates, found, base)
        found = [gates.choose(bit, old, new) for old, new in zip(found, raised, strict=True)]
    return found
