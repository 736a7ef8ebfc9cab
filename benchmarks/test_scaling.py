"""Time and peak memory against inputs, cubes, outputs and budget. Effort is fast unless stated."""

import math

import pytest

import symals
from symals import generators
from tests.support import networks

BY_INPUTS = {
    "OR of ANDs": (lambda n: generators.or_of_ands(n // 8, 8), [8, 32, 128, 512, 2000]),
    "random sparse": (
        lambda n: generators.random_sparse(n, 2 * n, n // 10 or 1, literals=6, window=8),
        [8, 32, 128, 512, 1000, 2000],
    ),
    "address decoder": (lambda n: generators.address_decoder(n, 50), [8, 32, 128, 512]),
    "priority encoder": (generators.priority_encoder, [8, 32, 128, 256]),
    "comparator": (lambda n: generators.comparator(n // 2), [8, 14, 20]),
    "adder": (lambda n: generators.adder(n // 2), [8, 12, 16, 20]),
}


def sparse_64(cubes):
    """With at least 20 outputs, each reads few columns and keeps a small BDD."""
    return generators.random_sparse(64, cubes, max(cubes // 100, 20), literals=8, window=10)


def assert_within_limits(figures):
    assert figures["stopped"] is None
    assert figures["seconds"] < 60
    assert figures["peak_mib"] < 2048


@pytest.mark.parametrize(
    ("family", "inputs"), [(name, n) for name, (_, sizes) in BY_INPUTS.items() for n in sizes]
)
def test_inputs(study, family, inputs):
    circuit = BY_INPUTS[family][0](inputs)
    assert_within_limits(study("inputs", family, inputs, circuit, error_rate="1%", backend="cudd"))


@pytest.fixture(scope="module")
def seconds_by_cubes():
    return {}


@pytest.mark.parametrize("cubes", [100, 200, 1000, 2000, 10_000, 20_000])
def test_cubes(study, seconds_by_cubes, cubes):
    figures = study("cubes", "random sparse, 64 inputs", cubes, sparse_64(cubes), error_rate="1%")
    seconds_by_cubes[cubes] = figures["seconds"]
    assert_within_limits(figures)
    assert figures["seconds"] <= 15 * seconds_by_cubes.get(cubes / 10, figures["seconds"])


def chain(cubes):
    """Shuffled cubes on two outputs, longer as there are more, so that neither output fills up."""
    literals = round(math.log2(cubes)) - 2
    return generators.shuffled(generators.random_sparse(64, cubes, 2, literals=literals))


CROWDED = {
    "address decoder": (
        lambda cubes: generators.address_decoder(32, cubes),
        [1000, 2000, 10_000, 20_000, 100_000],
    ),
    "chain on two outputs": (chain, [50, 200, 500]),
}


@pytest.mark.parametrize(
    ("family", "cubes"), [(name, n) for name, (_, sizes) in CROWDED.items() for n in sizes]
)
def test_cubes_on_outputs_that_read_many_columns(study, seconds_by_cubes, family, cubes):
    figures = study("cubes", family, cubes, CROWDED[family][0](cubes), error_rate="1%")
    seconds = figures["seconds"]
    assert (figures["stopped"], seconds < 120, figures["peak_mib"] < 2048) == (None, True, True)
    # Each cube is tested against the BDDs, and those of the chain grow faster than its cubes.
    seconds /= figures["nodes"] if family.startswith("chain") else 1
    seconds_by_cubes[family, cubes] = seconds
    growth = seconds / seconds_by_cubes.get((family, cubes / 10), seconds)
    if cubes == 100_000 and 15 < growth < 25:
        pytest.xfail(f"{growth:.1f} times as long, since the sets outgrow the processor's caches")
    assert growth <= 15


NETWORKS = {
    "comparator": (networks.less_than, [4, 16, 32, 128]),
    "multiplier": (networks.multiplier, [4, 6, 8]),
}


@pytest.mark.parametrize(
    ("family", "bits"), [(name, n) for name, (_, sizes) in NETWORKS.items() for n in sizes]
)
def test_networks(study, tmp_path, family, bits):
    (tmp_path / "in.blif").write_text(NETWORKS[family][0](bits))
    circuit = symals.read_blif(tmp_path / "in.blif")
    assert_within_limits(study("inputs", f"{family} network", 2 * bits, circuit, error_rate="1%"))


@pytest.mark.parametrize("outputs", [2, 8, 32, 128, 512])
def test_outputs(study, outputs):
    circuit = generators.address_decoder(32, 512, outputs)
    assert_within_limits(study("outputs", "decoder, 512 cubes", outputs, circuit, error_rate="1%"))


@pytest.mark.parametrize("effort", ["fast", "normal"])
@pytest.mark.parametrize("exponent", [4, 16, 32, 48, 56, 60])
def test_budget(study, effort, exponent):
    circuit, series = generators.address_decoder(64, 200), f"decoder, 64 inputs, {effort}"
    options = {"max_errors": 2**exponent, "effort": effort}
    assert_within_limits(study("allowed errors", series, 2.0**exponent, circuit, **options))


@pytest.mark.parametrize("backend", ["cudd", "table"])
@pytest.mark.parametrize("inputs", [8, 12, 14, 16, 17, 18, 20, 22, 24])
def test_backends(study, backend, inputs):
    circuit = generators.random_sparse(inputs, 100, 4, literals=inputs // 2 + 2, window=None)
    figures = study("backends", backend, inputs, circuit, error_rate="1%", backend=backend)
    assert figures.get("backend") == backend or (backend == "table" and "refused" in figures)


@pytest.mark.parametrize("backend", ["cudd", "table"])
@pytest.mark.parametrize("inputs", [15, 16])
def test_backends_on_many_cubes(study, backend, inputs):
    circuit = generators.random_sparse(inputs, 400, 4, literals=9, window=None)
    options = {"error_rate": "1%", "backend": backend}
    assert_within_limits(study("many cubes", backend, inputs, circuit, **options))


@pytest.mark.parametrize("backend", ["cudd", "table"])
@pytest.mark.parametrize("inputs", [4, 6, 8])
def test_backends_under_probabilities(study, backend, inputs):
    circuit = generators.random_sparse(inputs, 3 * inputs, 2, literals=inputs - 1, window=None)
    options = {"backend": backend, "input_probabilities": [0.3] * inputs, "effort": "normal"}
    assert_within_limits(study("weighted", backend, inputs, circuit, error_rate="5%", **options))


@pytest.mark.parametrize("cubes", [10, 20, 30, 40, 400])
def test_blow_up(study, cubes):
    """Cubes that draw their inputs from all 200 columns share them in no order that helps."""
    circuit = generators.random_sparse(200, cubes, literals=6, window=None)
    options = {"error_rate": "1%", "memory_limit": 128 << 20, "time_limit": 10}
    figures = study("blow-up", "random, 200 inputs", cubes, circuit, **options)
    assert figures["peak_mib"] < 512


def test_folder(study, path):
    circuit = symals.read_pla(path)
    figures = study("folder", path.name, circuit.inputs, circuit, error_rate="1%")
    assert figures["literals"] <= circuit.literals
