"""Map a netlist to a library by several of ABC's scripts, for its area and its delay."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

from symals.cells.abc import run_abc
from symals.cells.flip_flops import FlipFlop, flip_flop
from symals.errors import FormatError, ResourceError
from symals.formats.aiger.writer import format_aiger_netlist
from symals.model.builder import Builder
from symals.model.cover import Cover, clock_of
from symals.model.library import CLOCK, INVERTED_CLOCK, Cells, Instance, Library
from symals.model.machine import Stored, next_value, stored_in
from symals.model.netlist import Netlist, built, core_of, ports_of
from symals.model.register import Register

_SIZING = "topo; buffer -p -N 10; upsize; dnsize"
SMALL = ("dch; amap -m; topo", _SIZING)
"""Each step gives a mapping. These two aim at area, and the second only adds drive to the first."""
FAST = tuple(
    f"read logic.aig; &get -n; {steps}; &put; {_SIZING}"
    for steps in (
        "&dch; &nf -R 20",
        "&dch; &nf",
        "&st; &dch; &nf; &st; &syn2; &if -g -K 6; &synch2; &if -g -K 6; &synch2; &nf",
    )
)
# Each input is driven by the library's smallest buffer, and each output has so many femtofarads.
_LOAD = 10
# The trees of the clock and of an asynchronous reset count as so many such buffers for each pin.
_BUFFERS_PER_PIN = 0.5
_BUFFER = re.compile(r"^GATE +(\S+) +([\d.]+) +\w+=\(?(?!CONST)\w+\)?;", re.MULTILINE)


class Mapping(NamedTuple):
    area: float
    """In the library's unit, with the flip-flops and an allowance for their clock."""
    delay: float
    """In nanoseconds, of the logic between ports and registers, with no wires."""
    blif: str


