"""Write CUPL: one equation for each output, for a virtual device with no pin numbers."""

import re
import warnings

from symals.errors import SymalsWarning
from symals.model.cover import Cover, port_names
from symals.model.masks import bits

_LONGEST_NAME = 31
# A line may have 255 characters. So many of the longest names leave room for an equation's left.
_LITERALS_PER_LINE = 6
_RESERVED = """
append assembly assert assy base call company condition date declare default demorgan designer
device do else endif exit field fld for format function fuse global group if jump loc location macro
mend min msg name next node order out partno pin pinnode present property register_select repeat rev
revision sequence sequenced sequencejk sequencers sequencet set simif simoff simon table then trace
until var vectors while
"""
_KEYWORDS = frozenset(_RESERVED.split())
_HEADER = ("PartNo 00", "Date ", "Revision 01", "Designer ", "Company ", "Assembly ", "Location ")


def format_cupl(cover: Cover) -> str:
    """An inverted output has a ! on the left of its equation."""
    inputs, outputs = _names(cover)
    fields = f"Name {_spell(cover.name or 'top')}", *_HEADER, "Device virtual"
    lines = [f"{field};" for field in fields]
    lines += "", "/* Inputs */", *(f"PIN = {name};" for name in inputs)
    lines += "", "/* Outputs */", *(f"PIN = {name};" for name in outputs)
    for position, name in enumerate(outputs):
        parts = [cube.inputs for cube in cover.cubes if cube.outputs >> position & 1]
        terms = "\n    # ".join(_product(part, inputs) for part in parts) or "'b'0"
        lines += "", f"{'!' * (cover.inverted >> position & 1)}{name} = {terms};"
    return "\n".join([*lines, ""])


def _product(part: int, inputs: list[str]) -> str:
    literals = ["!" * (~literal & 1) + inputs[literal >> 1] for literal in reversed(bits(part))]
    starts = range(0, len(literals), _LITERALS_PER_LINE)
    lines = (" & ".join(literals[start : start + _LITERALS_PER_LINE]) for start in starts)
    return "\n        & ".join(lines) or "'b'1"


def _spell(name: str) -> str:
    """`a[3]` becomes `a3`, which CUPL takes as bit 3 of `a`."""
    name = re.sub(r"\W", "_", re.sub(r"[\[<(](\d+)[\]>)]$", r"\1", name), flags=re.ASCII)
    is_word = re.match("[A-Za-z]", name) and name.lower() not in _KEYWORDS
    return (name if is_word else f"p_{name}")[:_LONGEST_NAME]


def _names(cover: Cover) -> tuple[list[str], list[str]]:
    inputs, outputs = port_names(cover)
    given, written = [*inputs, *outputs], dict[str, None]()
    kept = {name for name in given if _spell(name) == name}
    for position, name in enumerate(given):
        wish = _spell(name)
        while wish in written or (wish != name and wish in kept):
            wish = f"p{position}_{wish}"[:_LONGEST_NAME]
            position += len(given)
        written[wish] = None
    names = list(written)
    if changed := [f"{old} as {new}" for old, new in zip(given, names, strict=True) if old != new]:
        message = f"CUPL cannot hold some names; it has {', '.join(changed)}"
        warnings.warn(message, SymalsWarning, stacklevel=2)
    return names[: cover.inputs], names[cover.inputs :]
