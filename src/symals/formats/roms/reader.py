"""Read a ROM file of any kind."""

from symals.formats.extensions import WORD_LIST
from symals.formats.hints import Hints
from symals.formats.roms.coe import parse_coe
from symals.formats.roms.contents import Contents
from symals.formats.roms.intel_hex import is_intel_hex, parse_intel_hex
from symals.formats.roms.mif import parse_mif
from symals.formats.roms.word_list import parse_word_list
from symals.model.source import Source

_RADICES = {"hex": 16, "binary": 2, "decimal": 10}


def parse_rom(text: str, source: str, file_format: str, hints: Hints) -> Source:
    return _contents(text, source, file_format, hints).circuit(hints)


def _contents(text: str, source: str, file_format: str, hints: Hints) -> Contents:
    if file_format == "coe":
        return parse_coe(text, source)
    if file_format == "mif":
        return parse_mif(text, source)
    if file_format == "ihex" or (file_format in ("hex", WORD_LIST) and is_intel_hex(text)):
        return parse_intel_hex(text, source, hints.word_bits)
    return parse_word_list(text, source, _RADICES.get(file_format))
