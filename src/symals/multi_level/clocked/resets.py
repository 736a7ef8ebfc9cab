"""Give a design its source's outputs in reset and at power-up.

A cut leaves constants and offsets, which show while the registers hold their reset values. So each
output bit that would differ is forced by a flag, which goes through the registers with the data.
"""

from symals.certify.clocked.control import Behaviour, alike, known
from symals.model.builder import TRUE
from symals.model.machine import assembled, leaves
from symals.model.netlist import Netlist, ports_of
from symals.multi_level.clocked.rolling import Kind, Machine, Rolling


class Resets:
    def __init__(self, rolling: Rolling, behaviour: Behaviour) -> None:
        self._rolling, self._behaviour, anatomy = rolling, behaviour, rolling.anatomy
        self._source = source = anatomy.source
        self._ports = [port for port in behaviour.ports if set(port) & set(anatomy.budgeted)]
        nodes = range(1, source.inputs + len(source.registers) + 1)
        watched = [*(2 * node for node in nodes), *anatomy.resets]
        self._levels = behaviour.settled(source, watched)
        """In each case: of each input and register, and then of each reset."""
        self._first_gate = len(nodes) + 1

    def mended(self, machine: Machine) -> Netlist:
        ports, wanted = ports_of(self._source), self._behaviour.in_reset
        design = assembled(ports, machine.builder, machine.outputs, machine.stored)
        if not any(known(own, port) for own in wanted for port in self._ports):
            return design
        outputs = list(machine.outputs)
        for case, theirs in enumerate(self._behaviour.settled(design)):
            for port in self._ports:
                ours, cycles = wanted[case], known(wanted[case], port)
                wrong = [j for j in port if cycles & ~alike(ours[j], theirs[j])]
                if wrong and (flag := self._flag(machine, case, port, cycles)) is not None:
                    for j in wrong:
                        value = int(bool(ours[j].ones & cycles))
                        outputs[j] = machine.builder.choose(flag, value, outputs[j])
        if outputs == machine.outputs:
            return design
        return assembled(ports, machine.builder, outputs, machine.stored)

    def _flag(self, machine: Machine, case: int, port: list[int], cycles: int) -> int | None:
        """A wire that is 0 in these cycles of this case, and 1 while the module runs."""
        anatomy, levels = self._rolling.anatomy, self._levels[case]
        nearest = self._read([self._source.output_wires[j] for j in port])
        paths: list[tuple[int, list[Kind]]] = [(k, []) for k in nearest if k in anatomy.steps]
        seen = set(nearest)
        for node, later in paths:
            kind = self._rolling.kind_of(node)
            if levels[self._first_gate - 1 + kind.reset].ones if case else kind.initial != "x":
                initial = "x" if kind.initial == "x" else "0"
                flag = machine.store(TRUE, kind._replace(reset_value=0, initial=initial))
                for own in later:
                    initial = "x" if own.initial == "x" else "0"
                    flag = machine.store(flag, own._replace(reset_value=0, initial=initial))
                return flag
            earlier = [k for k in self._read([anatomy.steps[node].data]) if k not in seen]
            seen.update(earlier)
            paths += [(k, [kind, *later]) for k in earlier if case and k in anatomy.steps]
        for node in (k for k in nearest if k not in anatomy.steps):
            for level, where in enumerate(reversed(levels[node - 1])):
                if not cycles & ~where:
                    return 2 * node ^ level
        return None

    def _read(self, wires: list[int]) -> list[int]:
        return sorted(leaves(self._source.nodes, self._first_gate, wires))
