"""Write the outputs of a module, each through a register if the source had one there."""

from collections.abc import Sequence

from symals.formats.verilog.ports import identifier, spelt_bits
from symals.model.cover import unused_name
from symals.model.interface import KEEP, LOAD, Interface, control_inputs, control_of


def output_statements(
    interface: Interface, expressions: Sequence[str], taken: set[str]
) -> list[str]:
    """`expressions` has the logic of each output that is no control."""
    results = dict(zip(interface.bit_names(outputs=True), expressions, strict=True))
    initial, statements = dict(interface.registers), list[str]()
    updates = _Updates(interface)
    outputs = [
        pair
        for port in interface.ports
        if port.is_output
        for pair in zip(port.bit_names, spelt_bits(port), strict=True)
    ]
    for position, (name, output) in enumerate(outputs):
        result = results.get(name, "")
        if value := initial.get(name):
            register = identifier(unused_name(f"r{position}", taken))
            statements.append(f"reg {register}" + f" = 1'b{value}" * (value != "x"))
            statements.append(updates.block(name, register, result))
            result = register
        statements.append(f"assign {output} = {result}")
    return statements


class _Updates:
    def __init__(self, interface: Interface) -> None:
        ports, control = interface.ports, control_of(interface)
        self._clock = next((f"{k.edge} {identifier(k.name)}" for k in ports if k.edge), "")
        self._actions = dict(control.actions)
        self._resets = {name: (edge, reset) for name, edge, reset in control.resets}
        self._inputs = {
            name: spelt
            for port in control_inputs(interface)
            for name, spelt in zip(port.bit_names, spelt_bits(port), strict=True)
        }

    def block(self, name: str, register: str, result: str) -> str:
        """In the form from which synthesis tools infer a reset and an enable."""
        table, events, branches = self._actions.get(name, LOAD), self._clock, []
        left = set(range(len(table)))
        if name in self._resets:
            edge, reset = self._resets[name]
            position, level = list(self._inputs)[::-1].index(reset), edge == "posedge"
            active = {k for k in left if k >> position & 1 == level}
            events += f" or {edge} {self._inputs[reset]}"
            branches.append(("!" * (not level) + self._inputs[reset], table[min(active)]))
            left -= active
        for action in sorted({table[k] for k in left} - {KEEP}):
            own = {k for k in left if table[k] == action}
            branches.append((self._condition(own, left - own), action))
            left -= own
        return f"always @({events}) " + "; else ".join(
            (f"if ({condition}) " if condition else "")
            + f"{register} <= "
            + (result if action == LOAD else f"1'b{action}")
            for condition, action in branches or [("1'b0", "0")]
        )

    def _condition(self, settings: set[int], others: set[int]) -> str:
        """True at these settings and false at the others. Empty if there are no others."""
        inputs, terms = list(self._inputs.values())[::-1], []
        for setting in sorted(settings):
            read = (1 << len(inputs)) - 1
            for bit in (1 << position for position in range(len(inputs))):
                if all((setting ^ other) & read & ~bit for other in others):
                    read &= ~bit
            literals = [
                "!" * (not setting >> k & 1) + own for k, own in enumerate(inputs) if read >> k & 1
            ]
            terms.append(" && ".join(literals))
        return " || ".join(dict.fromkeys(terms))
