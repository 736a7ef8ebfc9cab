"""Find the top module in preprocessed Verilog, and leave out all that it does not use.

Yosys cannot even parse most testbenches, so this is done on the text.
"""

import re
from bisect import bisect
from collections.abc import Collection
from typing import NamedTuple

from symals.errors import FormatError
from symals.formats.text import excerpt, listed, warn
from symals.formats.verilog.memory_files import Loaded
from symals.formats.verilog.restatement import restatements
from symals.formats.verilog.tokens import NOT_CODE, STRING, line_marks
from symals.formats.verilog.variables import defined_types

CASEX = "symals_casex"
"""Yosys forgets that a case is a `casex`, unless it has this attribute."""
FULL_CASE, PROMISED_CASE = "symals_full_case", "symals_promised_case"
"""In place of `full_case`, and of `unique` and `priority`. For those, Yosys would make x even of
what was assigned before the case."""
MAIN_FILE_MARK = "/* symals: the main file */"

_NOT_CODE = re.compile(rf"{NOT_CODE}|{STRING}|(\\\S+)")
_NAME = r"\\\S+|[A-Za-z_][\w$]*"
_UNIT = re.compile(
    r"(?P<attributes>(?:\(\*(?:[^*)]|\*(?!\)))*\*\)\s*)*)(?<![\w$\\])(?:macro)?"
    rf"(?P<kind>module|program|primitive)\s+(?:automatic\s+)?(?P<name>{_NAME})"
    r"(?P<body>[\s\S]*?)(?<![\w$\\])(?P<end>end(?P=kind)\b(?:\s*:\s*\w+)?)"
)
_INSTANCE = re.compile(rf"(?<![\w$.])({_NAME})(?=\s*#|\s+(?:{_NAME})\s*[(\[])")
_DIRECTION = re.compile(r"\b(input|output|inout)\b")
_SUBROUTINE = re.compile(r"\b(function|task)\b[\s\S]*?\bend\1\b")
_SIMULATION = re.compile(r"\$(finish|stop|display|monitor|dumpvars)\b")
_DECLARATION = re.compile(
    r"\bfunction\b[\s\S]*?\bendfunction\b|\b(?:parameter|localparam|input|output)\b[^;]*;"
)
_CASE = re.compile(r"(?<![\w$\\])(?:(?P<promise>unique0?|priority)[ \t]+)?(?P<word>case[xz]?|if)\b")
_PRAGMA = re.compile(r"/\*\s*(synopsys|synthesis)\s[\w\s]*$")
_ATTRIBUTE = re.compile(r"[\w\s,=]*\*\)")
_Z = re.compile(r"'[sS]?([bodhBODH]\s*[\da-fA-FxX_]*)?[zZ?]|\bbufif|\bnotif")
_EDGE = re.compile(r"\b(posedge|negedge)\b")


class Unit(NamedTuple):
    name: str
    match: re.Match[str]
    """In the text without its comments and strings."""
    uses: set[str]
    is_bench: bool


