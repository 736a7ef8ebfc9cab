"""`$readmemh` and `$readmemb`, as a simulator runs them.

`read_slang` takes a row of an array of several dimensions for one word, and looks for files by
rules of its own. So we read the file, and it gets one plain file for each run of words in a row.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, groupby
from math import prod
from pathlib import Path
from typing import NamedTuple

from symals.errors import FileError, FormatError
from symals.formats.roms.word_list import refuse_records
from symals.formats.text import decode, excerpt, numbered_lines, read_bytes, warn, without
from symals.formats.verilog.design import Place
from symals.formats.verilog.source.project import Project
from symals.model.interface import Span

LOADING = {"$readmemh": re.compile(r"[0-9a-fA-FxXzZ?_]+"), "$readmemb": re.compile(r"[01xXzZ?_]+")}
_COMMENT = re.compile(r"//.*|/\*[\s\S]*?\*/")
_ADDRESS = re.compile(r"@_*[0-9a-fA-F][0-9a-fA-F_]*")


class Load(NamedTuple):
    """A call, with the values that its arguments have in one instance."""

    task: str
    place: Place
    extent: range
    """Its bytes in the design's text."""
    arguments: tuple[str, ...]
    """As they are written."""
    file: str
    dimensions: tuple[Span, ...]
    addresses: tuple[int, ...]
    """Where to start and where to end, as far as those are given."""

    def condition(self) -> str:
        """It holds in the instances that have these values."""
        file, array, *ends = self.arguments
        name = self.file.encode()
        tests = [f"({file}) == {8 * len(name) or 8}'h0{name.hex()}"]
        tests += [f"({end}) == {value}" for end, value in zip(ends, self.addresses, strict=True)]
        for number, (left, right) in enumerate(self.dimensions, 1):
            tests += f"$left({array}, {number}) == {left}", f"$right({array}, {number}) == {right}"
        return " && ".join(tests)


def with_plain_loads(
    text: bytes, loads: list[Load], project: Project, folder: Path
) -> tuple[bytes, dict[str, FormatError]]:
    """Also returns the faults of the files, which matter only if their calls are run."""
    names, faults = (f"symals_{number}.mem" for number in count()), {}

    def calls(load: Load) -> Iterator[str]:
        try:
            path = project.find(load.file, load.place)
            words = _words(load, decode(read_bytes(path), path), path)
        except (FormatError, FileError) as error:
            name = next(names)
            faults[name] = error if isinstance(error, FormatError) else load.place.error(str(error))
            yield f'{load.task}("{name}", {load.arguments[1]});'
            return
        for row, first, run in _runs(words, load.dimensions):
            (folder / (name := next(names))).write_text("\n".join(run))
            array = load.arguments[1] + "".join(f"[{index}]" for index in row)
            yield f'{load.task}("{name}", {array}, {first}, {first + len(run) - 1});'

    by_extent = defaultdict(list)
    for load in dict.fromkeys(loads):
        by_extent[load.extent].append(load)
    for extent in sorted(by_extent, key=lambda extent: -extent.start):
        own = by_extent[extent]
        plain = " ".join(
            f"if ({load.condition() if own[1:] else 1}) begin {' '.join(calls(load))} end else"
            for load in own
        )
        line_ends = b"\n" * text.count(b"\n", extent.start, extent.stop)
        text = text[: extent.start] + plain.encode() + line_ends + text[extent.stop :]
    return text, faults


def _words(load: Load, text: str, source: str) -> dict[int, str]:
    """By position. An address counts in the first dimension, and words fill the others upwards."""
    refuse_records(text, source)
    row = prod(abs(left - right) + 1 for left, right in load.dimensions[1:])
    lowest, highest = sorted(load.dimensions[0])
    first, last = (*load.addresses, *(lowest, highest)[len(load.addresses) :])
    if not lowest <= min(first, last) <= max(first, last) <= highest:
        raise load.place.error(f"the array has no addresses from {first} to {last}")
    step, address, column, words, spare = (-1 if last < first else 1), first, 0, {}, 0
    for line, content in numbered_lines(without(_COMMENT, text)):
        for token in content.replace("@", " @").split():
            if _ADDRESS.fullmatch(token):
                address, column = int(token[1:].replace("_", ""), 16), 0
                continue
            if not LOADING[load.task].fullmatch(token):
                raise FormatError(source, line, f"{excerpt(token)} is no word for {load.task}")
            if min(first, last) <= address <= max(first, last):
                # A simulator extends a short word by 0, even after an x.
                words[address * row + column] = "0" + token.replace("_", "").replace("?", "z")
            else:
                spare += 1
            column = (column + 1) % row
            address += step * (column == 0)
    if spare:
        warn(source, None, f"{spare:,} words lie outside the addresses that are loaded: skipped")
    return words


def _runs(
    words: dict[int, str], dimensions: tuple[Span, ...]
) -> Iterator[tuple[tuple[int, ...], int, list[str]]]:
    """For neighbours in one row: the indices of the row, the index of the first, and the words."""

    def indices(position: int) -> tuple[int, ...]:
        found = []
        for left, right in reversed(dimensions[1:]):
            position, offset = divmod(position, abs(left - right) + 1)
            found.append(min(left, right) + offset)
        return position, *reversed(found)

    numbered = enumerate(sorted(words))
    for _, run in groupby(numbered, key=lambda k: (k[1] - k[0], indices(k[1])[:-1])):
        positions = [position for _, position in run]
        *row, first = indices(positions[0])
        yield tuple(row), first, [words[position] for position in positions]
