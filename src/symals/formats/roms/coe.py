"""Xilinx coefficient files: the contents of a memory, or the coefficients of a filter."""

import re
from collections import defaultdict

from symals.errors import FormatError
from symals.formats.roms.contents import Contents
from symals.formats.text import excerpt, numbered_lines, warn
from symals.model import limits

_RADIX_KEYS = ("memory_initialization_radix", "radix")
_WORD_KEYS = ("memory_initialization_vector", "coefdata", "memdata")
_WIDTH_KEY = "coefficient_width"
_KEYS = (*_RADIX_KEYS, *_WORD_KEYS, _WIDTH_KEY)
_SETTING = re.compile(r"(\w+)\s*=\s*(.*)")

_Values = list[tuple[int, str]]
"""Each with its line."""


def parse_coe(text: str, source: str) -> Contents:
    statements = _statements(text, source)
    words = [value for key in _WORD_KEYS for value in statements.get(key, ())]
    radices = [value for key in _RADIX_KEYS for value in statements.get(key, ())]
    if words and not (radices and radices[0][0] <= words[0][0]):
        raise FormatError(source, words[0][0], f"{_RADIX_KEYS[0]} must come before the words")
    line, radix = radices[-1] if radices else (None, "10")
    if radix not in ("2", "10", "16"):
        raise FormatError(source, line, f"the radix is 2, 10 or 16, not {excerpt(radix)}")
    contents = Contents(source, "zero", int(radix))
    for line, token in words:
        contents.put(len(contents.words), contents.word(token, line), line)
    for line, width in statements.get(_WIDTH_KEY, ()):
        if not (re.fullmatch("[0-9]{1,9}", width) and 0 < int(width) <= limits.MAX_OUTPUTS):
            cause = f"Coefficient_Width must be a number from 1 to {limits.MAX_OUTPUTS:,}"
            raise FormatError(source, line, cause)
        contents.width = int(width)
    if "coefdata" in statements:
        _take_as_coefficients(contents)
    return contents


def _take_as_coefficients(contents: Contents) -> None:
    """They are signed, unless a decimal one is too large for that."""
    contents.dialect = "coefficients"
    longest = max(
        (len(word) for word in contents.words.values() if isinstance(word, str)), default=0
    )
    if contents.radix == 10:
        contents.is_signed = contents.width is not None and longest < contents.width
    else:
        contents.width, contents.is_signed = contents.width or longest, True


def _statements(text: str, source: str) -> dict[str, _Values]:
    """By keyword. A semicolon ends a statement, and the rest of its line is a comment."""
    found: dict[str, _Values] = defaultdict(list)
    key = None
    for line, content in numbered_lines(text):
        value, semicolon, rest = content.partition(";")
        # Scripts write several statements on one line.
        while value.strip() or (semicolon and key in _WORD_KEYS and content == ";"):
            if setting := _SETTING.fullmatch(value.strip()):
                key, value = setting[1].lower(), setting[2]
                if key not in _KEYS:
                    warn(source, line, f"unknown keyword {excerpt(key)} ignored")
                if key in _WORD_KEYS and found.keys() & _WORD_KEYS:
                    raise FormatError(source, line, "a second list of words")
            if key is None:
                raise FormatError(source, line, f"{excerpt(content)} is outside any statement")
            found[key] += ((line, token) for token in value.replace(",", " ").split())
            if not semicolon:
                break
            key, is_statement = None, rest.strip().lower().startswith(_KEYS) and "=" in rest
            value, semicolon, rest = rest.partition(";") if is_statement else ("", "", "")
    if key in _WORD_KEYS and not text.rstrip().endswith(";"):
        warn(source, None, "no ; after the last word; if the file was cut short, words are missing")
    return dict(found)
