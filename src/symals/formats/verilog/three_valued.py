"""Gates on 0, 1 and x, as a simulator has them, built as ordinary logic."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from symals.model.builder import FALSE, TRUE, Builder
from symals.model.datapath import ARITHMETIC, DatapathBuilder


class Signal(NamedTuple):
    """Three wires of a `Builder`."""

    value: int
    """It means nothing where either of the others is 1."""
    unknown: int = FALSE
    """Where a simulator has x."""
    doubtful: int = FALSE
    """Where the inputs alone do not settle it: it is z, say, or a value kept from earlier."""


ZERO, ONE, UNKNOWN = Signal(FALSE), Signal(TRUE), Signal(FALSE, TRUE)
DOUBTFUL = Signal(FALSE, FALSE, TRUE)


def inverse(a: Signal) -> Signal:
    return Signal(a.value ^ 1, a.unknown, a.doubtful)


def is_plain(signals: Sequence[Signal]) -> bool:
    """Whether all are always 0 or 1."""
    return not any(signal.unknown or signal.doubtful for signal in signals)


class Logic:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder

    def operate(self, kind: str, first: Sequence[int], second: Sequence[int]) -> list[int]:
        """On words of one width. The builder of a datapath keeps them as words."""
        if isinstance(self.builder, DatapathBuilder):
            return self.builder.operate(kind, first, second)
        return ARITHMETIC[kind](self.builder, first, second)

    def all(self, signals: Sequence[Signal]) -> Signal:
        """One 0 settles it."""
        gates = self.builder
        value = gates.product(signal.value for signal in signals)
        if is_plain(signals):
            return Signal(value)
        is_open = gates.product(map(gates.sum, signals))
        spoilt = self.spoilt(value, signals)
        return Signal(
            value, gates.and_(is_open, spoilt.unknown), gates.and_(is_open, spoilt.doubtful)
        )

    def any(self, signals: Sequence[Signal]) -> Signal:
        return inverse(self.all(list(map(inverse, signals))))

    def parity(self, signals: Sequence[Signal]) -> Signal:
        level = [signal.value for signal in signals] or [FALSE]
        while len(level) > 1:
            pairs = list(map(self.builder.xor, level[::2], level[1::2]))
            level = pairs + level[2 * len(pairs) :]
        return self.spoilt(level[0], signals)

    def spoilt(self, value: int, operands: Sequence[Signal]) -> Signal:
        """A value that is x wherever any operand is."""
        if is_plain(operands):
            return Signal(value)
        unknown = self.builder.sum(signal.unknown for signal in operands)
        return Signal(value, unknown, self.builder.sum(signal.doubtful for signal in operands))

    def two_state(self, signal: Signal) -> Signal:
        """As a `bit` holds it: 0 in place of x."""
        return Signal(self.builder.and_(signal.value, signal.unknown ^ 1), FALSE, signal.doubtful)

    def choose(self, select: Signal, low: Signal, high: Signal) -> Signal:
        """The operator `?:`. With an x to choose by, it is known only where both sides agree."""
        gates = self.builder
        chosen = self.pick(select._replace(unknown=FALSE), low, high)
        if select.unknown == FALSE:
            return chosen
        either = self.parity([low, high])
        unknown = gates.and_(select.unknown, gates.or_(either.value, either.unknown))
        doubtful = gates.and_(select.unknown, either.doubtful)
        return Signal(
            chosen.value, gates.or_(chosen.unknown, unknown), gates.or_(chosen.doubtful, doubtful)
        )

    def pick(self, select: Signal, low: Signal, high: Signal) -> Signal:
        """By a select that is never x."""
        gates = self.builder
        if TRUE in low[1:] or TRUE in high[1:]:
            value = high.value if TRUE in low[1:] else low.value
        else:
            value = gates.choose(select.value, low.value, high.value)
        unknown = gates.choose(select.value, low.unknown, high.unknown)
        doubtful = gates.choose(select.value, low.doubtful, high.doubtful)
        return Signal(value, unknown, gates.or_(doubtful, select.doubtful))

    def lookup(self, index: Sequence[Signal], entries: Mapping[int, Signal]) -> Signal:
        """It is x where the index is, or has no entry."""
        gates, selects = self.builder, [signal.value for signal in index]
        values = {key: k.value for key, k in entries.items() if TRUE not in k[1:]}
        unknown = gates.lookup(selects, {key: k.unknown for key, k in entries.items()}, TRUE)
        doubts = {key: k.doubtful for key, k in entries.items() if k.doubtful}
        spoilt = self.spoilt(FALSE, index)
        return Signal(
            gates.lookup(selects, values, None),
            gates.or_(unknown, spoilt.unknown),
            gates.or_(gates.lookup(selects, doubts, FALSE), spoilt.doubtful),
        )

    def same(self, a: Signal, b: Signal) -> Signal:
        """The operator `===`, and how `case` and `if` compare. It is never x."""
        gates, either = self.builder, self.parity([a, b])
        both = gates.and_(a.unknown, b.unknown)
        return Signal(gates.choose(either.unknown, either.value ^ 1, both), FALSE, either.doubtful)

    def alike(self, a: Signal, b: Signal) -> Signal:
        """How `casex` compares: an x on either side matches anything."""
        either = self.parity([a, b])
        return Signal(self.builder.or_(either.value ^ 1, either.unknown), FALSE, either.doubtful)
