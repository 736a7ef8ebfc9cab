"""Build a datapath's arithmetic again, with each chain of operations as one sum in one tree.

Equal coefficients are multiplied once, and constants have few signed digits. The low columns of
each sum may be cut, and their mean is then added as a constant.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple, TypeAlias

from symals.model import arithmetic
from symals.model.builder import FALSE, TRUE, Builder
from symals.model.cover import Cover
from symals.model.datapath import Datapath, Operation
from symals.model.netlist import Netlist, built


class _Word(NamedTuple):
    bits: tuple[int, ...]
    is_signed: bool

    def worths(self) -> list[tuple[int, int]]:
        """Each bit that may be 1, with what it counts."""
        worths = [1 << k for k in range(len(self.bits))]
        worths[-1] *= -1 if self.is_signed else 1
        return [pair for pair in zip(self.bits, worths, strict=True) if pair[0] != FALSE]


class _Addend(NamedTuple):
    bit: int
    worth: int
    chance: Fraction
    """About how often it is 1."""


_Sum: TypeAlias = Counter[tuple[_Word, ...]]
"""The coefficient of each product of no word, of one, or of two."""


def _stripped(bits: Sequence[int]) -> tuple[_Word, int]:
    """Without its zeros at either end and the copies of its sign; and the places that it is
    shifted."""
    shift = next(k for k, bit in enumerate(bits) if bit != FALSE)
    end = len(bits)
    while end > shift + 1 and bits[end - 2] == bits[-1]:
        end -= 1
    if bits[-1] == FALSE:
        return _Word(tuple(bits[shift : end - 1]), False), shift
    return _Word(tuple(bits[shift:end]), end < len(bits)), shift


def _reach(total: _Sum) -> tuple[int, int]:
    """No value of it is below the first number or above the second."""
    low = high = 0
    for words, coefficient in total.items():
        values = [coefficient]
        for word in words:
            worths = [worth for _, worth in word.worths()]
            ends = sum(k for k in worths if k < 0), sum(k for k in worths if k > 0)
            values = [value * end for value in values for end in ends]
        low, high = low + min(values), high + max(values)
    return low, high


def signed_digits(number: int) -> list[int]:
    """The fewest powers of two, each with a sign, that add up to it. Plain binary wins a tie."""
    sign, rest, digits, worth = (number > 0) - (number < 0), abs(number), [], 1
    while rest:
        if rest & 1:
            digits.append(sign * worth * (2 - rest % 4))
            rest -= 2 - rest % 4
        rest, worth = rest >> 1, 2 * worth
    plain = [sign << k for k in range(abs(number).bit_length()) if abs(number) >> k & 1]
    return plain if len(plain) <= len(digits) else digits


class Sums:
    """One building of a datapath."""

    def __init__(
        self, datapath: Datapath, cuts: Mapping[int, Fraction], *, in_pairs: bool = False
    ) -> None:
        """`cuts` has the columns to drop, by an operation's node. The last may go in part.

        With `in_pairs`, a product has one row for each two bits of a factor.
        """
        self._in_pairs = in_pairs
        self._builder, self._cuts, self._ends = Builder(datapath.inputs), cuts, datapath.ends
        self._wires = dict(enumerate([FALSE, *self._builder.inputs]))
        self._owners = {node: own for own in datapath.operations for node in own.nodes}
        self._sums: dict[int, _Sum] = {}
        self.terms: dict[int, int] = {}
        """For each sum that was built, by its operation's node, how many bits it adds up."""
        live, self._readers = self._liveness(datapath)
        for node, (first, second, is_xor) in enumerate(datapath.gates, datapath.inputs + 1):
            if (operation := self._owners.get(node)) and operation.node == node and node in live:
                self._sums[node] = self._sum_of(operation)
            elif operation is None and node in live:
                join = self._builder.xor if is_xor else self._builder.and_
                self._wires[node] = join(self._wire(first), self._wire(second))

    def netlist(self, ports: Cover) -> Netlist:
        return built(ports, self._builder, list(map(self._wire, self._ends)))

    def _liveness(self, datapath: Datapath) -> tuple[set[int], dict[int, set[int]]]:
        """The nodes that an output needs, and who reads each.

        An operation counts as its first node.
        """
        readers: dict[int, set[int]] = defaultdict(set)
        live, pending = set[int](), [(wire >> 1, 0) for wire in datapath.ends]
        while pending:
            node, reader = pending.pop()
            operation = self._owners.get(node)
            node = operation.node if operation else node
            readers[node].add(reader)
            if node > datapath.inputs and node not in live:
                live.add(node)
                gate = datapath.gates[node - datapath.inputs - 1]
                fanins = operation.first + operation.second if operation else gate[:2]
                pending += [(wire >> 1, node) for wire in fanins]
        return live, readers

    def _wire(self, old: int) -> int:
        if old >> 1 not in self._wires:
            operation = self._owners[old >> 1]
            total, cut = self._sums[operation.node], self._cuts.get(operation.node, Fraction(0))
            columns = self._columns(
                self._with_shared_coefficients(total), len(operation.nodes), cut
            )
            self.terms[operation.node] = sum(bit > TRUE for column in columns for bit in column)
            low, high = _reach(total)
            bits = arithmetic.total(self._builder, columns)
            if low >= 0 and not cut:
                bits[high.bit_length() :] = [FALSE] * len(bits[high.bit_length() :])
            self._wires.update(zip(operation.nodes, bits, strict=True))
        return self._wires[old >> 1] ^ old & 1

    def _sum_of(self, operation: Operation) -> _Sum:
        """It is right modulo the operation's width."""
        operands = [operation.first, operation.second]
        is_product = operation.kind == "multiply" and all(max(k) > TRUE for k in operands)
        first, second = (self._operand(bits, may_open=not is_product) for bits in operands)
        found: _Sum = Counter()
        if operation.kind == "multiply":
            for (words, coefficient), (others, factor) in product(first.items(), second.items()):
                found[words + others] += coefficient * factor
        else:
            found.update(first)
            (found.update if operation.kind == "add" else found.subtract)(second)
        return found

    def _operand(self, bits: Sequence[int], *, may_open: bool) -> _Sum:
        if max(bits) > TRUE and may_open and (inner := self._opened(bits)) is not None:
            return inner
        bits = list(map(self._wire, bits))
        if max(bits) <= TRUE:
            return Counter(
                {(): sum(bit << k for k, bit in enumerate(bits)) - (bits[-1] << len(bits))}
            )
        word, shift = _stripped(bits)
        return Counter({(word,): 1 << shift})

    def _opened(self, bits: Sequence[int]) -> _Sum | None:
        """The sum that an operand is, if nothing else reads that and nothing of it was lost."""
        word, shift = _stripped(bits)
        inner, size = self._owners.get(word.bits[0] >> 1), len(word.bits)
        if inner is None or len(self._readers[inner.node]) > 1:
            return None
        if word.bits != tuple(2 * node for node in inner.nodes[:size]):
            return None
        total = self._sums[inner.node]
        (low, high), least = _reach(total), -(1 << size - 1) if word.is_signed else 0
        if size + shift < len(bits) and not least <= low <= high < least + (1 << size):
            return None
        return Counter({words: coefficient << shift for words, coefficient in total.items()})

    def _with_shared_coefficients(self, total: _Sum) -> _Sum:
        groups: dict[int, _Sum] = defaultdict(Counter)
        for words, coefficient in total.items():
            if coefficient:
                is_shared = words and len(signed_digits(coefficient)) > 1
                size = abs(coefficient) if is_shared else 1
                groups[size][words] = coefficient // size
        found: _Sum = Counter()
        for size, group in groups.items():
            if size == 1 or len(group) == 1:
                found.update({words: size * factor for words, factor in group.items()})
                continue
            low, high = _reach(group)
            width = max(high, ~low).bit_length() + (low < 0)
            bits = arithmetic.total(self._builder, self._columns(group, width, Fraction(0)))
            found[(_Word(tuple(bits), low < 0),)] += size
        return found

    def _columns(self, total: _Sum, width: int, cut: Fraction) -> list[list[int]]:
        """The bits to add.

        One that counts less than nothing is inverted, and the constant makes up.
        """
        columns: list[list[int]] = [[] for _ in range(width)]
        addends: list[list[_Addend]] = [[] for _ in range(width)]
        constant = Fraction(total[()])
        for words, coefficient in total.items():
            for digit in signed_digits(coefficient) if words else ():
                for addend in self._addends(words):
                    if (column := abs(digit * addend.worth).bit_length() - 1) < width:
                        addends[column].append(addend._replace(worth=digit * addend.worth))
        for column, own in enumerate(addends):
            dropped = min(max(int(len(own) * (cut - column)), 0), len(own))
            constant += sum(worth * chance for _, worth, chance in own[:dropped])
            for bit, worth, _ in own[dropped:]:
                columns[column].append(bit ^ (worth < 0))
                constant += min(worth, 0)
        for column, bits in enumerate(columns):
            bits.append(round(constant) >> column & 1)
        return columns

    def _addends(self, words: tuple[_Word, ...]) -> list[_Addend]:
        """The bits whose sum is a word, or the product of two."""
        if len(words) == 1:
            return [_Addend(bit, worth, Fraction(1, 2)) for bit, worth in words[0].worths()]
        (word, factor), builder, found = words, self._builder, list[_Addend]()
        rest = factor.worths()
        while self._in_pairs and len(rest) > 1 and rest[1][1] == 2 * rest[0][1]:
            (low, worth), (high, _), *rest = rest
            row = self._multiple(word, low, high).worths()
            found += [_Addend(bit, own * worth, Fraction(3, 8)) for bit, own in row]
        for (a, first), (b, second) in product(word.worths(), rest):
            found.append(_Addend(builder.and_(a, b), first * second, Fraction(1, 4)))
        return found

    def _multiple(self, word: _Word, low: int, high: int) -> _Word:
        """The word times a number of two bits. To choose a multiple is cheaper than to add."""
        builder, sign = self._builder, word.bits[-1] if word.is_signed else FALSE
        once, twice = [*word.bits, sign, sign], [FALSE, *word.bits, sign]
        thrice = arithmetic.add(builder, once, twice)
        selects = [builder.and_(low ^ a, high ^ b) for a, b in ((0, 1), (1, 0), (0, 0))]
        bits = (
            builder.sum(map(builder.and_, selects, own))
            for own in zip(once, twice, thrice, strict=True)
        )
        return _Word(tuple(bits), word.is_signed)
