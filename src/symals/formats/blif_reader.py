"""Read combinational BLIF."""

from collections.abc import Iterator
from itertools import islice

import attrs

from symals.errors import FormatError
from symals.formats.text import excerpt, numbered_lines, possible_rows, warn
from symals.model import limits, masks
from symals.model.cover import Cover
from symals.model.network import Gate, Network

_SYNONYMS = str.maketrans("xX", "--")
_REFUSED = {
    ".latch": "only combinational logic is read; cut the design at its registers",
    ".mlatch": "only combinational logic is read; cut the design at its registers",
    ".start_kiss": "only combinational logic is read",
    ".subckt": "flatten the design to .names first (Yosys: synth -flatten)",
    ".search": "flatten the design to .names first (Yosys: synth -flatten)",
    ".gate": "mapped cells are not read; write plain .names (ABC: unmap)",
    ".blackbox": "the model has no logic",
    ".mv": "all signals must be binary",
    ".table": "all signals must be binary",
    ".i": "this belongs to a PLA; read the file as one",
    ".o": "this belongs to a PLA; read the file as one",
}
# Timing and attributes, which do not change the function.
_IGNORED = (
    ".area",
    ".attr",
    ".clock",
    ".cname",
    ".cycle",
    ".default_",
    ".delay",
    ".input_",
    ".max_input_load",
    ".output_",
    ".param",
    ".wire",
)


@attrs.frozen
class Blif:
    """A parsed model. `ports` is a cover with the names and no cubes."""

    ports: Cover
    network: Network


@attrs.define
class _Table:
    line: int
    fanins: list[str]
    parts: list[int] = attrs.Factory(list)
    value: str | None = None


@attrs.define
class _Section:
    """The model, or its `.exdc` network. Ports map to the lines that declare them."""

    inputs: dict[str, int] = attrs.Factory(dict)
    outputs: dict[str, int] = attrs.Factory(dict)
    tables: dict[str, _Table] = attrs.Factory(dict)


def parse_blif(text: str, source: str) -> Blif:
    return _Parser(source).parse(text)


