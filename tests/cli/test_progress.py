import os
import re
import select
import signal
import subprocess
import time
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

import symals
from symals.cli import approximate
from symals.cli.parser import build_parser
from tests.support.outside import EXAMPLE, SYMALS, linux_only

pytestmark = pytest.mark.slow


def shown_on_a_terminal(pattern, *arguments):
    """Runs the command until its terminal shows the pattern."""
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 120))
    seen, deadline = "", time.monotonic() + 60
    command = [*SYMALS, *map(str, arguments)]
    with subprocess.Popen(
        command,
        stdout=subprocess.DEVNULL,
        stderr=theirs,
        # A background job ignores Ctrl-C, and passes that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while (
            not re.search(pattern, seen) and process.poll() is None and time.monotonic() < deadline
        ):
            if select.select([ours], [], [], 0.1)[0]:
                seen += os.read(ours, 4096).decode(errors="replace")
        process.send_signal(signal.SIGINT)
    os.close(ours)
    os.close(theirs)
    return re.search(pattern, seen)


@linux_only
def test_a_run_shows_its_position_literals_and_errors(tmp_path):
    symals.write(symals.generators.adder(7), tmp_path / "in.pla")
    pattern = r" [1-9]\d*%\|.*\| 00:\d\d [\w ]+: \d+ literals, [1-9][\d,]* errors"
    assert shown_on_a_terminal(
        pattern, "approximate", tmp_path / "in.pla", "--error-rate", "5%", "--effort", "thorough"
    )


@linux_only
def test_a_sweep_counts_its_points_and_its_clock_runs_between_them(tmp_path):
    symals.write(symals.generators.adder(7), tmp_path / "in.pla")
    pattern = r"(?s)([0-5])/6 points[^\r]* (00:\d\d).*\1/6 points[^\r]* (?!\2)00:\d\d"
    flags = "--error-rates", "1%,2%,5%", "--effort", "thorough", "-o", tmp_path / "out"
    assert shown_on_a_terminal(pattern, "sweep", tmp_path / "in.pla", EXAMPLE, *flags)


@pytest.mark.parametrize(
    "options",
    [
        {"error_rate": "5%"},
        {"error_rate": "5%", "cost": "terms", "phase": "free", "effort": "fast"},
        {"error_rate": "5%", "method": "paper"},
        {"max_distance": 1, "error_rate": "9%", "effort": "fast"},
    ],
)
def test_the_overall_position_only_rises(options):
    seen = []
    result = symals.approximate(symals.read(EXAMPLE), **options, progress=seen.append)
    positions = [now.overall for now in seen]
    assert positions == sorted(positions)
    assert positions[0] == 0 < positions[-1] <= 1
    assert all(now.errors <= result.allowed_errors for now in seen)


def test_every_flag_has_help():
    (commands,) = (action for action in build_parser()._actions if action.dest == "command")
    flags = [action for command in commands.choices.values() for action in command._actions]
    assert len(flags) > 60
    assert [flag.dest for flag in flags if not flag.help] == []


def test_the_first_gain_is_saved_soon_however_slow_a_checkpoint_is(monkeypatch):
    saved, clock = [], iter(range(100))
    monkeypatch.setattr(approximate, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    link = Mock(checkpoint=saved.append, seconds_left=lambda: None)
    reporter = approximate._Reporter(link)
    for literals, seconds in ((90, 0), (80, 3), (70, 6), (60, 30)):
        now = symals.Progress(stage="descend", fraction=0, literals=literals, seconds=seconds)
        reporter.report(now, lambda literals=literals: literals)
    assert saved == [90, 80, 60]
