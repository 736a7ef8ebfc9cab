"""What tests use from outside the package: the command, real tools and shared circuits."""

import os
import re
import shutil
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path

import pytest

from symals import kernel

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
EXAMPLE = ROOT / "examples" / "gamma.pla"
SYMALS = [sys.executable, "-m", "symals"]

HAS_CUDD = find_spec("dd.cudd") is not None
BDD_BACKENDS = ["cudd", "autoref"] if HAS_CUDD else ["autoref"]
BACKENDS = [*BDD_BACKENDS, "table"]

needs_cudd = pytest.mark.skipif(not HAS_CUDD, reason="dd has no CUDD")
# A strict build must have given a kernel, unless it is switched off.
_IS_KERNEL_DUE = os.environ.get("SYMALS_STRICT_BUILD") == "1" and "SYMALS_KERNEL" not in os.environ
needs_kernel = pytest.mark.skipif(not (kernel.load() or _IS_KERNEL_DUE), reason="no kernel")
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="no ../shared")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def symals(*arguments, **settings):
    settings = {"capture_output": True, "text": True, "timeout": 120} | settings
    return subprocess.run([*SYMALS, *map(str, arguments)], **settings)


def plain_environment():
    """For a pytest within a test: pytest-benchmark saves nothing under xdist's variables."""
    return {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}


def require(*tools):
    """Skips without the tools, unless SYMALS_REQUIRE_TOOLS is set."""
    for tool in tools:
        if not shutil.which(tool):
            (pytest.fail if os.environ.get("SYMALS_REQUIRE_TOOLS") else pytest.skip)(f"no {tool}")


def tool(*command, cwd):
    require(command[0])
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def verilated(folder, top, *files):
    """The lines that a testbench prints in Verilator."""
    flags = "--binary", "-Wno-fatal", "-Wno-lint", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"
    tool("verilator", *flags, "--top-module", top, *files, cwd=folder)
    lines = tool(f"{folder}/obj_dir/V{top}", cwd=folder).splitlines()
    return [line for line in lines if not line.startswith("- ")]


def without_comment(text):
    """A written result, from after the comment that it begins with."""
    return re.sub(r"\A((#|;|--|//) .*\n|/\* verilator.*\n)*", "", text)
