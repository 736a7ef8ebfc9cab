"""The files of `$readmemh` and `$readmemb`, read as a simulator reads them.

Yosys misreads some comments, and stops at the last address even if an `@` follows. So it gets the
words in plain files of ours. The *head* has those before the first `@`. The others come sorted by
address, once for a call whose addresses *rise* and once for a call whose addresses *fall*.
"""

import re
from typing import NamedTuple

from symals.errors import FormatError
from symals.formats.roms.word_list import refuse_records
from symals.formats.text import excerpt, numbered_lines, without

_PART = re.compile(r"(?P<file>.*)\.symals-(?P<task>readmem[hb])-(?:head|rise|fall)", re.DOTALL)
_COMMENT = re.compile(r"//.*|/\*[\s\S]*?\*/")
_ADDRESS = re.compile(r"@_*[0-9a-fA-F][0-9a-fA-F_]*")
_WORDS = {"$readmemh": re.compile(r"[0-9a-fA-FxXzZ?_]+"), "$readmemb": re.compile(r"[01xXzZ?_]+")}


class MemoryFile(NamedTuple):
    name: str
    """As the source gives it."""
    task: str


class Word(NamedTuple):
    start: int | None
    """The address of the latest `@`, if there has been one."""
    offset: int
    """How many words have come since."""
    digits: str


Loaded = dict[MemoryFile, list[Word]]
"""The files that Yosys has asked for so far."""


def part_suffix(task: str, part: str) -> str:
    return f".symals-{task.removeprefix('$')}-{part}"


def file_of_part(part_name: str) -> MemoryFile | None:
    match = _PART.fullmatch(part_name)
    return match and MemoryFile(match["file"], "$" + match["task"])


def parse_memory_file(text: str, source: str, task: str) -> list[Word]:
    refuse_records(text, source)
    words, start, offset = [], None, 0
    for line, content in numbered_lines(without(_COMMENT, text)):
        for token in content.replace("@", " @").split():
            if _ADDRESS.fullmatch(token):
                start, offset = int(token[1:].replace("_", ""), 16), 0
            elif _WORDS[task].fullmatch(token):
                # A simulator extends a short word by 0 even after an x, and Yosys only after a 0.
                is_unknown = token.lstrip("_")[:1] in "xXzZ?"
                words.append(Word(start, offset, "0" * is_unknown + token.replace("_", "")))
                offset += 1
            else:
                raise FormatError(source, line, f"{excerpt(token)} is no word for {task}")
    return words


def sorted_parts(words: list[Word], task: str) -> dict[str, str]:
    """The text of each part, by its suffix."""
    parts = {
        "head": [word.digits for word in words if word.start is None],
        "rise": _addressed(words, 1),
        "fall": _addressed(words, -1),
    }
    return {part_suffix(task, part): "\n".join(lines) for part, lines in parts.items()}


def _addressed(words: list[Word], step: int) -> list[str]:
    last = {k.start + step * k.offset: k.digits for k in words if k.start is not None}
    lines, expected = [], None
    for address in sorted(last, reverse=step < 0):
        if address >= 0:
            lines.append(last[address] if address == expected else f"@{address:x} {last[address]}")
        expected = address + step
    return lines
