"""Yosys's own text for a design, before it has turned any statement into logic.

That step takes liberties with x, so symals does it itself.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import attrs

Bit = int | str
"""The number of a wire's bit, or one of "0", "1", "x", "z" and "-", which matches anything."""
Bits = list[Bit]
"""The lowest first."""

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*"|\S+')
_SLICE = re.compile(r"\[(\d+)(?::(\d+))?\]")


@attrs.frozen
class Wire:
    name: str
    bits: range
    options: dict[str, int]
    """Such as a memory's size and offset."""
    attributes: dict[str, str]

    def position(self, bit: Bit) -> int:
        return self.bits.index(int(bit))


@attrs.frozen
class Cell:
    kind: str
    attributes: dict[str, str]
    parameters: dict[str, str] = attrs.Factory(dict)
    pins: dict[str, Bits] = attrs.Factory(dict)

    def number(self, parameter: str) -> int:
        return int(constant(self.parameters.get(parameter, "0")), 2)


class Statement(NamedTuple):
    """A line of a process: assign, switch, case or end."""

    word: str
    operands: list[Bits]
    attributes: dict[str, str]


@attrs.frozen
class Process:
    attributes: dict[str, str]
    statements: list[Statement] = attrs.Factory(list)


@attrs.define
class Module:
    attributes: dict[str, str]
    wires: dict[str, Wire] = attrs.Factory(dict)
    memories: dict[str, Wire] = attrs.Factory(dict)
    cells: list[Cell] = attrs.Factory(list)
    processes: list[Process] = attrs.Factory(list)
    connections: list[tuple[Bits, Bits]] = attrs.Factory(list)
    """Each driven side, and what drives it."""
    bits: int = 0


def constant(token: str) -> str:
    """The bits of a number, the highest first."""
    if "'" not in token:
        return f"{int(token) % (1 << 32):032b}"
    width, _, bits = token.partition("'")
    bits = bits.removeprefix("s")
    return bits.rjust(int(width), bits[0] if bits[:1] in ("x", "z") else "0")[: int(width)]


def parse_module(text: str) -> Module:
    """The top one."""
    lines = _statements(text)
    module = Module(next(own for words, own in lines if words[0] == "module" and "top" in own))
    for (word, *rest), attributes in lines:
        if word == "end":
            break
        if word == "wire":
            module.wires[rest[-1]] = wire = _wire(rest, attributes, module.bits)
            module.bits = wire.bits.stop
        elif word == "memory":
            module.memories[rest[-1]] = _wire(rest, attributes, 0)
        elif word == "cell":
            module.cells.append(_cell(Cell(rest[0], attributes), lines, module))
        elif word == "process":
            module.processes.append(_process(Process(attributes), lines, module))
        elif word == "connect":
            driven, driving = _signals(rest, module)
            module.connections.append((driven, driving))
    return module


_Lines = Iterator[tuple[list[str], dict[str, str]]]


def _statements(text: str) -> _Lines:
    """The words of each line, with the attributes above it."""
    attributes = {}
    for line in re.finditer(r"\S.*", text):
        words = _TOKEN.findall(line[0]) if '"' in line[0] else line[0].split()
        if words[0] == "attribute":
            attributes[words[1][1:]] = words[2]
        elif words[0] != "#":
            yield words, attributes
            attributes = {}


def _wire(words: list[str], attributes: dict[str, str], first_bit: int) -> Wire:
    options = {
        word: int(after) if after.lstrip("-").isdigit() else 1
        for word, after in pairwise(words)
        if word.isalpha()
    }
    bits = range(first_bit, first_bit + options.get("width", 1))
    return Wire(words[-1], bits, options, attributes)


def _cell(cell: Cell, lines: _Lines, module: Module) -> Cell:
    for (word, *rest), _ in lines:
        if word == "end":
            break
        if word == "parameter":
            cell.parameters[rest[-2][1:]] = rest[-1]
        else:
            (cell.pins[rest[0][1:]],) = _signals(rest[1:], module)
    return cell


def _process(process: Process, lines: _Lines, module: Module) -> Process:
    depth = 0
    for (word, *rest), attributes in lines:
        depth += (word == "switch") - (word == "end")
        if depth < 0:
            break
        process.statements.append(Statement(word, _signals(rest, module), attributes))
    return process


def _signals(words: list[str], module: Module) -> list[Bits]:
    """Braces join their parts, the highest first."""
    levels: list[list[Bits]] = [[]]
    for word, after in zip(words, [*words[1:], ""], strict=False):
        if word == "{":
            levels.append([])
        elif word == "}":
            parts = levels.pop()
            levels[-1].append([bit for part in reversed(parts) for bit in part])
        elif word[0] in "\\$":
            bits = module.wires[word].bits
            if ends := _SLICE.fullmatch(after):
                bits = bits[int(ends[2] or ends[1]) : int(ends[1]) + 1]
            levels[-1].append(list(bits))
        elif word[0] not in "[,":
            levels[-1].append(list(reversed(constant(word))))
    return levels[0]
