"""How a Verilog module is declared, so that a result can take its place."""

import attrs

KEEP, LOAD = "k", "l"


@attrs.frozen
class Port:
    name: str
    is_output: bool
    span: tuple[int, int] | None = None
    """The range `[left:right]`, whose left end is the highest bit; None for a scalar."""
    signed: bool = False
    edge: str | None = None
    """Either "posedge" or "negedge" for the registers' clock, which is no input."""

    @property
    def indices(self) -> range:
        """From the highest bit down."""
        left, right = self.span or (0, 0)
        return range(left, right + 1) if left < right else range(left, right - 1, -1)

    @property
    def bit_names(self) -> list[str]:
        return [f"{self.name}[{k}]" for k in self.indices] if self.span else [self.name]


@attrs.frozen
class Control:
    """The enables and resets of the output registers. They are no part of the circuit."""

    ports: tuple[str, ...] = ()
    """The inputs, and any outputs that follow from those alone."""
    actions: tuple[tuple[str, str], ...] = ()
    """Each register, with what it does for each value of those inputs taken as one number: keep
    its value, load the circuit's result, or become "0" or "1"."""
    resets: tuple[tuple[str, str, str], ...] = ()
    """Each register that has an asynchronous reset, with the edge and the input."""


@attrs.frozen
class Interface:
    ports: tuple[Port, ...]
    parameters: tuple[tuple[str, str], ...] = ()
    """Each name with the value, as Verilog spells it, that the logic was made for."""
    registers: tuple[tuple[str, str], ...] = ()
    """Each output bit that a register drives, with its initial value: "0", "1" or "x"."""
    _control: Control = attrs.field(factory=Control, repr=False)

    def data_ports(self, *, outputs: bool) -> list[Port]:
        ports = (port for port in self.ports if port.name not in self._control.ports)
        return [port for port in ports if port.is_output == outputs and port.edge is None]

    def bit_names(self, *, outputs: bool) -> tuple[str, ...]:
        return tuple(name for port in self.data_ports(outputs=outputs) for name in port.bit_names)

    @property
    def ascending(self) -> set[str]:
        """The buses such as `[0:7]`, whose lowest index is the highest bit."""
        return {port.name for port in self.ports if port.span and port.span[0] < port.span[1]}


def control_of(interface: Interface) -> Control:
    return interface._control


def control_inputs(interface: Interface) -> list[Port]:
    names = interface._control.ports
    return [port for port in interface.ports if port.name in names and not port.is_output]
