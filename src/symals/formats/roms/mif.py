"""Intel's memory initialization files."""

import re
from itertools import cycle

from symals.errors import FormatError
from symals.formats.roms.contents import Contents
from symals.formats.roms.word_list import parse_word_list
from symals.formats.text import excerpt, warn, without
from symals.model import limits

_COMMENT = re.compile(r"--.*|%[^%]*%")
_CONTENT = re.compile(r"\bCONTENT\s+BEGIN\b", re.IGNORECASE)
_SETTING = re.compile(r"(\w+)\s*=\s*(\w+)")
_ENTRY = re.compile(r"(?:(\w+)|\[\s*(\w+)\s*\.\.\s*(\w+)\s*\])\s*:([^:]+)")
_RADICES = {"BIN": 2, "OCT": 8, "DEC": 10, "UNS": 10, "HEX": 16}


def parse_mif(text: str, source: str) -> Contents:
    if not text.strip("01 \t\n"):
        # Xilinx's tools give the same extension to a list of binary words.
        return parse_word_list(text, source, 2)
    text = without(_COMMENT, text)
    if not (start := _CONTENT.search(text)):
        raise FormatError(source, None, "not a MIF file: it has no CONTENT BEGIN")
    settings = _settings(text[: start.start()], source)
    contents = Contents(
        source, "zero", settings["DATA_RADIX"], settings["WIDTH"], settings["DEPTH"]
    )
    first_line = text.count("\n", 0, start.end()) + 1
    for line, statement in _statements(text[start.end() :], first_line):
        if statement.upper() == "END":
            return contents
        if not (entry := _ENTRY.fullmatch(statement)) or not entry[4].split():
            raise FormatError(source, line, f"expected ADDRESS : WORD; not {excerpt(statement)}")
        words = [contents.word(token, line) for token in entry[4].split()]
        try:
            first = int(entry[1] or entry[2], settings["ADDRESS_RADIX"])
            last = int(entry[3], settings["ADDRESS_RADIX"]) if entry[3] else first + len(words) - 1
        except ValueError:
            raise FormatError(source, line, f"{excerpt(statement)} has a bad address") from None
        if len(words) > last - first + 1:
            raise FormatError(source, line, "the range has fewer addresses than words")
        for address, word in zip(range(first, last + 1), cycle(words), strict=False):
            contents.put(address, word, line)
    raise FormatError(source, None, "truncated file: it has no END")


def _statements(text: str, line: int) -> list[tuple[int, str]]:
    found = []
    for piece in text.split(";"):
        if piece.strip():
            found.append(
                (line + piece.count("\n", 0, len(piece) - len(piece.lstrip())), piece.strip())
            )
        line += piece.count("\n")
    return found


def _settings(text: str, source: str) -> dict[str, int]:
    found = {"ADDRESS_RADIX": 16, "DATA_RADIX": 16}
    for line, statement in _statements(text, 1):
        if not (setting := _SETTING.fullmatch(statement)):
            raise FormatError(source, line, f"expected KEYWORD = VALUE; not {excerpt(statement)}")
        key, value = setting[1].upper(), setting[2].upper()
        if key in ("ADDRESS_RADIX", "DATA_RADIX"):
            if value not in _RADICES:
                raise FormatError(source, line, f"{key} is one of {', '.join(_RADICES)}")
            found[key] = _RADICES[value]
        elif key in ("WIDTH", "DEPTH"):
            most = limits.MAX_OUTPUTS if key == "WIDTH" else limits.MAX_WORDS
            if not (re.fullmatch("[0-9]{1,30}", value) and 0 < int(value) <= most):
                raise FormatError(source, line, f"{key} must be a number from 1 to {most:,}")
            found[key] = int(value)
        else:
            warn(source, line, f"unknown keyword {excerpt(key)} ignored")
    if missing := [key for key in ("DEPTH", "WIDTH") if key not in found]:
        raise FormatError(source, None, f"a MIF file must give its {missing[0]}")
    return found
