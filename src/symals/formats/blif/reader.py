"""Read BLIF as one flat network, with any latches around it."""

from typing import NamedTuple

import attrs

from symals.errors import FormatError
from symals.formats.blif.hierarchy import Hierarchy
from symals.formats.blif.models import Instance, Section, parse_models
from symals.formats.text import excerpt, warn
from symals.model import limits
from symals.model.cover import Cover, with_clock
from symals.model.enables import source_with_latches
from symals.model.network import Gate, Network
from symals.model.register import Register
from symals.model.source import Source

# Wires through ports and gates without rows are not rows, but flattening them takes time too.
_MOST_SIGNALS = 4 * limits.MAX_CUBES


@attrs.define(eq=False)
class _Scope:
    """One copy of a section: the top model's, or an instance's within `parent`."""

    section: Section
    parent: "_Scope | None" = None
    instance: Instance | None = None
    signals: dict[str, int] = attrs.Factory(dict)


class _Use(NamedTuple):
    """A signal, and the line that needs it."""

    scope: _Scope
    name: str
    line: int


def parse_blif(text: str, source: str, top: str | None = None) -> Source:
    hierarchy = Hierarchy(parse_models(text, source), source, top)
    blif = _Flattener(hierarchy, source).flatten()
    for model in hierarchy.used:
        for line, cause in model.warnings:
            warn(source, line, cause)
    return blif


