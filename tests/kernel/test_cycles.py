"""The kernel runs a clocked netlist as Python does."""

from random import Random

import pytest

from symals import kernel
from symals.model.builder import Builder
from symals.model.cover import Cover
from symals.model.machine import Stored, assembled
from symals.model.register import Register
from symals.sets.cycles import Levels, run_cycles
from tests.support.outside import needs_kernel


@needs_kernel
@pytest.mark.parametrize(
    ("seed", "cycles", "runs"), [(0, 1, 1), (1, 130, 1), (2, 9, 70), (3, 64, 64)]
)
def test_runs_on_three_values(seed, cycles, runs, monkeypatch):
    rng, builder = Random(seed), Builder(8)
    wires = list(builder.inputs)
    for _ in range(30):
        wires.append(
            builder.join(*(rng.choice(wires) ^ rng.randrange(2) for _ in "ab"), rng.random() < 0.3)
        )
    stored = [
        Stored(Register(f"r{k}", rng.choice("01x"), is_asynchronous=k < 2), *rng.sample(wires, 3))
        for k in range(5)
    ]
    netlist = assembled(Cover(3, 6), builder, wires[-6:], stored)
    masks = [[rng.getrandbits(cycles * runs) for _ in range(3)] for _ in range(3)]
    inputs = [Levels(ones, ~ones & (a | b)) for ones, a, b in masks]
    found = run_cycles(netlist, inputs, cycles, runs)
    monkeypatch.setattr(kernel, "load", lambda: None)
    assert found == run_cycles(netlist, inputs, cycles, runs)
