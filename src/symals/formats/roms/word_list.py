"""Word lists: as `$readmemh` and `$readmemb` take them, in decimal, or under a tool's header."""

import re
from collections.abc import Iterator
from itertools import pairwise

from symals.errors import FormatError
from symals.formats.roms.contents import Contents
from symals.formats.rows import Row
from symals.formats.text import excerpt, numbered_lines, warn, without
from symals.model import limits

_COMMENT = re.compile(r"//.*|#(?![A-Z/0]+[!?]|N/A).*|/\*[\s\S]*?\*/")
_RECORD = re.compile(r"\s*(:[0-9A-Fa-f]{10,}|S[0-9][0-9A-Fa-f]{8,})\s*$", re.MULTILINE)
_ADDRESS = re.compile(r"@(?:0[xX])?([0-9a-fA-F][0-9a-fA-F_]{0,99})")
_LABEL = re.compile(r"^([0-9a-fA-F]+)\s*:")
_WORD = re.compile(r"-?[0-9a-fA-FxX_.@]+")
_REPEAT = re.compile(r"([0-9]{1,9})\*(.+)")
LOGISIM_HEADER = re.compile(r"\A\s*(?:v2\.0 raw|v3\.0 hex words \w+)[ \t]*$", re.MULTILINE)
_LATTICE_SETTING = re.compile(r"^\s*#\s*(Format|Depth|Width)\s*=\s*(\w+)", re.MULTILINE)
_LATTICE_RADICES = {"bin": 2, "hex": 16, "addrhex": 16}
_FORMAT_HINT = "give format (--input-format) as hex, binary or decimal"
# Among so many digits of hex words, some would be a letter.
_TELLING_DIGITS = 32


def parse_word_list(text: str, source: str, radix: int | None) -> Contents:
    """Without `radix` it is hex, unless a header or the digits speak against that."""
    contents = _declared(text, source)
    text = without(_COMMENT, without(LOGISIM_HEADER, text))
    refuse_records(text, source)
    rows = _rows(text, source)
    if contents is None:
        rows = _with_addresses(rows, source)
        words = [cell.replace("_", "") for row in rows for cell in row.cells if cell[0] != "@"]
        contents = Contents(source, "free", radix or _likely_radix(words, source))
        if contents.radix == 2 and len(set(map(len, words))) == 1:
            contents.width = len(words[0].lower().removeprefix("0b"))
    address = 0
    for line, token in _tokens(rows, has_repeats=contents.dialect == "logisim"):
        if token[0] != "@":
            contents.put(address, contents.word(token, line), line)
            address += 1
        elif match := _ADDRESS.fullmatch(token):
            address = int(match[1].replace("_", ""), 16)
        else:
            raise FormatError(source, line, f"{excerpt(token)} is no @ and a hex address")
    return contents


def _declared(text: str, source: str) -> Contents | None:
    """With no words yet, if the file has the header of Logisim and Digital, or that of Lattice."""
    if LOGISIM_HEADER.match(text):
        return Contents(source, "zero", 16, dialect="logisim")
    settings = dict(_LATTICE_SETTING.findall(text))
    if "Format" not in settings:
        return None
    if (radix := _LATTICE_RADICES.get(settings["Format"].lower())) is None:
        raise FormatError(source, 1, "#Format is Bin, Hex or AddrHex")
    sizes = []
    for key, most in (("Width", limits.MAX_OUTPUTS), ("Depth", limits.MAX_WORDS)):
        value = settings.get(key)
        if value and not (re.fullmatch("[0-9]{1,30}", value) and 0 < int(value) <= most):
            raise FormatError(source, 1, f"#{key} must be a number from 1 to {most:,}")
        sizes.append(int(value) if value else None)
    return Contents(source, "zero", radix, width=sizes[0], depth=sizes[1], dialect="lattice")


def refuse_records(text: str, source: str) -> None:
    if record := _RECORD.match(text):
        if record[1][0] == ":":
            cause = "these are Intel HEX records, not a word list; read them as the format ihex"
        else:
            command = "objcopy -I srec -O ihex FILE words.hex"
            cause = (
                f"these are Motorola S records, not a word list; to convert them, run: {command}"
            )
        raise FormatError(source, text.count("\n", 0, record.start(1)) + 1, cause)


def _rows(text: str, source: str) -> list[Row]:
    lines = [(number, _LABEL.sub(r"@\1 ", line)) for number, line in numbered_lines(text)]
    has_remarks = ";" in text and _has_remarks(lines, source)
    return [
        Row(number, cells)
        for number, line in lines
        if (cells := _cells(line.partition(";")[0] if has_remarks else line))
    ]


def _cells(line: str) -> list[str]:
    return line.replace(",", " ").replace(";", " ").split()


def _has_remarks(lines: list[tuple[int, str]], source: str) -> bool:
    """Whether a semicolon starts a remark, as in assembly, and does not just part words."""
    tails = [(number, line.partition(";")[2]) for number, line in lines]
    tails = [(number, tail) for number, tail in tails if _cells(tail)]
    if not all(_WORD.fullmatch(cell) for _, tail in tails for cell in _cells(tail)):
        return True
    if not tails or any(";" in tail or not tail[0].isspace() for _, tail in tails):
        return False
    number, tail = tails[0]
    cause = f"{excerpt(tail.strip())} after a ; is taken for a remark, as are all such"
    warn(source, number, f"{cause}; if they are words, part them by commas")
    return True


def _with_addresses(rows: list[Row], source: str) -> list[Row]:
    """Of two columns, a first one that counts up from line to line holds the addresses."""
    if len(rows) < 2 or any(len(row.cells) != 2 for row in rows):
        return rows
    for radix in (16, 10):
        try:
            addresses = [int(row.cells[0], radix) for row in rows]
        except ValueError:
            continue
        if addresses[0] >= 0 and all(b == a + 1 for a, b in pairwise(addresses)):
            cause = "the first column counts up, and is taken for the addresses"
            warn(source, rows[0].line, f"{cause}; if it holds words, put one word on each line")
            pairs = zip(rows, addresses, strict=True)
            return [Row(row.line, [f"@{address:x}", row.cells[1]]) for row, address in pairs]
    return rows


def _tokens(rows: list[Row], *, has_repeats: bool) -> Iterator[tuple[int, str]]:
    for line, cells in rows:
        for cell in cells:
            repeat = _REPEAT.fullmatch(cell) if has_repeats else None
            for _ in range(int(repeat[1]) if repeat else 1):
                yield line, repeat[2] if repeat else cell


def _likely_radix(words: list[str], source: str) -> int:
    digits = "".join(words)
    if len(digits) == len(words):
        return 16
    is_prefixed = all(re.fullmatch("0[bB][01xX]+", word) for word in words)
    if is_prefixed:
        warn(source, None, f"every word starts with 0b, and is read as binary; {_FORMAT_HINT}")
        return 2
    if not digits.strip("01xX") and len(set(map(len, words))) == 1 and len(words[0]) > 2:
        cause = "every digit is 0 or 1, so the words are read as binary"
        warn(source, None, f"{cause}; {_FORMAT_HINT}")
        return 2
    is_signed = any(word[0] == "-" and word[1:].isdigit() for word in words)
    if is_signed and digits.replace("-", "").isdigit():
        raise FormatError(source, None, f"these signed words may be hex or decimal; {_FORMAT_HINT}")
    if not digits.strip("01xX") or (digits.isdigit() and len(digits) >= _TELLING_DIGITS):
        warn(source, None, f"no word has a letter, but they are read as hex; {_FORMAT_HINT}")
    return 16
