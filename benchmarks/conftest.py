"""Options and fixtures of the scaling studies."""

from pathlib import Path

import pytest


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
def study(symals_study):
    """At fast effort, unless another is given."""

    def run(axis, series, x, circuit, **options):
        return symals_study(circuit, axis=axis, series=series, x=x, **{"effort": "fast"} | options)

    return run
