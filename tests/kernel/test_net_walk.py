"""The kernel's walk on a netlist against a recount, with registers of each width."""

from random import Random

import pytest

from symals import kernel
from symals.accuracy.sample import Total
from symals.model.cover import Cover
from symals.model.netlist import Netlist
from symals.multi_level.netlist_run import Sizes
from symals.multi_level.planes import NetSample
from symals.multi_level.walk import Prices, Rules
from symals.runs.portable import NOISE
from tests.support.outside import needs_kernel

pytestmark = needs_kernel
KINDS = [(0, False), (1, False), (2, False), (2, True)]
STATE = ("wiring", "best", "totals", "gates", "size", "depth", "moves", "gains")
SIZES = Sizes(8, 24, 5)


def random_wiring(rng, inputs, outputs):
    gates = []
    for node in range(inputs + 1, inputs + 1 + rng.choice([0, 12, 40])):
        first, second = (rng.randrange(2, 2 * node) if node > 1 else 0 for _ in range(2))
        gates.append((first, second, rng.random() < 0.3))
    last = 2 * (inputs + 1 + len(gates))
    return gates, [rng.randrange(max(last - 24, 0), last) for _ in range(outputs)]


def outputs_of(wiring, sample):
    full = 2**sample.size - 1
    values = [value ^ flip for value in (0, *sample.inputs) for flip in (0, full)]
    for first, second, is_xor in wiring[0]:
        value = values[first] ^ values[second] if is_xor else values[first] & values[second]
        values += value, value ^ full
    return [values[wire] for wire in wiring[1]]


def recount(wiring, sample):
    """The totals, the largest distance, and whether anything is wrong that must be exact."""
    actual = outputs_of(wiring, sample)
    wrong = [(a ^ b) & c for a, b, c in zip(actual, sample.ones, sample.cares, strict=True)]
    totals, largest = [0] * len(sample.totals), 0
    for v in range(sample.size):
        worths = [2**k for k in range(len(sample.word))]
        worths[-1] *= -1 if sample.is_signed else 1
        pairs = zip(worths, sample.word, strict=True)
        far = abs(sum(w * (wrong[j] >> v & 1) * (2 * (actual[j] >> v & 1) - 1) for w, j in pairs))
        count, largest = sum(mask >> v & 1 for mask in wrong), max(largest, far)
        for k, (total, planes) in enumerate(zip(sample.totals, sample.factors, strict=True)):
            weight = sum((plane >> v & 1) << bit for bit, plane in enumerate(planes))
            totals[k] += weight * [count > 0, count, far][total.quantity] ** (1 + total.is_squared)
    return totals, largest, any(map(int.__and__, wrong, sample.exact))


def new_walk(wiring, sample, rules, seed, register_bytes=64):
    return kernel.load().NetWalk(wiring, sample, rules, seed, NOISE, register_bytes)


def random_sample(rng, wiring, inputs):
    size, outputs = rng.choice([5, 1024, 4500]), len(wiring[1])
    full, columns = 2**size - 1, [rng.getrandbits(size) for _ in range(inputs)]
    nothing = [0] * outputs
    sample = NetSample(size, columns, nothing, nothing, nothing, [], False, [], [])
    word = rng.sample(range(outputs), rng.randint(1, outputs))
    kinds = rng.sample(KINDS, rng.randint(0, 2))
    return sample._replace(
        ones=outputs_of(wiring, sample),
        cares=[rng.choice([full, rng.getrandbits(size)]) for _ in nothing],
        exact=[rng.choice([0, 0, 0, full, 7]) for _ in nothing],
        word=word,
        is_signed=rng.random() < 0.5,
        totals=[Total(*kind, False, size / 4) for kind in kinds],
        factors=[rng.choice([[full], [rng.getrandbits(size) for _ in range(3)]]) for _ in kinds],
    )


@pytest.mark.parametrize("seed", range(60))
def test_the_running_figures_are_those_of_the_gates(seed):
    rng = Random(seed)
    inputs, outputs = rng.choice([0, 4, 9, 9, 70, 300]), rng.choice([1, 5, 8])
    wiring = random_wiring(rng, inputs, outputs)
    sample = random_sample(rng, wiring, inputs)
    goal = rng.randrange(-1, len(sample.totals))
    rules = Rules(SIZES, rng.choice([8, 99]), rng.choice([2, 6, 99]), goal, rng.random() < 0.5)
    walks = [new_walk(wiring, sample, rules, seed, k) for k in (16, 32, 64)]
    limit = rng.choice([None, 0, 3, 1000])
    for temperature in (8.0, 1.0):
        by_total = [rng.uniform(20, 400) / sample.size for _ in sample.totals]
        ceilings = [rng.choice([sample.size / 3, 1e30]) for _ in sample.totals]
        for walk in walks:
            walk.run(70_000, Prices(temperature, 10, by_total, ceilings, limit))
        assert len({repr([getattr(walk, name) for name in STATE]) for walk in walks}) == 1
    totals, largest, is_forbidden = recount(walk.wiring, sample)
    assert (walk.totals, is_forbidden) == (totals, False)
    assert limit is None or largest <= limit
    netlist = Netlist(Cover(inputs, outputs), *map(tuple, walk.wiring))
    assert (walk.gates, walk.depth, walk.size) == (netlist.gates, netlist.depth, SIZES.of(netlist))


def test_what_does_not_fit_is_refused():
    wiring, rules = ([(2, 4, False)], [6]), Rules(SIZES, 9, 9, -1, False)
    sample = NetSample(4, [3, 5], [1], [15], [0], [0], False, [], [])
    for bad in ([(2, 6, False)], [6]), ([], [6]), ([], []):
        with pytest.raises(ValueError, match=r"stray|fit"):
            new_walk(bad, sample, rules, 0)
    with pytest.raises(ValueError, match="sample"):
        new_walk(wiring, sample._replace(word=[1]), rules, 0)
    with pytest.raises(ValueError, match="prices"):
        new_walk(wiring, sample, rules, 0).run(1, Prices(1, 1, [1.0], [1.0], None))
