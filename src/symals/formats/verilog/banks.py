"""Write the registers of a clocked netlist, so that synthesis tools infer resets and enables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from symals.formats.verilog.ports import identifier, spell
from symals.model.cover import clock_of, unused_name
from symals.model.netlist import Netlist, ports_of
from symals.model.register import KEPT, is_anonymous


class Banks:
    """Registers with no name of their own are one vector for each enable and reset."""

    def __init__(self, netlist: Netlist, taken: set[str]) -> None:
        self._netlist, self._registers = netlist, netlist.registers
        alike: dict[object, list[int]] = defaultdict(list)
        for position, own in enumerate(self._registers):
            habits = own.enable, own.reset, own.is_asynchronous, own.initial == "x"
            alike[habits if is_anonymous(own) else position].append(position)
        self._banks: dict[str, list[int]] = {}
        self.names = [""] * len(self._registers)
        """How each register is written in an expression."""
        for number, positions in enumerate(alike.values()):
            first = self._registers[positions[0]]
            name = f"state{number}" if is_anonymous(first) else KEPT + first.name.removeprefix(KEPT)
            name = identifier(unused_name(spell(name), taken))
            self._banks[name] = positions[::-1]
            for bit, position in enumerate(positions):
                self.names[position] = f"{name}[{bit}]" if len(positions) > 1 else name

    def declarations(self) -> Iterator[str]:
        for name, positions in self._banks.items():
            width, initial = len(positions), "".join(self._registers[k].initial for k in positions)
            value = "" if "x" in initial else f" = {width}'b{initial}"
            yield "reg " + f"[{width - 1}:0] " * (width > 1) + name + value

    def blocks(self, ends: Sequence[str]) -> Iterator[str]:
        """`ends` has the expression for each of the netlist's output wires."""
        clock = clock_of(ports_of(self._netlist))
        for name, positions in self._banks.items():
            assert clock is not None
            first, events = self._registers[positions[0]], f"{clock.edge} {identifier(clock.name)}"
            data = ", ".join(ends[self._netlist.outputs + k] for k in positions)
            statement = f"{name} <= {{{data}}}"
            if first.enable is not None:
                statement = f"if ({ends[first.enable]}) {statement}"
            if first.reset is not None:
                reset, width = ends[first.reset], len(positions)
                values = "".join(str(self._registers[k].reset_value) for k in positions)
                test = reset.replace("~", "!", 1) if reset[0] == "~" else reset
                statement = f"if ({test}) {name} <= {width}'b{values}; else {statement}"
                if first.is_asynchronous:
                    events += (
                        f" or negedge {reset[1:]}" if reset[0] == "~" else f" or posedge {reset}"
                    )
            yield f"always @({events}) {statement}"
