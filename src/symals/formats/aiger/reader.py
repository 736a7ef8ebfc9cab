"""Read AIGER, ASCII or binary, with its symbols."""

import io
import re

from symals.errors import ArgumentError, FormatError
from symals.formats.text import decode, excerpt, listed, warn
from symals.model import limits
from symals.model.cover import Cover, unused_name, with_clock
from symals.model.enables import source_with_latches
from symals.model.network import Gate, Network
from symals.model.register import Register
from symals.model.source import Source

_HEADER = re.compile(rb"(aag|aig)((?:[ \t]+\d{1,15}){5,9})\s*")
_SYMBOL = re.compile(r"([ilobcjf])(\d{1,15}) +(.+)")
_NUMBER = re.compile(rb"\d{1,15}")


def parse_aiger(data: bytes, source: str) -> Source:
    """`data` is unpacked."""
    if not data.startswith(b"aig "):
        data = decode(data, source).encode()
    return _Reader(data, source).read()


class _Reader:
    def __init__(self, data: bytes, source: str) -> None:
        self._file, self._source, self._line = io.BytesIO(data), source, 0
        self._ands: dict[int, tuple[int, int, int]] = {}
        """By variable: its two literals, and its line."""

    def read(self) -> Source:
        header = _HEADER.fullmatch(self._next_line())
        if header is None:
            raise self._error("not an AIGER file: it starts with aag or aig, and five numbers")
        variables, inputs, latches, outputs, ands, *properties = map(int, header[2].split())
        self._check_sizes(inputs, outputs, ands, latches)
        if any(properties):
            raise self._error("bad states, constraints, justice and fairness are not read")
        self._largest, is_binary = 2 * variables + 1, header[1] == b"aig"
        if is_binary and variables != inputs + latches + ands:
            raise self._error("in binary AIGER, the variables are the inputs, latches and gates")
        signals: dict[int, int] = {}
        for position in range(inputs):
            variable = position + 1 if is_binary else self._defined(self._literals(1)[0], signals)
            signals[variable] = position
        states = [self._latch(signals, is_binary) for _ in range(latches)]
        ends = [(self._literals(1)[0], self._line) for _ in range(outputs)]
        ends += [(data, line) for data, _, line in states]
        for position in range(ands):
            if is_binary:
                self._binary_gate(inputs + latches + position + 1)
            else:
                literal, first, second = self._literals(3)
                self._ands[self._defined(literal, signals)] = first, second, self._line
        names = self._symbols({"i": inputs, "l": latches, "o": outputs})
        ports, network = self._ports(inputs, outputs, names), self._network(signals, ends)
        if not latches:
            return Source(ports, network)
        registers = [
            Register(names["l"].get(k, f"l{k}"), initial, place=f"{self._source}:{line}")
            for k, (_, initial, line) in enumerate(states)
        ]
        return source_with_latches(with_clock(ports, "posedge"), network, registers)

    def _latch(self, signals: dict[int, int], is_binary: bool) -> tuple[int, str, int]:
        """Its data, its initial value and its line. It is numbered as a further input."""
        fields = [2 * len(signals) + 2] * is_binary + self._literals(2 - is_binary, optional=1)
        own, data, initial = [*fields, 0][:3]
        if initial not in (0, 1, own):
            raise self._error("a latch starts as 0, as 1, or as its own literal")
        signals[self._defined(own, signals)] = len(signals)
        return data, "x" if initial == own else str(initial), self._line

    def _error(self, cause: str, line: int | None = None) -> FormatError:
        return FormatError(self._source, line or self._line or 1, cause)

    def _check_sizes(self, inputs: int, outputs: int, ands: int, latches: int) -> None:
        for count, most, what in (
            (inputs, limits.MAX_INPUTS, "inputs"),
            (outputs, limits.MAX_OUTPUTS, "outputs"),
            (ands + latches, limits.MAX_CUBES, "gates"),
        ):
            if count > most:
                raise self._error(f"past the limit of {most:,} {what}")
        if not outputs:
            raise self._error("it has no output")

    def _next_line(self) -> bytes:
        """The next that is not blank."""
        for line in self._file:
            self._line += 1
            if line.strip():
                return line.strip()
        raise self._error("truncated file: it has fewer lines than its header says")

    def _literals(self, count: int, optional: int = 0) -> list[int]:
        fields = self._next_line().split()
        if not count <= len(fields) <= count + optional or not all(map(_NUMBER.fullmatch, fields)):
            wanted = "a latch" if optional else "a gate of three literals" if count > 1 else ""
            raise self._error(f"expected {wanted or 'a literal'}")
        if (highest := max(map(int, fields))) > self._largest:
            raise self._error(f"literal {highest} is beyond the variables in the header")
        return list(map(int, fields))

    def _defined(self, literal: int, inputs: dict[int, int]) -> int:
        if literal < 2 or literal & 1:
            raise self._error(f"literal {literal} is constant or negated, and cannot be defined")
        if literal >> 1 in inputs or literal >> 1 in self._ands:
            raise self._error(f"literal {literal} is defined twice")
        return literal >> 1

    def _binary_gate(self, variable: int) -> None:
        first = 2 * variable - self._difference()
        second = first - self._difference()
        if second < 0 or first == 2 * variable:
            raise self._error(f"gate {2 * variable} is damaged")
        self._ands[variable] = first, second, self._line

    def _difference(self) -> int:
        """Seven bits a byte, lowest first. The high bit says that more follow."""
        value = 0
        for shift in range(0, 64, 7):
            if not (byte := self._file.read(1)):
                raise self._error("truncated file: it ends within its gates")
            value |= (byte[0] & 0x7F) << shift
            if byte[0] < 0x80:
                return value
        raise self._error("a gate is damaged")

    def _symbols(self, counts: dict[str, int]) -> dict[str, dict[int, str]]:
        names: dict[str, dict[int, str]] = {kind: {} for kind in counts}
        for raw in self._file:
            self._line += 1
            line = raw.decode(errors="replace").strip()
            # ABC puts its own data right after the c.
            if line.startswith("c") and not _SYMBOL.fullmatch(line):
                break
            if not line:
                continue
            symbol = _SYMBOL.fullmatch(line)
            if symbol is None or int(symbol[2]) >= counts.get(symbol[1], 0):
                raise self._error(f"{excerpt(line)} is no symbol of a port; is the header right?")
            name = re.sub(r"\s+|^#", "_", symbol[3])
            if name != symbol[3]:
                warn(self._source, self._line, f"{excerpt(symbol[3])} is read as {excerpt(name)}")
            if (earlier := names[symbol[1]].setdefault(int(symbol[2]), name)) != name:
                cause = f"{symbol[1]}{symbol[2]} is already {excerpt(earlier)}, and stays so"
                warn(self._source, self._line, cause)
        for given in names.values():
            self._rename_repeats(given)
        return names

    def _rename_repeats(self, names: dict[int, str]) -> None:
        """AIGER lets ports share a symbol. The first keeps it."""
        taken, seen, renamed = set(names.values()), set(), []
        for position, name in sorted(names.items()):
            if name in seen:
                names[position] = unused_name(f"{name}_{position}", taken)
                taken.add(names[position])
                renamed.append(names[position])
            seen.add(name)
        if renamed:
            warn(self._source, None, f"repeated symbols are read as {listed(renamed)}")

    def _ports(self, inputs: int, outputs: int, names: dict[str, dict[int, str]]) -> Cover:
        taken = {name for given in names.values() for name in given.values()}
        input_names, output_names = (
            [given.get(k) or unused_name(f"{stem}{k}", taken) for k in range(count)]
            if given
            else None
            for given, stem, count in ((names["i"], "x", inputs), (names["o"], "y", outputs))
        )
        try:
            return Cover(inputs, outputs, input_names=input_names, output_names=output_names)
        except ArgumentError as error:
            raise self._error(str(error)) from None

    def _network(self, signals: dict[int, int], ends: list[tuple[int, int]]) -> Network:
        """ASCII files may have their gates in any order."""
        inputs, gates = len(signals), [Gate((), ())]
        signals[0] = inputs
        stack, on_path = [(literal >> 1, line) for literal, line in ends], set()
        while stack:
            variable, needed_at = stack[-1]
            if variable in signals:
                stack.pop()
                continue
            if variable not in self._ands:
                raise self._error(f"literal {2 * variable} is used but never defined", needed_at)
            first, second, line = self._ands[variable]
            if not (missing := [(k >> 1, line) for k in (first, second) if k >> 1 not in signals]):
                signals[variable] = inputs + len(gates)
                part = _literal(first) | _literal(second) << 2
                gates.append(Gate((signals[first >> 1], signals[second >> 1]), (part,)))
            elif variable in on_path:
                raise self._error(f"combinational loop through literal {2 * variable}", line)
            else:
                on_path.add(variable)
                stack += missing
        outputs = range(inputs + len(gates), inputs + len(gates) + len(ends))
        gates += [Gate((signals[literal >> 1],), (_literal(literal),)) for literal, _ in ends]
        return Network(inputs, tuple(gates), tuple(outputs))


def _literal(aiger_literal: int) -> int:
    """As the input part of a gate's first fanin."""
    return 0b01 if aiger_literal & 1 else 0b10