class _Flattener:
    def __init__(self, hierarchy: Hierarchy, source: str) -> None:
        self.hierarchy, self.source = hierarchy, source
        self.logic = hierarchy.top.logic
        self.gates: list[Gate] = []
        self.copies: dict[tuple[_Scope, Instance], _Scope] = {}
        self.signals = 0
        self.latches: dict[int, _Use] = {}
        """By their signals, which are gates with no rows until the network is whole."""

    def error(self, line: int, cause: str) -> FormatError:
        return FormatError(self.source, line, cause)

    def flatten(self) -> Source:
        top, logic = self.hierarchy.top, self.logic
        if not logic.outputs:
            raise self.error(top.line, "not a BLIF model: it has no .outputs")
        scope = self.top_scope(logic)
        outputs = tuple(self.signal(_Use(scope, *port)) for port in logic.outputs.items())
        dont_cares = () if top.exdc is None else self.dont_cares(top.exdc)
        size = len(logic.inputs), len(outputs)
        ports = Cover(*size, input_names=logic.inputs, output_names=logic.outputs, name=top.name)
        if self.latches:
            if top.exdc is not None:
                raise self.error(top.line, ".exdc is not read in a model with latches")
            return self.clocked(ports, outputs)
        return Source(ports, Network(size[0], tuple(self.gates), outputs, dont_cares))

    def clocked(self, ports: Cover, outputs: tuple[int, ...]) -> Source:
        registers, nexts, clocks = (
            list[Register](),
            list[int](),
            dict[tuple[str, int | None], int](),
        )
        while pending := list(self.latches.values())[len(registers) :]:
            for scope, name, _ in pending:
                line, data, edge, clock, initial = attrs.astuple(scope.section.latches[name])
                nexts.append(self.signal(_Use(scope, data, line)))
                clocks.setdefault((edge, clock and self.signal(_Use(scope, clock, line))), line)
                name = (
                    name
                    if scope.parent is None
                    else f"u{list(self.copies.values()).index(scope)}.{name}"
                )
                registers.append(Register(name, initial, place=f"{self.source}:{line}"))
        (edge, signal), line = clocks.popitem()
        is_read = signal in (*outputs, *nexts, *(k for gate in self.gates for k in gate.fanins))
        if clocks or is_read or (signal or 0) >= max(ports.inputs, 1):
            cause = (
                "all latches must follow one edge of one clock, an input that nothing else reads"
            )
            raise self.error(line, f"this latch is refused: {cause}")
        names = list(self.logic.inputs)
        inputs = [k for k in range(ports.inputs) if k != signal]
        ports = attrs.evolve(ports, inputs=len(inputs), input_names=[names[k] for k in inputs])
        order = [*inputs, *self.latches, *range(len(names), len(names) + len(self.gates))]
        # A latch's signal comes twice, and its first place counts.
        new = {old: position for position, old in reversed(list(enumerate(order)))}
        gates = (attrs.evolve(k, fanins=tuple(map(new.__getitem__, k.fanins))) for k in self.gates)
        ends = tuple(new[old] for old in (*outputs, *nexts))
        core = Network(len(inputs) + len(registers), tuple(gates), ends)
        ports = with_clock(ports, edge, None if signal is None else names[signal])
        return source_with_latches(ports, core, registers)

    def top_scope(self, section: Section) -> _Scope:
        return _Scope(section, signals={name: i for i, name in enumerate(self.logic.inputs)})

    def dont_cares(self, exdc: Section) -> tuple[int | None, ...]:
        for declared, known in (
            (exdc.inputs, self.logic.inputs),
            (exdc.outputs, self.logic.outputs),
        ):
            for name, line in declared.items():
                if name not in known:
                    raise self.error(line, f".exdc names {excerpt(name)}, not a port")
        scope = self.top_scope(exdc)
        freed = exdc.outputs or exdc.tables.keys() | self.hierarchy.pins[exdc].keys()
        return tuple(
            self.signal(_Use(scope, name, exdc.outputs.get(name, line))) if name in freed else None
            for name, line in self.logic.outputs.items()
        )

    def signal(self, root: _Use) -> int:
        """Number `root` after all that it depends on. Chains can be any length."""
        stack, on_path = [root], set()
        while stack:
            scope, name, _ = use = stack[-1]
            if name in scope.signals:
                stack.pop()
                continue
            fanins = self.fanins(use)
            missing = [fanin for fanin in fanins if fanin.name not in fanin.scope.signals]
            if not missing:
                self.number(use, tuple(fanin.scope.signals[fanin.name] for fanin in fanins))
            elif (scope, name) in on_path:
                raise self.error(missing[0].line, f"combinational loop through {excerpt(name)}")
            else:
                on_path.add((scope, name))
                stack += missing
        return root.scope.signals[root.name]

    def fanins(self, use: _Use) -> list[_Use]:
        """What a table reads, or else the one signal that this is across a port."""
        scope, name, line = use
        if table := scope.section.tables.get(name):
            return [_Use(scope, fanin, table.line) for fanin in table.fanins]
        if name in scope.section.latches:
            return []
        if pin := self.hierarchy.pins[scope.section].get(name):
            logic = self.hierarchy.model_of(pin.instance).logic
            copy = self.copies.setdefault((scope, pin.instance), _Scope(logic, scope, pin.instance))
            return [_Use(copy, pin.port, logic.outputs[pin.port])]
        instance = scope.instance
        if instance is None or scope.parent is None or name not in scope.section.inputs:
            cause = "is used but never driven; the file may be truncated"
            raise self.error(line, f"{excerpt(name)} {cause}")
        if name not in instance.connections:
            cause = f"input {excerpt(name)} of {excerpt(instance.model)} is not connected"
            raise self.error(instance.line, cause)
        return [_Use(scope.parent, instance.connections[name], instance.line)]

    def number(self, use: _Use, fanins: tuple[int, ...]) -> None:
        scope, name, line = use
        self.signals += 1
        if self.signals > _MOST_SIGNALS:
            raise self.error(
                line, f"flattened, this is past the limit of {_MOST_SIGNALS:,} signals"
            )
        if table := scope.section.tables.get(name):
            scope.signals[name] = len(self.logic.inputs) + len(self.gates)
            self.gates.append(Gate(fanins, tuple(table.parts), table.value == "0"))
        elif name in scope.section.latches:
            scope.signals[name] = len(self.logic.inputs) + len(self.gates)
            self.latches[scope.signals[name]] = use
            self.gates.append(Gate((), ()))
        else:
            scope.signals[name] = fanins[0]
