"""The statements of `always` and `initial` blocks, as a simulator runs them.

Yosys has made each `if` and `case` a switch, and gives each value of a variable a wire of its
own. So a later assignment to a bit overrides an earlier one, and all that is read is final.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import attrs

from symals.formats.text import warn
from symals.formats.verilog.modules import CASEX, FULL_CASE, PROMISED_CASE
from symals.formats.verilog.rtlil import Bit, Bits, Process, Statement
from symals.formats.verilog.three_valued import ONE, ZERO, Logic, Signal, inverse, is_plain
from symals.formats.verilog.wiring import Attributes, Wiring

_KEPT_IS_FREE = (
    "where no label matches and a simulator would keep an old value, symals takes a don't-care, "
    "as a synthesiser does"
)
_PRAGMAS = {
    "parallel_case": "with parallel_case, Yosys and a simulator differ where labels overlap; "
    "symals takes the first that matches, as a simulator does",
    FULL_CASE: f"with full_case, Yosys and a simulator may differ: {_KEPT_IS_FREE}",
    PROMISED_CASE: f"this is unique or priority, with no default: {_KEPT_IS_FREE}",
}


class Event(NamedTuple):
    edge: str
    bit: Bit


class Register(NamedTuple):
    next: Bit
    events: list[Event]
    """Its clock, and any asynchronous reset."""


@attrs.define
class _Switch:
    statement: Statement
    labels: list[list[Bits]] = attrs.Factory(list)
    """Of each case so far. A default has none."""
    assigned: list[dict[Bit, Bit]] = attrs.Factory(list)


class Processes:
    def __init__(self, wiring: Wiring, advice: str) -> None:
        """`advice` says what to do about a register that is refused."""
        self._wiring, self._advice = wiring, advice
        self.registers: dict[Bit, Register] = {}
        self.initial: dict[Bit, Bit] = {}
        self._warned: set[str] = set()

    def wire(self, process: Process) -> None:
        wiring, events = self._wiring, [k for k in process.statements if k.word == "sync"]
        first_switch = next((k.attributes for k in process.statements if k.word == "switch"), {})
        places = process.attributes, first_switch
        updates, initial = dict[Bit, Bit](), dict[Bit, Bit]()
        event = ""
        for word, operands, _, name in process.statements:
            if word == "sync":
                event = name
            elif word == "update":
                pairs = zip(*operands, strict=True)
                (initial if event == "init" else updates).update(pairs)
        self.initial |= initial
        edges = [k for k in events if k.name not in ("always", "init")]
        is_initial = any(k.name == "init" for k in events)
        variables = initial | updates
        if is_initial:
            # No variable has an old value yet, even one that would reach it through logic.
            kept = {(bit, value) for bit, value in _assignments(process) if value in variables}
        else:
            kept = set() if edges else _kept(process, variables)
        for bit, value in self._run(process, kept, is_initial, places).items():
            wiring.copy(bit, value, process.attributes)
        for bit, value in updates.items():
            if not edges or value == "x":
                wiring.copy(bit, value, process.attributes)
                continue
            wiring.doubt(bit, partial(self.why_no_register, bit), *places)
            if all(k.name in ("posedge", "negedge") for k in edges):
                self.registers[bit] = Register(
                    value, [Event(k.name, k.operands[0][0]) for k in edges]
                )

    def why_no_register(self, bit: Bit) -> str:
        rule = (
            "it must drive outputs and feed no logic, and its enable and reset must come from a "
            "few inputs that serve no other end"
        )
        return f"register {self._wiring.name(bit)} is refused: {rule}; {self._advice}"

    def _why_no_latch(self, bit: Bit) -> str:
        rule = (
            "logic must be combinational; give it a value on every path, also where a select is x"
        )
        return f"latch {self._wiring.name(bit)} is refused: {rule}"

    def _run(
        self,
        process: Process,
        kept: set[tuple[Bit, Bit]],
        is_initial: bool,
        places: tuple[Attributes, ...],
    ) -> dict[Bit, Bit]:
        """What each assigned bit comes to."""
        wiring, outermost = self._wiring, dict[Bit, Bit]()
        switches: list[_Switch] = []
        for statement in process.statements:
            if statement.word == "switch":
                switches.append(_Switch(statement))
                self._warn_of_pragmas(statement.attributes, ("parallel_case", FULL_CASE))
            elif statement.word == "case":
                switches[-1].labels.append(statement.operands)
                switches[-1].assigned.append({})
            elif statement.word == "end":
                ended = switches.pop()
                scopes = [outermost, *(switch.assigned[-1] for switch in switches)]
                scopes[-1].update(self._merged(ended, scopes))
            elif statement.word == "assign":
                scope = switches[-1].assigned[-1] if switches else outermost
                is_free = is_initial or bool(switches and _is_ruled_out(switches[-1]))
                for bit, value in zip(*statement.operands, strict=True):
                    if (bit, value) in kept and is_free:
                        value = "x"
                        for switch in switches[-1:]:
                            self._warn_of_pragmas(switch.statement.attributes, (PROMISED_CASE,))
                    elif (bit, value) in kept:
                        why = partial(self._why_no_latch, value)
                        value = wiring.doubt(wiring.new_bits(1)[0], why, *places)
                    scope[bit] = value
        return outermost

    def _warn_of_pragmas(self, attributes: Attributes, pragmas: tuple[str, ...]) -> None:
        for pragma in filter(attributes.__contains__, pragmas):
            said = self._wiring.error(_PRAGMAS[pragma], attributes)
            if str(said) not in self._warned:
                self._warned.add(str(said))
                warn(said.source, said.line, said.cause)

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
            has_default = len(pairs) == 2 * len(taken) and not switch.labels[-1]
            if before is None or has_default:
                # A wire that a case does not assign is not read after that case.
                *pairs, _, before = pairs
            merged[bit] = wiring.new_bits(1)[0] if pairs else before
            if pairs:
                wiring.drive([merged[bit]], [before, *pairs], _value_taken, place)
        return merged


def _is_ruled_out(switch: _Switch) -> bool:
    is_full = {FULL_CASE, PROMISED_CASE} & switch.statement.attributes.keys()
    return bool(is_full) and not switch.labels[-1]


def _assignments(process: Process) -> Iterator[tuple[Bit, Bit]]:
    for word, operands, _, _ in process.statements:
        if word == "assign":
            yield from zip(*operands, strict=True)


def _kept(process: Process, updates: dict[Bit, Bit]) -> set[tuple[Bit, Bit]]:
    """The assignments, as target and value, by which a variable's old value reaches itself."""
    values = defaultdict(set)
    for bit, value in _assignments(process):
        values[bit].add(value)
    kept = set()
    for variable, last in updates.items():
        seen, stack = {last}, [last]
        while stack:
            sources = values.get(bit := stack.pop(), set())
            if variable in sources:
                kept.add((bit, variable))
            stack += sources - seen
            seen |= sources
    return kept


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
