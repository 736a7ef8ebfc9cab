"""The statements of `always` blocks, as a simulator runs them.

Yosys has made each `if` and `case` a switch, and gives each value of a variable a wire of its
own. So a later assignment to a bit overrides an earlier one, and all that is read is final.
"""

import re
from collections import defaultdict
from collections.abc import Container
from functools import partial

import attrs

from symals.formats.verilog.design import CASEX, FULL_CASE
from symals.formats.verilog.rtlil import Bit, Bits, Process, Statement
from symals.formats.verilog.storage import latch_refusal
from symals.formats.verilog.three_valued import ONE, ZERO, Logic, Signal, inverse, is_plain
from symals.formats.verilog.wiring import Wiring

_PART = r"(?:\[(?:\d+:)?(\d+)\])?\$\d+"
_KEPT_IS_FREE = (
    "this is full_case, unique or priority, with no default: where no label matches and a "
    "simulator would keep an old value, symals takes a don't-care, as a synthesiser does"
)


@attrs.define
class _Switch:
    statement: Statement
    labels: list[list[Bits]] = attrs.Factory(list)
    """Of each case so far. A default has none."""
    assigned: list[dict[Bit, Bit]] = attrs.Factory(list)


class Processes:
    def __init__(self, wiring: Wiring, registers: Container[Bit]) -> None:
        self._wiring, self._registers = wiring, registers
        self._kept: set[Bit] = set()
        """The bits that stand for the old value of a variable which is no register."""

    def wire(self, process: Process) -> None:
        outermost = dict[Bit, Bit]()
        switches: list[_Switch] = []
        for statement in process.statements:
            if statement.word == "switch":
                switches.append(_Switch(statement))
            elif statement.word == "case":
                switches[-1].labels.append(statement.operands)
                switches[-1].assigned.append({})
            elif statement.word == "end":
                ended = switches.pop()
                scopes = [outermost, *(switch.assigned[-1] for switch in switches)]
                scopes[-1].update(self._merged(ended, scopes))
            else:
                scope = switches[-1].assigned[-1] if switches else outermost
                for bit, value in zip(*statement.operands, strict=True):
                    scope[bit] = self._unless_kept(bit, value, process)
        for bit, value in outermost.items():
            self._wiring.copy(bit, value, process.attributes)

    def _unless_kept(self, bit: Bit, value: Bit, process: Process) -> Bit:
        """Before a switch, the wire `$y$1` for a value of `y` gets the value so far."""
        wiring = self._wiring
        own, variable = wiring.wire(bit), wiring.wire(value)
        if own is None or variable is None or value in self._registers:
            return value
        part = re.fullmatch(re.escape(variable.name[1:]) + _PART, own.name[1:])
        if part is None or variable.position(value) != int(part[1] or 0) + own.position(bit):
            return value
        why = partial(latch_refusal, wiring, value)
        self._kept.add(kept := wiring.doubt(wiring.new_bits(1)[0], why, process.attributes))
        return kept

    def _merged(self, switch: _Switch, scopes: list[dict[Bit, Bit]]) -> dict[Bit, Bit]:
        """For each bit that some case assigns, a bit that has its value after the switch."""
        wiring, place = self._wiring, switch.statement.attributes
        (subject,) = switch.statement.operands
        taken = wiring.new_bits(len(switch.labels))
        labels = [bit for case in switch.labels for label in case for bit in label]
        # A z in a label matches only a z, which is doubtful in any case.
        operands = subject + ["0" if bit == "z" else bit for bit in labels]
        wiring.drive(taken, operands, partial(_cases_taken, switch), place)
        choices: dict[Bit, Bits] = defaultdict(list)
        for select, assigned in zip(taken, switch.assigned, strict=True):
            for bit, value in assigned.items():
                choices[bit] += select, value
        merged = {}
        for bit, pairs in choices.items():
            before = next((scope[bit] for scope in reversed(scopes) if bit in scope), None)
            is_in_all = len(pairs) == 2 * len(taken)
            if before is None or (is_in_all and not switch.labels[-1]):
                # A wire that a case does not assign is not read after that case.
                *pairs, _, before = pairs
            elif is_in_all and FULL_CASE in place and before in self._kept:
                wiring.warn(_KEPT_IS_FREE, place)
                before = "x"
            merged[bit] = wiring.new_bits(1)[0] if pairs else before
            if pairs:
                wiring.drive([merged[bit]], [before, *pairs], _value_taken, place)
        return merged


def _cases_taken(switch: _Switch, logic: Logic, operands: list[Signal]) -> list[Signal]:
    """For each case, whether it is the first that matches. None is ever x."""
    width = len(switch.statement.operands[0])
    subject, rest = operands[:width], iter(operands[width:])
    compare = logic.alike if CASEX in switch.statement.attributes else logic.same
    matches = []
    for case in switch.labels:
        by_label = []
        for label in case:
            bits = [
                ONE if mark == "-" else ZERO if mark == "z" else compare(mine, theirs)
                for mark, mine, theirs in zip(
                    label, subject, [next(rest) for _ in label], strict=True
                )
            ]
            by_label.append(
                logic.all(bits)._replace(doubtful=logic.spoilt(0, subject + bits).doubtful)
            )
        matches.append(logic.any(by_label) if case else ONE)
    labels = [tuple(label) for case in switch.labels for label in case]
    are_apart = len(set(labels)) == len(labels) and {k for label in labels for k in label} <= {
        "0",
        "1",
    }
    if are_apart and all(switch.labels[:-1]) and (compare == logic.same or is_plain(subject)):
        return matches if switch.labels[-1] else [*matches[:-1], inverse(logic.any(matches[:-1]))]
    taken, earlier = [], ZERO
    for match in matches:
        taken.append(logic.all([match, inverse(earlier)]))
        earlier = logic.any([earlier, match])
    return taken


def _value_taken(logic: Logic, operands: list[Signal]) -> list[Signal]:
    """The operands are the value if no case is taken, and then each case's select and value."""
    before, selects, values = operands[0], operands[1::2], operands[2::2]
    if len(selects) == 1:
        return [logic.pick(selects[0], before, values[0])]
    selects.append(inverse(logic.any(selects)))
    values.append(before)
    gates = logic.builder
    value, unknown, doubtful = (
        gates.sum(
            gates.and_(select.value, wire) for select, wire in zip(selects, rail, strict=True)
        )
        for rail in zip(*values, strict=True)
    )
    return [Signal(value, unknown, gates.or_(doubtful, logic.spoilt(0, selects).doubtful))]
