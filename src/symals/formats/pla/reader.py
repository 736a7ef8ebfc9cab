"""Read a PLA."""

import re
from itertools import accumulate, islice
from typing import NamedTuple

from symals.errors import ArgumentError, FormatError
from symals.formats.text import excerpt, numbered_lines, possible_rows, warn
from symals.model import limits, masks
from symals.model.circuit import Circuit
from symals.model.clash import find_clash
from symals.model.cover import Cover, Cube, check_names

_TYPES = ("f", "fd", "fr", "fdr", "r", "dr")
_SYNONYMS = str.maketrans("24xX|", "-1-- ")
_NOT_IN_A_ROW = re.compile(r"[^-01~3\s]")
_PHASE_COMMENT = re.compile(r"#\s*\.phase(?=\s|$)", re.IGNORECASE)
_PHASE_EFFECTS = {
    ".phase": (
        "asks Espresso to invert outputs; it is dropped, and the rows are read as plain. "
        "To invert them, give the pattern, or 'free', as phase (--phase)"
    ),
    "#.phase": "says the rows give the complement of each output marked 0; that is kept",
}
# For each plane: its letter in `.type`, and which output marks put a row in it.
_PLANES = {
    "f": str.maketrans("01-~3", "01000"),
    "d": str.maketrans("01-~3", "00100"),
    "r": str.maketrans("01-~3", "10000"),
}
_THREES = str.maketrans("01-~3", "00001")
_MULTI_VALUED = (".mv", ".kiss", ".symbolic", ".symbolic-output", ".pair", ".label")
_KEYWORDS = (".i", ".o", ".p", ".ilb", ".ob", ".type", ".phase", ".e", ".end", *_MULTI_VALUED)
_SIZE_OF_LIST = {".ilb": ".i", ".ob": ".o"}
_BLIF = (".inputs", ".outputs", ".names", ".latch", ".subckt", ".gate")


class Pla(NamedTuple):
    """A parsed file. Types `r` and `dr` leave the ON-set to be worked out from the other planes."""

    circuit: Circuit
    lacks_on_set: bool
    threes: dict[int, Cube]
    """By line, what Espresso's reader would add to the OFF-set: it takes an output 3 for 0."""


def parse_pla(text: str, source: str) -> Pla:
    return _Parser(text, source).parse()


