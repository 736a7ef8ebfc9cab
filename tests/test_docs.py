"""Every block of code in the README and the docs runs, in order, in a copy of the examples."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest

from tests.support import brute
from tests.support.outside import ROOT, needs_kernel, plain_environment, require

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def run(command, folder):
    shutil.copytree(ROOT / "examples", folder / "examples", dirs_exist_ok=True)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    settings = {"cwd": folder, "env": plain_environment() | {"PATH": path}, "text": True}
    done = subprocess.run(command, capture_output=True, **settings)
    assert done.returncode == 0, done.stderr
    return done


def shell_script(page):
    """`make` and `pip` lines are only checked here; .ci/run runs them."""
    script = "".join(code for language, code in blocks(page) if language == "sh")
    script = re.sub(r"^make ", f"make -n -C '{ROOT}' ", script, flags=re.MULTILINE)
    return re.sub(
        r"^pip install \.\s", f"test -f '{ROOT}/pyproject.toml' ", script, flags=re.MULTILINE
    )


@pytest.mark.slow
@needs_kernel  # Its netlists and fits take minutes without.
@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_code(page, tmp_path):
    assert {language for language, _ in blocks(page)} <= {"python", "sh", "console", "text"}
    python = "".join(code for language, code in blocks(page) if language == "python")
    shell = shell_script(page)
    require("bash", *(tool for tool in ("yosys", "make", "iverilog") if f"{tool} -" in shell))
    if any(not Path(library).exists() for library in re.findall(r"--liberty (/\S+)", shell)):
        require("qflow-tech-osu018")
    if "distributed" in python:
        pytest.importorskip("distributed")
    run([sys.executable, "-c", python], tmp_path)
    run(["bash", "-e", "-o", "pipefail", "-c", shell], tmp_path)


@pytest.mark.slow
@needs_kernel
@pytest.mark.parametrize("block", [k for language, k in blocks(PAGES[0]) if language == "console"])
def test_the_readme_shows_what_its_commands_print(block, tmp_path):
    require("bash", "yosys")
    command, shown = block.removeprefix("$ ").splitlines()
    printed = run(["bash", "-c", command], tmp_path).stdout
    assert re.sub(r"[\d.]+ s on", "", printed.strip()) == re.sub(r"[\d.]+ s on", "", shown)


@pytest.mark.parametrize(
    ("name", "printed"), [("own_heuristic", "6 errors"), ("als_pass", "of 256 vectors wrong")]
)
def test_examples(name, printed, tmp_path):
    done = run([sys.executable, f"examples/{name}.py"], tmp_path)
    assert printed in done.stdout
    assert "Exception" not in done.stderr


@pytest.mark.slow
@needs_kernel
def test_the_quantised_model_keeps_its_accuracy_in_far_fewer_gates(tmp_path):
    printed = run([sys.executable, "examples/quantised_model.py"], tmp_path).stdout
    exact, small = (
        list(map(float, k)) for k in re.findall(r"(\d+) gates, accuracy (.*?)%", printed)
    )
    assert small[0] < 0.7 * exact[0]
    assert 70 < exact[1] < small[1] + 2


@pytest.mark.slow
@needs_kernel
def test_the_blurred_picture_stays_close_in_fewer_gates_and_registers(tmp_path):
    require("iverilog")
    printed = run([sys.executable, "examples/blur_pictures.py"], tmp_path).stdout
    gates, registers, *after, psnr = map(float, re.findall(r"[\d.]+", printed))
    assert (after[0] < 0.7 * gates, after[1] < 0.9 * registers, psnr > 39) == (True, True, True)
    assert (tmp_path / "blur.png").exists()


def test_the_guide_shows_the_example_study():
    assert ("python", (ROOT / "examples/test_study.py").read_text()) in blocks(
        ROOT / "docs/embedding.md"
    )


@pytest.mark.parametrize("budget", [0, 25, 60])
def test_the_multi_level_pass_by_simulation(budget):
    example = runpy.run_path(str(ROOT / "examples/als_pass.py"))
    original = example["multiplier"]()
    smaller, errors = example["approximate_network"](original, budget)
    wrong = 0
    for a, b in product(range(16), repeat=2):
        values = {
            f"{word}{k}": str(n >> k & 1) for word, n in (("a", a), ("b", b)) for k in range(4)
        }
        for name, cover in smaller.items():
            values[name] = brute.actual(cover, "".join(values[k] for k in cover.input_names))
        wrong += int("".join(values[f"p{k}"] for k in (7, 6, 5, 4)), 2) != a * b >> 4
    assert budget // 2 <= wrong == errors <= budget
    assert example["literals"](smaller) < example["literals"](original)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", page.read_text()):
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]
