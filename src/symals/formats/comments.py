"""The comment that a written file begins with, and what it keeps of its source's beginning."""

import re
from collections.abc import Sequence

from symals.model.cover import Preamble

_MARKS = {
    **dict.fromkeys(["pla", "blif"], "# {}"),
    **dict.fromkeys(["verilog", "hex", "binary", "decimal"], "// {}"),
    "cupl": "/* {} */",
    "coe": "; {}",
    "mif": "-- {}",
}
# Intel HEX has no comments, and Logisim and Lattice want their headers first.
_NO_ROOM = (":", "v2.0 raw", "#Format")
_LEADING = {
    "verilog": re.compile(
        r"(?:\s*(?://.*|/\*(?s:.*?)\*/|`(?:timescale|default_nettype|resetall).*))*"
    ),
    "pla": re.compile(r"(?:\s*#(?!\s*\.phase).*)*"),
}
_VERILOG_COMMENT = re.compile(r"//(.*)|/\*((?s:.*?))\*/")
_TIMESCALE = re.compile(r"`timescale\s+(\d+)\s*([munpf]?s)\s*/\s*(\d+)\s*([munpf]?s)")
_LICENCE = re.compile(r"licen[cs]e|copyright|spdx|\(c\)|©", re.IGNORECASE)
_OWN_LINE = re.compile(r"\s*(Made by symals |Bounds: |Shown: |Size: |Seed: |Source: )")
# CUPL allows no longer line.
_LONGEST = 240


def preamble_of(text: str, file_format: str) -> Preamble:
    if file_format not in ("verilog", "pla", "blif"):
        return Preamble()
    head = _LEADING.get(file_format, _LEADING["pla"]).match(text)
    lines, timescale = re.findall(r"#+(.*)", head[0] if head else ""), None
    if file_format == "verilog":
        comments = _VERILOG_COMMENT.findall(head[0] if head else "")
        lines = [line for pair in comments for line in "".join(pair).split("\n")]
        if found := _TIMESCALE.search(_VERILOG_COMMENT.sub("", text)):
            timescale = "{}{} / {}{}".format(*found.groups())
    kept = [line.strip().removeprefix("|").strip() for line in lines if not _OWN_LINE.match(line)]
    return Preamble(tuple(kept) if any(map(_LICENCE.search, kept)) else (), timescale)


def commented(
    content: str | bytes, file_format: str, lines: Sequence[str], licence: Sequence[str]
) -> str | bytes:
    """A licence's lines get a bar before them, so that no tool takes one for a directive."""
    plain = [_harmless(line) for line in (*lines, *(f"| {line}" for line in licence))]
    plain = (
        [line[k : k + _LONGEST] for line in plain for k in range(0, len(line), _LONGEST)]
        if file_format == "cupl"
        else plain
    )
    if isinstance(content, bytes):
        # AIGER has its comments last.
        return content + "".join(f"{line}\n" for line in ["c", *plain] if plain).encode()
    if file_format not in _MARKS or content.startswith(_NO_ROOM):
        return content
    return "".join(_MARKS[file_format].format(line) + "\n" for line in plain) + content


def _harmless(line: str) -> str:
    """It neither ends its comment nor continues it."""
    line = "".join(mark if mark.isprintable() else " " for mark in line)
    return re.sub(r"\*(?=/)|/(?=\*)", r"\g<0> ", line).rstrip("\\ ")
