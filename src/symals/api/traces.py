"""Traces as callers give them: lists, mappings, arrays and files."""

import math
import operator
import os
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

import attrs

from symals.errors import ArgumentError, ResourceError, SymalsWarning
from symals.formats.numbers import prefixed_bits
from symals.formats.text import FilePath, excerpt, read_bytes, source_name
from symals.formats.traces.settings import TraceSettings
from symals.model import masks
from symals.model.cover import Cover, port_names
from symals.model.quantities import Rate, exact_number
from symals.model.weighting import Trace
from symals.model.words import against_the_names, words_of

Vectors: TypeAlias = Iterable[Any] | Mapping[Any, Rate] | os.PathLike[str]


@attrs.frozen(repr=False)
class GivenTrace:
    """A trace for circuits of any width. It can be pickled, and told by `repr`."""

    content: bytes | dict[Any, Fraction | int]
    source: str = ""
    settings: TraceSettings = attrs.Factory(TraceSettings)

    @classmethod
    def read(cls, path: FilePath) -> "GivenTrace":
        return cls(read_bytes(path), source_name(path))

    @classmethod
    def of(cls, given: "Vectors | GivenTrace") -> "GivenTrace":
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
        vectors = given.tolist() if hasattr(given, "tolist") else given
        return cls(dict(Counter(map(_key, vectors))))

    def __repr__(self) -> str:
        from hashlib import sha256

        content = self.content
        if not isinstance(content, bytes):
            content = repr(sorted(map(repr, content.items()))).encode()
        return f"<trace {sha256(content).hexdigest()}{self.settings.given or ''}>"

    def on(self, ports: Cover) -> Trace:
        with suppress(MemoryError):
            return self._on(ports)
        raise ResourceError(
            f"{self.source or 'the trace'} does not fit in memory; give a shorter trace, or each "
            "vector once with its count"
        )

    def _on(self, ports: Cover) -> Trace:
        weights: dict[int, Any] = Counter()
        if isinstance(self.content, bytes):
            from symals.formats.traces.reader import parse_trace

            weights, has_numbers = parse_trace(self.content, self.source, ports, self.settings)
        else:
            reader = _VectorReader(ports)
            for vector, weight in self.content.items():
                weights[reader.value(vector)] += weight
            has_numbers = reader.has_read_numbers
        if has_numbers:
            _warn_if_lowest_first(ports)
        scale = math.lcm(*{weight.denominator for weight in weights.values()})
        whole = {}
        # One by one, so that a long trace is not held twice.
        while weights:
            value, weight = weights.popitem()
            if weight:
                whole[_minterm(value, ports.inputs)] = int(weight * scale)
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
        self._buses = words_of(ports, port_names(ports)[0])
        if sum(map(len, self._buses.values())) != ports.inputs:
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
