"""The kernel's editors of netlists against a recount, with registers of each width."""

from fractions import Fraction
from random import Random

import pytest

from symals import kernel
from symals.accuracy.sample import Total
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.model.words import OutputWord
from symals.multi_level.editor import NetSample, Prices, Rules
from symals.multi_level.targets import Gates, Sizes
from symals.runs.portable import NOISE
from symals.sets.vector_list import VectorList
from tests.support.outside import needs_kernel

pytestmark = needs_kernel
PRUNER, GATE_WALK, LUT_WALK = range(3)
# The quantity, and whether it is squared and signed.
KINDS = [
    (0, False, False),
    (1, False, False),
    (2, False, False),
    (2, True, False),
    (2, False, True),
]
STATE = ("totals", "nodes", "size", "depth", "moves", "gains")
SIZES = Sizes(8, 24, 5, 2)


def random_gates(rng, inputs, outputs):
    gates = []
    for node in range(inputs + 1, inputs + 1 + rng.choice([0, 12, 40])):
        first, second = (rng.randrange(2, 2 * node) if node > 1 else 0 for _ in range(2))
        gates.append((first, second, rng.random() < 0.3))
    last = 2 * (inputs + 1 + len(gates))
    return gates, [rng.randrange(max(last - 24, 0), last) for _ in range(outputs)]


def as_luts(rows):
    return [(a, b, 0b0110 if is_xor else 0b1000, 0) for a, b, is_xor in rows[0]], rows[1]


def values_of(luts, ends, vectors):
    values = [value ^ flip for value in (0, *vectors.columns) for flip in (0, vectors.full)]
    for *fanins, table, _ in luts:
        value = 0
        for minterm in range(2 ** len(fanins)):
            term = vectors.full * (table >> minterm & 1)
            for k, wire in enumerate(fanins):
                term &= values[wire ^ 1 ^ minterm >> k & 1]
            value |= term
        values += value, value ^ vectors.full
    return [values[wire] for wire in ends]


def recount(luts, expected, sample):
    """The totals, each word's largest distance, and whether a vector is wrong that must not be."""
    actual, (ones, cares, exact) = values_of(*luts, sample.listed), zip(*expected, strict=True)
    wrong = [(a ^ b) & c for a, b, c in zip(actual, ones, cares, strict=True)]
    totals, largest = [0] * len(sample.totals), [0] * len(sample.words)
    for v in range(sample.listed.size):
        steps = [(mask >> v & 1) * (2 * (own >> v & 1) - 1) for mask, own in zip(wrong, actual)]  # noqa: B905
        offs = [
            sum(steps[j] * 2**k for k, j in enumerate(word.outputs))
            - word.signed * steps[word.outputs[-1]] * 2 ** len(word.outputs)
            for word in sample.words
        ]
        count, largest = sum(map(abs, steps)), list(map(max, largest, map(abs, offs)))
        for k, (total, planes) in enumerate(zip(sample.totals, sample.factors, strict=True)):
            weight = sum((plane >> v & 1) << bit for bit, plane in enumerate(planes))
            far = offs[total.word] if total.is_signed else abs(offs[total.word])
            totals[k] += weight * [count > 0, count, far][total.quantity] ** (1 + total.is_squared)
    return totals, largest, any(map(int.__and__, wrong, exact))


def random_sample(rng, gates, inputs):
    """With no reference yet; and for each output the wires of its ones, cares and exact."""
    size, outputs = rng.choice([1024, 3072]), len(gates[1])
    vectors = VectorList(size, tuple(rng.getrandbits(size) for _ in range(inputs)))
    any_wire = range(2 * (inputs + 1 + len(gates[0])))
    wires = [
        (end, rng.choice([1, rng.choice(any_wire)]), rng.choice([0, 0, 0, 1, any_wire[-1]]))
        for end in gates[1]
    ]
    words = [
        OutputWord(tuple(rng.sample(range(outputs), rng.randint(1, outputs))), rng.random() < 0.5)
        for _ in range(rng.randint(1, 2))
    ]
    totals = [
        Total(quantity, rng.randrange(len(words)), is_squared, False, is_signed, size / 4)
        for quantity, is_squared, is_signed in rng.sample(KINDS, rng.randint(0, 3))
    ]
    factors = [rng.choice([[vectors.full], [rng.getrandbits(size)] * 3]) for _ in totals]
    positions = [(3 * j, 3 * j + 1, 3 * j + 2) for j in range(outputs)]
    return NetSample(None, positions, words, totals, vectors, factors), wires


