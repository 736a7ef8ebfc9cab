"""Signals, limits and broken outputs. How promptly a run ends is measured in the benchmarks."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import symals as library
from symals import ResourceError, generators
from symals.cli.main import main
from symals.cli.supervisor import supervise
from tests.support.outside import EXAMPLE, SYMALS, linux_only, needs_cudd, symals, wait_until

pytestmark = linux_only
pty, resource = pytest.importorskip("pty"), pytest.importorskip("resource")
LONG = ["--error-rate", "5%", "--effort", "thorough"]


@pytest.fixture
def adder(tmp_path):
    library.write_pla(generators.adder(6), tmp_path / "adder.pla")
    return tmp_path / "adder.pla"


def limited(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


def is_running(group):
    for status in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, its_group = status.read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        if int(its_group) == group and state != "Z":
            return True
    return False


def started_on_a_terminal(*arguments):
    """The command, once its progress line shows that it is annealing."""
    screen, terminal = pty.openpty()
    command = [*SYMALS, *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, process_group=0)
    os.close(terminal)
    shown = b""
    while b"anneal" not in shown:
        shown += os.read(screen, 1000)
    assert b" literals" in shown
    return process


def test_ctrl_c_writes_the_best_cover_and_exits_130(adder):
    process = started_on_a_terminal(
        "approximate", adder, *LONG, "-o", adder.with_stem("out"), "--json"
    )
    os.killpg(process.pid, signal.SIGINT)
    figures = json.loads(process.communicate()[0])
    found = library.compare(library.read_pla(adder), library.read_pla(adder.with_stem("out")))
    assert (process.returncode, figures["stopped"]) == (130, "cancelled")
    assert 0 < found.errors == figures["errors"] <= figures["allowed_errors"]


def test_a_kill_leaves_the_input_whole_and_no_process(adder):
    before = adder.read_bytes()
    process = started_on_a_terminal("approximate", adder, *LONG, "-o", adder)
    process.kill()
    process.communicate()
    wait_until(lambda: not is_running(process.pid))
    assert [path.read_bytes() for path in adder.parent.iterdir()] == [before]


def test_time_limit(adder):
    done = symals("approximate", adder, *LONG, "--time-limit", "0.3", "-o", adder, "--json")
    assert (done.returncode, json.loads(done.stdout)["stopped"]) == (0, "time_limit")


@pytest.mark.slow
def test_a_child_that_never_answers_is_ended_and_its_checkpoint_used():
    def stuck(link):
        link.checkpoint("saved")
        time.sleep(600)

    outcome = supervise(stuck, time.monotonic())
    assert (outcome.value, outcome.forced) == ("saved", "time_limit")
    with pytest.raises(ResourceError, match="time-limit"):
        supervise(lambda _: time.sleep(600), time.monotonic())
    with pytest.raises(ResourceError, match="died"):
        supervise(lambda _: os._exit(1))


@pytest.mark.slow
@needs_cudd
def test_a_blow_up_under_each_limit(tmp_path):
    dense = generators.random_sparse(200, 400, window=None)
    library.write_pla(dense, tmp_path / "dense.pla")
    command = "approximate", tmp_path / "dense.pla", "--error-rate", "1%"
    timed = symals(*command, "--time-limit", "1", "-o", tmp_path / "out.pla")
    assert timed.returncode == 0
    assert set(library.read_pla(tmp_path / "out.pla").cover.cubes) == set(dense.cover.cubes)
    for done in (
        symals(*command, "--memory-limit", "16M"),
        symals(*command, preexec_fn=limited(resource.RLIMIT_AS, 250 << 20)),
    ):
        assert (done.returncode, done.stderr.count("\n")) == (2, 1)
        assert "--memory-limit" in done.stderr


def test_a_full_disk_leaves_the_input_whole(tmp_path):
    path = Path(shutil.copy(EXAMPLE, tmp_path))
    done = symals("minimize", path, "-o", path, preexec_fn=limited(resource.RLIMIT_FSIZE, 50))
    assert (done.returncode, "cannot write" in done.stderr) == (2, True)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [EXAMPLE.read_bytes()]


@pytest.mark.parametrize("command", ["minimize", "info"])
def test_a_closed_pipe_is_silent_and_a_full_one_is_a_line(command):
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"capture_output": False, "stderr": subprocess.PIPE}
    done = symals(command, EXAMPLE, stdout=writer, **streams)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")
    with open("/dev/full", "w") as full:
        done = symals(command, EXAMPLE, stdout=full, **streams)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


@pytest.mark.slow
@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGINT])
def test_a_sweep_ended_midway_resumes_to_the_same_files(tmp_path, adder, blow):
    def arguments(folder):
        return ["sweep", str(adder), str(EXAMPLE), "--jobs", "2", "-o", str(tmp_path / folder)]

    def files(folder):
        paths = (tmp_path / folder).rglob("*.*")
        return {path.relative_to(tmp_path / folder): path.read_bytes() for path in paths}

    process = subprocess.Popen(
        [*SYMALS, *arguments("cut")],
        process_group=0,
        stderr=subprocess.PIPE,
        # A shell's background jobs inherit an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until(lambda: len(list(tmp_path.glob("cut/adder/*.json"))) >= 2)
    process.send_signal(blow)
    assert b"Traceback" not in process.communicate()[1]
    assert process.returncode == (130 if blow == signal.SIGINT else -blow)
    wait_until(lambda: not is_running(process.pid))
    assert len(list(tmp_path.glob("cut/*/*.json"))) < 14

    assert symals(*arguments("cut")).stdout.count("stored") >= 2
    assert symals(*arguments("whole")).returncode == 0
    assert files("cut") == files("whole")


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link"])
@pytest.mark.parametrize(("mode", "kept"), [("a", "earlier\n"), ("w", "")])
@pytest.mark.slow
def test_standard_output_by_name_is_standard_output(tmp_path, name, mode, kept):
    (tmp_path / "link").symlink_to("/dev/stdout")
    (tmp_path / "log").write_text("earlier\n")
    with open(tmp_path / "log", mode) as log:
        streams = {"capture_output": False, "stdout": log, "stderr": subprocess.PIPE}
        done = symals("minimize", EXAMPLE, "-o", name, cwd=tmp_path, **streams)
    assert (tmp_path / "log").read_text() == kept + symals("minimize", EXAMPLE).stdout
    assert "literals" in done.stderr


@needs_cudd
def test_too_little_memory_for_the_variables_themselves(tmp_path):
    library.write_pla(library.Cover.from_rows(["1" * 3000 + " 1"]), tmp_path / "wide.pla")
    done = symals("minimize", tmp_path / "wide.pla", "--memory-limit", "4M")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "raise memory_limit" in done.stderr


def test_a_bug_in_the_child_is_not_blamed_on_memory():
    with pytest.raises(library.SymalsError, match="internal error: ZeroDivisionError"):
        supervise(lambda _: 1 / 0)


STUCK_IN_A_CALL = """
import os, signal
from symals.cli.supervisor import supervise
signal.signal(signal.SIGHUP, signal.SIG_DFL)  # Under nohup it comes ignored.
supervise(lambda _: os.write(1, b"in") and sum(range(10**15)))
"""


@pytest.mark.parametrize("blow", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_child_inside_a_compiled_call_ends_with_the_command(blow):
    command = [sys.executable, "-c", STUCK_IN_A_CALL]
    with subprocess.Popen(command, stdout=subprocess.PIPE, process_group=0) as process:
        assert process.stdout.read(2) == b"in"
        process.send_signal(blow)
    wait_until(lambda: not is_running(process.pid))


@pytest.mark.slow
def test_the_child_works_when_spawned_as_on_other_systems(monkeypatch, tmp_path, capfd):
    monkeypatch.setattr("symals.cli.supervisor._START_METHOD", "spawn")
    out = str(tmp_path / "out.pla")
    assert main(["approximate", str(EXAMPLE), "--max-errors", "3", "-o", out, "--json"]) == 0
    assert main(["compare", str(EXAMPLE), out, "--json"]) == 0
    assert main(["info", out, "--json"]) == 0
    made, compared, described = map(json.loads, capfd.readouterr().out.splitlines())
    assert (made["errors"], made["literals"]) == (compared["errors"], described["literals"])
    assert main(["info", __file__]) == 2


def test_a_flag_that_is_given_twice_gets_a_warning():
    flags = "--max-distance", 1, "--bit-order", "lsb-first", "--bit-order", "msb-first"
    done = symals("compare", EXAMPLE, EXAMPLE, *flags)
    assert "--bit-order is given twice" in done.stderr
    done = symals("compare", EXAMPLE, EXAMPLE, "--max-distance", "y=1,y=2")
    assert "twice" in done.stderr


def test_ctrl_c_while_the_command_is_loaded_prints_no_traceback():
    script = """
import runpy, sys

class Interrupter:
    def find_spec(self, name, *_):
        if name == "symals.cli.parser":
            raise KeyboardInterrupt

sys.meta_path.insert(0, Interrupter())
runpy.run_module("symals", run_name="__main__")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (130, False)


def test_the_extension_of_another_format_is_refused(tmp_path):
    done = symals("minimize", EXAMPLE, "-o", tmp_path / "out.vhd")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "writes no .vhd file" in done.stderr


def test_a_huge_netlist_is_refused_by_its_header(tmp_path):
    (tmp_path / "in.aig").write_text("aig 500002 2 0 1 500000\n")
    done = symals("approximate", tmp_path / "in.aig", "--multi-level", "--error-rate", "1%")
    assert done.returncode == 2
    assert "500,000 gates, and a search for a netlist takes at most 200,000" in done.stderr
