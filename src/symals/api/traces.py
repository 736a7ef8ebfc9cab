"""Traces as callers give them: lists, mappings, arrays and files."""

import math
import operator
import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

import attrs

from symals.errors import ArgumentError, ResourceError, SymalsWarning
from symals.formats.names import PortFinder
from symals.formats.numbers import prefixed_bits
from symals.formats.text import FilePath, excerpt, read_bytes, source_name
from symals.formats.traces.settings import ParsedTrace, TraceSettings
from symals.model import masks
from symals.model.cover import Cover, port_names
from symals.model.limits import MAX_CYCLES
from symals.model.quantities import Rate, exact_fraction, exact_number
from symals.model.weighting import Runs, Trace
from symals.model.words import against_the_names, words_of
from symals.sets.vector_list import VectorList
from symals.solving.sparseness import warn_of_few_values

_T = TypeVar("_T")
Vectors: TypeAlias = Iterable[Any] | Mapping[Any, Rate] | os.PathLike[str]

# Neighbouring rows are alike, so what is held out is in so few runs, each at the end of its part.
_RUNS = 4


@attrs.frozen(repr=False)
class GivenTrace:
    """A trace for circuits of any width. It can be pickled, and told by `repr`."""

    content: bytes | dict[Any, Fraction | int]
    source: str = ""
    settings: TraceSettings = attrs.Factory(TraceSettings)
    holdout: Fraction | None = None
    order: tuple[Any, ...] | None = None
    """The vectors of a list in turn."""

    @classmethod
    def read(cls, path: FilePath) -> "GivenTrace":
        return cls(read_bytes(path), source_name(path))

    @classmethod
    def of(cls, given: "Vectors | GivenTrace", holdout: Rate | None = None) -> "GivenTrace":
        if holdout is None:
            return cls._of(given)
        if not 0 < (share := exact_fraction("holdout", holdout)) < 1:
            raise ArgumentError(f"holdout must be more than 0 and less than 100%, not {holdout}")
        return attrs.evolve(cls._of(given), holdout=share)

    @classmethod
    def _of(cls, given: "Vectors | GivenTrace") -> "GivenTrace":
        if isinstance(given, GivenTrace):
            return given
        if isinstance(given, os.PathLike):
            return cls.read(given)
        if isinstance(given, Mapping):
            return cls({_key(vector): _weight(weight) for vector, weight in given.items()})
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            raise ArgumentError(
                f"trace must be a list, an array, a mapping or a pathlib.Path, not {given!r}"
            )
        vectors, known = given.tolist() if hasattr(given, "tolist") else given, dict[Any, Any]()
        order = tuple(known.setdefault(key, key) for key in map(_key, vectors))
        return cls(dict(Counter(order)), order=order)

    def __repr__(self) -> str:
        from hashlib import sha256

        content = self.content
        if not isinstance(content, bytes):
            in_order = self.order or content
            rows = sorted(map(repr, content.items())) if self.holdout is None else in_order
            content = repr(rows).encode()
        held = "" if self.holdout is None else f" less {self.holdout}"
        return f"<trace {sha256(content).hexdigest()}{self.settings.given or ''}{held}>"

    def on(self, ports: Cover, free: Sequence[int]) -> tuple[Trace, Trace | None]:
        """What a search sees, and what is held out. The free inputs are 0."""
        return self._in_memory(self._on, ports, free)

    def run(self, ports: Cover, free: Sequence[int]) -> Runs:
        """For a clocked module. A row with a count lasts so many cycles."""
        return self._in_memory(self._run, ports, free)

    def _in_memory(
        self, make: Callable[[ParsedTrace, Cover, int], _T], ports: Cover, free: Sequence[int]
    ) -> _T:
        with suppress(MemoryError):
            parsed = self._parsed(ports, free)
            if parsed.has_numbers:
                _warn_if_lowest_first(ports)
            warn_of_few_values(parsed.weights, ports, free)
            return make(parsed, ports, ~sum(1 << ports.inputs - 1 - k for k in free))
        raise ResourceError(
            f"{self.source or 'the trace'} does not fit in memory; give a shorter trace, or each "
            "vector once with its count"
        )

    def _run(self, parsed: ParsedTrace, ports: Cover, mask: int) -> Runs:
        if not isinstance(self.content, bytes) and self.order is None:
            raise ArgumentError("a clocked module's trace has its cycles in order: give a list")
        if parsed.weights.total() > MAX_CYCLES:
            raise ResourceError(f"the trace is past the limit of {MAX_CYCLES:,} cycles")
        parsed.weights.clear()
        rows = [vector & mask for vector, count in parsed.rows() for _ in range(count)]
        rows = [row for turn in range(parsed.instances) for row in rows[turn :: parsed.instances]]
        cycles = len(rows) // parsed.instances
        held = int(cycles * (self.holdout or 0))
        if not cycles or (self.holdout and not held):
            raise ArgumentError(f"a trace of {cycles} cycles is too short")
        columns = VectorList.of_rows(ports.inputs, rows).columns[::-1]
        return Runs(columns, cycles, parsed.instances, held)

    def _on(self, parsed: ParsedTrace, ports: Cover, mask: int) -> tuple[Trace, Trace | None]:
        if self.holdout is None:
            return _trace(parsed.weights, ports.inputs, mask), None
        rows = [row for row in parsed.rows() if row[1]]
        seen, held_out = Counter[int](), Counter[int]()
        runs = max(min(_RUNS, int(len(rows) * min(self.holdout, 1 - self.holdout))), 1)
        first_held = len(rows) * (1 - self.holdout)
        for position, (vector, weight) in enumerate(rows):
            (held_out if position * runs % len(rows) >= first_held else seen)[vector] += weight
        if not held_out:
            raise ArgumentError(f"holdout: a trace of {len(rows)} rows is too short to part")
        return _trace(seen, ports.inputs, mask), _trace(held_out, ports.inputs, mask)

    def _parsed(self, ports: Cover, free: Sequence[int]) -> ParsedTrace:
        if isinstance(content := self.content, bytes):
            from symals.formats.traces.reader import parse_trace

            return parse_trace(content, self.source, ports, self.settings, free)
        reader, weights = _VectorReader(ports), Counter[int]()
        for vector, weight in content.items():
            weights[reader.value(vector)] += weight  # type: ignore[assignment]
        rows = content.items() if self.order is None else ((k, 1) for k in self.order)
        return ParsedTrace(
            weights, lambda: ((reader.value(k), own) for k, own in rows), reader.has_read_numbers
        )


