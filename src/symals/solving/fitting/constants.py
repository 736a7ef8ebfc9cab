"""The design that `fit` falls back on when it is cut short: each output a constant."""

from random import Random

import attrs

from symals.accuracy.sample import draw_sample, expectations
from symals.model.cover import Cube
from symals.model.netlist import folded, of_luts
from symals.model.results import Certified, NetlistResult, Result
from symals.model.size import SizeLimit
from symals.solving.job import Job
from symals.solving.netlist_solver import recount_netlist

_VECTORS = 4096


def constant_design(job: Job, size: SizeLimit) -> Result | NetlistResult | None:
    """The commoner value of each output, or else no cube at all.

    None if neither is in the budget.
    """
    circuit, options, ports = job.circuit, job.options, job.circuit.ports
    sample = draw_sample(circuit.inputs, job.requirements, _VECTORS, Random(0))
    expected = expectations(circuit, job.requirements, sample.vectors, ports.inverted)
    common = sum(
        (2 * k.ones.bit_count() > k.cares.bit_count()) << j for j, k in enumerate(expected)
    )
    inverted = ports.inverted ^ options.phase.flipped
    counting = attrs.evolve(job, options=attrs.evolve(options, multi_level=True))
    for ones in dict.fromkeys([common, inverted]):
        cubes = [Cube(0, ones ^ inverted)] * (ones != inverted)
        cover = attrs.evolve(ports, cubes=cubes, inverted=inverted)
        ends = [ones >> output & 1 for output in range(ports.outputs)]
        netlist = (of_luts if options.luts else folded)(ports, [], ends)
        fits = options.multi_level or max(size.occupancies_of(cover).values()) <= 1
        found = recount_netlist(counting, netlist) if fits else None
        if found is not None and options.multi_level:
            return found
        if found is not None and found.errors is not None:
            fields = {str(k.alias): getattr(found, k.name) for k in attrs.fields(Certified)}
            return Result(cover=cover, **fields)
    return None
