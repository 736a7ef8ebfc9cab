"""Write the words of a ROM, one for each address, laid out like the file that it came from."""

import warnings
from collections.abc import Sequence

import attrs

from symals.errors import SymalsWarning
from symals.formats.extensions import WORD_LIST
from symals.formats.roms.intel_hex import format_intel_hex
from symals.model.rom import RomLayout

_LIST_RADICES = {"hex": 16, "binary": 2, "decimal": 10}
_MIF_RADICES = {2: "BIN", 8: "OCT", 10: "UNS", 16: "HEX"}


@attrs.frozen
class Rom:
    words: Sequence[int]
    """As bit patterns."""
    width: int
    is_signed: bool
    source: RomLayout | None

    def spelt(self, radix: int) -> list[str]:
        """Only decimal words can say that they are signed."""
        if radix == 10:
            sign = self.is_signed << self.width - 1
            return [str((word ^ sign) - sign) for word in self.words]
        bits = self.width
        if self.source and self.source.radix == radix and not self.is_signed:
            bits = max(bits, self.source.digit_bits)
        letter, size = {2: ("b", 1), 8: ("o", 3), 16: ("x", 4)}[radix]
        return [f"{word:0{-(-bits // size)}{letter}}" for word in self.words]


def format_rom(rom: Rom, file_format: str, extension: str) -> str:
    """The format `WORD_LIST` stands for a `.mem` or `.hex` file with no format given."""
    source = rom.source
    rom = attrs.evolve(rom, words=rom.words[: source.depth]) if source else rom
    dialect = source.dialect if source else None
    if file_format == "coe":
        return _coe(rom, is_filter=dialect == "coefficients")
    if file_format == "mif":
        return _mif(rom)
    is_alike = file_format == WORD_LIST and source is not None and source.extension == extension
    if file_format == "ihex" or (is_alike and dialect in ("intel bytes", "intel words")):
        by_byte = dialect == "intel bytes" or (rom.width <= 8 and dialect != "intel words")
        return format_intel_hex(rom.words, rom.width, by_byte=by_byte)
    if is_alike and dialect == "lattice":
        return _lattice(rom)
    header = ["v2.0 raw"] if is_alike and dialect == "logisim" else []
    radix = _LIST_RADICES.get(file_format, 16)
    if file_format == WORD_LIST:
        _warn_of_radix(rom)
    if radix == 2 or (radix == 16 and rom.is_signed):
        _warn_of_width(rom)
    return _lines([*header, *rom.spelt(radix)])


def _stated_radix(rom: Rom, allowed: Sequence[int]) -> int:
    """For a file that says which it is in."""
    if rom.source and rom.source.radix in allowed and rom.source.is_width_known:
        is_sign_lost = rom.is_signed and rom.source.dialect != "coefficients"
        return 10 if is_sign_lost else rom.source.radix
    return 10 if rom.is_signed or (rom.source and rom.source.radix == 10) else 16


def _coe(rom: Rom, *, is_filter: bool) -> str:
    radix = _stated_radix(rom, (2, 10, 16))
    if not is_filter and rom.is_signed:
        # A memory's words are patterns of bits. Only a filter's coefficients may be negative.
        radix = 2 if rom.source and rom.source.radix == 2 else 16
        _warn_of_width(rom)
    head = f"memory_initialization_radix={radix};\nmemory_initialization_vector=\n"
    if is_filter:
        is_stated = rom.source is not None and rom.source.is_width_known
        width = f"Coefficient_Width={rom.width};\n" * is_stated
        head = f"Radix={radix};\n{width}CoefData=\n"
    return head + ",\n".join(rom.spelt(radix)) + ";\n"


def _mif(rom: Rom) -> str:
    _warn_of_width(rom)
    radix = _stated_radix(rom, tuple(_MIF_RADICES))
    lines = [f"DEPTH = {len(rom.words)};", f"WIDTH = {rom.width};", "ADDRESS_RADIX = UNS;"]
    lines += f"DATA_RADIX = {'DEC' if rom.is_signed else _MIF_RADICES[radix]};", "CONTENT BEGIN"
    lines += (f"{address} : {word};" for address, word in enumerate(rom.spelt(radix)))
    return _lines([*lines, "END;"])


def _lattice(rom: Rom) -> str:
    radix = _stated_radix(rom, (2, 16))
    settings = {
        "Format": "Bin" if radix == 2 else "Hex",
        "Depth": len(rom.words),
        "Width": rom.width,
        "AddrRadix": 3,
        "DataRadix": 0 if radix == 2 else 3,
    }
    return _lines([*(f"#{key}={k}" for key, k in settings.items()), "#Data", *rom.spelt(radix)])


def _lines(lines: Sequence[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _warn_of_radix(rom: Rom) -> None:
    for name, radix in _LIST_RADICES.items():
        if rom.source and rom.source.radix == radix != 16:
            message = (
                f"the words were read as {name}, and are written as hex; to keep them {name}, "
                f'give format="{name}" (--output-format {name})'
            )
            warnings.warn(message, SymalsWarning, stacklevel=2)


def _warn_of_width(rom: Rom) -> None:
    if rom.source and not rom.source.is_width_known:
        message = (
            f"the words are written with {rom.width} bits, which is only what the largest one "
            "takes; to keep the memory's width, give word_bits (--word-bits) when reading"
        )
        warnings.warn(message, SymalsWarning, stacklevel=2)
