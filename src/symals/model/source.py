"""Logic as a reader returns it, before it has a cover."""

from typing import NamedTuple

from symals.model.cover import Cover
from symals.model.datapath import Datapath
from symals.model.network import Network
from symals.model.register import Register


class Source(NamedTuple):
    ports: Cover
    """Has the names, and no cubes."""
    network: Network
    order: tuple[int, ...] | None = None
    """The inputs from the most telling on, if that is known."""
    is_netlist: bool = True
    """False for a table, whose network is none of the user's making."""
    datapath: Datapath | None = None
    """The same logic with its arithmetic in words, if the source has any."""
    registers: tuple[Register, ...] | None = None
    """Of a clocked module. The network and the datapath are then its core, as in a `Netlist`."""
