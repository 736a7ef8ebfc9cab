"""Word lists, as `$readmemh` and `$readmemb` take them, or in decimal."""

import re
from collections.abc import Iterator

from symals.errors import FormatError
from symals.formats.roms.contents import Contents
from symals.formats.text import excerpt, numbered_lines, warn, without

_COMMENT = re.compile(r"//.*|#(?![A-Z/0]+[!?]|N/A).*|/\*[\s\S]*?\*/")
_RECORD = re.compile(r"\s*(:[0-9A-Fa-f]{10,}|S[0-9][0-9A-Fa-f]{8,})\s*$", re.MULTILINE)
_ADDRESS = re.compile(r"@(?:0[xX])?([0-9a-fA-F][0-9a-fA-F_]{0,99})")
_FORMAT_HINT = "give format (--input-format) as hex, binary or decimal"
# Among so many digits of hex words, some would be a letter.
_TELLING_DIGITS = 32


def parse_word_list(text: str, source: str, radix: int | None) -> Contents:
    """Without `radix` it is hex, unless the digits speak against that."""
    text = without(_COMMENT, text)
    refuse_records(text, source)
    tokens = list(_tokens(text))
    words = [token.replace("_", "") for _, token in tokens if token[0] != "@"]
    radix = radix or _likely_radix(words, source)
    contents, address = Contents(source, unlisted="free"), 0
    if radix == 2 and len(set(map(len, words))) == 1:
        contents.width = len(words[0])
    for line, token in tokens:
        if token[0] != "@":
            contents.put(address, contents.word(token, radix, line), line)
            address += 1
        elif match := _ADDRESS.fullmatch(token):
            address = int(match[1].replace("_", ""), 16)
        else:
            raise FormatError(source, line, f"{excerpt(token)} is no @ and a hex address")
    return contents


def refuse_records(text: str, source: str) -> None:
    if record := _RECORD.match(text):
        kind, name = ("Intel HEX", "ihex") if record[1][0] == ":" else ("Motorola S", "srec")
        command = f"objcopy -I {name} -O verilog FILE words.mem"
        cause = f"these are {kind} records, not a word list; for one of bytes, run: {command}"
        raise FormatError(source, text.count("\n", 0, record.start(1)) + 1, cause)


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(text):
        for token in line.replace(",", " ").replace(";", " ").split():
            yield number, token


def _likely_radix(words: list[str], source: str) -> int:
    digits = "".join(words)
    if len(digits) == len(words):
        return 16
    if not digits.strip("01xX") and len(set(map(len, words))) == 1 and len(words[0]) > 2:
        warn(
            source, None, f"every digit is 0 or 1, so the words are read as binary; {_FORMAT_HINT}"
        )
        return 2
    if not digits.strip("01xX") or (digits.isdigit() and len(digits) >= _TELLING_DIGITS):
        warn(source, None, f"no word has a letter, but they are read as hex; {_FORMAT_HINT}")
    return 16
