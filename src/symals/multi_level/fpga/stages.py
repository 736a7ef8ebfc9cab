"""One stage of a carry chain, in gates with marks."""

from symals.model.builder import FALSE, TRUE, Builder
from symals.model.marks import CARRY, CARRY_PIN, FIRST_PIN, SECOND_PIN, SUM


class ChainBuilder(Builder):
    """On the iCE40 a carry is the majority of its pins, and the sum is a LUT beside it. Elsewhere
    the first pin chooses between the carry and the second pin, and the chain has its own XOR."""

    def __init__(self, inputs: int, family: str) -> None:
        super().__init__(inputs)
        self.has_majority = family == "ice40"
        self.family = family

    def code_of(self, wire: int) -> int:
        """That of a mark; else 0 or 1."""
        position = (wire >> 1) - len(self.inputs) - 1
        return self.gates[position][2] if position >= 0 else 0

    def add_bits(self, first: int, second: int, carry: int, gate: int = TRUE) -> tuple[int, int]:
        """The sum and the carry. Only the iCE40 takes a `gate`; where that is 0, the sum is
        `first`."""
        if carry & 1 and self.code_of(carry) == CARRY:
            total, out = self.add_bits(first ^ 1, second ^ 1, carry ^ 1, gate)
            return total ^ 1, out ^ 1
        if not self.has_majority:
            # Where it matters the two are equal. One that needs no LUT is the better.
            if second <= TRUE or (
                first > TRUE and self._needs_lut(first) > self._needs_lut(second)
            ):
                first, second = second, first
            return self.select_bits(self.xor(first, second), first, carry)
        out = self.carry(first, second, carry)
        if self.code_of(out) == CARRY and out != carry:
            first, second = self.mark(first, FIRST_PIN), self.mark(second, SECOND_PIN)
        return self.xor(first, self.and_(gate, self.xor(second, carry))), out

    def _needs_lut(self, wire: int) -> bool:
        is_gate = wire >> 1 > len(self.inputs) and self.code_of(wire) <= 1
        return is_gate or bool(wire & 1)

    def select_bits(self, select: int, data: int, carry: int) -> tuple[int, int]:
        return self.total(select, carry), self.carry(select, data, carry)

    def total(self, select: int, carry: int) -> int:
        if carry <= TRUE or (select <= TRUE and self.code_of(carry) != CARRY):
            return self.xor(select, carry)
        return self.mark(self.xor(self.mark(select, FIRST_PIN), self.mark(carry, CARRY_PIN)), SUM)

    def carry(self, first: int, second: int, carry: int) -> int:
        """It takes no stage if it is a constant, or one of the three as it is."""
        plain = self._carry_of(first, second, carry)
        if plain >> 1 in (FALSE, first >> 1, second >> 1) or (
            plain == carry and self.code_of(carry) != CARRY
        ):
            return plain
        pins = map(self.mark, (first, second, carry), (FIRST_PIN, SECOND_PIN, CARRY_PIN))
        return self.mark(self._carry_of(*pins), CARRY)

    def _carry_of(self, first: int, second: int, carry: int) -> int:
        if not self.has_majority:
            return self.choose(first, second, carry)
        if first == second:
            return first
        return self.choose(carry, self.and_(first, second), self.or_(first, second))
