"""The cells of one column of a trace, as numbers. A column is in one notation."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from symals.formats.numbers import digit_bits, number_bits, prefixed_bits, resized, whole_decimal
from symals.formats.text import excerpt

_UNKNOWN = re.compile(
    r"(?!0x[0-9a-f_]+$)(?:[0-9]*'s?[bodh]|0[xb])?[0-9a-f_]*[xzu][0-9a-fxzu_]*", re.IGNORECASE
)
_BITS_OR_HEX = re.compile(r"0[xX][01]+")
_TRUTH = {"true": "1", "false": "0"}
RADIX_HINT = "give trace_radix (--trace-radix) as binary, decimal or hex"


class CellError(ValueError):
    def __init__(self, cell: str, cause: str) -> None:
        super().__init__(f"{excerpt(cell)} {cause}")
        self.cell = cell


class Reading(NamedTuple):
    values: dict[str, int]
    """It lacks the cells that have an x or a z."""
    notation: str
    rival: str | None = None
    """Another notation that fits as well, and gives other values."""


def read_column(cells: Collection[str], width: int, radix: str | None) -> Reading:
    """`cells` are distinct. All bits spelt out are binary, unless `radix` says otherwise."""
    known = [cell for cell in cells if not _UNKNOWN.fullmatch(cell)]
    # Among rows of bits, 0x01 has an x for its second.
    doubtful = {cell for cell in known if len(cell) == width and _BITS_OR_HEX.fullmatch(cell)}
    if 0 < len(doubtful) < len(known) and radix in (None, "binary"):
        others = [cell for cell in known if cell not in doubtful]
        known = others if all(_all_bits(cell, width) for cell in others) else known
    order = [radix] if radix and width > 1 else _likeliest_first(known, width)
    failures = []
    for position, notation in enumerate(order):
        values = _read(known, width, notation)
        if len(values) == len(known):
            rivals = order[position + 1 :] if notation != "bits" else []
            rival = next((k for k in rivals if _is_rival(k, values, width)), None)
            return Reading(values, notation, rival)
        failures.append([cell for cell in known if _bits(cell, width, notation) is None])
    cell = min(failures, key=len)[0]
    if width == 1:
        raise CellError(cell, "is not 0 or 1")
    if cell and not cell.strip("01") and len(cell) != width:
        raise CellError(cell, f"has {len(cell)} bits for {width} inputs")
    raise CellError(cell, f"is no value of {width} bits in the notation of its column")


def _likeliest_first(cells: list[str], width: int) -> list[str]:
    """Scripts write decimal with no leading zero, and simulators pad to the width."""
    if width == 1:
        return ["bits"]
    padded = [cell for cell in cells if len(cell) > 1 and cell[0] == "0" and cell.isdigit()]
    if padded and all(not cell.strip("01") for cell in cells):
        return ["bits", "hex", "binary"] if _has_hex_digits(cells, width) else ["bits", "binary"]
    if padded and _has_hex_digits(cells, width):
        return ["bits", "hex", "decimal"]
    return ["bits", "decimal", "hex", "binary"]


def _has_hex_digits(cells: Collection[str], width: int) -> bool:
    return all(len(cell) == (width + 3) // 4 for cell in cells)


def _is_rival(notation: str, values: dict[str, int], width: int) -> bool:
    if notation == "hex" and not _has_hex_digits(values, width):
        return False
    other = _read(values, width, notation)
    return len(other) == len(values) and other != values


def _read(cells: Collection[str], width: int, notation: str) -> dict[str, int]:
    """Up to the first cell that does not fit."""
    values = {}
    for cell in cells:
        if (bits := _bits(cell, width, notation)) is None:
            break
        values[cell] = int(bits, 2)
    return values


def _bits(cell: str, width: int, notation: str) -> str | None:
    plain, prefixed = _NOTATIONS[notation](cell.replace("_", ""), width), None
    if plain is None:
        prefixed = prefixed_bits(cell, width)
        # A number with 0b before it spells all bits, like one without.
        if notation == "bits" and cell[:2].lower() == "0b":
            prefixed = _all_bits(cell[2:].replace("_", ""), width)
    bits = plain or prefixed
    return None if bits is None or "-" in bits else bits


def _all_bits(cell: str, width: int) -> str | None:
    if width == 1 and len(cell) > 1:
        number = whole_decimal(cell)
        cell = _TRUTH.get(cell.lower(), str(number) if number in (0, 1) else "")
    return cell if len(cell) == width and not cell.strip("01") else None


_NOTATIONS: dict[str, Callable[[str, int], str | None]] = {
    "bits": _all_bits,
    "binary": lambda cell, width: resized(digit_bits(cell, 2), width),
    "octal": lambda cell, width: resized(digit_bits(cell, 8), width),
    "decimal": lambda cell, width: number_bits(whole_decimal(cell), width),
    "hex": lambda cell, width: resized(digit_bits(cell, 16), width),
}