@pytest.mark.parametrize("kind", [PRUNER, GATE_WALK, LUT_WALK])
@pytest.mark.parametrize("seed", range(25))
def test_the_running_figures_are_those_of_the_nodes(seed, kind):
    rng, native = Random(seed), kernel.load()
    inputs, outputs = rng.choice([0, 4, 9, 9, 70, 300]), rng.choice([1, 5, 8])
    gates = random_gates(rng, inputs, outputs)
    sample, wires = random_sample(rng, gates, inputs)
    goal, fanins = rng.randrange(-1, len(sample.totals)), rng.randint(3, 6)
    rules = Rules(SIZES, rng.choice([8, 99]), rng.choice([2, 6, 99]), goal, seed % 2, fanins)
    editors = []
    for width in (16, 32, 64):
        reference = native.Program(inputs, gates[0], [k for own in wires for k in own], (), width)
        start, own = (
            as_luts(gates) if kind == LUT_WALK else gates,
            sample._replace(reference=reference),
        )
        editors.append(native.Editor(kind, start, own, rules, seed, NOISE))
    limits = [rng.choice([None, 0, 3, 1000]) for _ in sample.words]
    for temperature in (8.0, 1.0):
        by_total = [rng.uniform(20, 400) / sample.listed.size for _ in sample.totals]
        ceilings = [rng.choice([sample.listed.size / 3, 1e30]) for _ in sample.totals]
        states = set()
        for editor in editors:
            editor.run(150_000, Prices(temperature, 10, by_total, ceilings, [*limits, None]))
            states.add(repr([editor.rows(of_best=False), *(getattr(editor, k) for k in STATE)]))
        assert len(states) == 1
    rows = editor.rows(of_best=False)
    expected = [values_of(as_luts(gates)[0], own, sample.listed) for own in wires]
    totals, largest, is_broken = recount(
        rows if kind == LUT_WALK else as_luts(rows), expected, sample
    )
    assert (editor.totals, editor.nodes, is_broken) == (totals, len(rows[0]), False)
    assert all(limit is None or far <= limit for far, limit in zip(largest, limits, strict=True))
    if kind == LUT_WALK:
        assert all(len(row) <= fanins + 2 for row in rows[0])
    else:
        netlist = Netlist(Cover(inputs, outputs), *map(tuple, rows))
        assert (editor.depth, editor.size) == (netlist.depth, Gates(SIZES).size(netlist))


def test_drawn_vectors_follow_their_chances():
    native, chances = kernel.load(), [Fraction(1, 3), Fraction(9, 10), Fraction(1)]
    reference = native.Program(3, [(2, 4, False), (8, 6, False)], [10, 1, 0])
    rate = Total(0, 0, False, False, False, 0.0)
    nothing = VectorList(0, (0, 0, 0))
    sample = NetSample(reference, [(0, 1, 2)], [], [rate], nothing, [[0]], 0, 2**18, chances)
    editor = native.Editor(PRUNER, ([], [0]), sample, Rules(SIZES, 9, 9, -1, False), 0, NOISE)
    assert editor.totals[0] / 2**18 == pytest.approx(0.3, abs=0.005)


def test_what_does_not_fit_is_refused():
    native, gates, rules = kernel.load(), ([(2, 4, False)], [6]), Rules(SIZES, 9, 9, -1, False)
    reference = native.Program(2, gates[0], [6, 1, 0])
    sample = NetSample(reference, [(0, 1, 2)], [], [], VectorList(4, (3, 5)), [])

    def editor(rows, own):
        return native.Editor(GATE_WALK, rows, own, rules, 0, NOISE)

    for bad in ([(2, 6, False)], [6]), ([], [6]), ([], []), ([(2, 4)], [6]):
        with pytest.raises(ValueError, match=r"stray|fit|two wires"):
            editor(bad, sample)
    for change in {"words": [OutputWord((1,))]}, {"expectations": [(0, 1, 3)]}:
        with pytest.raises(ValueError, match="sample"):
            editor(gates, sample._replace(**change))
    with pytest.raises(ValueError, match="prices"):
        editor(gates, sample).run(1, Prices(1, 1, [1.0], [1.0], [None]))
