"""A user's own study, in a folder that has nothing of this project."""

import json
import shutil
import subprocess
import sys

import pytest

from benchmarks import paper
from symals import Circuit, approximate, generators, write
from tests.support import brute
from tests.support.outside import ROOT, plain_environment, symals

pytestmark = pytest.mark.slow

pytest.importorskip("matplotlib")


def test_a_study_and_its_plot(tmp_path):
    shutil.copy(ROOT / "examples" / "test_study.py", tmp_path)
    with open(tmp_path / "test_study.py", "a") as file:
        file.write("def test_another_benchmark(benchmark):\n    benchmark.pedantic(int)\n")
    command = [sys.executable, "-m", "pytest", "-k", "not 16", "--benchmark-json", "run.json"]
    done = subprocess.run(
        command, cwd=tmp_path, env=plain_environment(), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout
    first = json.loads((tmp_path / "run.json").read_text())["benchmarks"][0]["extra_info"]
    assert (first["series"], first["x"], first["literals"], first["errors"]) == (
        "equality",
        2,
        20,
        0,
    )
    assert symals("plot", "run.json", "-o", "study.svg", cwd=tmp_path).returncode == 0
    drawn = (tmp_path / "study.svg").read_text()
    assert all(
        text in drawn for text in ("Time against bits", "Peak memory against bits", "equality")
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "--benchmark-json"), ("[1]", "--benchmark-json"), ('{"benchmarks": []}', "symals_study")],
)
def test_a_file_with_no_study(tmp_path, text, cause):
    (tmp_path / "run.json").write_text(text)
    done = symals("plot", "run.json", "-o", "study.png", cwd=tmp_path)
    assert (done.returncode, cause in done.stderr) == (2, True)


def test_the_recount_for_the_comparison_with_the_paper(tmp_path):
    adder = generators.adder(3)
    circuit = Circuit(adder.cover, generators.random_sparse(6, 3, 4, literals=3).cover)
    result = approximate(circuit, "20%", effort="fast")
    write(circuit, tmp_path / "a.pla")
    write(result, tmp_path / "b.pla")
    expected = result.literals, len(brute.eics(circuit, result.cover))
    assert paper.recount(tmp_path / "a.pla", tmp_path / "b.pla") == expected
