"""Sample the inputs in a VCD file: at the edges of a clock, or by how long each vector holds."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from symals.errors import FormatError
from symals.formats.names import PortFinder
from symals.formats.text import excerpt, listed, warn
from symals.formats.traces.settings import ParsedTrace, TraceSettings
from symals.formats.traces.tally import placer
from symals.formats.traces.vcd_signals import SCOPE_HINT, Declarations, Wiring, is_pattern
from symals.formats.traces.vcd_tokens import Tokens
from symals.model.cover import Cover, clock_of, port_names
from symals.model.interface import LOAD, Interface, Port, control_inputs, control_of

# VHDL's weak levels are levels, and its other states are not known.
_LEVELS = str.maketrans("hHlL", "1100")
_EDGES = {"posedge": 1, "negedge": 0}
_STATES = frozenset("01hHlL")


class _Target(NamedTuple):
    """Where a variable's bits go, in a number that holds the vectors of all instances."""

    size: int
    mask: int
    place: Callable[[int], int]


class _Clock(NamedTuple):
    name: str
    code: str
    level: int
    """What it changes to at the edges that count."""


def parse_vcd(
    data: bytes, source: str, cover: Cover, settings: TraceSettings, free: Collection[int]
) -> ParsedTrace:
    tokens, interface = Tokens(data, source), cover.interface or Interface(())
    declared, ports = Declarations(tokens.declarations(), source), interface.ports
    controls = [name for port in control_inputs(interface) for name in port.bit_names]
    if lacking := [k.name for k in control_inputs(interface) if not declared.has_signal(k.name)]:
        warn(source, None, f"it lacks {listed(lacking)}, so cycles that load nothing count too")
        controls = []
    inputs = PortFinder(cover, [*port_names(cover)[0], *controls])
    scopes = [settings.scope] if isinstance(settings.scope, str) else settings.scope or ()
    instances = declared.instances(inputs, scopes, {port.name for port in ports}, free)
    is_pooled, is_run = len(scopes) > 1 or any(map(is_pattern, scopes)), bool(clock_of(cover))
    clock = _clock(declared, list(instances), ports, settings.clock, source)
    if is_run and clock is None:
        raise FormatError(
            source, None, "it lacks the clock; name it in trace_clock (--trace-clock)"
        )
    actions = control_of(interface).actions
    loading = {k for _, own in actions for k in range(len(own)) if own[k] == LOAD}

    def sampled(tokens: Tokens, add: Callable[[int, int], object]) -> "_Sampler":
        """A vector counts if a register loads its result. Its lowest bits are the controls."""

        def add_if_loaded(vector: int, weight: int) -> None:
            if vector % (1 << len(controls)) in loading:
                add(vector >> len(controls), weight)

        sampler = _Sampler(instances, len(inputs.names), source, add_if_loaded if controls else add)
        sampler.is_pooled, sampler.is_run = is_pooled, is_run
        sampler.run(tokens, clock)
        return sampler

    def in_order() -> list[tuple[int, int]]:
        rows, again = list[tuple[int, int]](), Tokens(data, source)
        Declarations(again.declarations(), source)
        sampled(again, lambda *row: rows.append(row))
        return rows

    def count(vector: int, weight: int) -> None:
        weights[vector] += weight

    weights = Counter[int]()
    sampled(tokens, count).report(clock)
    return ParsedTrace(weights, in_order, instances=len(instances) if is_pooled else 1)


def _clock(
    declared: Declarations,
    instances: list[str],
    ports: Sequence[Port],
    given: str | None,
    source: str,
) -> _Clock | None:
    """The edge is the one given, or else that of the design's registers, or else the rising one."""
    own = next((port for port in ports if port.edge), None)
    if given is None:
        if own is None or not declared.has_signal(own.name, instances):
            return None
        given = own.name
        cause = f"sampled at each {own.edge} of {excerpt(given)}, as the design's registers do"
        warn(source, None, f"{cause}; for another, give trace_clock (--trace-clock)")
    edge, _, name = given.strip().partition(" ")
    if edge not in _EDGES:
        edge, name = own.edge if own and own.edge else "posedge", given
    return _Clock(name.strip(), declared.clock(name.strip(), instances), _EDGES[edge])


