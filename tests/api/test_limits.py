import resource
import subprocess
import sys

import pytest

import symals
from symals import Cover, ResourceError, generators
from tests.support.outside import BACKENDS, BDD_BACKENDS, linux_only, needs_cudd

DENSE = generators.random_sparse(200, 400, literals=6, window=None)
UNDER_ULIMIT = """
import symals
from symals import generators
try:
    symals.approximate(generators.random_sparse(200, 400, literals=6, window=None), "1%")
except symals.ResourceError as error:
    print(error)
print(symals.approximate(generators.or_of_ands(65), "1%").literals)
"""


@pytest.mark.parametrize("backend", BDD_BACKENDS)
def test_a_blow_up_is_a_typed_error_and_the_library_works_afterwards(backend):
    with pytest.raises(ResourceError, match="memory_limit"):
        symals.approximate(DENSE, "1%", backend=backend, memory_limit=16 << 20)
    assert symals.approximate(generators.or_of_ands(30), "1%", backend=backend).literals == 1


@pytest.mark.slow
@needs_cudd
@linux_only
def test_under_ulimit_v():
    done = subprocess.run(
        [sys.executable, "-c", UNDER_ULIMIT],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (250 << 20, 250 << 20)),
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.endswith("at a time\n1\n")


@needs_cudd
def test_a_blow_up_during_the_search_keeps_the_best_cover():
    # Each output alone is one cube, but the union of their errors has no small BDD.
    circuit = generators.random_sparse(60, 300, 300, literals=10, window=None)
    result = symals.approximate(circuit, "10%", effort="fast", memory_limit=12 << 20)
    assert result.stopped == "memory_limit"
    assert result.errors == symals.compare(circuit, result).errors <= result.allowed_errors


def test_tables_that_do_not_fit_are_refused():
    with pytest.raises(ResourceError):
        symals.approximate(generators.comparator(12), "1%", backend="table")


@pytest.mark.parametrize("backend", BACKENDS[:-1])
def test_deep_bdds_need_no_recursion(backend):
    deep = Cover.from_rows(["1" * 3000 + " 1"])
    assert symals.compare(deep, Cover(3000, 1), backend=backend).examples[0].inputs == "1" * 3000


@needs_cudd
@pytest.mark.slow
def test_the_widest_circuit():
    widest = Cover.from_rows(["1" * 10_000 + " 1"])
    assert symals.compare(widest, Cover.from_rows(["0" * 10_000 + " 1"])).errors == 2


@needs_cudd
def test_memory_given_in_steps_changes_no_result(monkeypatch):
    circuit = generators.random_sparse(200, 30, window=None)
    untimed = symals.approximate(circuit, 0, effort="fast")
    monkeypatch.setattr("symals.sets.cudd._LONG_JOIN_PAIRS", 0)
    monkeypatch.setattr("symals.sets.cudd._FIRST_GRANT", 1000)
    assert symals.approximate(circuit, 0, effort="fast", time_limit=600) == untimed


@needs_cudd
def test_a_time_limit_does_not_end_the_last_count(monkeypatch):
    # Counting these errors is long enough for the kernel to look at the clock.
    circuit, seconds = generators.random_sparse(64, 120, 2), [0.0]
    monkeypatch.setattr("symals.runs.run.Run.seconds", property(lambda _: seconds[0]))

    def run_out(now):
        seconds[0] = 99.0 if now.literals < circuit.literals - 20 else 0.0

    result = symals.approximate(circuit, "5%", effort="fast", time_limit=9, progress=run_out)
    assert 0 < result.errors == symals.compare(circuit, result).errors


SMALL_STACK = """
import sys, threading, symals
def run(inputs):
    try:
        cover = symals.Cover.from_rows(["1" * inputs + " 1", "0" * inputs + " 1"])
        print(symals.minimize(cover).literals)
    except symals.ResourceError as error:
        print(error)
threading.stack_size(256 << 10)
for inputs in (800, 10_000):
    thread = threading.Thread(target=run, args=[inputs])
    thread.start()
    thread.join()
"""


@linux_only
@needs_cudd
def test_a_small_stack_gives_a_result_or_our_error():
    done = subprocess.run([sys.executable, "-c", SMALL_STACK], capture_output=True, text=True)
    result, refusal = done.stdout.splitlines()
    assert (result, "threading.stack_size" in refusal, done.returncode) == ("1602", True, 0)
