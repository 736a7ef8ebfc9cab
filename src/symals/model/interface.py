"""How a Verilog module is declared, so that a result can take its place."""

from itertools import product
from typing import NamedTuple, TypeAlias

import attrs

KEEP, LOAD = "k", "l"

Span: TypeAlias = tuple[int, int]
"""The range `[left:right]`."""


def indices_of(span: Span) -> range:
    """From left to right."""
    left, right = span
    return range(left, right + 1) if left < right else range(left, right - 1, -1)


class Element(NamedTuple):
    """A part of a packed array or structure."""

    suffix: str
    """What follows the port's name, such as `[1]` or `.red`."""
    low: int
    """How many of the port's bits lie below it."""
    span: Span
    signed: bool


@attrs.frozen
class Port:
    name: str
    is_output: bool
    span: Span | None = None
    """The range `[left:right]`, whose left end is the highest bit; None for a scalar."""
    signed: bool = False
    edge: str | None = None
    """Either "posedge" or "negedge" for the registers' clock, which is no input."""
    dimensions: tuple[Span, ...] = attrs.field(default=(), repr=False)
    """Those of an unpacked array, each of whose words is as `span` and `signed` say."""
    _elements: tuple[Element, ...] = attrs.field(default=(), repr=False)

    @property
    def indices(self) -> range:
        """From the highest bit down."""
        return indices_of(self.span or (0, 0))

    @property
    def word_names(self) -> list[str]:
        """Its own name, unless it is an unpacked array."""
        rows = product(*map(indices_of, self.dimensions))
        return [self.name + "".join(f"[{index}]" for index in row) for row in rows]

    @property
    def bit_names(self) -> list[str]:
        words = self.word_names
        return [f"{word}[{k}]" for word in words for k in self.indices] if self.span else words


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
    supplies: tuple[tuple[str, str], ...] = attrs.field(default=(), repr=False)
    """The ports that only feed power pins, each with "input" or "inout". They are no inputs."""
    parameter_types: tuple[tuple[str, str], ...] = attrs.field(default=(), repr=False)
    """The declarations of the parameters that are types or arrays. Braces stand for the name."""

    @property
    def clock(self) -> Port | None:
        return next((port for port in self.ports if port.edge), None)

    def data_ports(self, *, outputs: bool) -> list[Port]:
        others = {*self._control.ports, *dict(self.supplies)}
        ports = (port for port in self.ports if port.name not in others)
        return [port for port in ports if port.is_output == outputs and port.edge is None]

    def bit_names(self, *, outputs: bool) -> tuple[str, ...]:
        return tuple(name for port in self.data_ports(outputs=outputs) for name in port.bit_names)

    @property
    def ascending(self) -> set[str]:
        """The buses such as `[0:7]`, whose lowest index is the highest bit."""
        ports = (port for port in self.ports if port.span and port.span[0] < port.span[1])
        return {word for port in ports for word in port.word_names}


def elements_in(port: Port) -> tuple[Element, ...]:
    return port._elements


def control_of(interface: Interface) -> Control:
    return interface._control


def control_inputs(interface: Interface) -> list[Port]:
    names = interface._control.ports
    return [port for port in interface.ports if port.name in names and not port.is_output]
