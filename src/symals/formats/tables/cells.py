"""The cells of one column of a table, as bits."""

import re
from collections.abc import Collection, Iterable

from symals.formats.numbers import (
    digit_bits,
    number_bits,
    prefixed_bits,
    resized,
    thousands_doubt,
    whole_decimal,
)

# Word processors turn a hyphen into a dash.
_FREE = str.maketrans("xX?\u2013\u2014\u2212", "------")
_WORDS = {"true": "1", "false": "0"}
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*([eE][-+]\d+)?|0[xXbB]\w+|\d*'[sS]?[bodhBODH]\w+|#.*")


_COLUMN_HINT = (
    "a column of numbers is named like a[3..0], and one of remarks is left out by naming the "
    "others in input_columns and output_columns (--input-columns, --output-columns)"
)


class CellError(ValueError):
    def __init__(self, cell: str, cause: str) -> None:
        super().__init__(cause)
        self.cell = cell


def spelt_width(cells: Iterable[str]) -> int:
    """Of a column under a plain name: the length of its strings of bits, if they agree."""
    strings = {bits for bits in map(_plain, cells) if bits not in ("", "-")}
    widths = set(map(len, strings))
    is_bits = len(widths) == 1 and not any(bits.strip("01-") for bits in strings)
    return widths.pop() if is_bits else 1


def is_text(cells: Iterable[str]) -> bool:
    """Whether a column has words, and nothing that can only be a value."""
    words = {cell for cell in cells if _plain(cell).strip("-")}
    return bool(words) and not any(
        _binary(cell, len(_plain(cell))) or _binary(cell, 1) or _NUMBER.fullmatch(cell)
        for cell in words
    )


def _plain(cell: str) -> str:
    return cell.replace("_", "").replace(" ", "").translate(_FREE)


def column_bits(cells: Iterable[str], width: int, *, is_logisim: bool) -> dict[str, str]:
    """For each distinct cell, `width` of 0, 1 and -, the highest first.

    A column is in one notation. Full binary comes first; of the others, all that fit must agree.
    """
    known, left = {}, []
    for cell in dict.fromkeys(cells):
        if cell.translate(_FREE) == "-":
            known[cell] = "-" * width
        else:
            left.append(cell)
    notations = [
        _binary,
        prefixed_bits,
        *([_hexadecimal] if is_logisim else [_decimal, _short_binary, _hexadecimal]),
    ]
    if is_logisim:
        notations.append(_binary_or_hexadecimal)
    readings = [{cell: notation(cell, width) for cell in left} for notation in notations]
    whole = [{cell: bits for cell, bits in reading.items() if bits} for reading in readings]
    fitting = [reading for reading in whole if len(reading) == len(left)]
    if not fitting:
        best = max(whole, key=len)
        cell = next(cell for cell in left if cell not in best)
        if width == 1:
            raise CellError(cell, f"is not 0, 1 or x; {_COLUMN_HINT}")
        raise CellError(cell, f"is no value of {width} bits in the column's notation")
    if len(whole[0]) < len(left):
        for cell in left:
            if any(reading[cell] != fitting[0][cell] for reading in fitting):
                raise CellError(
                    cell, f"may be binary, decimal or hex; write all {width} bits, or 0x and hex"
                )
    return known | fitting[0]


def reading_doubt(cells: Collection[str], width: int) -> CellError | None:
    """What to warn of, in a column that has been read. An open doubt is raised."""
    if doubt := thousands_doubt(cells, 1 << width):
        fault = CellError(doubt.cell, str(doubt).partition(" ")[2])
        if not doubt.is_uniform:
            raise fault
        return fault
    are_digits = all(cell.isdigit() and len(cell) == (width + 3) // 4 for cell in cells)
    is_padded = any(cell[0] == "0" and len(cell) > 1 for cell in cells)
    for cell in cells if are_digits and is_padded and width > 1 else ():
        if int(cell) != int(cell, 16):
            cause = (
                "is read as hex, but may be decimal; write 0x before hex, and no 0 before decimal"
            )
            return CellError(cell, cause)
    return None


def _binary(cell: str, width: int) -> str | None:
    cell = _WORDS.get(cell.lower(), cell)
    if width == 1 and cell[1:2] in (".", ",", "e", "E"):
        cell = str(whole_decimal(cell))
    bits = _plain(cell)
    return bits if len(bits) == width and not bits.strip("01-") else None


def _short_binary(cell: str, width: int) -> str | None:
    """A spreadsheet takes 0011 for a number, and saves 11."""
    is_number = re.fullmatch("0|1[01]*", cell)
    return _binary(cell.zfill(width) if is_number else cell, width)


def _decimal(cell: str, width: int) -> str | None:
    if not re.fullmatch(r"(0|-?[1-9][0-9]*)([.,]0+)?", cell) or width == 1:
        return None
    return number_bits(whole_decimal(cell), width)


def _hexadecimal(cell: str, width: int) -> str | None:
    """With exactly the digits that the width takes, of which any may be x."""
    if width == 1 or len(cell) != (width + 3) // 4:
        return None
    return resized(digit_bits(cell.translate(_FREE), 16), width)


def _binary_or_hexadecimal(cell: str, width: int) -> str | None:
    """Logisim tells them apart cell by cell."""
    return _binary(cell, width) or _hexadecimal(cell, width)