class _Parser:
    def __init__(self, text: str, source: str) -> None:
        self.text, self.source = text, source
        self.lines = numbered_lines(text)
        self.line = 1
        self.seen: dict[str, int] = {}
        self.numbers: dict[str, int] = {}
        self.names: dict[str, list[str]] = {}
        self.phases: dict[str, list[tuple[int, str]]] = {".phase": [], "#.phase": []}
        self.type = "fd"
        self.rows = 0
        self.cubes: dict[str, list[Cube]] = {plane: [] for plane in _PLANES}
        self.cube_lines: dict[str, list[int]] = {plane: [] for plane in _PLANES}
        self.threes: dict[int, Cube] = {}
        self.open_row: list[list[str]] = []
        self.open_width = self.open_line = 0

    def error(self, cause: str, line: int | None = None) -> FormatError:
        return FormatError(self.source, line or self.line, cause)

    def parse(self) -> Pla:
        ended = False
        for line, text in self.lines:
            self.line = line
            if _PHASE_COMMENT.match(text):
                self.phase("#.phase", text.lower().partition(".phase")[2].split("#")[0].split())
            elif text[0] == ".":
                if self.open_row:
                    raise self.width_error(self.open_width)
                if ended := self.keywords(text):
                    break
            elif text[0] != "#":
                self.row_text(text.partition("#")[0].translate(_SYNONYMS))
        if self.open_row:
            raise self.width_error(self.open_width, "; the file may be truncated")
        if len(self.numbers.keys() & {".i", ".o"}) < 2:
            raise self.error("not a PLA file: it needs an .i line and an .o line")
        self.check_row_count(ended)
        return self.finish()

    def keywords(self, text: str) -> bool:
        """Take each statement of a line such as `.i 2 .o 1`. Says whether one ended the file."""
        words = _before_comment(text)
        while words:
            word = words[0].partition("#")[0].lower()
            if word in (".e", ".end"):
                return True
            # A name may look like a keyword, so a list of names first gets its full length.
            least = 1 + self.numbers.get(_SIZE_OF_LIST.get(word, ""), 0)
            later = (k for k in range(least, len(words)) if words[k].lower() in _KEYWORDS)
            end = next(later, len(words))
            self.keyword(" ".join(words[:end]))
            words = words[end:]
        return False

    def keyword(self, text: str) -> None:
        word, *values = text.partition("#")[0].split()
        word = word.lower()
        if word in _MULTI_VALUED:
            raise self.error(f"{word} is not supported: all inputs and outputs must be binary")
        if word in _BLIF:
            raise self.error(f"{word} belongs to BLIF, not to a PLA; read this file as BLIF")
        if word in (".i", ".o", ".p"):
            self.number(word, values)
        elif word in (".ilb", ".ob"):
            self.labels(word, text)
        elif word == ".phase":
            self.phase(word, values)
        elif word == ".type":
            self.once(word)
            self.type = " ".join(values).lower()
            if self.type not in _TYPES:
                raise self.error(f".type is one of {', '.join(_TYPES)}, not {excerpt(self.type)}")
            if self.rows:
                raise self.error(".type must come before the first row")
        else:
            warn(self.source, self.line, f"unknown keyword {excerpt(word)} ignored")

    def once(self, word: str) -> None:
        if word in self.seen:
            raise self.error(f"{word} again; the first is on line {self.seen[word]}")
        self.seen[word] = self.line

    def number(self, word: str, values: list[str]) -> None:
        text = " ".join(values)
        if not (text.isascii() and text.isdigit() and len(text) < 100):
            raise self.error(f"{word} needs one whole number, not {excerpt(text)}")
        if self.numbers.get(word) != int(text):
            self.once(word)
        self.numbers[word] = value = int(text)
        if word == ".i" and value > limits.MAX_INPUTS:
            raise self.error(f".i {value} is past the limit of {limits.MAX_INPUTS:,} inputs")
        if word == ".o" and not 1 <= value <= limits.MAX_OUTPUTS:
            raise self.error(f".o {value} is outside the limits of 1 to {limits.MAX_OUTPUTS:,}")

    def labels(self, word: str, text: str) -> None:
        self.once(word)
        names = self.names[word] = _before_comment(text)[1:]
        # Espresso lets names run on over further lines.
        while len(names) < self.numbers.get(_SIZE_OF_LIST[word], 0):
            text = next(self.lines, (0, "."))[1]
            more = _before_comment(text)
            row = text.partition("#")[0].translate(_SYNONYMS)
            if text[0] == "." or (more and not _NOT_IN_A_ROW.search(row)):
                self.checked_names(word)
            names += more

    def checked_names(self, word: str) -> list[str] | None:
        kind, size = ("input", ".i") if word == ".ilb" else ("output", ".o")
        try:
            if word in self.names:
                check_names(kind, self.names[word], self.numbers[size])
        except ArgumentError as error:
            raise self.error(f"{word}: {error}", self.seen[word]) from None
        return self.names.get(word)

    def phase(self, word: str, values: list[str]) -> None:
        if word == ".phase":
            self.once(word)
        self.phases[word].append((self.line, "".join(values)))

    def inverted(self, word: str) -> int:
        """The outputs that the phase lines mark with 0 an odd number of times.

        Each pass of `espresso -epos` complements the rows and adds a line.
        """
        outputs, inverted = self.numbers[".o"], 0
        for line, phase in self.phases[word]:
            if len(phase) != outputs or phase.strip("01"):
                raise self.error(f"{word} needs a 0 or 1 for each of {outputs} outputs", line)
            inverted ^= int(phase[::-1], 2) ^ (1 << outputs) - 1
        if inverted:
            phase = masks.format_outputs(inverted ^ (1 << outputs) - 1, outputs)
            warn(self.source, self.phases[word][-1][0], f"{word} {phase} {_PHASE_EFFECTS[word]}")
        return inverted

    def row_text(self, text: str) -> None:
        stray = _NOT_IN_A_ROW.search(text)
        if ".i" not in self.numbers or ".o" not in self.numbers:
            if not self.seen and (stray or not re.search("[01]", text)):
                return  # A title, or the rule under it.
            raise self.error("expected .i and .o before the first row")
        if stray:
            raise self.error(f"unexpected {stray[0]!r} in a row; rows hold 0, 1, - and ~")
        fields = text.split()
        if not fields:
            return
        if not self.open_row:
            self.open_line = self.line
        inputs, before = self.numbers[".i"], self.open_width
        self.open_row.append(fields)
        self.open_width += sum(map(len, fields))
        # A row may wrap, but it ends with a line: that keeps a wrong row out of the next one.
        if self.open_width > inputs + self.numbers[".o"]:
            raise self.width_error(before or self.open_width)
        if self.open_width == inputs + self.numbers[".o"]:
            self.close_row(inputs)

    def width_error(self, width: int, hint: str = "") -> FormatError:
        inputs, outputs = self.numbers[".i"], self.numbers[".o"]
        kind = "short" if width < inputs + outputs else "long"
        cause = f"{kind} row: {width} symbols where .i {inputs} and .o {outputs} ask for"
        return self.error(f"{cause} {inputs + outputs}{hint}", self.open_line)

    def close_row(self, inputs: int) -> None:
        lines, self.open_row, self.open_width = self.open_row, [], 0
        fields = [field for line in lines for field in line]
        if len(lines) > 1 and all(len(line) == 2 for line in lines):
            raise self.width_error(sum(map(len, lines[0])))
        gaps = len(fields) - len(lines)
        if gaps == 1 and inputs and inputs not in accumulate(map(len, fields)):
            cause = f"the gap in this row is not after its {inputs} inputs"
            raise self.error(f"{cause}; one part is short or long", self.open_line)
        row = "".join(fields)
        if "~" in row[:inputs] or "3" in row[:inputs]:
            raise self.error("~ or 3 among the inputs of a row", self.open_line)
        self.rows += 1
        if self.rows > limits.MAX_CUBES or (self.rows == 1 and self.is_too_long(len(row))):
            raise self.error(f"past the limit of {limits.MAX_CUBES:,} cubes")
        part, marks = masks.parse_inputs(row[:inputs]), row[inputs:][::-1]
        if "r" in self.type and "3" in marks:
            self.threes[self.open_line] = Cube(part, int(marks.translate(_THREES), 2))
        for plane in self.type:
            if outputs := int(marks.translate(_PLANES[plane]), 2):
                self.cubes[plane].append(Cube(part, outputs))
                self.cube_lines[plane].append(self.open_line)

    def is_too_long(self, width: int) -> bool:
        symbols = 0
        rows = possible_rows(self.text)
        while symbols // width <= limits.MAX_CUBES and (some := "".join(islice(rows, 4096))):
            symbols += sum(map(some.count, "01-~"))
        return symbols // width > limits.MAX_CUBES

    def check_row_count(self, ended: bool) -> None:
        promised = self.numbers.get(".p", self.rows)
        cause = f".p promises {promised} rows, but the file has {self.rows}"
        if promised > self.rows and not ended:
            raise self.error(f"truncated file: {cause} and no .e")
        if promised != self.rows:
            warn(self.source, self.seen[".p"], cause)

    def finish(self) -> Pla:
        size = self.numbers[".i"], self.numbers[".o"]
        self.inverted(".phase")
        on = Cover(
            *size,
            self.cubes["f"],
            input_names=self.checked_names(".ilb"),
            output_names=self.checked_names(".ob"),
            inverted=self.inverted("#.phase"),
        )
        free = Cover(*size, self.cubes["d"]) if self.cubes["d"] else None
        off = Cover(*size, self.cubes["r"]) if "r" in self.type else None
        try:
            return Pla(
                Circuit(on, free, off), lacks_on_set="f" not in self.type, threes=self.threes
            )
        except ArgumentError:
            clash = off and find_clash(on, off)
            if not clash:
                raise
        on_line, off_line = self.cube_lines["f"][clash[0]], self.cube_lines["r"][clash[1]]
        cause = f"the ON-set row on line {on_line} overlaps the OFF-set row on line {off_line}"
        raise self.error(cause, max(on_line, off_line))


def _before_comment(text: str) -> list[str]:
    """The words before the first that starts with #; a name may hold one further in."""
    return re.split(r"(?:^|\s)#", text, maxsplit=1)[0].split()
