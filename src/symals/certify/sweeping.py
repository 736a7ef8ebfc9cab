"""Find the gates of a design that the circuit has in another spelling, as a mapping to LUTs does.

A miter then shares them. Each is a small question for a SAT solver, where the whole miter of a
multiplier is one that it cannot answer.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from random import Random

from symals.model.builder import FALSE, Builder
from symals.model.netlist import Netlist

# Gates are likely equal if they are on so many random vectors. So many such are tried, each for so
# many conflicts.
_VECTORS, _MOST_CANDIDATES, _MOST_CONFLICTS = 4096, 4, 200


def literal(wire: int) -> int:
    """The variable of a node is its number plus 1."""
    return (wire // 2 + 1) * (-1 if wire & 1 else 1)


def clauses(first_node: int, gates: Iterable[tuple[int, int, bool]]) -> Iterator[list[int]]:
    """Tseitin's encoding."""
    for own, (first, second, is_xor) in enumerate(gates, first_node + 1):
        a, b = literal(first), literal(second)
        if is_xor:
            yield from ([-own, a, b], [-own, -a, -b], [own, -a, b], [own, a, -b])
        else:
            yield from ([-own, a], [-own, b], [own, -a, -b])


def replay_swept(builder: Builder, inputs: Sequence[int], netlist: Netlist) -> list[int]:
    """As `Builder.replay`, but a gate that the builder has an equal of becomes that one."""
    from pysat.solvers import Minisat22

    rng, full, first = Random(0), (1 << _VECTORS) - 1, len(builder.inputs) + 1
    values = [0, *(rng.getrandbits(_VECTORS) for _ in builder.inputs)]
    with Minisat22(bootstrap_with=[[-literal(FALSE)]]) as solver:

        def value_of(wire: int) -> int:
            fresh = builder.gates[len(values) - first :]
            solver.append_formula(clauses(len(values), fresh))
            for *fanins, is_xor in fresh:
                a, b = (values[fanin >> 1] ^ full * (fanin & 1) for fanin in fanins)
                values.append(a ^ b if is_xor else a & b)
            return values[wire >> 1] ^ full * (wire & 1)

        def implies(one: int, other: int) -> bool:
            solver.conf_budget(_MOST_CONFLICTS)
            return solver.solve_limited([literal(one), -literal(other)]) is False

        known, alike = 2 * (first + len(builder.gates)), defaultdict(list)
        for wire in range(known):
            alike[value_of(wire)].append(wire)
        wires = [FALSE, *inputs]
        for *fanins, is_xor in netlist.nodes:
            join = builder.xor if is_xor else builder.and_
            wire = join(*(wires[fanin >> 1] ^ fanin & 1 for fanin in fanins))
            equals = alike.get(value_of(wire), [])[:_MOST_CANDIDATES] if wire >= known else []
            wires.append(next((k for k in equals if implies(wire, k) and implies(k, wire)), wire))
            for sign in (0, 1) if wires[-1] != wire else ():
                solver.add_clause([literal(wire ^ sign), -literal(wires[-1] ^ sign)])
    return [wires[wire >> 1] ^ wire & 1 for wire in netlist.output_wires]


class Twins:
    """Netlists, among which another spelling of the same function is soon found."""

    def __init__(self) -> None:
        self._by_values: dict[tuple[int, ...], Netlist] = {}

    def add(self, netlist: Netlist) -> None:
        self._by_values[_values_of(netlist)] = netlist

    def equal_of(self, netlist: Netlist) -> Netlist | None:
        """One that is proved equal to it."""
        if (twin := self._by_values.get(_values_of(netlist))) is None:
            return None
        builder = Builder(netlist.inputs)
        ends = builder.replay(builder.inputs, twin.nodes, twin.output_wires)
        return twin if replay_swept(builder, builder.inputs, netlist) == ends else None


def _values_of(netlist: Netlist) -> tuple[int, ...]:
    """Of the outputs, on random vectors that are the same in every call."""
    rng, full = Random(0), (1 << _VECTORS) - 1
    values = [0, *(rng.getrandbits(_VECTORS) for _ in range(netlist.inputs))]
    for *fanins, is_xor in netlist.nodes:
        a, b = (values[fanin >> 1] ^ full * (fanin & 1) for fanin in fanins)
        values.append(a ^ b if is_xor else a & b)
    return tuple(values[wire >> 1] ^ full * (wire & 1) for wire in netlist.output_wires)


def are_equal(builder: Builder, first: int, second: int) -> bool:
    """False too if that is not soon shown."""
    if first >> 1 == second >> 1:
        return first == second
    from pysat.solvers import Minisat22

    gates, (differs,) = builder.needed([builder.xor(first, second)])
    formula = [[-literal(FALSE)], [literal(differs)], *clauses(len(builder.inputs) + 1, gates)]
    with Minisat22(bootstrap_with=formula) as solver:
        solver.conf_budget(100 * _MOST_CONFLICTS)
        return solver.solve_limited() is False
