"""The speed targets for samples, traces and nodes in a network."""

import time
from random import Random

import dd
import pytest

import symals
from symals import generators


def digits(rows, inputs):
    """A table of noisy copies of a few patterns, as images of digits are."""
    rng = Random(0)
    patterns = [rng.getrandbits(inputs) for _ in range(20)]
    lines = []
    for _ in range(rows):
        kind = rng.randrange(20)
        noise = rng.getrandbits(inputs) & rng.getrandbits(inputs)
        lines.append(f"{patterns[kind] ^ noise:0{inputs}b} {kind % 2}")
    return lines


def coin_tosses(rows, inputs):
    """A table with nothing to learn, which gives the largest cover."""
    rng = Random(0)
    return [f"{rng.getrandbits(inputs):0{inputs}b} {rng.getrandbits(1)}" for _ in range(rows)]


@pytest.mark.parametrize("family", [digits, coin_tosses])
@pytest.mark.parametrize(("rows", "inputs"), [(400, 48), (6400, 768)])
def test_samples(study, tmp_path, family, rows, inputs):
    path = tmp_path / "samples.pla"
    path.write_text("\n".join([f".i {inputs}", ".o 1", ".type fr", *family(rows, inputs)]))
    start = time.perf_counter()
    circuit, reading = symals.read_pla(path), time.perf_counter() - start
    options = {"error_rate": "1%", "rate_over": "care", "effort": "normal"}
    figures = study("samples", family.__name__, inputs, circuit, **options)
    assert figures["backend"] == "listed"
    assert reading + figures["seconds"] < 60


@pytest.mark.parametrize("spread", [2000, 20_000])
@pytest.mark.parametrize("lines", [1000, 1_000_000])
def test_a_long_trace(study, tmp_path, lines, spread):
    rng, trace = Random(0), tmp_path / "trace"
    trace.write_text("".join(f"{int(rng.gauss(0, spread)) % 65536:016b}\n" for _ in range(lines)))
    options = {"error_rate": "1%", "trace": trace, "effort": "normal"}
    figures = study("traces", f"spread {spread}", lines, generators.adder(8), **options)
    assert (figures["seconds"] < 15, figures["peak_mib"] < 1024) == (True, True)


def write_vcd(path, changes):
    """Two random buses, a clock and a sum, as a bench around an adder would dump them."""
    rng, time = Random(0), 0
    with path.open("w") as file:
        file.write("$scope module bench $end $var reg 1 ! clk $end $var wire 9 s s $end\n")
        file.write("$var reg 8 a a [7:0] $end $var reg 8 b b [7:0] $end $upscope $end\n")
        file.write("$enddefinitions $end\n")
        for time in range(0, 2 * changes, 10):
            a, b = (int(rng.gauss(0, 40)) % 256 for _ in range(2))
            file.write(f"#{time}\n0!\nb{a:b} a\nb{b:b} b\nb{a + b:b} s\n#{time + 5}\n1!\n")
        file.write(f"#{time + 10}\n")


@pytest.mark.parametrize("clock", ["clk", None])
@pytest.mark.parametrize("changes", [1000, 1_000_000])
def test_a_long_vcd(study, tmp_path, changes, clock):
    write_vcd(tmp_path / "run.vcd", changes)
    options = {"error_rate": "1%", "trace": tmp_path / "run.vcd", "trace_clock": clock}
    adder = symals.from_function(lambda a, b: a + b, inputs={"a": 8, "b": 8}, outputs=9)
    figures = study("traces", f"VCD, clock {clock}", changes, adder, **options)
    assert figures["peak_mib"] < 200
    assert figures["seconds"] < 20


def random_function(bdd, rng, depth):
    if depth == 0:
        return bdd.var(f"i{rng.randrange(len(bdd.vars))}")
    first, second = (random_function(bdd, rng, depth - 1) for _ in range(2))
    return rng.choice([~(first & second), ~(first | second), first & ~second])


@pytest.mark.parametrize("calls", [50, 1000])
def test_nodes_with_fanins(benchmark, calls):
    rng, bdd = Random(0), dd.BDD()
    bdd.declare(*(f"i{k}" for k in range(16)))
    nodes = [generators.random_sparse(6, 8, literals=4, seed=k) for k in range(calls)]
    places = [
        {
            "fanins": [random_function(bdd, rng, 3) for _ in range(6)],
            "observed": random_function(bdd, rng, 3),
        }
        for _ in nodes
    ]

    def seconds(places):
        start = time.perf_counter()
        for node, place in zip(nodes, places, strict=True):
            symals.approximate(node, "5%", effort="fast", **place)
        return time.perf_counter() - start

    benchmark.group = "nodes"
    ratio = benchmark.pedantic(seconds, (places,)) / seconds([{}] * calls)
    benchmark.extra_info["time_over_plain"] = ratio
    assert ratio <= 3 or benchmark.disabled
