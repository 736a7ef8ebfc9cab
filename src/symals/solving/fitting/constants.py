"""The design that `fit` falls back on when it is cut short: each output a constant."""

from random import Random

import attrs

from symals.accuracy.sample import draw_sample, expectations
from symals.certify.seal import Judge
from symals.certify.setup import Setup
from symals.model.circuit import has_clock
from symals.model.cover import Cover, Cube
from symals.model.netlist import folded
from symals.model.size import SizeLimit
from symals.multi_level.targets import target_of
from symals.runs.run import Run
from symals.runs.threads import Crew
from symals.solving.job import Job
from symals.solving.netlists import recount_netlist
from symals.solving.results import NetlistResult, Result
from symals.solving.solver import sealed_fields

_VECTORS = 4096


def constant_design(job: Job, size: SizeLimit) -> Result | NetlistResult | None:
    """The commoner value of each output, or else no cube at all.

    None if neither is in the budget, or if the circuit has a timing to keep.
    """
    circuit, options, ports = job.circuit, job.options, job.circuit.ports
    if has_clock(circuit):
        return None
    sample = draw_sample(circuit.inputs, job.requirements, _VECTORS, Random(0))
    expected = expectations(circuit, job.requirements, sample.vectors, ports.inverted)
    common = sum(
        (2 * k.ones.bit_count() > k.cares.bit_count()) << j for j, k in enumerate(expected)
    )
    inverted = ports.inverted ^ options.phase.flipped
    for ones in dict.fromkeys([common, inverted]):
        cubes = [Cube(0, ones ^ inverted)] * (ones != inverted)
        cover = attrs.evolve(ports, cubes=cubes, inverted=inverted)
        ends = [ones >> output & 1 for output in range(ports.outputs)]
        if options.multi_level:
            wires = folded(ports, [], ends)
            constants = target_of(options, wires).built(wires)
            found: Result | NetlistResult | None = recount_netlist(job, constants)
        else:
            found = (
                _recounted(job, cover) if max(size.occupancies_of(cover).values()) <= 1 else None
            )
        if found is not None:
            return found
    return None


def _recounted(job: Job, cover: Cover) -> Result | None:
    """By any exact way, since the circuit may not have been collapsed yet."""
    circuit, requirements, run = job.circuit, job.requirements, Run(None, has_design=True)
    certifier = Setup(circuit, requirements, job.options, Crew(1), None).certifier()
    certificate, seal = Judge(circuit, requirements, certifier).judge(cover)
    if seal is None or certificate.errors is None:
        return None
    return Result(cover=cover, **sealed_fields(job, seal, run, "fit", None))
