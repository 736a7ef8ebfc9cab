"""The search without the kernel: tie gates to constants or to earlier signals."""

from random import Random

from symals.accuracy.sample import probing_vectors
from symals.model.builder import FALSE, TRUE
from symals.model.netlist import Netlist, folded, ports_of
from symals.multi_level.checking import Checker
from symals.runs.run import Run

_VECTORS = 512
# It ends after checks of so many gates in all, or else after so many checks.
_MOST_WORK, _FEWEST_CHECKS = 400_000, 30


def tie_gates(checker: Checker, run: Run, rng: Random) -> None:
    """The ties that change a gate on the fewest vectors come first. Each one is certified."""
    ranking = checker.ranking
    failed: set[tuple[int, int]] = set()
    checks = max(_MOST_WORK // (ranking.best.gates + 100), _FEWEST_CHECKS)
    columns = probing_vectors(ranking.best.inputs, _VECTORS, rng).columns
    while checks:
        netlist, values = ranking.best, _values(ranking.best, columns)
        ties = [k for k in _ties(netlist, values) if (values[k[0]], values[k[1]]) not in failed]
        for own, other in ties[:checks]:
            run.poll()
            checks -= 1
            gates = list(netlist.nodes)
            gates[own // 2 - netlist.inputs - 1] = TRUE, other, False
            checker.check(folded(ports_of(netlist), gates, netlist.output_wires))
            checker.settle()
            if ranking.best is not netlist:
                break
            failed.add((values[own], values[other]))
        else:
            return


def _values(netlist: Netlist, columns: tuple[int, ...]) -> list[int]:
    """By wire."""
    full = (1 << _VECTORS) - 1
    values = [value ^ inverse for value in (0, *columns) for inverse in (0, full)]
    for first, second, is_xor in netlist.nodes:
        value = values[first] ^ values[second] if is_xor else values[first] & values[second]
        values += value, value ^ full
    return values


def _ties(netlist: Netlist, values: list[int]) -> list[tuple[int, int]]:
    """Each gate's wire, with a constant, a fanin, or the first wire that looks the same."""
    earliest = {value: wire for wire, value in reversed(list(enumerate(values)))}
    has_marks = any(gate[2] > 1 for gate in netlist.nodes)
    ties = [
        (2 * node, other)
        for node, (first, second, kind) in enumerate(netlist.nodes, netlist.inputs + 1)
        for other in {FALSE, TRUE, first, second, earliest[values[2 * node]]} - {2 * node}
        # What goes past a register would change the timing.
        if other <= TRUE or (kind <= 1 and (other in (first, second) or not has_marks))
    ]
    return sorted(ties, key=lambda tie: ((values[tie[0]] ^ values[tie[1]]).bit_count(), -tie[0]))
