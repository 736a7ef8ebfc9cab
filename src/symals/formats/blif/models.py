"""Split BLIF text into its models, each as it is written."""

from collections.abc import Iterator
from itertools import islice

import attrs

from symals.errors import FormatError
from symals.formats.extensions import abc_command
from symals.formats.text import excerpt, numbered_lines, possible_rows
from symals.model import limits, masks

_SYNONYMS = str.maketrans("xX", "--")
_EDGES = {"re": "posedge", "fe": "negedge"}
_INITIAL_VALUES = {"0": "0", "1": "1", "2": "x", "3": "x"}
_REFUSED = {
    ".mlatch": "mapped cells are not read; write it as a .latch",
    ".start_kiss": "state tables are not read",
    ".search": "other files are not read; join their models into this one",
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


@attrs.define
class Table:
    """A `.names` and its rows, which all have the same `value`."""

    line: int
    fanins: list[str]
    parts: list[int] = attrs.Factory(list)
    value: str | None = None


@attrs.define
class Latch:
    line: int
    data: str
    edge: str
    clock: str | None
    initial: str


@attrs.define(eq=False)
class Instance:
    """A `.subckt`. `connections` maps the ports of `model` to the signals around it."""

    line: int
    model: str
    connections: dict[str, str]


@attrs.define(eq=False)
class Section:
    """A model's logic, or its `.exdc` network. Ports map to the lines that declare them."""

    inputs: dict[str, int] = attrs.Factory(dict)
    outputs: dict[str, int] = attrs.Factory(dict)
    tables: dict[str, Table] = attrs.Factory(dict)
    latches: dict[str, Latch] = attrs.Factory(dict)
    instances: list[Instance] = attrs.Factory(list)


@attrs.define(eq=False)
class Model:
    """Its fault and warnings count only if the model turns out to be used."""

    line: int
    name: str | None = None
    logic: Section = attrs.Factory(Section)
    exdc: Section | None = None
    is_blackbox: bool = False
    fault: FormatError | None = None
    warnings: list[tuple[int, str]] = attrs.Factory(list)

    @property
    def sections(self) -> list[Section]:
        return [self.logic] if self.exdc is None else [self.logic, self.exdc]


def parse_models(text: str, source: str) -> list[Model]:
    return _Parser(source).parse(text)


class _Parser:
    def __init__(self, source: str) -> None:
        self.source = source
        self.line = 1
        self.models: list[Model] = []
        self.table: Table | None = None
        self.rows = 0
        self.is_continued = False

    @property
    def section(self) -> Section:
        return self.models[-1].sections[-1]

    def error(self, cause: str) -> FormatError:
        return FormatError(self.source, self.line, cause)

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
        self.is_continued = bool(words)

    def parse(self, text: str) -> list[Model]:
        too_long = self.error(f"past the limit of {limits.MAX_CUBES:,} cubes")
        if any(islice(possible_rows(text), limits.MAX_CUBES, None)):
            raise too_long
        model = None
        for words in self.statements(text):
            word = words[0].lower()
            if word == ".model" or (word.startswith(".") and not self.models):
                model, self.table = Model(self.line), None
                self.models.append(model)
            if word == ".end":
                model = None
            elif model is not None:
                try:
                    self.statement(model, words)
                except FormatError as fault:
                    model.fault = model.fault or fault
                if self.rows > limits.MAX_CUBES:
                    raise self.error(too_long.cause)
        if not self.models:
            raise self.error("not a BLIF model: it has no .outputs")
        if model is not None:
            self.check_open_end(model)
        return self.models

    def check_open_end(self, model: Model) -> None:
        cause = None
        if self.is_continued:
            cause = "truncated file: the last line is continued with \\"
        elif self.table is not None and self.table.fanins and not self.table.parts:
            cause = "truncated file: the last .names has no rows, and no .end follows"
        if cause is not None:
            model.fault = model.fault or self.error(cause)
        model.warnings.append((self.line, "no .end; if the file was cut short, rows are missing"))

    def statement(self, model: Model, words: list[str]) -> None:
        word, names = words[0].lower(), words[1:]
        if not word.startswith("."):
            self.row(words)
            return
        self.table = None
        model.is_blackbox |= word == ".blackbox"
        if word == ".gate":
            command = abc_command("read_library CELLS.genlib; read_blif", self.source)
            cause = f"mapped cells are not read; with their library, make plain BLIF by: {command}"
            raise self.error(f".gate {excerpt(' '.join(names))} is refused: {cause}")
        if word in _REFUSED:
            raise self.error(f"{word} {excerpt(' '.join(names))} is refused: {_REFUSED[word]}")
        if word == ".model":
            model.name = names[0] if names else None
        elif word == ".inputs":
            self.declare("input", self.section.inputs, names, limits.MAX_INPUTS)
        elif word == ".outputs":
            self.declare("output", self.section.outputs, names, limits.MAX_OUTPUTS)
        elif word == ".names":
            self.open_table(names)
        elif word == ".latch":
            self.add_latch(names)
        elif word == ".subckt":
            self.instantiate(names)
        elif word == ".conn":
            if len(names) != 2:
                raise self.error(".conn joins exactly two signals")
            self.open_table(names)
            self.row(["1", "1"])
            self.table = None
        elif word == ".exdc":
            if model.exdc is not None:
                raise self.error("a second .exdc")
            model.exdc = Section()
        elif not word.startswith(_IGNORED):
            model.warnings.append((self.line, f"unknown keyword {excerpt(word)} ignored"))

    def declare(self, kind: str, ports: dict[str, int], names: list[str], most: int) -> None:
        if len(ports) + len(names) > most:
            raise self.error(f"past the limit of {most:,} {kind}s")
        for name in names:
            if name in ports:
                raise self.error(f"duplicate {kind} name {excerpt(name)}")
            ports[name] = self.line

    def instantiate(self, words: list[str]) -> None:
        if not words:
            raise self.error(".subckt needs the name of a model")
        instance = Instance(self.line, words[0], {})
        self.section.instances.append(instance)
        for word in words[1:]:
            port, equals, signal = word.partition("=")
            if not (port and equals):
                raise self.error(f"expected port=signal, not {excerpt(word)}")
            if port in instance.connections:
                raise self.error(f"port {excerpt(port)} is connected twice")
            if signal:
                instance.connections[port] = signal

    def add_latch(self, words: list[str]) -> None:
        if not 2 <= len(words) <= 5 or (len(words) % 2 and words[-1] not in _INITIAL_VALUES):
            raise self.error("expected .latch DATA OUTPUT [TYPE CLOCK] [0, 1, 2 or 3]")
        data, name, kind, clock = [*words[: len(words) // 2 * 2], "re", "NIL"][:4]
        if kind not in _EDGES:
            raise self.error(f"latch {excerpt(name)} is refused: only the types re and fe are read")
        self.check_undriven(name)
        initial = _INITIAL_VALUES[words[-1]] if len(words) % 2 else "x"
        own = None if clock == "NIL" else clock
        self.section.latches[name] = Latch(self.line, data, _EDGES[kind], own, initial)

    def check_undriven(self, name: str) -> None:
        if first := self.section.tables.get(name) or self.section.latches.get(name):
            raise self.error(f"{excerpt(name)} is already driven on line {first.line}")

    def open_table(self, names: list[str]) -> None:
        if not names:
            raise self.error(".names needs at least the signal that it drives")
        if len(names) > limits.MAX_INPUTS + 1:
            raise self.error(f"past the limit of {limits.MAX_INPUTS:,} inputs")
        self.check_undriven(names[-1])
        self.table = self.section.tables[names[-1]] = Table(self.line, names[:-1])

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
        table.value = value
        table.parts.append(masks.parse_inputs(plane))
