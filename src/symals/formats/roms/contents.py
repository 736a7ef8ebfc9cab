"""The words of a ROM file, and the circuit that they make."""

import attrs

from symals.errors import FormatError
from symals.formats.extensions import extension_of
from symals.formats.hints import Hints
from symals.formats.numbers import digit_bits, number_bits, resized, whole_decimal
from symals.formats.text import excerpt, warn
from symals.model import limits
from symals.model.builder import FALSE, TRUE, Builder
from symals.model.cover import Cover
from symals.model.rom import RomLayout
from symals.model.source import Source

Word = int | str
"""A negative number, or bits."""

_RADIX_NAMES = {2: "binary", 8: "octal", 10: "decimal", 16: "hexadecimal"}
_PREFIXES = {2: "0b", 16: "0x"}
_UNKNOWN = str.maketrans("xX", "--", "_")
_MOST_ADDRESS_BITS = 64


@attrs.define
class Contents:
    source: str
    unlisted: str
    """The format's rule for an address without a word: "zero" or "free"."""
    radix: int
    width: int | None = None
    depth: int | None = None
    dialect: str | None = None
    is_signed: bool = False
    """Whether the format says so. A negative word does too."""
    words: dict[int, Word] = attrs.Factory(dict)
    lines: dict[int, int] = attrs.Factory(dict)
    """By address."""
    _has_warned: bool = False

    def word(self, token: str, line: int) -> Word:
        radix, size = self.radix, token.removeprefix("-")
        digits = size.translate(_UNKNOWN)
        if (
            size[:2].lower() == _PREFIXES.get(radix)
            and size[2:]
            and (radix == 2 or "-" not in digits[2:])
        ):
            digits = digits[2:]
        if radix != 10 and "-" not in size and (bits := digit_bits(digits, radix)):
            if size == token or set(bits) == {"0"}:
                return bits
            if "-" not in bits:
                return -int(bits, 2)
        if radix == 10 and set(token) <= set("xX"):
            return "-"
        if radix == 10 and (number := whole_decimal(token.replace("_", ""))) is not None:
            return number if number < 0 else f"{number:b}"
        raise FormatError(self.source, line, f"{excerpt(token)} is no {_RADIX_NAMES[radix]} word")

    def put(self, address: int, word: Word, line: int) -> None:
        """As in every tool, the last word for an address stands."""
        if address >> _MOST_ADDRESS_BITS or (self.depth is not None and address >= self.depth):
            raise FormatError(self.source, line, f"address {address} is beyond the ROM's depth")
        if self.words.get(address, word) != word and not self._has_warned:
            self._has_warned = True
            cause = f"address {address} has a word on line {self.lines[address]} too"
            warn(self.source, line, f"{cause}; here and wherever that happens, the last is taken")
        self.words[address], self.lines[address] = word, line
        if len(self.words) > limits.MAX_WORDS:
            raise FormatError(self.source, line, f"past the limit of {limits.MAX_WORDS:,} words")

    def circuit(self, hints: Hints) -> Source:
        if not self.words:
            raise FormatError(self.source, None, "there is no word in this file")
        is_signed = self.is_signed or any(isinstance(word, int) for word in self.words.values())
        width = hints.word_bits or self.width or self._least_width(is_signed)
        if width > limits.MAX_OUTPUTS:
            raise FormatError(self.source, None, f"past the limit of {limits.MAX_OUTPUTS:,} bits")
        words = self._as_bits(width)
        inputs = max(max(words), (self.depth or 0) - 1, 1).bit_length()
        ports = Cover(
            inputs,
            width,
            input_names=[f"address[{k}]" for k in reversed(range(inputs))],
            output_names=[f"word[{k}]" for k in reversed(range(width))],
            signed_buses=["word"] if is_signed else [],
            rom=self._layout(width, is_given=bool(hints.word_bits or self.width)),
        )
        builder = Builder(inputs)
        address = builder.inputs[::-1]
        absent = self._free_addresses(builder, hints.unlisted)
        values, free = [], []
        for bit in range(width):
            ones = {key: TRUE for key, bits in words.items() if bits[bit] == "1"}
            unknown = {key: TRUE for key, bits in words.items() if bits[bit] == "-"}
            values.append(builder.lookup(address, ones, FALSE))
            free.append(builder.or_(absent, builder.lookup(address, unknown, FALSE)))
        return Source(ports, builder.network(values, free), tuple(range(inputs)), is_netlist=False)

    def _layout(self, width: int, *, is_given: bool) -> RomLayout:
        spelt = (len(word) for word in self.words.values() if isinstance(word, str))
        bits = 0 if self.radix == 10 else max(spelt, default=0)
        return RomLayout(
            depth=self.depth or max(self.words) + 1,
            radix=self.radix,
            digit_bits=min(bits, width) if is_given else bits,
            is_width_known=is_given or bits == width,
            dialect=self.dialect,
            extension=extension_of(self.source),
        )

    def _least_width(self, is_signed: bool) -> int:
        """A digit that is x says nothing of the width."""
        return max(
            (~word).bit_length() + 1
            if isinstance(word, int)
            else max(len(word.lstrip("0-")) + is_signed, 1)
            for word in self.words.values()
        )

    def _as_bits(self, width: int) -> dict[int, str]:
        found = {}
        for address, word in self.words.items():
            bits = number_bits(word, width) if isinstance(word, int) else resized(word, width)
            if bits is None:
                cause = f"the word for address {address} does not fit {width} bits"
                raise FormatError(self.source, self.lines[address], cause)
            found[address] = bits
        return found

    def _free_addresses(self, builder: Builder, wanted: str | None) -> int:
        address, span = builder.inputs[::-1], 1 << len(builder.inputs)
        depth = self.depth or span
        if wanted is None and len(self.words) < span:
            rule = "don't-cares" if self.unlisted == "free" else "0"
            said = []
            if lacking := depth - len(self.words):
                said.append(f"{lacking:,} of {depth:,} addresses have no word, and are {rule}")
            if depth < span:
                said.append(f"addresses from the depth of {depth:,} on are don't-cares")
            hint = "give unlisted (--unlisted) as zero or free"
            warn(self.source, None, "; ".join([*said, hint]))
        if (wanted or self.unlisted) == "free":
            return builder.lookup(address, dict.fromkeys(self.words, FALSE), TRUE)
        beyond = TRUE if wanted is None and depth < span else FALSE
        for position, bit in enumerate(address if beyond else ()):
            beyond = (builder.and_ if depth >> position & 1 else builder.or_)(beyond, bit)
        return beyond
