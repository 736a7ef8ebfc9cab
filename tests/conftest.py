import pytest
from hypothesis import HealthCheck, settings

from symals import kernel

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def short_walks_without_the_kernel():
    """A move takes a hundred times as long in Python. Tests of quality need the kernel."""
    with pytest.MonkeyPatch.context() as patch:
        if not kernel.load():
            patch.setattr("symals.two_level.distance_search.stages._PLAIN_SLOWNESS", 50)
            patch.setattr("symals.multi_level.search._PLAIN_SLOWNESS", 2000)
            patch.setattr("symals.multi_level.search._LEAST_PLAIN_WORK", 40_000)
        yield
