"""Build a datapath's arithmetic again, with each chain of operations as one sum in one tree.

Equal coefficients are multiplied once, and constants have few signed digits. The low columns of
each sum may be cut, and their mean is then added as a constant.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from math import prod
from typing import NamedTuple, TypeAlias

from symals.model import arithmetic
from symals.model.builder import FALSE, TRUE, Builder
from symals.model.cover import Cover
from symals.model.datapath import Datapath, Operation
from symals.model.netlist import Netlist, built

# For `arithmetic.quick_total`, from the smallest adder to the fastest.
_LEADS = (24, 16, 10, 5, 0)


class Style(NamedTuple):
    in_pairs: bool = False
    """Whether a product has one row for each two bits of a factor, or of a constant on chains."""
    deadline: int | None = None
    """The level by which each sum should be done. With None, all carries ripple."""
    group: int = 2
    is_tree: bool = True
    is_usual: bool = False
    """These three are for carry chains. The last builds sums as synthesis tools do."""


PLAIN = Style()


class Knob(NamedTuple):
    """What can be taken from one sum: its low columns, the last in part; or its smallest words."""

    node: int
    """Its operation's."""
    takes_words: bool = False


class Word(NamedTuple):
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


_Adder: TypeAlias = Callable[[Builder, list[list[int]]], list[int]]
Sum: TypeAlias = Counter[tuple[Word, ...]]
"""The coefficient of each product of no word, of one, or of two."""


def _stripped(bits: Sequence[int]) -> tuple[Word, int]:
    """Without its zeros at either end and the copies of its sign; and the places that it is
    shifted."""
    shift = next(k for k, bit in enumerate(bits) if bit != FALSE)
    end = len(bits)
    while end > shift + 1 and bits[end - 2] == bits[-1]:
        end -= 1
    if bits[-1] == FALSE:
        return Word(tuple(bits[shift : end - 1]), False), shift
    return Word(tuple(bits[shift:end]), end < len(bits)), shift


def reach_of(total: Mapping[tuple[Word, ...], int]) -> tuple[int, int]:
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


def _span(total: Mapping[tuple[Word, ...], int]) -> int:
    low, high = reach_of(total)
    return high - low


