"""Add numbers on carry chains."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import compress

import attrs

from symals.model.builder import FALSE, TRUE
from symals.model.marks import SECOND_PIN
from symals.multi_level.fpga.stages import ChainBuilder
from symals.multi_level.starts.sums import Style

# A chain begins at most so many columns early, to take in a single bit as its carry.
_EARLY = 1


@attrs.frozen
class Number:
    """`gate` times a number whose last bit repeats without end."""

    low: int
    bits: Sequence[int]
    least: int
    most: int
    gate: int = TRUE
    lacks: Fraction = Fraction(0)
    """The share of its lowest bit that it is too small by, on average. With 1 that is exact."""
    chains: int = 0
    """How many lie on the way to it."""

    def bit(self, column: int) -> int:
        return FALSE if column < self.low else self.bits[min(column - self.low, len(self.bits) - 1)]


class Adder:
    """Adds numbers modulo a width. Each chain's carry-in takes a single bit that is to be added, or
    else gives back some of what a cut has dropped."""

    def __init__(self, builder: ChainBuilder, style: Style, width: int, grain: int) -> None:
        """`grain` is the worth of the lowest column that a cut leaves whole, or 0 with no cut."""
        self._builder, self._style, self._width, self._grain = builder, style, width, grain
        self._bits: list[tuple[int, int]] = []
        """The single bits that are still to be added, each after its column."""
        self._owed = Fraction(0)

    def total(self, numbers: list[Number], constant: int, lift: Fraction) -> list[int]:
        rest = constant % self._grain if self._grain else 0
        self._owed, constant = lift + rest, constant - rest
        is_single = [
            len(k.bits) == 2 and k.bits[1] == FALSE and k.gate == TRUE and len(numbers) > 2
            for k in numbers
        ]
        self._bits = [(k.low, k.bits[0]) for k in compress(numbers, is_single)]
        numbers = [k for k, single in zip(numbers, is_single, strict=True) if not single]
        plain = [self._gated(k) for k in numbers if k.gate == TRUE]
        gated = sorted((k for k in numbers if k.gate != TRUE), key=lambda k: k.low + len(k.bits))
        found = self._joined(*self._in_groups(plain, gated)) if numbers else _constant(0)
        while self._bits:
            column, bit = self._bits.pop(0)
            if bit == TRUE:
                constant += 1 << column
            else:
                found = self._add([found, Number(column, [bit, FALSE], 0, 1 << column)])
        owed = max(round(self._owed), 0)
        low = min(owed, (1 << found.low) - 1)
        if owed - low > self._grain // 2:
            low = owed % (1 << found.low)
            constant += owed - low
        if constant := constant % (1 << self._width):
            low, constant = (
                (constant + low) % (1 << found.low),
                (constant + low) >> found.low << found.low,
            )
            self._owed = Fraction(0)
            found = self._add([found, _constant(constant)]) if constant else found
        return [found.bit(column) | low >> column & 1 for column in range(self._width)]

    def _gated(self, row: Number) -> Number:
        """With its gate in its bits."""
        if row.lacks == 1:
            self._bits.append((row.low, row.gate))
        if row.gate == TRUE:
            return row
        bits = [self._builder.and_(bit, row.gate) for bit in row.bits]
        return Number(row.low, bits, min(row.least, 0), max(row.most, 0))

    def _in_groups(
        self, plain: list[Number], gated: list[Number]
    ) -> tuple[list[Number], list[Number]]:
        """The numbers that are left, and any rows of products that go into an adder of three."""
        group = self._style.group
        if self._builder.family == "xilinx":
            spared = len(gated) // (group + 1) if group > 2 else 0
            spared += (len(gated) - spared) % 2 * (group > 2)
            gated, rest, group = gated[spared:], gated[:spared], 2
        else:
            rest = []
        count, numbers = -(-len(gated) // group), list(plain)
        for turn in range(count):
            first, *others = gated[turn * len(gated) // count : (turn + 1) * len(gated) // count]
            found = self._gated(first)
            for row in others:
                found = self._add_row(found, row)
            numbers.append(found)
        return numbers, rest

    def _joined(self, numbers: list[Number], rows: list[Number]) -> Number:
        """The smallest go first; or in a tree, those with the fewest chains behind them."""
        is_ternary = self._builder.family == "xilinx" and self._style.group > 2
        while rows or len(numbers) > 1:
            numbers.sort(key=lambda k: (k.chains * self._style.is_tree, k.most - k.least))
            is_odd = (len(numbers) + len(rows)) % 2
            count = 3 if is_ternary and is_odd and not rows else 2
            taken, numbers = numbers[:count], numbers[count:]
            taken += [self._gated(rows.pop(0))] if rows else []
            numbers.append(self._add(taken) if len(taken) > 1 else taken[0])
        return numbers[0]

    def _add_row(self, found: Number, row: Number) -> Number:
        """On the iCE40 the gate is only in the sum's LUT, so a carry-in of 1 counts as the gate."""
        if not self._builder.has_majority:
            return self._add([found, self._gated(row)])
        worth = 1 << row.low
        carry = int(row.lacks == 1 or (row.lacks > 0 and self._owed >= worth / 2))
        self._owed -= Fraction(worth, 2) * carry * (row.lacks < 1)
        reach = (
            found.least + min(row.least + carry * worth, 0),
            found.most + max(row.most + carry * worth, 0),
        )
        return self._chain([found, row], row.low, [carry], reach, row.gate)

    def _add(self, numbers: list[Number]) -> Number:
        lows = sorted(number.low for number in numbers)
        start, carries = lows[1], list[int]()
        usable = [k for k in self._bits if max(lows[0], start - _EARLY) <= k[0] <= start]
        start = max(usable)[0] if usable else start
        for _ in numbers[1:]:
            if own := [k for k in self._bits if k[0] == start]:
                self._bits.remove(own[0])
                carries.append(own[0][1])
            elif self._owed >= (1 << start) - self._grain / 4:
                self._owed -= 1 << start
                carries.append(TRUE)
        reach = (
            sum(k.least for k in numbers),
            sum(k.most for k in numbers) + (len(carries) << start),
        )
        return self._chain(numbers, start, carries, reach, TRUE)

    def _chain(
        self,
        numbers: list[Number],
        start: int,
        carries: list[int],
        reach: tuple[int, int],
        gate: int,
    ) -> Number:
        builder, (least, most) = self._builder, reach
        low = min(number.low for number in numbers)
        top = min(max(most, ~least).bit_length() + (least < 0 <= most), self._width)
        bits = [max(number.bit(column) for number in numbers) for column in range(low, start)]
        carry, saved = [*carries, FALSE, FALSE][:2]
        for column in range(start, top):
            own = [number.bit(column) for number in numbers]
            if len(own) == 2:
                total, carry = builder.add_bits(own[0], own[1], carry, gate)
            else:
                # A full adder's carry shares the LUT of the stage, and goes to the next one.
                half = builder.xor(own[0], own[1])
                select = builder.xor(builder.xor(half, own[2]), builder.mark(saved, SECOND_PIN))
                total, carry = builder.select_bits(select, saved, carry)
                saved = builder.choose(half, own[0], own[2])
            bits.append(total)
        bits.append(FALSE if least >= 0 else TRUE if most < 0 or not bits else bits[-1])
        return Number(low, bits, least, most, chains=1 + max(k.chains for k in numbers))


def _constant(value: int) -> Number:
    low = max((value & -value).bit_length() - 1, 0)
    return Number(low, [value >> k & 1 for k in range(low, value.bit_length() + 1)], value, value)
