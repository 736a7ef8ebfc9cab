"""The kernel's simulation and counting against the same in Python."""

from random import Random

import pytest

from symals.model.builder import Gates
from symals.sets.program import CHUNK_INPUTS, Number, Program
from symals.sets.vector_list import VectorList
from tests.kernel.test_net_walk import random_gates
from tests.support.outside import needs_kernel

pytestmark = needs_kernel


@pytest.mark.parametrize("seed", range(30))
def test_both_count_alike(seed):
    rng = Random(seed)
    inputs = rng.randint(CHUNK_INPUTS, 15)
    numbers = [Number(rng.randint(0, 7), rng.random() < 0.5) for _ in range(3)]
    gates = Gates(*random_gates(rng, inputs, sum(number.bits for number in numbers) + 1))
    order = rng.sample(range(inputs), inputs)
    compiled, plain = Program(inputs, gates, order), Program(inputs, gates, order)
    plain.native = None
    chunks = 2 ** rng.randint(0, inputs - CHUNK_INPUTS)
    first = rng.randrange(0, 2 ** (inputs - CHUNK_INPUTS), chunks)
    found, expected = (k.tally_range(numbers, 3, first, chunks) for k in (compiled, plain))
    assert found.examples == expected.examples
    for number, own, other in zip(numbers, found.sums, expected.sums, strict=True):
        assert (own.ones, own.largest) == (other.ones, other.largest)
        assert own.square == other.square or not number.is_squared
    size = rng.choice([1, 1024, 2500])
    vectors = VectorList(size, tuple(rng.getrandbits(size) for _ in range(inputs)))
    assert compiled.values(vectors) == plain.values(vectors)
