"""Choose the vectors or the cycles that a testbench drives, and what counts in each."""

from fractions import Fraction
from random import Random

import attrs

from symals.accuracy.specification import Specification
from symals.certify.clocked.anatomy import Anatomy
from symals.errors import ArgumentError
from symals.formats.verilog.bench_checks import Stimulus
from symals.formats.verilog.testbench import format_testbench
from symals.formats.verilog.writer import format_verilog, format_verilog_netlist
from symals.model.as_netlist import as_given
from symals.model.circuit import has_clock, has_dont_cares
from symals.model.cover import Cover
from symals.model.netlist import Netlist, ports_of, with_ports
from symals.model.request import Request
from symals.sets.cycles import known_levels, run_cycles
from symals.sets.network import evaluate
from symals.sets.vector_list import VectorList, planes_of, random_vectors

# All vectors are driven of so many inputs, and else so many random ones.
_MOST_INPUTS, _DRAWN = 16, 20_000
# Beside those that weigh, so many only try the limits and the control.
_FURTHER = 2000
# A mean on random vectors may be over its bound by so many standard errors. Neighbouring cycles
# are not independent, so they get more.
_ERRORS, _ERRORS_OF_CYCLES = 5, 10
# A clocked module is first reset for so many cycles. Later, a reset comes by this chance.
_RESET_CYCLES, _RESET_CHANCE = 4, Fraction(1, 64)


def testbench_for(design: Cover | Netlist, request: Request, *, as_buses: bool) -> str:
    ports, rng = request.circuit.ports, Random(request.options.seed)
    name = f"{ports.name or 'top'}_approximate"
    if isinstance(design, Cover):
        copy = format_verilog(attrs.evolve(design, name=name), as_buses=as_buses)
    else:
        renamed = with_ports(design, attrs.evolve(ports_of(design), name=name))
        copy = format_verilog_netlist(renamed, as_buses=as_buses)
    stimulus = _cycles(request, rng) if has_clock(request.circuit) else _vectors(request, rng)
    return format_testbench(ports, name, request.requirements, stimulus, as_buses=as_buses) + copy


def _vectors(request: Request, rng: Random) -> Stimulus:
    circuit, requirements = request.circuit, request.requirements
    weighting, inputs, errors = requirements.weighting, circuit.inputs, 0
    half = [Fraction(1, 2)] * inputs
    if weighting.place is not None:
        raise ArgumentError("a testbench has no network around the circuit; leave fanins out")
    if weighting.trace is not None:
        rows = [
            *weighting.trace.weights.items(),
            *(weighting.held_out.weights.items() if weighting.held_out else ()),
        ]
        rows *= -(-_DRAWN // len(rows)) if weighting.free else 1
        vectors, weights = VectorList.of(inputs, [k for k, _ in rows]), [k for _, k in rows]
        drawn = (
            rng.getrandbits(len(rows)) if k in weighting.free else own
            for k, own in enumerate(vectors.columns)
        )
        vectors, errors = VectorList(len(rows), tuple(drawn)), _ERRORS * bool(weighting.free)
        if requirements.has_limits:
            vectors += random_vectors(half, _FURTHER, rng)
    elif inputs <= _MOST_INPUTS and weighting.probabilities is None:
        vectors, weights = VectorList.table(inputs), [1] * (1 << inputs)
    else:
        vectors = random_vectors(weighting.probabilities or half, _DRAWN, rng)
        weights, errors = [1] * _DRAWN, _ERRORS
    cares, protected = None, 0
    if has_dont_cares(circuit):
        _, on, off = Specification.of(vectors.algebra(), circuit)
        cares = list(map(int.__or__, on, off))
    if requirements.protected is not None:
        (protected,) = evaluate(
            vectors.algebra(), requirements.protected, requirements.protected.outputs
        )
    scale = Fraction(1 << inputs, _DRAWN) if errors and weighting.trace is None else Fraction(1)
    return Stimulus(
        vectors.size, vectors.columns, planes_of(weights), cares, protected, errors, scale
    )


def _cycles(request: Request, rng: Random) -> Stimulus:
    """A cycle counts where the source is known, which a simulator of two states cannot tell."""
    requirements, source = request.requirements, as_given(request.circuit)
    anatomy = Anatomy(source, requirements.exact_outputs)
    if (runs := requirements.weighting.runs) is not None:
        if runs.count > 1:
            raise ArgumentError(
                "a testbench has one run; give a trace of one instance, with no free inputs"
            )
        vectors, counted, errors = VectorList(runs.cycles, runs.columns), (1 << runs.cycles) - 1, 0
    else:
        vectors, counted = _random_cycles(anatomy, request, rng)
        errors = _ERRORS_OF_CYCLES
    levels = run_cycles(source, known_levels(vectors.columns, vectors.size), vectors.size)
    cares = [own.ones | own.zeros for own in levels]
    idle = {node - 1: 1 - level for node, level in anatomy.reset_levels.items()}
    return Stimulus(vectors.size, vectors.columns, [counted], cares, 0, errors, Fraction(1), idle)


def _random_cycles(anatomy: Anatomy, request: Request, rng: Random) -> tuple[VectorList, int]:
    """A reset, a stretch in which it runs, and then stalls and resets. Only the second weighs."""
    inputs, half = anatomy.source.inputs, Fraction(1, 2)
    given = request.requirements.weighting.probabilities or [half] * inputs
    running = dict(enumerate(given, 1)) | {
        k: Fraction(1 - own) for k, own in anatomy.reset_levels.items()
    }
    running |= {node: Fraction(level) for node, level in (anatomy.settings or {}).items()}
    resetting = running | {node: Fraction(level) for node, level in anatomy.reset_levels.items()}
    rough = dict.fromkeys(running, half)
    rough |= {k: abs(1 - level - _RESET_CHANCE) for k, level in anatomy.reset_levels.items()}
    filling, vectors = len(anatomy.source.registers), VectorList(0, (0,) * inputs)
    for chances, cycles in (
        (resetting, _RESET_CYCLES),
        (running, filling + _DRAWN),
        (rough, _FURTHER),
    ):
        vectors += random_vectors(list(chances.values()), cycles, rng)
    return vectors, (1 << _DRAWN) - 1 << _RESET_CYCLES + filling
