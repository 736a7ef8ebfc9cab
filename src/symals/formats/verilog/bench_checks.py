"""The statements by which a testbench measures each error and sets it beside its bound."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from symals.model.bounds import MAX_ERRORS, Quantity
from symals.model.requirements import Constraint, Requirements


class Stimulus(NamedTuple):
    """Bit k of each mask is of the k-th row."""

    rows: int
    inputs: Sequence[int]
    weights: Sequence[int]
    """The bits of a whole number. A row that weighs nothing only tries the limits."""
    cares: Sequence[int] | None
    """For each output; None if all always count."""
    protected: int
    standard_errors: int
    """By how many a mean may be over its bound. It is 0 unless the rows are a sample."""
    scale: Fraction
    """How many vectors a weight of 1 stands for."""
    idle: Mapping[int, int] = {}
    """The level of each reset, by its position, before the first row. An edge then starts it."""


class Checks:
    """A limit has a largest value. A total has its sum, its squares, and their weight."""

    def __init__(self, requirements: Requirements, stimulus: Stimulus, outputs: int) -> None:
        self._asked, self._stimulus, self._outputs = requirements, stimulus, outputs

    def declarations(self) -> Iterator[str]:
        yield "integer inexact = 0"
        for k in range(len(self._asked.constraints)):
            yield f"real sum{k} = 0, squares{k} = 0, whole{k} = 0, weights{k} = 0"
            yield f"reg [{self._outputs}:0] worst{k} = 0"

    def for_each_row(self, is_protected: str, *, is_clocked: bool) -> Iterator[str]:
        exact = f"{self._outputs}'h{self._asked.exact_outputs:x}"
        yield f"if (({is_protected} ? wrong : wrong & {exact}) != 0) inexact = inexact + 1;"
        for k, own in enumerate(self._asked.constraints):
            counts = "cares != 0" if is_clocked or self._asked.weighting.over_care else "1"
            if is_clocked and own.word:
                counts = " && ".join(f"cares[{output}]" for output in own.word.outputs)
            yield f"if ({counts}) begin"
            yield from (f"  {line}" for line in self._loss(own))
            if own.bound.is_summed:
                yield f"  sum{k} = sum{k} + weight * loss;"
                yield f"  squares{k} = squares{k} + weight * loss * loss;"
                yield f"  whole{k} = whole{k} + weight; weights{k} = weights{k} + weight * weight;"
            else:
                yield f"  if (gap > $signed({{1'b0, worst{k}}})) worst{k} = gap;"
            yield "end"

    def _loss(self, constraint: Constraint) -> Iterator[str]:
        bound, word = constraint.bound, constraint.word
        if word is None:
            yield "loss = 0;"
            yield f"for (position = 0; position < {self._outputs}; position = position + 1)"
            counted = "1" if bound.quantity == Quantity.ANY_WRONG else "loss + 1"
            yield f"  if (wrong[position]) loss = {counted};"
            if not bound.is_summed:
                yield "gap = $rtoi(loss);"
            return
        # A bit that does not count is taken as the design has it, or as 0 if that is unknown.
        ours = [f"(cares[{j}] ? exact[{j}] : close[{j}]) === 1'b1" for j in reversed(word.outputs)]
        theirs = [
            f"({own}) ^ wrong[{j}]" for own, j in zip(ours, reversed(word.outputs), strict=True)
        ]
        for name, bits in ("wanted", ours), ("gap", theirs):
            joined = ",\n            ".join(bits)
            yield f"{name} = {'$signed' * word.signed}({{{joined}}});"
        yield "gap = gap - wanted;"
        if not bound.is_signed:
            yield "if (gap < 0) gap = -gap;"
        yield "loss = gap;" + " loss = loss * loss;" * (bound.power == 2)
        if bound.is_relative:
            yield "value = wanted; if (value != 0) loss = loss / (value < 0 ? -value : value);"

    def at_the_end(self) -> Iterator[str]:
        errors = self._stimulus.standard_errors
        for k, own in enumerate(self._asked.constraints):
            label = _text(own.bound.label + (f" of {own.word.name}" if own.word else ""))
            most = own.allowed(self._outputs, 1)
            if not own.bound.is_summed:
                yield f'$display("{label}: %0d, bound {int(most)}", worst{k});'
                limit = f"{self._outputs + 1}'d{min(int(most), 1 << self._outputs)}"
                yield f"if (worst{k} > {limit}) broken = broken + 1;"
                continue
            bound = repr(float(min(most, Fraction(10**300))))
            yield f"if (whole{k} == 0) whole{k} = 1;"
            yield f"value = sum{k} / whole{k};"
            yield f"slack = {errors} * $sqrt(squares{k} / whole{k} * weights{k}) / whole{k};"
            if own.bound == MAX_ERRORS:
                scale = f"whole{k} * {float(min(self._stimulus.scale, Fraction(10**300)))!r}"
                yield f"value = value * {scale}; slack = slack * {scale};"
            rest = ', and %g for chance", value, slack' if errors else '", value'
            yield f'$display("{label}: %g, bound {float(bound):g}{rest});'
            yield "if (value < 0) value = -value;"
            yield f"if (value > {bound} * 1.000000001 + slack) broken = broken + 1;"
        if self._asked.has_exact_parts:
            yield '$display("rows that are wrong where they must be exact: %0d, bound 0", inexact);'
            yield "if (inexact != 0) broken = broken + 1;"


def _text(name: str) -> str:
    """As it can stand in the format of a `$display`."""
    return re.sub(r"[^\w .:\[\]]", "_", name, flags=re.ASCII)
