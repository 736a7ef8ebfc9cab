"""What slang knows of a design and Yosys's netlist drops: declared types, values and loads."""

import json
from collections.abc import Container, Iterator
from pathlib import Path
from typing import Any

from pyslang.analysis import AnalysisManager
from pyslang.ast import (
    ArgumentDirection,
    EvalContext,
    ExpressionKind,
    SymbolKind,
)
from pyslang.syntax import SyntaxKind

from symals.formats.text import excerpt
from symals.formats.verilog.design import DESIGN_FILE, Place, Variables
from symals.formats.verilog.source.loading import LOADING, Load
from symals.formats.verilog.source.parsing import parsed_by_slang
from symals.formats.verilog.source.units import found_in, items
from symals.model import limits
from symals.model.interface import Element, Interface, Port, Span, indices_of


class Elaboration:
    """Of a design with errors it is partial. Yosys reports those."""

    def __init__(self, path: Path, places: list[Place], top: str) -> None:
        self._places, self._driver = places, parsed_by_slang(path, f"--top={top}")
        self._compilation = self._driver.createCompilation()
        instances = self._compilation.getRoot().topInstances
        if not instances:
            fault = self._compilation.getAllDiagnostics()[0]
            raise self._place(fault.location).error(self._driver.diagEngine.formatMessage(fault))
        self._top = instances[0]

    def _place(self, location: Any) -> Place:
        return self._places[self._driver.sourceManager.getLineNumber(location)]

    def interface(self, supplies: Container[str]) -> Interface:
        symbols = self._top.body.portList
        powered = {
            k.name: "inout" if k.direction == ArgumentDirection.InOut else "input"
            for k in symbols
            if k.name in supplies and k.direction != ArgumentDirection.Out
        }
        self._check_ports([symbol for symbol in symbols if symbol.name not in powered])
        parameters = [k for k in self._top.body.parameters if not k.isLocalParam]
        declared = ((k.name, _declared_type(k)) for k in parameters)
        return Interface(
            tuple(map(_port, symbols)),
            tuple((k.name, self._value(k)) for k in parameters),
            supplies=tuple(powered.items()),
            parameter_types=tuple((name, kind) for name, kind in declared if kind),
        )

    def _check_ports(self, symbols: list[Any]) -> None:
        for symbol in symbols:
            name, place = excerpt(symbol.name), self._place(symbol.location)
            if symbol.kind != SymbolKind.Port or not _is_of_bits(symbol.type):
                cause = f"port {name} is not a vector, a packed type or an array of those"
                raise place.error(f"{cause}; give a module whose ports are")
            if symbol.direction not in (ArgumentDirection.In, ArgumentDirection.Out):
                raise place.error(f"port {name} is inout; only inputs and outputs are read")
        for side, direction, most in (
            ("input", ArgumentDirection.In, limits.MAX_INPUTS),
            ("output", ArgumentDirection.Out, limits.MAX_OUTPUTS),
        ):
            own = [symbol for symbol in symbols if symbol.direction == direction]
            if (count := sum(symbol.type.bitstreamWidth for symbol in own)) > most:
                widest = max(own, key=lambda symbol: symbol.type.bitstreamWidth)
                cause = f"{count:,} {side} bits are past the limit of {most:,} {side}s"
                raise self._place(widest.location).error(cause)

    def _value(self, parameter: Any) -> str:
        if parameter.kind == SymbolKind.TypeParameter:
            return _vector_type(parameter.targetType.type)
        declared = parameter.declaredType.initializer
        while declared is not None and declared.kind == ExpressionKind.Conversion:
            declared = declared.operand
        is_text = declared is not None and declared.kind == ExpressionKind.StringLiteral
        if is_text and declared.type.bitWidth <= (parameter.type.bitWidth or 1 << 32):
            return json.dumps(declared.value)
        return _constant(parameter.value)

    def variables(self) -> Variables:
        found: list[Any] = []
        self._top.visit(lookup_table={SymbolKind.Variable: found.append})
        self._compilation.getAllDiagnostics()
        self._compilation.freeze()
        analysis = AnalysisManager()
        analysis.analyze(self._compilation)
        below = len(self._top.hierarchicalPath) + 1
        by_path = {symbol.hierarchicalPath[below:]: symbol for symbol in found}
        two_state = {path for path, symbol in by_path.items() if not symbol.type.isFourState}
        unassigned = {
            path
            for path, symbol in by_path.items()
            if not (path in two_state or symbol.initializer or analysis.getDrivers(symbol))
        }
        arrays = (k.type.bitstreamWidth for k in found if k.type.isUnpackedArray)
        reads = self._two_state_reads() if two_state else set()
        return Variables(two_state, reads, unassigned, max(arrays, default=0))

    def _two_state_reads(self) -> set[str]:
        selects: list[Any] = []
        kinds = ExpressionKind.ElementSelect, ExpressionKind.RangeSelect
        self._top.visit(lookup_table=dict.fromkeys(kinds, selects.append))
        texts = self._driver.sourceManager

        def spelt(location: Any) -> str:
            return f"{texts.getLineNumber(location)}.{texts.getColumnNumber(location)}"

        ranges = (select.sourceRange for select in selects if not select.type.isFourState)
        return {f"{DESIGN_FILE}:{spelt(k.start)}-{spelt(k.end)}" for k in ranges}

    def loads(self) -> list[Load]:
        """One for each call of `$readmem` in each instance."""
        calls: list[Any] = []
        self._top.visit(lookup_table={ExpressionKind.Call: calls.append})
        return [self._load(call) for call in calls if call.subroutineName in LOADING]

    def _load(self, call: Any) -> Load:
        task, place = call.subroutineName, self._place(call.sourceRange.start)
        file, array, *ends = call.arguments
        name, *addresses = (k.eval(EvalContext(self._top)) for k in (file, *ends))
        if not name or not all(addresses) or any(k.hasUnknown() for k in addresses):
            raise place.error(f"the file and the addresses of {task} must be constants")
        (written, *_) = found_in(call.syntax, SyntaxKind.ArgumentList)
        return Load(
            task,
            place,
            range(call.sourceRange.start.offset, call.sourceRange.end.offset),
            tuple(" ".join(str(argument).split("\n")) for argument in items(written.parameters)),
            name.convertToStr().value,
            _unpacked(array.left.type)[0],
            tuple(int(address.value) for address in addresses),
        )


