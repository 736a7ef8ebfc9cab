"""Time and peak memory of the search for netlists against gates and inputs, and its targets."""

from contextlib import suppress
from random import Random

import pytest

import symals
from benchmarks.test_promptness import once
from symals import simulate
from symals.model.as_netlist import source_netlist
from symals.model.builder import FALSE
from symals.model.netlist import folded, ports_of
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
    circuit, asked = read_blif(random_gates(gates), tmp_path), {"error_rate": "5%"}
    figures = study("gates", "random netlist, 16 inputs", gates, circuit, **asked, multi_level=True)
    assert_within_limits(figures)


@pytest.fixture(scope="module")
def figures_by_bits():
    return {}


@pytest.mark.parametrize("bound", ["mean_distance", "error_rate"])
@pytest.mark.parametrize("bits", [6, 18, 57])
def test_large_multipliers(study, tmp_path, figures_by_bits, bits, bound):
    """The last two have about 5,000 and 50,000 gates. Few of those stay under the bound on
    distance, and most under the rate."""
    circuit = read_blif(networks.multiplier(bits), tmp_path)
    amount = "1%" if bound == "error_rate" else "0.01%"
    asked = {"multi_level": True, bound: amount, "confidence": "99.99%"}
    series, gates = f"multiplier, {bound.replace('_', ' ')}", source_netlist(circuit).gates
    figures_by_bits[bound, bits] = figures = study("gates", series, gates, circuit, **asked)
    assert_within_limits(figures, seconds=120)
    if bits == 57 and (tenth := figures_by_bits.get((bound, 18))):
        assert figures["seconds"] <= 15 * tenth["seconds"]
        assert figures["peak_mib"] <= 12 * tenth["peak_mib"]


@pytest.mark.parametrize("bits", [4, 16, 64, 256])
def test_inputs(study, tmp_path, bits):
    circuit, asked = read_blif(networks.less_than(bits), tmp_path), {"error_rate": "5%"}
    figures = study("netlist inputs", "comparator", 2 * bits, circuit, **asked, multi_level=True)
    assert_within_limits(figures)


@pytest.mark.parametrize("bits", [4, 8, 12, 16])
def test_multipliers(study, tmp_path, bits):
    circuit = read_blif(networks.multiplier(bits), tmp_path)
    asked = {"multi_level": True, "mean_distance": "0.01%"}
    assert_within_limits(study("netlist inputs", "multiplier", 2 * bits, circuit, **asked))


def test_a_circuit_with_no_exact_certificate_is_soon_refused(benchmark, tmp_path):
    circuit = read_blif(networks.multiplier(32), tmp_path)

    def refuse():
        with pytest.raises(symals.ResourceError, match="--confidence"):
            symals.approximate_netlist(circuit, "1%")

    assert once(benchmark, "refusal", refuse)[1] < 10


@pytest.mark.parametrize("bits", [11, 16])
def test_compare_on_every_vector(benchmark, bits, tmp_path):
    """Against the same multiplier with two of its gates tied to 0."""
    ports = f"input [{bits - 1}:0] a, b, output [{2 * bits - 1}:0] p"
    (tmp_path / "in.v").write_text(f"module m({ports}); assign p = a * b; endmodule")
    exact = source_netlist(symals.read(tmp_path / "in.v"))
    gates = [(FALSE, FALSE, False) if k in (5, 50) else own for k, own in enumerate(exact.nodes)]
    other = folded(ports_of(exact), gates, exact.output_wires)
    found, seconds = once(benchmark, "compare", lambda: symals.compare(exact, other))
    assert (found.way, found.errors > 0, seconds < 20) == ("simulation", True, True)


@pytest.mark.parametrize(("vectors", "most"), [(65_536, 0.05), (10_000_000, 2)])
def test_simulate(benchmark, tmp_path, vectors, most):
    numpy, circuit = pytest.importorskip("numpy"), read_blif(networks.multiplier(8), tmp_path)
    a, b = numpy.random.default_rng(0).integers(256, size=(2, vectors))
    found, seconds = once(benchmark, "simulate", lambda: simulate(circuit, a=a, b=b))
    assert ((found["p"] == a * b).all(), seconds < most) == (True, True)


@pytest.mark.parametrize(
    ("bits", "find"), [(10, symals.approximate), (24, symals.approximate_netlist)]
)
def test_a_time_limit_holds_from_the_first_stage(benchmark, tmp_path, bits, find):
    circuit = read_blif(networks.multiplier(bits), tmp_path)

    def run():
        with suppress(symals.ResourceError):
            find(circuit, "1%", time_limit=1)

    assert once(benchmark, "stopping", run)[1] < 3


@pytest.mark.parametrize("bits", [18, 57])
def test_a_large_netlist_that_is_cut_short_keeps_its_gains(benchmark, tmp_path, bits):
    circuit = read_blif(networks.multiplier(bits), tmp_path)
    asked = {"mean_distance": "0.01%", "confidence": "99.99%", "time_limit": 12}
    found, seconds = once(
        benchmark, "stopping", lambda: symals.approximate_netlist(circuit, **asked)
    )
    assert seconds < 14
    # What is gained in the time is a matter of speed too.
    assert found.gates <= found.original_gates / (1 if benchmark.disabled else 2)