class _Parser:
    def __init__(self, source: str) -> None:
        self.source = source
        self.line = 1
        self.name: str | None = None
        self.model = self.section = _Section()
        self.table: _Table | None = None
        self.started = False
        self.rows = 0
        self.gates: list[Gate] = []

    def error(self, cause: str, line: int | None = None) -> FormatError:
        return FormatError(self.source, line or self.line, cause)

    def statements(self, text: str) -> Iterator[list[str]]:
        words: list[str] = []
        previous = 0
        for number, line in numbered_lines(text):
            if words and number > previous + 1 and line.startswith("."):
                yield words  # The line was continued onto a blank one.
                words = []
            if not words:
                self.line = number
            previous, line = number, line.partition("#")[0].rstrip()
            words += line.removesuffix("\\").split()
            if words and not line.endswith("\\"):
                yield words
                words = []
        if words:
            raise self.error("truncated file: the last line is continued with \\")

    def parse(self, text: str) -> Blif:
        if any(islice(possible_rows(text), limits.MAX_CUBES, None)):
            raise self.error(f"past the limit of {limits.MAX_CUBES:,} cubes")
        for words in self.statements(text):
            if words[0].lower() == ".end":
                break
            if words[0].startswith("."):
                self.keyword(words[0].lower(), words[1:])
            elif self.started:
                self.row(words)
        else:
            if self.table is not None and self.table.fanins and not self.table.parts:
                raise self.error("truncated file: the last .names has no rows, and no .end follows")
            if self.model.outputs:
                blif = self.finish()
                warn(self.source, self.line, "no .end; if the file was cut short, rows are missing")
                return blif
        return self.finish()

    def keyword(self, word: str, names: list[str]) -> None:
        if word in _REFUSED:
            raise self.error(f"{word} {excerpt(' '.join(names))} is refused: {_REFUSED[word]}")
        self.table = None
        if word == ".model":
            if self.started:
                raise self.error(".model inside a model; an .end is missing")
            self.name = names[0] if names else None
        elif word == ".inputs":
            self.declare("input", self.section.inputs, names, limits.MAX_INPUTS)
        elif word == ".outputs":
            self.declare("output", self.section.outputs, names, limits.MAX_OUTPUTS)
        elif word == ".names":
            self.open_table(names)
        elif word == ".conn":
            if len(names) != 2:
                raise self.error(".conn joins exactly two signals")
            self.open_table(names)
            self.row(["1", "1"])
            self.table = None
        elif word == ".exdc":
            if self.section is not self.model:
                raise self.error("a second .exdc")
            self.section = _Section()
        elif not word.startswith(_IGNORED):
            warn(self.source, self.line, f"unknown keyword {excerpt(word)} ignored")
        self.started = True

    def declare(self, kind: str, ports: dict[str, int], names: list[str], most: int) -> None:
        if len(ports) + len(names) > most:
            raise self.error(f"past the limit of {most:,} {kind}s")
        for name in names:
            if name in ports:
                raise self.error(f"duplicate {kind} name {excerpt(name)}")
            ports[name] = self.line

    def open_table(self, names: list[str]) -> None:
        if not names:
            raise self.error(".names needs at least the signal that it drives")
        if len(names) > limits.MAX_INPUTS + 1:
            raise self.error(f"past the limit of {limits.MAX_INPUTS:,} inputs")
        if first := self.section.tables.get(names[-1]):
            raise self.error(f"{excerpt(names[-1])} is already driven on line {first.line}")
        self.table = self.section.tables[names[-1]] = _Table(self.line, names[:-1])

    def row(self, words: list[str]) -> None:
        table = self.table
        if table is None:
            raise self.error(f"{excerpt(' '.join(words))} is outside any .names")
        plane, value, width = "".join(words[:-1]).translate(_SYNONYMS), words[-1], len(table.fanins)
        if plane.strip("01-") or len(plane) != width or value not in ("0", "1"):
            raise self.error(
                f"short, long or garbled row {excerpt(' '.join(words))}: "
                f"expected {width} of 0, 1 and -, then a 0 or a 1"
            )
        if table.value not in (None, value):
            raise self.error("ON-set and OFF-set rows in one .names")
        self.rows += 1
        if self.rows > limits.MAX_CUBES:
            raise self.error(f"past the limit of {limits.MAX_CUBES:,} cubes")
        table.value = value
        table.parts.append(masks.parse_inputs(plane))

    def finish(self) -> Blif:
        model, exdc = self.model, self.section
        if not model.outputs:
            raise self.error("not a BLIF model: it has no .outputs")
        signals = self.inputs_of(model)
        outputs = [self.signal(name, line, model, signals) for name, line in model.outputs.items()]
        dont_cares = []
        if exdc is not model:
            for declared, known in ((exdc.inputs, model.inputs), (exdc.outputs, model.outputs)):
                for name, line in declared.items():
                    if name not in known:
                        raise self.error(f".exdc names {excerpt(name)}, not a port", line)
            signals = self.inputs_of(exdc)
            for name in model.outputs:
                line = exdc.outputs.get(name, self.line)
                freed = name in (exdc.outputs or exdc.tables)
                dont_cares.append(self.signal(name, line, exdc, signals) if freed else None)
        size = len(model.inputs), len(outputs)
        ports = Cover(*size, input_names=model.inputs, output_names=model.outputs, name=self.name)
        return Blif(ports, Network(size[0], tuple(self.gates), tuple(outputs), tuple(dont_cares)))

    def inputs_of(self, section: _Section) -> dict[str, int]:
        for name in self.model.inputs:
            if table := section.tables.get(name):
                raise self.error(f"input {excerpt(name)} is driven by a .names", table.line)
        return {name: position for position, name in enumerate(self.model.inputs)}

    def signal(self, root: str, line: int, section: _Section, signals: dict[str, int]) -> int:
        """Number `root` after all that it depends on. Chains can be any length."""
        stack, on_path = [(root, line)], set()
        while stack:
            name, line = stack[-1]
            table = section.tables.get(name)
            if name in signals:
                stack.pop()
            elif table is None:
                cause = "is used but never driven; the file may be truncated"
                raise self.error(f"{excerpt(name)} {cause}", line)
            elif missing := [fanin for fanin in table.fanins if fanin not in signals]:
                if name in on_path:
                    raise self.error(f"combinational loop through {excerpt(name)}", table.line)
                on_path.add(name)
                stack += [(fanin, table.line) for fanin in missing]
            else:
                signals[name] = len(self.model.inputs) + len(self.gates)
                fanins = tuple(signals[fanin] for fanin in table.fanins)
                self.gates.append(Gate(fanins, tuple(table.parts), table.value == "0"))
        return signals[root]
