"""The room that a design has."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from symals.model.cover import Cover
from symals.model.masks import bits
from symals.model.netlist import Netlist, node_count


def terms_by_output(outputs: int, output_parts: Iterable[int]) -> list[int]:
    counts = [0] * outputs
    for part in output_parts:
        for output in bits(part):
            counts[output] += 1
    return counts


def occupancy_of(used: int, most: int) -> float:
    """The share of a limit that is used; above 1 if it is exceeded, even a limit of 0."""
    return (used + 0.5) / (most + 0.5)


class SizeLimit(NamedTuple):
    """All that are not None hold at once. `nodes` is for a netlist, and the others for a cover."""

    literals: int | None = None
    terms: int | None = None
    by_output: Sequence[int] | None = None
    nodes: int | None = None
    """Its gates, or its LUTs."""
    area: float | None = None
    """Of a netlist on a library's cells."""

    @property
    def is_of_netlist(self) -> bool:
        return self.nodes is not None or self.area is not None

    def occupancies(
        self, literals: int, terms: int, output_parts: Iterable[int] = ()
    ) -> dict[str, float]:
        """Of a cover, by the `cost` that each limit is on."""
        found = {}
        if self.literals is not None:
            found["literals"] = occupancy_of(literals, self.literals)
        if self.terms is not None:
            found["terms"] = occupancy_of(terms, self.terms)
        if self.by_output is not None:
            counts = terms_by_output(len(self.by_output), output_parts)
            found["output-terms"] = max(map(occupancy_of, counts, self.by_output))
        return found

    def occupancies_of(self, design: Cover | Netlist) -> dict[str, float]:
        if isinstance(design, Netlist):
            return {"nodes": occupancy_of(node_count(design), self.nodes or 0)}
        return self.occupancies(
            design.literals, len(design.cubes), (k.outputs for k in design.cubes)
        )

    def describe(self, design: Cover | Netlist) -> str:
        """What a design has of each thing that is limited."""
        if isinstance(design, Netlist):
            return f"{node_count(design):,} {'gates' if design.luts is None else 'LUTs'}"
        counts = terms_by_output(design.outputs, (cube.outputs for cube in design.cubes))
        parts = (
            (self.literals, f"{design.literals:,} literals"),
            (self.terms, f"{len(design.cubes):,} terms"),
            (self.by_output, f"{','.join(map(str, counts))} terms per output"),
        )
        return " and ".join(text for limit, text in parts if limit is not None)