class _Sampler:
    """Follows every instance that has the inputs. Where they all agree, none need be chosen."""

    is_pooled = False
    """Whether each instance's vectors count."""
    is_run = False
    """Whether no cycle may be skipped. What is unknown is then 0."""

    def __init__(
        self,
        instances: dict[str, list[Wiring]],
        inputs: int,
        source: str,
        add: Callable[[int, int], object],
    ) -> None:
        """`add` gets each vector in turn, with its weight."""
        self._scopes, self._inputs, self._source = list(instances), inputs, source
        self._targets: dict[str, list[_Target]] = defaultdict(list)
        for turn, wirings in enumerate(instances.values()):
            for _, code, size, positions in wirings:
                place = _placer(positions, inputs, turn * inputs)
                self._targets[code].append(_Target(size, place((1 << size) - 1), place))
        self._vector = (1 << inputs) - 1
        self._copies = sum(1 << turn * inputs for turn in range(len(instances)))
        self._add, self._taken, self._skipped, self._ends_on_a_change = add, 0, 0, False

    def run(self, tokens: Tokens, clock: _Clock | None) -> None:
        ticks = clock and clock.code
        targets, time, level = dict(self._targets), None, None
        values, unknown = 0, reduce(or_, (k.mask for own in targets.values() for k in own), 0)
        before = values, unknown
        for code, data in tokens.changes():
            if code is None:
                if time is not None and data < time:
                    raise tokens.error("time runs backwards")
                if time is not None and data > time and clock is None:
                    self._sample(values, unknown, data - time, time)
                if data != time:
                    before = values, unknown
                time = data
                continue
            time = time or 0
            if code != ticks and code not in targets:
                continue
            value = int(data.translate(_LEVELS), 2) if _STATES.issuperset(data) else -1
            if clock and code == ticks:
                # The value that a file starts with is no edge.
                if value == clock.level and level not in (None, value):
                    self._sample(*before, 1, time)
                level = value
            for size, mask, place in targets.get(code, ()):
                if value >> size > 0:
                    raise tokens.error(f"a value of more than the {size} bits that were declared")
                values = values & ~mask | place(max(value, 0))
                unknown = unknown | mask if value < 0 else unknown & ~mask
        self._ends_on_a_change = not unknown and before[0] != values

    def report(self, clock: _Clock | None) -> None:
        """Say what did not count."""
        total = self._taken + self._skipped
        if not total and clock:
            cause = f"{excerpt(clock.name)} never {'rises' if clock.level else 'falls'}"
            raise FormatError(self._source, None, cause)
        if clock is None and self._ends_on_a_change:
            cause = "the last vector holds for no time, and so weighs nothing; "
            warn(self._source, None, cause + "end the simulation later, or give --trace-clock")
        if self._skipped:
            unit = "clock edges" if clock else "time units"
            cause = f"{self._skipped:,} of {total:,} {unit} have an x or a z in an input"
            warn(self._source, None, cause + (": taken as 0" if self.is_run else ": skipped"))

    def _sample(self, values: int, unknown: int, weight: int, time: int) -> None:
        vector = values & self._vector
        if not (unknown or self.is_pooled) and values == vector * self._copies:
            self._taken += weight
            self._add(vector, weight)
            return
        shifts = [turn * self._inputs for turn in range(len(self._scopes))]
        seen = [(values >> k & self._vector, bool(unknown >> k & self._vector)) for k in shifts]
        if not (self.is_pooled or all(is_unknown for _, is_unknown in seen)):
            cause = f"several scopes have the inputs, and differ at time {time}"
            raise FormatError(
                self._source, None, f"{cause}; {SCOPE_HINT}, one of {listed(self._scopes)}"
            )
        for vector, is_unknown in seen if self.is_pooled else seen[-1:]:
            self._skipped += weight * is_unknown
            self._taken += weight * (not is_unknown)
            if self.is_run or not is_unknown:
                self._add(vector, weight)


def _placer(positions: list[int | None], inputs: int, shift: int) -> Callable[[int], int]:
    """Bits that are no input are dropped."""
    known = [position for position in positions if position is not None]
    place = placer(known, inputs + shift)
    if len(known) == len(positions):
        return place
    kept = [k for k, position in enumerate(reversed(positions)) if position is not None]
    return lambda value: place(sum((value >> bit & 1) << k for k, bit in enumerate(kept)))
