"""Part the enables and resets of output registers from the logic whose result they load.

The *control* inputs are the resets, and all that decides whether a register keeps its
value. For each of their values, a register must keep, take a constant, or load its one result.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from symals.formats.verilog.rtlil import Bit, Bits
from symals.formats.verilog.storage import Event, Register
from symals.formats.verilog.three_valued import ONE, ZERO, Logic, Signal
from symals.formats.verilog.wiring import Evaluation, Wiring
from symals.model.builder import TRUE, Builder
from symals.model.interface import KEEP, LOAD

_MOST_BITS = 6


class Controlled(NamedTuple):
    inputs: Bits
    """Bit k of a *setting* is the value of the k-th."""
    actions: dict[Bit, str]
    """What each register does at each setting."""
    loading: int
    """A setting at which every result is loaded."""


def inputs_read(wiring: Wiring, bits: Sequence[Bit], *, for_doubt: bool = False) -> set[Bit]:
    """With `for_doubt`, those that decide whether the inputs settle these bits."""
    inputs = sorted(wiring.inputs)
    builder = Builder(len(inputs))
    signals = map(Evaluation(wiring, Logic(builder), inputs).signal, bits)
    nodes, ends = builder.needed([k for own in signals for k in (own[2:] if for_doubt else own)])
    read = {wire >> 1 for wire in (*ends, *(k for gate in nodes for k in gate[:2]))}
    return {bit for node, bit in enumerate(inputs, 1) if node in read}


def synchronous_resets(wiring: Wiring, registers: Mapping[Bit, Register]) -> set[Bit]:
    """The inputs of one bit that decide whether a port loads a result or takes a constant."""
    read = inputs_read(wiring, [register.next for register in registers.values()])
    scalars = [
        bits[0] for bits in _ports(wiring, outputs=False) if not bits[1:] and bits[0] in read
    ]
    found = set()
    for group in [scalars] if len(scalars) <= _MOST_BITS else [[bit] for bit in scalars]:
        settings = _Settings(wiring, registers, group)
        for port in _ports(wiring, outputs=True) if group else ():
            fixed = [
                settings.fixed([bit for bit in port if bit in registers], k) for k in settings.all
            ]
            for position, bit in enumerate(group if None in fixed else ()):
                if any(fixed[k] != fixed[k ^ 1 << position] for k in settings.all):
                    found.add(bit)
    return found


def _ports(wiring: Wiring, *, outputs: bool) -> list[Bits]:
    """Each with its lowest bit first."""
    ports = (port for port in wiring.design.interface.ports if port.is_output == outputs)
    bits = (wiring.port_bits(port)[::-1] for port in ports)
    return [list(map(wiring.original, own)) for own in bits]


def find_controls(
    wiring: Wiring, registers: Mapping[Bit, Register], resets: set[Bit]
) -> Controlled | None:
    """For the registers that drive outputs. None if they need no controls, or have others."""
    # Inputs that only seem to enable, as the subject of a full `case` does, are no controls.
    enables = inputs_read(wiring, [k.next for k in registers.values()], for_doubt=True)
    found = (_controlled(wiring, registers, resets, own) for own in (resets | enables, resets))
    return next(filter(None, found), None)


def _controlled(
    wiring: Wiring, registers: Mapping[Bit, Register], resets: set[Bit], deciding: set[Bit]
) -> Controlled | None:
    inputs = [bits for bits in _ports(wiring, outputs=False) if deciding.intersection(bits)]
    controls = [bit for bits in reversed(inputs) for bit in bits]
    if not 0 < len(controls) <= _MOST_BITS or not deciding.issubset(controls):
        return None
    settings = _Settings(wiring, registers, controls)
    actions: dict[Bit, str] = {}
    for port in _ports(wiring, outputs=True):
        if (own := settings.actions(port)) is None:
            return None
        actions |= own
    tables = [table for table in actions.values() if LOAD in table]
    loading = [k for k in settings.all if all(table[k] == LOAD for table in tables)]
    is_needed = resets or any(KEEP in table for table in actions.values())
    if not (loading and tables and is_needed):
        return None
    return Controlled(controls, {bit: actions[bit] for bit in registers}, loading[0])


class _Settings:
    """The module at each setting, with the registers' old values as further inputs."""

    def __init__(self, wiring: Wiring, registers: Mapping[Bit, Register], controls: Bits) -> None:
        self._registers, self.all = registers, range(1 << len(controls))
        free = [*sorted(wiring.inputs.difference(controls)), *registers]
        logic = Logic(Builder(len(free)))
        self._evaluations = [Evaluation(wiring, logic, free) for _ in self.all]
        for setting, evaluation in enumerate(self._evaluations):
            for position, bit in enumerate(controls):
                evaluation.fix(bit, ONE if setting >> position & 1 else ZERO)

    def fixed(self, bits: Bits, setting: int) -> list[Signal | None] | None:
        """Their values, unless one of them loads a result."""
        values = [self._value(bit, self._evaluations[setting]) for bit in bits]
        return None if any(map(_is_result, values)) else values

    def actions(self, bits: Bits) -> dict[Bit, str] | None:
        """Of one port. Where any of its bits loads a result, its constants are part of that."""
        values = {bit: [self._value(bit, k) for k in self._evaluations] for bit in bits}
        loads = [self.fixed(bits, k) is None for k in self.all]
        loads = loads if self._registers.keys() & bits else [True] * len(loads)
        found = {}
        for bit, own in values.items():
            found[bit] = table = "".join(
                KEEP if value is None else LOAD if loads[k] else "1" if value == ONE else "0"
                for k, value in enumerate(own)
            )
            results = {own[k] for k in self.all if table[k] == LOAD}
            if len(results) != any(loads) or (bit not in self._registers and not all(loads)):
                return None
        return found

    def _value(self, bit: Bit, evaluation: Evaluation) -> Signal | None:
        """None if it is a register that keeps its value."""
        if bit not in self._registers:
            return evaluation.signal(bit)
        value = evaluation.signal(self._registers[bit].next)
        return None if value == evaluation.signal(bit) else value


def _is_result(value: Signal | None) -> bool:
    return value is not None and value not in (ZERO, ONE) and value.unknown != TRUE


def reset_action(controlled: Controlled, bit: Bit, reset: Event) -> str | None:
    """The one thing that a register does while its reset is active; None if it has several."""
    position, level = controlled.inputs.index(reset.bit), reset.edge == "posedge"
    table = controlled.actions[bit]
    found = {action for k, action in enumerate(table) if k >> position & 1 == level}
    return found.pop() if len(found) == 1 and LOAD not in found else None
