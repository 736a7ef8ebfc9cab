"""Port names: as headers give them, and as netlists can hold them."""

import re
import warnings
from collections.abc import Callable, Container, Sequence

from symals.errors import SymalsWarning
from symals.model.cover import Cover, port_names, unused_name
from symals.model.interface import Port
from symals.model.words import bus_bit, bus_bits, elements_of, words_of

_RANGE = r"(.+?)\s*[\[<(]\s*(-?\d{1,9})\s*(?:\.\.|:|…| downto )\s*(-?\d{1,9})\s*[\]>)]"
_LOGISIM_BIT = r"(.+):(\d{1,9})"


def titled_port(title: str) -> Port:
    """The bit or the bus that a title such as `carry in`, `op[5..0]` or `op:3` stands for."""
    if bit := re.fullmatch(_LOGISIM_BIT, title):
        title = f"{bit[1]}[{bit[2]}]"
    bus = re.fullmatch(_RANGE, title)
    name = re.sub(r"\s+", "_", bus[1] if bus else title)
    return Port(name, is_output=False, span=(int(bus[2]), int(bus[3])) if bus else None)


class PortFinder:
    """Finds inputs or outputs by the titles that files give them. Buses come highest bit first."""

    def __init__(self, cover: Cover, names: Sequence[str]) -> None:
        self.names = names
        self._bits = {bit: k for k, bit in enumerate(bus_bits(names)) if bit}
        buses = {bus: bits[::-1] for bus, bits in words_of(cover, names).items()}
        self.ports: dict[str, list[int]] = {}
        """Each bus, and each bit that is in none, in the order of the names."""
        scalars = set(names)
        for position, (name, bit) in enumerate(zip(names, bus_bits(names), strict=True)):
            if bit is None or not bit[0] or bit[0] in scalars:
                self.ports[name] = [position]
            else:
                self.ports.setdefault(bit[0], buses[bit[0]])
        self._exact = self.ports | {name: [k] for k, name in enumerate(names)}
        for name, part in elements_of(cover, names).items():
            self._exact[name] = list(reversed(part.bits.values()))
        self._spellings: dict[str, list[str]] = {}
        for name in self._exact:
            self._spellings.setdefault(name.casefold(), []).append(name)

    def find(self, title: str, *, any_case: bool = True) -> list[int] | None:
        """The positions that a title names. A path before it, as in `tb.dut.a`, does not count."""
        for candidate in (title, re.split(r"(?<!\.)[./](?!\.)", title)[-1]):
            if (found := self._find(candidate.strip().removeprefix("\\"), any_case)) is not None:
                return found
        return None

    def _find(self, title: str, any_case: bool) -> list[int] | None:
        if (name := self._spelt(title, any_case)) is not None:
            return self._exact[name]
        port = titled_port(re.sub(r"\s+(?=\[)", "", title))
        bit = bus_bit(port.name)
        bus = self._spelt(bit[0] if bit and not port.span else port.name, any_case)
        if bus is None or len(port.indices) > len(self.names):
            return None
        if not (port.span or bit) or (len(port.indices) == 1 and port.span and bus in self.names):
            return self._exact[bus]
        indices = port.indices if port.span or not bit else [bit[1]]
        if all((bus, index) in self._bits for index in indices):
            return [self._bits[bus, index] for index in indices]
        return None

    def _spelt(self, name: str, any_case: bool) -> str | None:
        if name in self._exact:
            return name
        spellings = self._spellings.get(name.casefold(), []) if any_case else []
        return spellings[0] if len(spellings) == 1 else None


def netlist_names(
    cover: Cover, language: str, spell: Callable[[str], str], wires: Container[int] = ()
) -> tuple[list[str], list[str]]:
    """Inputs and outputs share one name space there.

    Names stay as they are unless `spell` changes them or an output has an input's name.

    The outputs in `wires` are their namesake inputs, and follow them.
    """
    inputs, outputs = port_names(cover)
    taken = {*inputs, *outputs}

    def renamed(name: str, wish: str) -> str:
        if wish == name:
            return name
        new = unused_name(wish, taken)
        taken.add(new)
        message = f"{language} cannot hold a port named {name!r} here; it is written as {new!r}"
        warnings.warn(message, SymalsWarning, stacklevel=2)
        return new

    written = {name: renamed(name, spell(name)) for name in inputs}
    return list(written.values()), [
        written[name] if j in wires else renamed(name, spell(name) + "_out" * (name in written))
        for j, name in enumerate(outputs)
    ]


def warn_of_lost_registers(cover: Cover, language: str) -> None:
    if cover.interface is not None and cover.interface.registers:
        message = f"as {language}, this is the logic before the registers, with no clock"
        warnings.warn(message, SymalsWarning, stacklevel=2)
