"""Time and peak memory of the search for netlists against gates and inputs, and its targets."""

import time
from random import Random

import pytest

import symals
from symals.accuracy.error_model import ErrorModel
from symals.accuracy.spaces import space_for
from symals.api.arguments import resolve_options
from symals.model.as_netlist import source_netlist
from symals.model.budget import Budget
from symals.multi_level import annealing
from symals.multi_level.checking import Checker
from symals.multi_level.cooling import Anneal
from symals.multi_level.netlist_run import NetlistRun
from tests.support import networks


def read_blif(text, folder):
    (folder / "in.blif").write_text(text)
    return symals.read(folder / "in.blif")


def random_gates(gates):
    """On 16 inputs. A gate reads inputs or recent gates, and is an output if nothing reads it."""
    rng, names = Random(0), [f"x{k}" for k in range(16)]
    unread, tables = set(), []
    for position in range(gates):
        fanins = rng.sample(names[-16:] + names[:16], 2)
        if fanins[0] != fanins[1]:
            rows = rng.choice(["01 1\n10 1", "11 0", "00 1", "10 1"])
            names.append(f"n{position}")
            unread = unread.difference(fanins) | {names[-1]}
            tables.append(f".names {' '.join(fanins)} {names[-1]}\n{rows}\n")
    ports = f".inputs {' '.join(names[:16])}\n.outputs {' '.join(sorted(unread))}\n"
    return f"{ports}{''.join(tables)}.end\n"


def assert_within_limits(figures, seconds=60):
    assert figures["gates"] < figures["original_gates"]
    assert (figures["seconds"] < seconds, figures["peak_mib"] < 1024) == (True, True)


@pytest.mark.parametrize("gates", [30, 300, 3000])
def test_gates(study, tmp_path, gates):
    circuit, asked = (
        read_blif(random_gates(gates), tmp_path),
        {"multi_level": True, "error_rate": "5%"},
    )
    assert_within_limits(study("gates", "random netlist, 16 inputs", gates, circuit, **asked))


@pytest.mark.parametrize("bits", [4, 16, 64, 256])
def test_inputs(study, tmp_path, bits):
    circuit, asked = (
        read_blif(networks.less_than(bits), tmp_path),
        {"multi_level": True, "error_rate": "5%"},
    )
    assert_within_limits(study("netlist inputs", "comparator", 2 * bits, circuit, **asked))


@pytest.mark.parametrize("bits", [4, 8, 12, 16])
def test_multipliers(study, tmp_path, bits):
    circuit = read_blif(networks.multiplier(bits), tmp_path)
    asked = {"multi_level": True, "mean_distance": "0.01%"}
    figures = study("netlist inputs", "multiplier", 2 * bits, circuit, **asked)
    if bits == 16:
        assert ("refused" in figures, figures["seconds"] < 30, figures["peak_mib"] < 1024) == (
            True,
        ) * 3
    else:
        assert_within_limits(figures)


def test_moves_a_second(benchmark, tmp_path, monkeypatch):
    circuit, budget = read_blif(networks.multiplier(8), tmp_path), Budget.of(mean_distance=42)
    options, source, walks = resolve_options(circuit, budget), source_netlist(circuit), []
    model = ErrorModel(space_for(circuit, budget, options), circuit, budget, options)
    new_walk, run = annealing.new_walk, NetlistRun(source, source.depth, None)
    monkeypatch.setattr(
        annealing, "new_walk", lambda *given: walks.append(new_walk(*given)) or walks[-1]
    )
    plan = Anneal(10_000_000 if benchmark.disabled else 750_000_000, ramps=True)
    annealer = annealing.Annealer(Checker(model, run, Random(0)), run, Random(0), source, plan)
    benchmark.group, start = "moves", time.perf_counter()
    benchmark.pedantic(annealer.anneal)
    rate = sum(walk.moves for walk in walks) / (time.perf_counter() - start)
    benchmark.extra_info["moves_a_second"] = rate
    assert rate > 15_000 or benchmark.disabled