class Modules:
    def __init__(self, text: str, source: str, wanted: str | None) -> None:
        self._text, self._source = text, source
        self._code = _NOT_CODE.sub(lambda match: match[1] or " " * len(match[0]), text)
        self._units = list(map(_unit, _UNIT.finditer(self._code)))
        # The main file comes last, so its modules win over any of the same name.
        self._by_name = {unit.name: unit for unit in self._units}
        self.top = self._choose_top(wanted)
        self._used = self._used_by(self.top)
        self._refuse_primitives()
        for unit in self._units:
            kept = self._by_name[unit.name]
            if kept in self._used and unit.match["body"].split() != kept.match["body"].split():
                cause = (
                    f"module {excerpt(unit.name)} is defined twice, differently; the last is read"
                )
                warn(source, None, cause)

    def _refuse_primitives(self) -> None:
        """An instance of a primitive needs no name, and so is sought by the word alone."""
        for primitive in (unit for unit in self._units if unit.match["kind"] == "primitive"):
            use = re.compile(rf"(?<![\w$.]){re.escape(primitive.name)}(?![\w$])")
            for unit in (unit for unit in self._used if use.search(unit.match["body"])):
                cause = (
                    f"module {excerpt(unit.name)} uses the primitive {excerpt(primitive.name)}, "
                    "whose table cannot be read; write that cell as a module"
                )
                raise FormatError(self._source, None, cause)

    def combinational(self) -> list[str]:
        """The modules inside the top one that wait for no edge, the outer ones first."""
        return [
            unit.name
            for unit in self._used[1:]
            if not any(_EDGE.search(inner.match["body"]) for inner in self._used_by(unit))
        ]

    @property
    def may_have_z(self) -> bool:
        return bool(_Z.search(self._code))

    def design(self, loaded: Loaded, addition: str = "") -> str:
        """The text of what is used, each line at its old number, with more in the top module."""
        edits, type_names = self._marked_cases(), defined_types(self._code)
        for unit in self._used:
            edits += restatements(self._text, *unit.match.span("body"), type_names, loaded)
        edits.append((self.top.match.start("end"), self.top.match.start("end"), addition))
        return self._edited(edits, self._used)

    def _marked_cases(self) -> list[tuple[int, int, str]]:
        edits, starts = [], []
        for case in _CASE.finditer(self._code):
            marks = [CASEX] * (case["word"] == "casex")
            marks += [PROMISED_CASE] * (case["promise"] in ("unique", "priority"))
            starts.append(case.start())
            edits.append((case.start(), case.start("word"), "".join(f"(* {k} *) " for k in marks)))
        for word in re.finditer(r"\bfull_case\b", self._text):
            if _PRAGMA.search(self._text, max(word.start() - 80, 0), word.start()):
                for start in starts[: bisect(starts, word.start())][-1:]:
                    edits += (*word.span(), ""), (start, start, f"(* {FULL_CASE} *) ")
            elif self._code[word.start()] != " " and _ATTRIBUTE.match(self._code, word.end()):
                edits.append((*word.span(), FULL_CASE))
        return edits

    def declarations(self) -> str:
        """The top module with no logic, which Yosys takes no time over."""
        start, end = self.top.match.span("body")
        start = self._code.find(";", start, end) + 1 or end
        kept = (
            self._text[k.start() : k.end()] for k in _DECLARATION.finditer(self._code, start, end)
        )
        return self._edited([(start, end, " ".join(kept))], [self.top])

    def _edited(self, edits: list[tuple[int, int, str]], used: Collection[Unit]) -> str:
        text, pieces, done = self._text, list[str](), 0
        for start, end in (unit.match.span() for unit in self._units if unit not in used):
            edits.append((start, end, line_marks(text, start, end)))
        for start, end, replacement in sorted(edits):
            if start >= done:
                pieces += text[done:start], replacement
                done = end
        return "".join([*pieces, text[done:]])

    def _choose_top(self, wanted: str | None) -> Unit:
        if wanted is not None:
            if (found := self._by_name.get(wanted.removeprefix("\\").rstrip())) is None:
                cause = (
                    f"there is no module {excerpt(wanted)}; it has {listed(list(self._by_name))}"
                )
                raise FormatError(self._source, None, cause)
            return found
        designs = [unit for unit in self._by_name.values() if not unit.is_bench]
        main = self._text.rfind(MAIN_FILE_MARK)
        designs = [unit for unit in designs if unit.match.end() > main] or designs
        used = {name for unit in designs for name in unit.uses - {unit.name}}
        roots = [unit for unit in designs if re.search(r"\btop\b", unit.match["attributes"])]
        roots = roots or [unit for unit in designs if unit.name not in used]
        # An empty module is a black box, and no design.
        roots = [unit for unit in roots if not _is_empty(unit)] or roots
        if len(roots) != 1:
            cause = f"give top (--top), one of {listed(sorted(unit.name for unit in roots))}"
            raise FormatError(self._source, None, cause if roots else "it has no module with ports")
        return roots[0]

    def _used_by(self, top: Unit) -> list[Unit]:
        used = [top]
        for unit in used:
            found = (self._by_name[name] for name in sorted(unit.uses) if name in self._by_name)
            used += [other for other in found if other not in used]
        return used


def _unit(match: re.Match[str]) -> Unit:
    body = match["body"]
    directions = set(_DIRECTION.findall(_SUBROUTINE.sub(" ", body)))
    is_bench = not directions or (directions == {"output"} and bool(_SIMULATION.search(body)))
    uses = {name.removeprefix("\\") for name in _INSTANCE.findall(body)}
    return Unit(
        match["name"].removeprefix("\\"), match, uses, is_bench or match["kind"] != "module"
    )


def _is_empty(unit: Unit) -> bool:
    return not _DECLARATION.sub("", unit.match["body"].partition(";")[2]).strip()
