"""Options and fixtures of the scaling studies."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

from benchmarks import worker
from symals.model.network_circuit import exact_cover


def pytest_addoption(parser):
    parser.addoption("--smallest", action="store_true", help="only the first size of each study")
    parser.addoption("--circuits", type=Path, help="also run on the PLA files in this folder")


def pytest_generate_tests(metafunc):
    if "path" in metafunc.fixturenames:
        folder = metafunc.config.getoption("circuits")
        paths = sorted(folder.glob("*.pla*")) if folder else []
        if folder and not paths:
            raise pytest.UsageError(f"no PLA file in {folder}")
        metafunc.parametrize("path", paths, ids=lambda path: path.name)


def pytest_collection_modifyitems(config, items):
    if config.getoption("smallest"):
        first = {}
        for item in items:
            first.setdefault(item.function, item)
        items[:] = first.values()


@pytest.fixture
def study(benchmark):
    """Time `approximate` in a fresh process, so that peak memory is that run's alone."""

    def run(group, series, x, circuit, **options):
        benchmark.group = group
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            process.submit(worker.prepare, circuit, {"effort": "fast"} | options).result()
            literals = None if exact_cover(circuit) is None else circuit.literals
            rounds = 3 if literals and literals * circuit.inputs < 10_000 else 1
            figures = benchmark.pedantic(lambda: process.submit(worker.run).result(), rounds=rounds)
        benchmark.extra_info.update(figures, series=series, x=x, original_literals=literals)
        return figures

    return run