def _trace(weights: dict[int, Any], inputs: int, mask: int) -> Trace:
    scale = math.lcm(*{weight.denominator for weight in weights.values()})
    whole: dict[int, int] = {}
    # One by one, so that a long trace is not held twice.
    while weights:
        value, weight = weights.popitem()
        if weight:
            minterm = _minterm(value & mask, inputs)
            whole[minterm] = whole.get(minterm, 0) + int(weight * scale)
    if not whole:
        raise ArgumentError("the trace has no vector that weighs anything")
    return Trace(whole, sum(whole.values()), is_counted=scale == 1)


def _minterm(value: int, inputs: int) -> int:
    return masks.parse_inputs(f"{value:0{inputs}b}") if inputs else 0


def _key(vector: Any) -> Any:
    """A string, a number or a tuple of numbers."""
    if isinstance(vector, str | int):
        return vector
    if hasattr(vector, "tolist"):
        vector = vector.tolist()
    if isinstance(vector, list | tuple):
        return tuple(bit if type(bit) is int else _whole(bit) for bit in vector)
    return vector if isinstance(vector, str) else _whole(vector)


def _whole(number: Any) -> int:
    if getattr(number, "shape", None) == ():
        number = number.item()
    try:
        is_whole_float = isinstance(number, float) and number.is_integer()
        return int(number if is_whole_float else operator.index(number))
    except TypeError:
        raise ArgumentError(f"trace: {number!r} is not a vector, a bit or a whole number") from None


def _weight(given: Rate) -> Fraction | int:
    weight = given if type(given) is int else exact_number("a weight in trace", given, "3 or 0.25")
    if weight < 0:
        raise ArgumentError(f"a weight in trace must be 0 or more, not {given}")
    return weight


class _VectorReader:
    """Gives each form of a vector as a number whose highest bit is the first input."""

    def __init__(self, ports: Cover) -> None:
        self._inputs, self._signed = ports.inputs, ports.signed_buses
        found = PortFinder(ports, port_names(ports)[0]).ports
        self._buses = {name: positions[::-1] for name, positions in found.items()}
        if len(found) == ports.inputs and not words_of(ports, port_names(ports)[0]):
            self._buses = {}
        self.has_read_numbers = False

    def value(self, vector: str | int | tuple[int, ...]) -> int:
        if isinstance(vector, str):
            self.has_read_numbers |= vector[:2].lower() == "0x"
            return _spelt(vector.strip().replace("_", ""), self._inputs)
        if isinstance(vector, int):
            self.has_read_numbers = True
            is_signed = len(self._buses) == 1 and self._signed.issuperset(self._buses)
            return _pattern(vector, self._inputs, is_signed, "the inputs")
        if len(vector) == self._inputs and set(vector) <= {0, 1}:
            return int("".join(map(str, vector)) or "0", 2)
        if len(vector) == len(self._buses):
            return sum(map(self._word, self._buses, vector))
        raise ArgumentError(
            f"trace: a row of {len(vector)} numbers is neither {self._inputs} bits nor one number "
            "for each input bus; if each number is a vector, flatten the array"
        )

    def _word(self, bus: str, number: int) -> int:
        columns = self._buses[bus]
        pattern = _pattern(number, len(columns), bus in self._signed, bus)
        return sum(1 << self._inputs - 1 - columns[k] for k in masks.ones(pattern))


def _spelt(text: str, inputs: int) -> int:
    digits = text[2:] if text[:2].lower() == "0b" else text
    if digits and not digits.strip("01"):
        bits, width = digits, len(digits)
    elif (bits := prefixed_bits(text, 4 * len(text) + inputs) or "-").strip("01"):
        hint = f"write {inputs} of 0 and 1, or 0x and hex"
        raise ArgumentError(f"trace: {excerpt(text)} is not a vector: {hint}")
    else:
        width = max(len(bits.lstrip("0")), inputs)
    if width != inputs:
        raise ArgumentError(f"trace: {excerpt(text)} has {width} bits for {inputs} inputs")
    return int(bits, 2)


def _pattern(number: int, width: int, is_signed: bool, name: str) -> int:
    lowest = -(1 << width - 1) if is_signed else 0
    if not lowest <= number < 1 << width:
        raise ArgumentError(f"trace: {number} does not fit the {width} bits of {name}")
    return number % (1 << width)


def _warn_if_lowest_first(ports: Cover) -> None:
    if pair := against_the_names(ports, port_names(ports)[0][::-1]):
        message = (
            f"a number in the trace has the first input as its highest bit, which puts {pair[0]} "
            f"above {pair[1]}; to go by the names, give bits, or a tuple of each bus's value"
        )
        warnings.warn(message, SymalsWarning, stacklevel=2)
