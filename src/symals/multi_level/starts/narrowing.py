"""Drop the low bits of every input bus, as a designer would. The rest keeps its structure."""

from collections.abc import Callable

from symals.model.builder import FALSE, TRUE, Builder
from symals.model.cover import port_names
from symals.model.netlist import Netlist, built, ports_of
from symals.model.words import words_of


def narrowest(netlist: Netlist, fullness: Callable[[Netlist], float]) -> Netlist | None:
    """With the most bits dropped that leave it within the budget; None if one is too many."""
    ports, found = ports_of(netlist), None
    buses = [bits for bits in words_of(ports, port_names(ports)[0]).values() if len(bits) > 2]
    enough, too_many = 0, min(map(len, buses), default=0)
    while enough + 1 < too_many:
        # Often not even one bit can go, so that is tried first.
        count = (enough + too_many) // 2 if enough else 1
        trials = (_narrowed(netlist, buses, count, highest) for highest in (FALSE, TRUE))
        if (within := next((k for k in trials if fullness(k) <= 1), None)) is None:
            too_many = count
        else:
            enough, found = count, within
    return found


def _narrowed(netlist: Netlist, buses: list[list[int]], count: int, highest: int) -> Netlist:
    """`highest` is what the highest of the dropped bits becomes. A 1 there centres the error."""
    builder = Builder(netlist.inputs)
    wires = list(builder.inputs)
    for bits in buses:
        for position in bits[:count]:
            wires[position] = FALSE
        wires[bits[count - 1]] = highest
    ends = builder.replay(wires, netlist.nodes, netlist.output_wires)
    return built(ports_of(netlist), builder, ends)
