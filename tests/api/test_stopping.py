"""A time limit or a cancel in each stage of each kind of run."""

import itertools

import attrs
import pytest

import symals
from symals import ResourceError
from symals.multi_level import policy
from tests.support import networks
from tests.support.outside import needs_kernel

RUNS = {
    "rate": (symals.approximate, {"error_rate": "10%", "phase": "free"}),
    "distance": (symals.approximate, {"mean_distance": 2}),
    "luts": (symals.approximate_netlist, {"mean_distance": 2, "luts": 4}),
    "fit": (symals.fit, {"max_gates": 8}),
}
LIMIT = 10**6


@pytest.fixture
def circuit(tmp_path):
    (tmp_path / "in.blif").write_text(networks.multiplier(3))
    return symals.read(tmp_path / "in.blif")


@needs_kernel
@pytest.mark.parametrize("reason", ["time_limit", "cancelled"])
@pytest.mark.parametrize("kind", RUNS)
@pytest.mark.slow
def test_a_run_ends_in_the_stage_in_which_its_time_does(circuit, kind, reason, monkeypatch):
    find, asked = RUNS[kind]
    monkeypatch.setattr(policy, "FOR_GATES", attrs.evolve(policy.FOR_GATES, pruned_from=1))
    stages = dict.fromkeys(k.name for k in find(circuit, effort="fast", **asked).statistics.stages)
    assert len(stages) >= 3
    for stage in stages:
        seen = []

        def progress(now, stage=stage, seen=seen):
            seen += [now.stage] * (bool(seen) or now.stage == stage)
            return bool(seen) and reason == "cancelled"

        monkeypatch.setattr("symals.runs.run.perf_counter", lambda seen=seen: LIMIT * bool(seen))
        result = find(circuit, effort="fast", time_limit=LIMIT, progress=progress, **asked)
        assert (result.stopped, set(seen)) == (reason, {stage})
        assert symals.compare(circuit, result).errors == result.errors


def test_a_collapse_ends_at_the_time_limit(tmp_path, monkeypatch):
    (tmp_path / "in.blif").write_text(networks.multiplier(9))
    circuit = symals.read(tmp_path / "in.blif")
    monkeypatch.setattr("symals.runs.run.perf_counter", itertools.count().__next__)
    with pytest.raises(ResourceError, match=r"cut short \(time_limit\).*--multi-level"):
        symals.approximate(circuit, "1%", time_limit=1)


@pytest.mark.parametrize("size", [{"max_gates": 3}, {"max_terms": 2}, {"max_luts": 1, "luts": 4}])
def test_a_fit_with_no_time_gives_constants(circuit, size):
    result = symals.fit(circuit, time_limit=0, **size)
    assert (result.stopped, result.errors) == ("time_limit", 49)