def _unpacked(kind: Any) -> tuple[tuple[Span, ...], Any]:
    """The dimensions of an array, and the type of its words."""
    dimensions = []
    while kind.isUnpackedArray and kind.hasFixedRange:
        dimensions.append((kind.fixedRange.left, kind.fixedRange.right))
        kind = kind.arrayElementType
    return tuple(dimensions), kind.canonicalType


def _is_of_bits(kind: Any) -> bool:
    word = _unpacked(kind)[1]
    return bool(word.isIntegral or word.isError)


def _span(word: Any) -> Span | None:
    """A packed array or a structure counts as one row of bits."""
    if word.isScalar or word.isError:
        return None
    if word.isPackedArray and word.arrayElementType.bitWidth == 1:
        return word.fixedRange.left, word.fixedRange.right
    return word.bitWidth - 1, 0


def _port(symbol: Any) -> Port:
    dimensions, word = _unpacked(symbol.type)
    return Port(
        symbol.name,
        symbol.direction == ArgumentDirection.Out,
        _span(word),
        word.isSigned,
        dimensions=dimensions,
        elements=tuple(_elements(word, "", 0)),
    )


def _elements(word: Any, path: str, low: int) -> Iterator[Element]:
    """The parts of a packed type at every depth, the highest first."""
    parts = []
    if word.isStruct or word.isPackedUnion:
        fields = (member for member in word if member.kind == SymbolKind.Field)
        parts = [(f".{field.name}", field.type, field.bitOffset) for field in fields]
    elif word.isPackedArray and (width := word.arrayElementType.bitWidth) > 1:
        left, right = word.fixedRange.left, word.fixedRange.right
        indices = indices_of((left, right))
        parts = [(f"[{k}]", word.arrayElementType, abs(k - right) * width) for k in indices]
    for suffix, kind, offset in parts:
        kind = kind.canonicalType
        yield Element(path + suffix, low + offset, _span(kind) or (0, 0), kind.isSigned)
        yield from _elements(kind, path + suffix, low + offset)


def _vector_type(kind: Any) -> str:
    return f"logic {'signed ' * kind.isSigned}[{kind.bitstreamWidth - 1}:0]"


def _declared_type(parameter: Any) -> str:
    """For one that Verilog-2001 cannot hold. Braces stand for its name."""
    if parameter.kind == SymbolKind.TypeParameter:
        return "type {}"
    dimensions, word = _unpacked(parameter.type)
    if not dimensions:
        return ""
    ranges = "".join(f"[{left}:{right}]" for left, right in dimensions)
    return f"{_vector_type(word) if word.isIntegral else word} {{}} {ranges}"


def _constant(constant: Any) -> str:
    value = constant.value
    if isinstance(value, list):
        return f"'{{{', '.join(map(_constant, value))}}}"
    if not hasattr(value, "bitWidth"):
        return json.dumps(value)
    bits = "".join(str(value[k]) for k in reversed(range(value.bitWidth)))
    return f"{value.bitWidth}'{'sb' if value.isSigned else 'b'}{bits}"
