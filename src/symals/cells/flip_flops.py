"""The cell that Yosys picks from a library for each kind of register."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from symals.errors import FormatError
from symals.formats.hints import NO_HINTS
from symals.formats.verilog.yosys import Yosys
from symals.model.library import Library

_SCRIPT = (
    "read_liberty -lib cells.lib; read_verilog one.v; proc; techmap; dfflibmap -liberty cells.lib; "
    "opt_clean; tee -o area.json stat -json -liberty cells.lib; write_json one.json"
)


class Pin(NamedTuple):
    name: str
    role: str
    """One of "clock", "reset", "data", "value", "0" and "1"."""
    is_inverted: bool


class FlipFlop(NamedTuple):
    kind: str
    area: float
    pins: tuple[Pin, ...]

    def inverts(self, role: str) -> bool:
        return any(pin.is_inverted for pin in self.pins if pin.role == role)


def flip_flop(library: Library, edge: str, reset_value: int | None) -> FlipFlop:
    """With a `reset_value`, it has an asynchronous reset."""
    block = f"always @({edge} clock)"
    if reset_value is not None:
        block = f"always @({edge} clock, posedge reset) if (reset) value <= {reset_value}; else"
    with TemporaryDirectory(prefix="symals-") as scratch:
        folder, ports = Path(scratch), "input clock, reset, data, output reg value"
        (folder / "cells.lib").write_bytes(library.text)
        (folder / "one.v").write_text(f"module one({ports}); {block} value <= data; endmodule")
        if Yosys(library.source, NO_HINTS).run(_SCRIPT, folder).returncode:
            reset = "" if reset_value is None else f" with an asynchronous reset to {reset_value}"
            raise FormatError(library.source, None, f"Yosys finds no flip-flop{reset} in it")
        module, sizes = (
            json.loads((folder / k).read_bytes())["modules"] for k in ("one.json", "area.json")
        )
    roles = {port["bits"][0]: (name, False) for name, port in module["one"]["ports"].items()}
    cells = list(module["one"]["cells"].values())
    for inverter in (cell["connections"] for cell in cells if cell["type"] == "$_NOT_"):
        outer, inner = sorted([*inverter["A"], *inverter["Y"]], key=roles.__contains__)[::-1]
        roles[inner] = roles[outer][0], True
    (cell,) = (cell for cell in cells if cell["type"] != "$_NOT_")
    roles |= {"0": ("0", False), "1": ("1", False)}
    pins = (
        Pin(k, *roles[bits[0]])
        for k, bits in cell["connections"].items()
        if bits and bits[0] in roles
    )
    return FlipFlop(cell["type"], sizes["\\one"].get("area", 0.0), tuple(pins))
