"""Intel HEX. Programmers count its addresses in bytes, and Quartus counts them in words."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from symals.errors import FormatError
from symals.formats.roms.contents import Contents
from symals.formats.text import excerpt, numbered_lines, warn

_RECORD = re.compile(r":((?:[0-9A-Fa-f]{2}){5,})")
_DATA, _END, _SEGMENT, _START_SEGMENT, _LINEAR, _START_LINEAR = range(6)
_BYTES_PER_RECORD = 16


class _Record(NamedTuple):
    address: int
    data: bytes
    line: int


def is_intel_hex(text: str) -> bool:
    return any(_RECORD.fullmatch(line) for _, line in numbered_lines(text[:2000]))


def parse_intel_hex(text: str, source: str, word_bits: int | None) -> Contents:
    records = list(_data_records(text, source))
    wanted = None if word_bits is None else (word_bits + 7) // 8
    if size := _bytes_of_addressed_word(records, wanted):
        return _by_word(records, size, source)
    return _by_byte(records, wanted or 1, source)


def _data_records(text: str, source: str) -> Iterator[_Record]:
    base = 0
    for line, content in numbered_lines(text):
        if content.startswith(("#", ";", "//")):
            continue
        if not (match := _RECORD.fullmatch(content)):
            raise FormatError(source, line, f"{excerpt(content)} is no record of Intel HEX")
        record = bytes.fromhex(match[1])
        kind, data = record[3], record[4:-1]
        if len(data) != record[0] or sum(record) % 256:
            raise FormatError(source, line, "the record's length or its checksum is wrong")
        if kind == _END:
            return
        if kind in (_SEGMENT, _LINEAR):
            base = int.from_bytes(data) << (4 if kind == _SEGMENT else 16)
        elif kind == _DATA and data:
            yield _Record(base + int.from_bytes(record[1:3]), data, line)
        elif kind not in (_DATA, _START_SEGMENT, _START_LINEAR):
            raise FormatError(source, line, f"there is no record of type {kind}")
    warn(source, None, "no end record; if the file was cut short, words are missing")


def _bytes_of_addressed_word(records: list[_Record], wanted: int | None) -> int | None:
    """Intel's addresses count bytes. Quartus's count words, and show it by overlapping throughout.

    A record that only patches another is no such sign.
    """
    ordered = sorted(records)
    lengths = {len(record.data) for record in ordered[: -1 if ordered[2:] else None]}
    steps = {later.address - record.address for record, later in pairwise(ordered)} - {0}
    if len(lengths) == 1 and steps:
        size, rest = divmod(lengths.pop(), step := min(steps))
        is_even = step == 1 or (steps == {step} and len(ordered) > 2) or size == wanted
        if size > 1 and is_even and not rest and len(ordered[-1].data) % size == 0:
            return size
    is_one_word = len(records) == 1 and len(records[0].data) == wanted
    return wanted if is_one_word else None


def _by_word(records: list[_Record], size: int, source: str) -> Contents:
    contents = Contents(source, "free", 16, width=8 * size, dialect="intel words")
    for address, data, line in records:
        for turn in range(len(data) // size):
            word = int.from_bytes(data[turn * size : (turn + 1) * size])
            contents.put(address + turn, f"{word:0{8 * size}b}", line)
    return contents


def _by_byte(records: list[_Record], size: int, source: str) -> Contents:
    single = Contents(source, "free", 16, width=8, dialect="intel bytes")
    for address, data, line in records:
        for offset, byte in enumerate(data):
            single.put(address + offset, f"{byte:08b}", line)
    if size == 1:
        return single
    warn(source, None, f"addresses count bytes, so each word is {size} of them, the lowest first")
    contents = Contents(source, "free", 16, width=8 * size, dialect="intel bytes")
    for address, line in {k // size: line for k, line in single.lines.items()}.items():
        parts = (single.words.get(address * size + k, "-" * 8) for k in reversed(range(size)))
        contents.put(address, "".join(map(str, parts)), line)
    return contents


def format_intel_hex(words: Sequence[int], width: int, *, by_byte: bool) -> str:
    size = (width + 7) // 8
    if by_byte:
        image = b"".join(word.to_bytes(size, "little") for word in words)
        starts = range(0, len(image), _BYTES_PER_RECORD)
        pieces = [(start, image[start : start + _BYTES_PER_RECORD]) for start in starts]
    else:
        pieces = [(address, word.to_bytes(size)) for address, word in enumerate(words)]
    lines = []
    for address, data in pieces:
        if address and not address % 0x10000:
            lines.append(_record(_LINEAR, 0, (address >> 16).to_bytes(2)))
        lines.append(_record(_DATA, address % 0x10000, data))
    return "".join([*lines, _record(_END, 0, b"")])


def _record(kind: int, address: int, data: bytes) -> str:
    body = bytes([len(data), *address.to_bytes(2), kind, *data])
    return f":{body.hex().upper()}{-sum(body) % 256:02X}\n"
