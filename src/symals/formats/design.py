"""What the readers of multi-level formats return."""

from typing import NamedTuple

from symals.model.cover import Cover
from symals.model.network import Network


class Source(NamedTuple):
    ports: Cover
    """Has the names, and no cubes."""
    network: Network
    order: tuple[int, ...] | None = None
    """The inputs from the most telling on, if the format knows."""
    is_netlist: bool = True
    """False for a table, whose network is none of the user's making."""