def _without(total: Sum, dropped: Sequence[tuple[Word, ...]]) -> Sum:
    """With their mean in their place."""
    found = Counter({words: own for words, own in total.items() if words not in dropped})
    means = (
        total[words] * prod(Fraction(sum(k for _, k in word.worths()), 2) for word in words)
        for words in dropped
    )
    found[()] += round(sum(means))
    return found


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
        self,
        datapath: Datapath,
        cuts: Mapping[Knob, Fraction],
        style: Style = PLAIN,
        builder: Builder | None = None,
    ) -> None:
        self._twins = dict(datapath.twins)
        self._style = style
        self._builder = builder or Builder(datapath.inputs)
        self._cuts, self._ends = cuts, datapath.ends
        self._wires = dict(enumerate([FALSE, *self._builder.inputs]))
        self._owners = {node: own for own in datapath.operations for node in own.nodes}
        self._sums: dict[int, Sum] = {}
        self._added = 0
        self.knobs: dict[Knob, int] = {}
        """Those of the sums that were built, each with about how many bits it can take away."""
        live, self._readers = self._liveness(datapath)
        for node, (first, second, is_xor) in enumerate(datapath.gates, datapath.inputs + 1):
            if (operation := self._owners.get(node)) and operation.node == node and node in live:
                self._sums[node] = self._sum_of(operation)
            elif operation is None and node in live:
                wires = self._wire(first), self._wire(second)
                self._wires[node] = self._builder.join(*wires, is_xor)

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
            readers[self._first_copy(node)].add(self._first_copy(reader))
            if node > datapath.inputs and node not in live:
                live.add(node)
                gate = datapath.gates[node - datapath.inputs - 1]
                fanins = operation.first + operation.second if operation else gate[:2]
                pending += [(wire >> 1, node) for wire in fanins]
        return live, readers

    def _first_copy(self, node: int) -> int:
        return self._twins.get(node, node)

    def _wire(self, old: int) -> int:
        if old >> 1 not in self._wires:
            operation = self._owners[old >> 1]
            self._wires.update(zip(operation.nodes, self._built(operation), strict=True))
        return self._wires[old >> 1] ^ old & 1

    def _built(self, operation: Operation) -> list[int]:
        node, width = self._first_copy(operation.node), len(operation.nodes)
        cut, total = self._cuts.get(Knob(node), Fraction(0)), self._sums[operation.node]
        words = sorted((k for k in total if k and total[k]), key=lambda k: _span({k: total[k]}))
        wide = [position for position, own in enumerate(words) if _span({own: 1}) > 1]
        if len(wide) > 1 and 8 * _span({words[wide[0]]: total[words[wide[0]]]}) < _span(total):
            self.knobs[Knob(node, takes_words=True)] = width
        if count := int(self._cuts.get(Knob(node, takes_words=True), 0)):
            total = _without(total, words[: wide[min(count, len(wide)) - 1] + 1] if wide else [])
        bits = self._total(self._with_shared_coefficients(total, cut), width, cut, reach_of(total))
        self.knobs[Knob(node)] = self._added
        return bits

    def _total(self, total: Sum, width: int, cut: Fraction, reach: tuple[int, int]) -> list[int]:
        """Bits beyond its reach are zeros, or copies of its sign."""
        columns, lift = self._columns(total, width, cut)
        low, high = reach[0] + min(lift, 0) * (reach[0] < 0), reach[1] + max(lift, 0)
        needed = min(max(high, ~low).bit_length() + (low < 0), width)
        self._added = sum(bit > TRUE for column in columns for bit in column)
        bits = self._added_up(columns[:needed])
        return bits + [bits[-1] if low < 0 else FALSE] * (width - needed)

    def _added_up(self, columns: list[list[int]]) -> list[int]:
        """By an adder that is no faster than it needs to be."""
        builder, deadline = self._builder, self._style.deadline
        adders: list[_Adder] = [
            arithmetic.total,
            *(partial(arithmetic.quick_total, lead=k) for k in _LEADS),
        ]
        if deadline is None:
            return arithmetic.total(builder, columns)

        def end_by(adder: _Adder) -> int:
            with builder.for_a_while():
                return max([deadline, *map(builder.level, adder(builder, columns))])

        return min(adders, key=end_by)(builder, columns)

    def _sum_of(self, operation: Operation) -> Sum:
        """It is right modulo the operation's width."""
        operands = [operation.first, operation.second]
        is_product = operation.kind == "multiply" and all(max(k) > TRUE for k in operands)
        first, second = (self._operand(bits, may_open=not is_product) for bits in operands)
        found: Sum = Counter()
        if operation.kind == "multiply":
            for (words, coefficient), (others, factor) in product(first.items(), second.items()):
                found[words + others] += coefficient * factor
        else:
            found.update(first)
            (found.update if operation.kind == "add" else found.subtract)(second)
        return found

    def _operand(self, bits: Sequence[int], *, may_open: bool) -> Sum:
        if max(bits) > TRUE and may_open and (inner := self._opened(bits)) is not None:
            return inner
        bits = list(map(self._wire, bits))
        if max(bits) <= TRUE:
            return Counter(
                {(): sum(bit << k for k, bit in enumerate(bits)) - (bits[-1] << len(bits))}
            )
        # A cut leaves ones among the low bits.
        lowest = next(k for k, bit in enumerate(bits) if bit > TRUE)
        constant = sum(bit << k for k, bit in enumerate(bits[:lowest])) * may_open
        word, shift = _stripped([FALSE] * lowest + bits[lowest:] if constant else bits)
        return Counter({(word,): 1 << shift, (): constant})

    def _opened(self, bits: Sequence[int]) -> Sum | None:
        """The sum that an operand is, if nothing else reads that and nothing of it was lost."""
        word, shift = _stripped(bits)
        inner, size = self._owners.get(word.bits[0] >> 1), len(word.bits)
        if inner is None or len(self._readers[self._first_copy(inner.node)]) > 1:
            return None
        if word.bits != tuple(2 * node for node in inner.nodes[:size]):
            return None
        total = self._sums[inner.node]
        (low, high), least = reach_of(total), -(1 << size - 1) if word.is_signed else 0
        if size + shift < len(bits) and not least <= low <= high < least + (1 << size):
            return None
        return Counter({words: coefficient << shift for words, coefficient in total.items()})

    def _with_shared_coefficients(self, total: Sum, cut: Fraction) -> Sum:
        groups: dict[int, Sum] = defaultdict(Counter)
        for words, coefficient in total.items():
            if coefficient:
                is_shared = words and len(signed_digits(coefficient)) > 1
                size = abs(coefficient) if is_shared else 1
                groups[size][words] = coefficient // size
        found: Sum = Counter()
        for size, group in groups.items():
            if size == 1 or len(group) == 1:
                found.update({words: size * factor for words, factor in group.items()})
                continue
            found.update(self._as_word(group, size, cut))
        return found

    def _as_word(self, total: Sum, factor: int, cut: Fraction) -> Sum:
        """A factor times a sum, which is built first. It loses what is below the cut even then."""
        low, high = reach_of(total)
        width = max(high, ~low).bit_length() + (low < 0)
        own_cut = Fraction(max(int(cut) - factor.bit_length(), 0))
        bits = self._total(total, width, own_cut, (low, high))
        constant = sum(1 << k for k, bit in enumerate(bits[:-1]) if bit == TRUE)
        bits[:-1] = [bit * (bit > TRUE) for bit in bits[:-1]]
        return Counter({(Word(tuple(bits), low < 0),): factor, (): constant * factor})

    def _columns(self, total: Sum, width: int, cut: Fraction) -> tuple[list[list[int]], int]:
        """The bits to add, and the mean of those that are dropped.

        One that counts less than nothing is inverted, and the constant makes up.
        """
        columns: list[list[int]] = [[] for _ in range(width)]
        addends: list[list[_Addend]] = [[] for _ in range(width)]
        constant, lift = total[()], Fraction(0)
        for words, coefficient in total.items():
            for digit in self._digits(coefficient) if words else ():
                for addend in self._addends(words):
                    if (column := abs(digit * addend.worth).bit_length() - 1) < width:
                        addends[column].append(addend._replace(worth=digit * addend.worth))
        for column, own in enumerate(addends):
            dropped = min(max(int(len(own) * (cut - column)), 0), len(own))
            lift += sum(worth * chance for _, worth, chance in own[:dropped])
            for bit, worth, _ in own[dropped:]:
                columns[column].append(bit ^ (worth < 0))
                constant += min(worth, 0)
        for column, bits in enumerate(columns):
            bits.append(constant + round(lift) >> column & 1)
        return columns, round(lift)

    def _digits(self, coefficient: int) -> list[int]:
        return signed_digits(coefficient)

    def _addends(self, words: tuple[Word, ...]) -> list[_Addend]:
        """The bits whose sum is a word, or the product of two."""
        if len(words) == 1:
            return [_Addend(bit, worth, Fraction(1, 2)) for bit, worth in words[0].worths()]
        (word, factor), builder, found = words, self._builder, list[_Addend]()
        rest = factor.worths()
        while self._style.in_pairs and len(rest) > 1 and rest[1][1] == 2 * rest[0][1]:
            (low, worth), (high, _), *rest = rest
            row = self._multiple(word, low, high).worths()
            found += [_Addend(bit, own * worth, Fraction(3, 8)) for bit, own in row]
        for (a, first), (b, second) in product(word.worths(), rest):
            found.append(_Addend(builder.and_(a, b), first * second, Fraction(1, 4)))
        return found

    def _multiple(self, word: Word, low: int, high: int) -> Word:
        """The word times a number of two bits. To choose a multiple is cheaper than to add."""
        builder, sign = self._builder, word.bits[-1] if word.is_signed else FALSE
        once, twice = [*word.bits, sign, sign], [FALSE, *word.bits, sign]
        thrice = arithmetic.add(builder, once, twice)
        selects = [builder.and_(low ^ a, high ^ b) for a, b in ((0, 1), (1, 0), (0, 0))]
        bits = (
            builder.sum(map(builder.and_, selects, own))
            for own in zip(once, twice, thrice, strict=True)
        )
        return Word(tuple(bits), word.is_signed)
