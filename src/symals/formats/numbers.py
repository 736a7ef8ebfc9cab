"""How files spell numbers. Bits are strings of 0, 1 and - (not known), the highest first."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

_DIGIT_BITS = {2: 1, 8: 3, 16: 4}
_DIGITS = {2: "01", 8: "01234567", 16: "0123456789abcdefABCDEF"}
_RADICES = {"b": 2, "o": 8, "d": 10, "h": 16, "x": 16}
_DECIMAL = re.compile(r"[-+]?[0-9]{1,4000}")
_FLOAT = re.compile(r"[-+]?[0-9]{1,100}(?:[.,][0-9]{0,100})?(?:[eE][-+][0-9]{1,2})?")
_THREE_DECIMALS = re.compile(r"-?[0-9]+[.,]000")
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}[.,]000")
_C_STYLE = re.compile(r"0([xb])([0-9a-f_]+)", re.IGNORECASE)
_VERILOG_STYLE = re.compile(r"(-?)([0-9]{0,9}) ?'(s?)([bodh]) ?([0-9a-fxz?_]+)", re.IGNORECASE)
_UNKNOWN = str.maketrans("xXzZ?", "-----", "_")


def digit_bits(digits: str, radix: int) -> str | None:
    """Of binary, octal or hexadecimal digits, any of which may be -."""
    size = _DIGIT_BITS[radix]
    if not digits or digits.strip(_DIGITS[radix] + "-"):
        return None
    if radix == 2:
        return digits
    if "-" not in digits:
        return f"{int(digits, radix):0{size * len(digits)}b}"
    return "".join("-" * size if k == "-" else f"{int(k, radix):0{size}b}" for k in digits)


def whole_decimal(text: str) -> int | None:
    """Also as spreadsheets and NumPy write a whole number: 12.0, 12,0 or 1.2e+01."""
    if _DECIMAL.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text) and (value := Decimal(text.replace(",", "."))) == int(value):
        return int(value)
    return None


class ThousandsDoubt(NamedTuple):
    """A cell such as 1.000, which is one or a thousand."""

    cell: str
    is_uniform: bool
    """Whether all cells of its column look alike, as a script's fixed decimals do."""

    def __str__(self) -> str:
        small, large = self.cell[:-4], self.cell[:-4] + self.cell[-3:]
        reading = f"is read as {small}, but may be" if self.is_uniform else f"may be {small} or"
        return f"{self.cell!r} {reading} {large}; write numbers without a point or a comma"


def thousands_doubt(cells: Iterable[str], limit: float) -> ThousandsDoubt | None:
    """Of a column of whole numbers below `limit`. A cell such as 0.000 shows that there is none."""
    cells = [cell for cell in cells if cell]
    marked = [cell for cell in cells if _THREE_DECIMALS.fullmatch(cell)]
    if not marked or not all(map(_GROUPED.fullmatch, marked)):
        return None
    if any(1000 * abs(int(cell[:-4])) >= limit for cell in marked):
        return None
    return ThousandsDoubt(marked[0], is_uniform=len(marked) == len(cells))


def number_bits(number: int | None, width: int) -> str | None:
    """None unless it fits, either unsigned or in two's complement."""
    if number is None or not -(1 << width >> 1) <= number < 1 << width:
        return None
    return f"{number % (1 << width):0{width}b}"


def resized(bits: str | None, width: int) -> str | None:
    """As Verilog extends a number: by 0, or by - after a leading -. None if a 1 would be lost."""
    if bits is None or "1" in bits[:-width]:
        return None
    return bits[-width:].rjust(width, "-" if bits[0] == "-" else "0")


def prefixed_bits(text: str, width: int) -> str | None:
    """Of a number that names its own radix: 0x3c, 0b101, 8'h3c or -4'sd3."""
    if match := _C_STYLE.fullmatch(text):
        return resized(digit_bits(match[2].replace("_", ""), _RADICES[match[1].lower()]), width)
    if not (match := _VERILOG_STYLE.fullmatch(text)):
        return None
    minus, size, signed, letter, digits = match.groups()
    digits, radix = digits.translate(_UNKNOWN), _RADICES[letter.lower()]
    if radix == 10 and digits != "-":
        value = int(digits) if digits.isdigit() and _DECIMAL.fullmatch(digits) else None
    elif (bits := digit_bits(digits, 2 if radix == 10 else radix)) is None or "-" in bits:
        return resized(bits, width)
    else:
        value = int(bits, 2)
    if value is None or (size and value.bit_length() > int(size)):
        return None
    if signed and size and value and value.bit_length() == int(size):
        value -= 1 << int(size)
    return number_bits(-value if minus else value, width)
