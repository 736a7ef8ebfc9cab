"""How a ROM file was laid out, so that a result can take its place."""

import attrs


@attrs.frozen(kw_only=True)
class RomLayout:
    depth: int
    radix: int
    digit_bits: int
    """How many bits the digits of the longest word spell. It is 0 for decimal words."""
    is_width_known: bool
    """False if the width is only that of the largest word, and the file leaves room for more."""
    dialect: str | None = None
    """One of "coefficients", "lattice", "logisim", "intel words" and "intel bytes"."""
    extension: str = ""
    """A dialect is written only to a file with the extension of the one that was read."""
