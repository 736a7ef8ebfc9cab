"""Circuit families of any size, for scaling studies. The same arguments give the same circuit."""

from collections.abc import Iterable
from random import Random

import attrs

from symals.errors import ArgumentError
from symals.model import limits
from symals.model.circuit import Circuit
from symals.model.cover import Cover, Cube, check_size
from symals.model.masks import negatives, ones

__all__ = [
    "adder",
    "address_decoder",
    "comparator",
    "or_of_ands",
    "priority_encoder",
    "random_sparse",
    "shuffled",
]

# Two-level forms of a carry or a comparison double with each bit.
_MOST_OPERAND_BITS = 16
_DRAWS_PER_CUBE = 50


def _literal(position: int, value: int) -> int:
    return 1 << 2 * position + value


def _circuit(inputs: int, outputs: int, cubes: Iterable[Cube]) -> Circuit:
    return Circuit(Cover(inputs, outputs, cubes))


def priority_encoder(inputs: int) -> Circuit:
    """The number, from 1 and lowest bit first, of the first input that is 1; 0 if none is."""
    check_size("inputs", inputs, 1, limits.MAX_INPUTS)
    cubes = (Cube(negatives(i) | _literal(i, 1), i + 1) for i in range(inputs))
    return _circuit(inputs, inputs.bit_length(), cubes)


def address_decoder(inputs: int, regions: int, outputs: int = 8, *, seed: int = 0) -> Circuit:
    """Chip selects: each region is a random address prefix, and drives one output."""
    check_size("inputs", inputs, 1, limits.MAX_INPUTS)
    check_size("outputs", outputs, 1, limits.MAX_OUTPUTS)
    check_size("regions", regions, 1, limits.MAX_CUBES)
    rng, cubes = Random(seed), []
    shortest = min(regions.bit_length() + 1, inputs)
    for _ in range(regions):
        # Most regions are large, and a few are as small as one address.
        length = shortest + int((inputs - shortest + 1) * rng.random() ** 8)
        prefix = sum(_literal(i, rng.getrandbits(1)) for i in range(length))
        cubes.append(Cube(prefix, 1 << rng.randrange(outputs)))
    return _circuit(inputs, outputs, cubes)


def or_of_ands(terms: int, width: int = 2) -> Circuit:
    """Disjoint ANDs whose inputs lie `terms` columns apart: exponential in column order."""
    check_size("terms", terms, 1, limits.MAX_INPUTS)
    check_size("inputs of a term", width, 1, limits.MAX_INPUTS // terms)
    parts = (sum(_literal(k + i * terms, 1) for i in range(width)) for k in range(terms))
    return _circuit(terms * width, 1, (Cube(part, 1) for part in parts))


def adder(bits: int) -> Circuit:
    """a + b. Inputs are all of a, then all of b; each word has its lowest bit first."""
    check_size("bits", bits, 1, _MOST_OPERAND_BITS)
    carry: list[int] = []
    no_carry, cubes = [0], []
    for k in range(bits):
        a0, a1, b0, b1 = (_literal(i, value) for i in (k, bits + k) for value in (0, 1))
        odd = [part | pair for part in no_carry for pair in (a0 | b1, a1 | b0)]
        even = [part | pair for part in carry for pair in (a0 | b0, a1 | b1)]
        cubes += [Cube(part, 1 << k) for part in odd + even]
        carry = [a1 | b1, *(part | one for part in carry for one in (a1, b1))]
        no_carry = [a0 | b0, *(part | zero for part in no_carry for zero in (a0, b0))]
        if k == 0:
            no_carry = [a0, b0]
    return _circuit(2 * bits, bits + 1, cubes + [Cube(part, 1 << bits) for part in carry])


def comparator(bits: int) -> Circuit:
    """a > b, with inputs as in `adder`."""
    check_size("bits", bits, 1, _MOST_OPERAND_BITS)
    greater: list[int] = []
    for k in range(bits):
        high, low = _literal(k, 1), _literal(bits + k, 0)
        greater = [high | low, *(part | tie for part in greater for tie in (high, low))]
    return _circuit(2 * bits, 1, (Cube(part, 1) for part in greater))


def random_sparse(
    inputs: int,
    cubes: int,
    outputs: int = 1,
    *,
    literals: int = 6,
    window: int | None = 12,
    seed: int = 0,
) -> Circuit:
    """Distinct random cubes, each with `literals` inputs from `window` neighbouring columns.

    Each output has its own stretch of the columns. BDDs grow with the window, and blow up with
    `window=None`, which draws from all columns.
    """
    check_size("inputs", inputs, 1, limits.MAX_INPUTS)
    check_size("outputs", outputs, 1, limits.MAX_OUTPUTS)
    check_size("cubes", cubes, 0, limits.MAX_CUBES)
    window = inputs if window is None else min(window, inputs)
    check_size("literals", literals, 1, window)
    rng, found = Random(seed), dict[Cube, None]()
    for _ in range(_DRAWS_PER_CUBE * cubes):
        if len(found) == cubes:
            break
        output = len(found) % outputs
        start = int((output + rng.random()) / outputs * (inputs - window + 1))
        columns = rng.sample(range(start, start + window), literals)
        found[Cube(sum(_literal(i, rng.getrandbits(1)) for i in columns), 1 << output)] = None
    if len(found) < cubes:
        raise ArgumentError(f"there are too few such cubes to draw {cubes}; widen the window")
    return _circuit(inputs, outputs, found)


def shuffled(circuit: Circuit, *, seed: int = 0) -> Circuit:
    """The same circuit with its input columns and its rows in a random order."""
    rng = Random(seed)
    column = rng.sample(range(circuit.inputs), circuit.inputs)

    def moved(cover: Cover) -> Cover:
        cubes = [
            Cube(sum(_literal(column[k >> 1], k & 1) for k in ones(cube.inputs)), cube.outputs)
            for cube in rng.sample(cover.cubes, len(cover.cubes))
        ]
        names = cover.input_names and [
            name for _, name in sorted(zip(column, cover.input_names, strict=True))
        ]
        return attrs.evolve(cover, cubes=cubes, input_names=names)

    return Circuit(
        moved(circuit.cover),
        circuit.dont_care and moved(circuit.dont_care),
        circuit.off and moved(circuit.off),
    )
