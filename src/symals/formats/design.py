"""What the readers of multi-level formats return."""

import attrs

from symals.model.cover import Cover
from symals.model.network import Network


@attrs.frozen
class Netlist:
    ports: Cover
    """Has the names, and no cubes."""
    network: Network
