"""Tell a trace's header from its titles, and both from its first row."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from symals.formats.names import PortFinder, titled_port
from symals.formats.rows import DELIMITERS, Row, is_blank, split_cells
from symals.formats.text import numbered_lines
from symals.model.cover import Cover, clock_of, port_names
from symals.model.words import bus_bit

_SEPARATORS = str.maketrans(',;|"', "    ")
_NUMBER = re.compile(r"[-+]?\.?\d[\w.'+-]*|'\w+")
_HEX_DIGITS = re.compile(r"[\da-fxz_]+", re.IGNORECASE)
_COUNT = re.compile(
    r"(num(ber)?_?(of)?_?|n_?)?(count|cnt|weight|freq(uency)?|occurrence|hit|repeat|repetition)s?"
    r"|n|times|multiplicity",
    re.IGNORECASE,
)
_VECTOR = re.compile(r"(input_?)?(vector|pattern)s?|inputs?|in|stimulus", re.IGNORECASE)
_ANALYSER_TITLES = ("sample in buffer", "sample in window", "trigger")
_RADIX_ROW = re.compile(r"Radix\s*-\s*", re.IGNORECASE)
_TIME = re.compile(r"\$?(real|sim_?)?time(stamp)?\b.*|t|cycle|step|index", re.IGNORECASE)


class Head(NamedTuple):
    titles: list[Row]
    """The lines above the rows, other than the header."""
    header: Row | None
    first: int
    """No line before this one is a row."""
    radices: Row | None = None
    """Vivado gives the notation of each column in a row under the header."""


def is_count_name(title: str) -> bool:
    return bool(_COUNT.fullmatch(title.replace(" ", "_")))


def is_bus_title(title: str) -> bool:
    return titled_port(title).span is not None or bus_bit(title) is not None


def is_capture(titles: list[str]) -> bool:
    """Whether a logic analyser wrote it. Each row is then one sample, whatever a probe is named."""
    return titles[0].casefold() in _ANALYSER_TITLES


def is_radix_row(cells: list[str]) -> bool:
    return bool(_RADIX_ROW.match(cells[0]))


def is_vector_name(title: str) -> bool:
    return bool(_VECTOR.fullmatch(title.replace(" ", "_")))


def is_time_name(title: str) -> bool:
    return bool(_TIME.fullmatch(title))


def fields(line: str) -> list[str]:
    """Split at any separator, without the remark."""
    content = (line[0] + line[1:].partition("#")[0]).partition("//")[0]
    return content.translate(_SEPARATORS).split()


def delimiter_of(line: str) -> str | None:
    content = line.partition("//")[0].strip(" ;")
    found = next((mark for mark in DELIMITERS if mark and mark in content), None)
    # After fields that white space parts, a semicolon starts a remark.
    return None if found == ";" and re.match(r"[^;]*\S\s+\S[^;]*\s;[^;]*$", content) else found


def _titles(line: str) -> list[str]:
    delimiter = delimiter_of(line)
    cells = split_cells(line, delimiter)
    return cells if delimiter else [cell for cell in cells if cell != "|"]


class Ports:
    """A circuit's ports by the titles of columns."""

    def __init__(self, cover: Cover, free: Collection[int] = ()) -> None:
        self.count, self.free, self.is_run = cover.inputs, free, clock_of(cover) is not None
        self.inputs, self._outputs = (PortFinder(cover, names) for names in port_names(cover))

    def input(self, title: str) -> list[int] | None:
        """An output of exactly this name wins over an input in another letter case."""
        is_output = self._outputs.find(title, any_case=False) is not None
        return self.inputs.find(title, any_case=not is_output)

    def is_output(self, title: str) -> bool:
        return self.input(title) is None and self._outputs.find(title) is not None

    def named_inputs(self, titles: list[str]) -> set[int]:
        return {position for title in titles for position in self.input(title) or ()}


def find_head(text: str, ports: Ports) -> Head:
    """The header is the last line above the rows that names an input, or else the last of all."""
    above: list[Row] = []
    header, first, radices = None, 1, None
    for number, line, is_comment in _lines(text):
        first, row = number, Row(number, _titles(line))
        if not any(row.cells):
            continue
        named = ports.named_inputs(row.cells) if set(row.cells) - {"0", "1"} else set()
        is_whole = bool(named) and len(named.union(ports.free)) == ports.count
        if is_radix_row(row.cells):
            radices = Row(number, [_RADIX_ROW.sub("", cell).casefold() for cell in row.cells])
        elif is_comment:
            header = row if is_whole else header
        elif _is_row(fields(line), may_be_names=bool(named) and header is None) and (
            header is not None or not is_whole
        ):
            break
        else:
            above.append(row)
            if named and len(named) >= len(ports.named_inputs(header.cells if header else [])):
                header = row
    header = header or (above[-1] if above else None)
    return Head([row for row in above if row != header], header, first, radices)


def _lines(text: str) -> Iterator[tuple[int, str, bool]]:
    """NumPy and simulators write a header as a comment, so those come too, without their mark."""
    for number, line in numbered_lines(text):
        is_comment = is_blank(line)
        yield number, (line.lstrip("#/ \t") or "#") if is_comment else line, is_comment
    yield text.count("\n") + 2, "0", False


def _is_row(found: list[str], *, may_be_names: bool) -> bool:
    """Even a bad row is mostly values, or else starts with its vector."""
    values = [
        bool(_NUMBER.fullmatch(field) or (not may_be_names and _HEX_DIGITS.fullmatch(field)))
        for field in found
    ]
    is_vector = bool(found) and bool(re.match("0[xX]|[01]{2}", found[0]))
    return is_vector or 2 * sum(values) > len(values) - any(values[:1])
