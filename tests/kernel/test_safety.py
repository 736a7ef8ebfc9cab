import gc
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import symals
from symals import generators
from symals.model import masks
from symals.sets.backends import open_bdd_space, open_space
from tests.support import outside
from tests.support.outside import EXAMPLE, linux_only, needs_cudd, needs_kernel

pytestmark = [needs_kernel, needs_cudd]

WITH_ANOTHER_LAYOUT = """
import ctypes, symals
from symals.cli.main import main
from symals.sets import cudd_link
class Node(ctypes.Structure):
    _fields_ = [(name, ctypes.c_size_t) for name in ("index", "references", "high", "low")]
cudd_link._Node = Node
main(["--version"])
print(symals.approximate(symals.generators.or_of_ands(30), "1%").literals)
"""


def huge_operands(space):
    """Two small BDDs whose union has 2**30 nodes in the order of the inputs."""
    pairs = [space.cube(2 << 2 * k | 2 << 2 * (k + 30)) for k in range(30)]
    return space.union(pairs[:15]), space.union(pairs[15:])


@pytest.fixture
def unordered(monkeypatch):
    space = open_bdd_space(range(60))
    monkeypatch.setattr(type(space), "tidy", lambda *_: None)
    return space


def test_a_check_ends_one_long_operation(unordered):
    first, second = huge_operands(unordered)
    unordered.interrupt_with(lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        first | second
    unordered.interrupt_with(None)
    assert unordered.count(first) == 2**60 - 3**15 * 2**30


def test_a_check_ends_sifting(unordered):
    first, _ = huge_operands(unordered)
    unordered.interrupt_with(lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        unordered.native.sift()
    unordered.interrupt_with(None)
    unordered.native.sift()
    assert (unordered.count(first), unordered.nodes([first]) < 2**15) == (
        2**60 - 3**15 * 2**30,
        True,
    )


@linux_only
def test_a_signal_ends_one_long_operation(unordered):
    first, second = huge_operands(unordered)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            first | second
    finally:
        signal.signal(signal.SIGALRM, previous)


def deep_answers(inputs):
    space = open_bdd_space(range(inputs))
    zeros = masks.negatives(inputs)
    ends = space.cube(zeros) | space.cube(zeros << 1)
    rest, cover = space.complement(ends), space.new_cover(1)
    cover.put(0, zeros, 1)
    cover.put(1, zeros << 1, 1)
    return (
        space.count(rest) == 2**inputs - 2,
        cover.uncovered(0, 0) == rest == space.differ(ends, space.full),
        space.supercube(ends) == 0,
        space.member(ends, zeros) == zeros,
        space.meets(2 << 2 * (inputs - 1), ends, rest),
    )


def test_ten_thousand_levels_on_a_thread():
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(deep_answers, 10_000).result() == (True, True, True, True, False)


def test_threads_with_a_manager_each():
    circuits = [generators.random_sparse(30, 40, 2, literals=5, seed=k) for k in range(4)]

    def run(circuit):
        return symals.approximate(circuit, "2%", effort="fast")

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(run, circuits)) == list(map(run, circuits))


@pytest.mark.parametrize("backend", ["cudd", "table"])
def test_sets_outlive_their_space_in_any_cycle(backend):
    space = open_space(backend, 8, [])
    cycle = [space.cube(0b1010), space.counting, space.new_cover(1), space]
    cycle.append(cycle)
    kept, counting = cycle[:2]
    del space, cycle
    gc.collect()
    assert counting.of(kept | ~kept) == 256


@pytest.mark.parametrize("backend", ["cudd", "table"])
@pytest.mark.parametrize(
    "misuse",
    [
        lambda space, other: space.cube(1 << 16),
        lambda space, other: space.cube(-1),
        lambda space, other: space.cube(0b11),
        lambda space, other: space.cube("1"),
        lambda space, other: space.full & other.full,
        lambda space, other: space.meets(0, space.full, None),
        lambda space, other: space.counting.of(other.full),
        lambda space, other: space.member(space.empty, masks.negatives(8)),
        lambda space, other: space.new_cover(1).put(-1, 0, 1),
        lambda space, other: space.new_cover(1).put(0, 0, 2),
        lambda space, other: space.new_cover(1).unique(3, 1, (space.full,)),
        lambda space, other: space.new_cover(2).needed(0, 2, (space.full,), space.full),
    ],
)
def test_misuse_is_an_exception(backend, misuse):
    with pytest.raises((ValueError, TypeError, OverflowError, IndexError)):
        misuse(open_space(backend, 8, []), open_space(backend, 8, []))


def test_a_dd_that_fails_the_self_check_runs_in_python():
    done = subprocess.run(
        [sys.executable, "-c", WITH_ANOTHER_LAYOUT], capture_output=True, text=True
    )
    assert done.stdout.endswith("BDDs in pure Python)\n1\n")


@pytest.mark.parametrize(
    "flags",
    [
        "--backend table",
        "--backend cudd --input-probabilities x[7]=0.3 --exact-outputs 0",
        "--backend cudd --method paper --cost terms",
    ],
)
@pytest.mark.slow
def test_the_same_bytes_without_the_kernel(flags):
    command = "approximate", EXAMPLE, "--error-rate", "5%", *flags.split()
    without = os.environ | {"SYMALS_KERNEL": "0"}
    assert outside.symals(*command).stdout == outside.symals(*command, env=without).stdout != ""


def test_the_version_says_which_it_is():
    assert "(compiled kernel)" in outside.symals("--version").stdout
    assert (
        "(pure Python)"
        in outside.symals("--version", env=os.environ | {"SYMALS_KERNEL": "0"}).stdout
    )
