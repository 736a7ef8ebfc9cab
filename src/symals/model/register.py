"""One bit of state."""

import attrs

_ANONYMOUS = "symals_state"
KEPT = "kept."
"""Files have this before a register's name, since a port may have that name too."""


@attrs.frozen
class Register:
    """At each edge of the clock it takes its data, if it is enabled. A reset comes before that."""

    name: str
    initial: str = "x"
    """At power-up: "0", "1" or "x"."""
    enable: int | None = None
    """A position among the netlist's output wires; None if it always loads."""
    reset: int | None = None
    """The same for the wire that is 1 in reset."""
    reset_value: int = 0
    is_asynchronous: bool = False
    place: str = attrs.field(default="", eq=False, repr=False)
    """Its file and line, for messages."""


def anonymous_name(number: int) -> str:
    """For a register that a search has made, and that so stands for none of the source's."""
    return f"{_ANONYMOUS}[{number}]"


def is_anonymous(register: Register) -> bool:
    return register.name.startswith(f"{_ANONYMOUS}[")
