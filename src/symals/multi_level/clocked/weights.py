"""What the inputs of an unrolled netlist weigh: by their chances, or as a trace has them."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from random import Random

from symals.model.builder import Builder
from symals.model.cover import Cover
from symals.model.machine import assembled
from symals.model.netlist import Netlist, built
from symals.model.weighting import Runs, Trace
from symals.multi_level.clocked.rolling import Kind, Rolling
from symals.sets.cycles import known_levels, run_cycles
from symals.sets.vector_list import VectorList, random_vectors

# A control signal is never taken for a constant: it has each level at least once in so many.
_RARELY = 16
# So many runs, of so many cycles, show how often a kept register is 1.
_RUNS, _CYCLES = 64, 64
# Of a trace, about so many cycles are sampled.
_MOST_CYCLES = 1 << 16


def chances(rolling: Rolling, given: Sequence[Fraction] | None) -> tuple[Fraction, ...] | None:
    """While the module runs. None if each is a half."""
    anatomy, half = rolling.anatomy, Fraction(1, 2)
    source, settings = anatomy.source, anatomy.settings or {}
    found = dict(enumerate(given or [half] * source.inputs, 1))
    controls = {node: Fraction(level) for node, level in settings.items()}
    if kept := sorted(anatomy.kept):
        size = _RUNS * _CYCLES
        columns = random_vectors(list((found | controls).values()), size, Random(0)).columns
        watched = [2 * node for node in kept]
        levels = run_cycles(
            source, known_levels(columns, size), _CYCLES, _RUNS, watched=watched, unset="0"
        )
        controls |= {
            k: Fraction(own.ones.bit_count(), size) for k, own in zip(kept, levels, strict=True)
        }
    for node, chance in controls.items():
        found[node] = Fraction(min(max(round(chance * _RARELY), 1), _RARELY - 1), _RARELY)
    own = tuple(found[copy.node] for copy in rolling.variables)
    return None if set(own) <= {half} else own


def sampled(rolling: Rolling, netlist: Netlist, runs: Runs) -> tuple[Trace, list[int]]:
    """The inputs in each cycle of the netlist's own run, and the column of each."""
    builder, probes = Builder(netlist.inputs), []
    ends = builder.replay(builder.inputs, netlist.nodes, netlist.output_wires)
    for wire, copy in zip(builder.inputs, rolling.variables, strict=True):
        for timing in reversed(copy.moment):
            wire = builder.mark(wire, rolling.code(Kind(timing)))
        probes.append(wire)
    ends += probes
    machine = rolling.machine(built(Cover(netlist.inputs, len(ends)), builder, ends), ())
    ports = Cover(rolling.anatomy.source.inputs, len(probes))
    probe = assembled(ports, machine.builder, machine.outputs[-len(probes) :], machine.stored)
    runs = runs.beginning(runs.cycles)
    vectors = VectorList(runs.cycles * runs.count, ())
    inputs = known_levels(runs.columns, vectors.size)
    columns = [own.ones for own in run_cycles(probe, inputs, runs.cycles, runs.count, unset="0")]
    if (stride := vectors.size // _MOST_CYCLES | 1) > 1:
        columns = [int(f"{own:0{vectors.size}b}"[::stride], 2) for own in columns]
        vectors = VectorList(-(-vectors.size // stride), ())
    minterms = Counter(vectors.numbers([k for own in columns for k in (own ^ vectors.full, own)]))
    return Trace({k: stride * own for k, own in minterms.items()}, stride * vectors.size), columns
