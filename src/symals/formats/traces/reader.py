"""Read a trace file of any kind."""

import re
from collections.abc import Collection

from symals.errors import FormatError
from symals.formats.extensions import extension_of, refuse_foreign
from symals.formats.rows import Row
from symals.formats.text import decode, excerpt, numbered_lines, warn
from symals.formats.traces.by_name import NamedColumns
from symals.formats.traces.by_position import UnnamedColumns, starts_with_vector
from symals.formats.traces.header import (
    Ports,
    delimiter_of,
    fields,
    find_head,
    is_count_name,
    is_time_name,
    is_vector_name,
)
from symals.formats.traces.settings import ParsedTrace, TraceSettings
from symals.model.cover import Cover

_VCD = re.compile(r"\$(enddefinitions|var|scope)\s")


def parse_trace(
    data: bytes, source: str, cover: Cover, settings: TraceSettings, free: Collection[int] = ()
) -> ParsedTrace:
    """The file may lack the inputs in `free`."""
    if extension_of(source) == "fst":
        refuse_foreign(source)
    text, ports = decode(data, source), Ports(cover, free)
    if _VCD.search(text):
        from symals.formats.traces.vcd import parse_vcd

        settings.refuse(("count", "radix"), f"is not for VCD files such as {source}")
        # Only dates and comments go beyond ASCII. A long file is not to be held twice.
        data, text = text.encode("ascii", "replace"), ""
        found = parse_vcd(data, source, cover, settings, free)
    else:
        settings.refuse(("scope", "clock"), f"is for VCD files, and {source} is none")
        found = _parse_rows(text, source, ports, settings)
    if not found.weights.total():
        raise FormatError(source, None, "the trace has no vector that weighs anything")
    return found


def _parse_rows(text: str, source: str, ports: Ports, settings: TraceSettings) -> ParsedTrace:
    head = find_head(text, ports)
    if not (line := _line(text, head.first)):
        raise FormatError(source, None, "the trace has no vector")
    header, first = head.header, fields(line)
    if header is not None and _says_what_columns_hold(header, first, line, ports):
        delimiter = delimiter_of(_line(text, header.line))
        if delimiter is None or delimiter not in line:
            delimiter = delimiter_of(line)
        return NamedColumns(text, source, ports, header, delimiter).read(settings, head.radices)
    if header is not None and not any(map(_is_usual, header.cells)):
        _warn_of_titles(head.titles if len(first) > 2 else [*head.titles, header], first, source)
    return UnnamedColumns(text, source, ports, head).read(first, settings)


def _line(text: str, wanted: int) -> str:
    return next((line for number, line in numbered_lines(text) if number == wanted), "")


def _is_usual(title: str) -> bool:
    return is_vector_name(title) or is_count_name(title)


def _says_what_columns_hold(header: Row, first: list[str], line: str, ports: Ports) -> bool:
    titles = header.cells
    named = [k for k, title in enumerate(titles) if ports.input(title) or ports.is_output(title)]
    if not named:
        return any(map(is_vector_name, titles[1:])) or (
            is_vector_name(titles[0]) and len(titles) > 2
        )
    # A title such as "Values of x" may name a port by chance.
    is_prose = not (named[0] == 0 or is_time_name(titles[0]) or is_vector_name(titles[0]))
    has_other_shape = len(titles) != len(first) or delimiter_of(line) is None
    is_one_field = len(first) <= 2 and starts_with_vector(first, ports.count)
    return not (is_prose and has_other_shape and is_one_field)


def _warn_of_titles(titles: list[Row], first: list[str], source: str) -> None:
    """Of those that could be a damaged row."""
    for line, cells in titles:
        if len(cells) == len(first) and not cells[0].startswith("sep="):
            warn(source, line, f"{excerpt(' '.join(cells))} is taken for a title, and skipped")
