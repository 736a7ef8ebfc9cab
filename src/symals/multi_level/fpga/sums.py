"""Build a datapath's sums on carry chains, row by row."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from symals.model import arithmetic
from symals.model.builder import FALSE, TRUE
from symals.model.datapath import Datapath
from symals.multi_level.fpga.adder import Adder, Number
from symals.multi_level.fpga.stages import ChainBuilder
from symals.multi_level.starts.sums import Knob, Style, Sum, Sums, Word, reach_of, signed_digits


class _Row(NamedTuple):
    word: Word
    scale: int
    gate: int


class ChainSums(Sums):
    """The style's `group` is how many rows of a product are added one after another."""

    def __init__(
        self, datapath: Datapath, cuts: Mapping[Knob, Fraction], style: Style, family: str
    ) -> None:
        self._chains = ChainBuilder(datapath.inputs, family)
        super().__init__(datapath, cuts, style, self._chains)

    def _digits(self, coefficient: int) -> list[int]:
        if not self._style.is_usual:
            return signed_digits(coefficient)
        size, sign = abs(coefficient), -1 if coefficient < 0 else 1
        return [sign << k for k in range(size.bit_length()) if size >> k & 1]

    def _with_shared_coefficients(self, total: Sum, cut: Fraction) -> Sum:
        if self._style.is_usual:
            return total
        total = super()._with_shared_coefficients(total, cut)
        return self._with_shared_terms(total, cut) if self._style.in_pairs else total

    def _with_shared_terms(self, total: Sum, cut: Fraction) -> Sum:
        """Where a constant has a pair of digits twice, as 45 has 5, that multiple is made once."""
        found = Sum(total)
        for words, coefficient in total.items():
            digits = signed_digits(coefficient) if len(words) == 1 else []
            pairs = defaultdict(list)
            for position, low in enumerate(digits):
                for high in digits[position + 1 :]:
                    pairs[abs(high // low + 1)].append((low, high))
            for factor, own in pairs.items():
                if len(own) > 1 and not set(own[0]) & set(own[1]):
                    times = sum(map(sum, own[:2])) // factor
                    found[words] -= times * factor
                    found.update(self._as_word(Sum({words: factor}), times, cut))
                    break
        return found

    def _added_up(self, columns: list[list[int]]) -> list[int]:
        """As synthesis tools do: full adders of LUTs down to two rows, and then one chain."""
        found, carry = [], FALSE
        for first, second in arithmetic.two_rows(self._chains, columns):
            total, carry = self._chains.add_bits(first, second, carry)
            found.append(total)
        return found

    def _total(self, total: Sum, width: int, cut: Fraction, reach: tuple[int, int]) -> list[int]:
        if self._style.is_usual:
            return super()._total(total, width, cut, reach)
        numbers, lift = self._numbers(total, width, cut)
        low, high = reach[0], reach[1] + max(round(lift), 0)
        needed = min(max(high, ~low).bit_length() + (low < 0), width)
        self._added = sum(len(number.bits) for number in numbers)
        adder = Adder(self._chains, self._style, needed, 1 << ceil(cut) if cut else 0)
        bits = adder.total(numbers, total[()], lift)
        return bits + [bits[-1] if low < 0 else FALSE] * (width - needed)

    def _numbers(self, total: Sum, width: int, cut: Fraction) -> tuple[list[Number], Fraction]:
        """Also gives the mean of what they lack. Of a column that goes in part, the shortest rows
        lose their bits first."""
        rows = []
        for words, coefficient in total.items():
            for digit in self._digits(coefficient) if words else ():
                word, *factors = sorted(words, key=lambda own: -len(own.bits))
                gates = factors[0].worths() if factors else [(TRUE, 1)]
                rows += [_Row(word, digit * worth, gate) for gate, worth in gates]
        rows.sort(key=lambda row: abs(row.scale) << len(row.word.bits))
        shifts, column = [abs(row.scale).bit_length() - 1 for row in rows], int(cut)
        crossing = [k for k, row in enumerate(rows) if 0 <= column - shifts[k] < len(row.word.bits)]
        losing, found, lift = set(crossing[: int(len(crossing) * (cut - column))]), [], Fraction(0)
        for position, ((word, scale, gate), shift) in enumerate(zip(rows, shifts, strict=True)):
            dropped = max(column + (position in losing) - shift, 0)
            chance = Fraction(1, 1 if gate == TRUE else 2)
            if dropped >= len(word.bits):
                lift += chance * scale * Fraction(sum(worth for _, worth in word.worths()), 2)
            elif shift + dropped < width:
                found.append(number := _number(word, scale, gate, dropped))
                lift += chance * number.lacks * (1 << number.low) * (number.lacks < 1)
        return found, lift


def _number(word: Word, scale: int, gate: int, dropped: int) -> Number:
    """A negative row is inverted, and so lacks what its dropped bits are short of a whole."""
    kept, low = Word(word.bits[dropped:], word.is_signed), abs(scale).bit_length() - 1 + dropped
    least, most = (own << low for own in reach_of({(kept,): 1}))
    bits = [*kept.bits, kept.bits[-1] if word.is_signed else FALSE]
    lacks = Fraction(sum(1 << k for k, bit in enumerate(word.bits[:dropped]) if bit), 2 << dropped)
    if scale > 0:
        return Number(low, bits, least, most, gate, lacks)
    return Number(
        low, [bit ^ 1 for bit in bits], -most - (1 << low), -least - (1 << low), gate, 1 - lacks
    )