class Mapper:
    def __init__(self, library: Library) -> None:
        self.library = library
        self._flip_flops: dict[tuple[str, int | None], FlipFlop] = {}

    @cached_property
    def _buffer(self) -> tuple[str, float]:
        """The smallest, with its area."""
        listing = run_abc(self.library, "write_library cells.out.genlib", {})[1]
        if not (buffers := _BUFFER.findall("".join(listing.values()))):
            raise FormatError(self.library.source, None, "ABC finds no buffer among its cells")
        return min(((name, float(area)) for name, area in buffers), key=lambda buffer: buffer[1])

    def mappings(
        self, netlist: Netlist, steps: tuple[str, ...], poll: Callable[[], None]
    ) -> list[Mapping]:
        logic = self._logic(netlist)
        stored = sum(self._flip_flop(netlist, own).area for own in netlist.registers)
        pins = sum(1 + own.is_asynchronous for own in netlist.registers)
        stored += _BUFFERS_PER_PIN * pins * self._buffer[1]
        if not logic.gates and not any(wire > 1 and wire & 1 for wire in logic.output_wires):
            return [Mapping(stored, 0.0, "")] * len(steps)
        script = "read_constr ends.constr; read logic.aig"
        script += "".join(f"; {k}; stime; write_blif {n}.out.blif" for n, k in enumerate(steps))
        files = {
            "ends.constr": f"set_driving_cell {self._buffer[0]}\nset_load {_LOAD}\n".encode(),
            "logic.aig": format_aiger_netlist(logic, is_binary=True),
        }
        printed, written = run_abc(self.library, script, files, poll)
        figures = re.findall(r"Area =\s*([\d.]+).*?Delay =\s*([\d.]+) ps", printed)
        if len(figures) != len(steps):
            raise FormatError(
                self.library.source, None, f"ABC cannot time it: {printed[-200:].strip()}"
            )
        return [
            Mapping(
                round(float(area) + stored, 2), round(float(ps) / 1000, 3), written[f"{n}.out.blif"]
            )
            for n, (area, ps) in enumerate(figures)
        ]

    def _flip_flop(self, netlist: Netlist, register: Register) -> FlipFlop:
        clock = clock_of(ports_of(netlist))
        assert clock is not None and clock.edge is not None
        key = clock.edge, register.reset_value if register.is_asynchronous else None
        if key not in self._flip_flops:
            self._flip_flops[key] = flip_flop(self.library, *key)
        return self._flip_flops[key]

    def _logic(self, netlist: Netlist) -> Netlist:
        """All but the flip-flops. Its outputs go on with their data, and then with their resets."""
        builder = Builder(core_of(netlist).inputs)
        cells = [self._flip_flop(netlist, own) for own in netlist.registers]
        states = [
            k ^ own.inverts("value")
            for k, own in zip(builder.inputs[netlist.inputs :], cells, strict=True)
        ]
        ends = builder.replay(
            [*builder.inputs[: netlist.inputs], *states], netlist.nodes, netlist.output_wires
        )
        stored, ends = stored_in(netlist.registers, netlist.outputs, ends), ends[: netlist.outputs]
        for own, state, cell in zip(stored, states, cells, strict=True):
            own = Stored(*own[:3]) if own.register.is_asynchronous else own
            ends.append(next_value(builder, own, state) ^ cell.inverts("data"))
        resets = self._resets(netlist)
        pins = {own.register.reset: own.reset for own in stored}
        ends += [pins[position] ^ is_inverted for position, is_inverted in resets]
        names = [f"i{k}" for k in range(len(builder.inputs))], [f"o{k}" for k in range(len(ends))]
        ports = Cover(len(builder.inputs), len(ends), input_names=names[0], output_names=names[1])
        return built(ports, builder, ends)

    def _resets(self, netlist: Netlist) -> list[tuple[int | None, bool]]:
        """Each asynchronous one, and whether a flip-flop takes it inverted."""
        own = (k for k in netlist.registers if k.is_asynchronous)
        return list(
            dict.fromkeys((k.reset, self._flip_flop(netlist, k).inverts("reset")) for k in own)
        )

    def cells(self, netlist: Netlist, mapping: Mapping) -> Cells:
        """Only once ABC has proved that the mapping is the netlist."""
        logic, instances, joins = self._logic(netlist), list(self._instances(netlist)), []
        if not mapping.blif:
            nets = ["0", "1", *(f"i{k >> 1}" for k in range(2 * logic.inputs))]
            return Cells(
                tuple(instances),
                tuple((f"o{j}", nets[k]) for j, k in enumerate(logic.output_wires)),
            )
        files = {
            "logic.aig": format_aiger_netlist(logic, is_binary=True),
            "m.blif": mapping.blif.encode(),
        }
        printed, _ = run_abc(
            self.library, "read m.blif; strash; cec -T 0 -C 1000000 logic.aig", files
        )
        if "Networks are equivalent" not in printed:
            raise ResourceError(
                "ABC cannot prove its mapping equal to the result; write that as plain Verilog"
            )
        for word, *rest in (
            k.split() for k in mapping.blif.replace("\\\n", "").splitlines() if k.strip()
        ):
            pins = tuple((pin, net) for pin, _, net in (k.partition("=") for k in rest[1:]))
            if word == ".barbuf":
                joins.append((rest[1], rest[0]))
            elif word == ".gate" and rest[0].startswith("_const"):
                joins.append((pins[0][1], "1" if "1" in rest[0] else "0"))
            elif word == ".gate":
                instances.append(Instance(rest[0], pins))
        return Cells(tuple(instances), tuple(joins))

    def _instances(self, netlist: Netlist) -> Iterator[Instance]:
        resets, first_reset = self._resets(netlist), netlist.outputs + len(netlist.registers)
        for position, register in enumerate(netlist.registers):
            cell = self._flip_flop(netlist, register)
            nets = {
                "clock": INVERTED_CLOCK if cell.inverts("clock") else CLOCK,
                "data": f"o{netlist.outputs + position}",
                "value": f"i{netlist.inputs + position}",
            }
            if register.is_asynchronous:
                nets["reset"] = (
                    f"o{first_reset + resets.index((register.reset, cell.inverts('reset')))}"
                )
            yield Instance(cell.kind, tuple((k.name, nets.get(k.role, k.role)) for k in cell.pins))
