"""Every name, argument, flag and JSON key that release 0.2.0 added. Add to this; never edit it."""

import json
from fractions import Fraction

import pytest
from dd import autoref

import symals
from tests.support import outside

TABLE = symals.from_function(
    function=lambda x: x * x // 4, inputs={"x": 3}, outputs={"y": 4}, signed=False, max_cubes=99
)
BOUNDS = {"max_distance": 2, "mean_distance": "1.5", "mean_hamming_distance": "40%"}
WORD = {"bit_order": "y", "signed": False}
DISTANCES = "worst_error_distance mean_error_distance mean_hamming_distance"


def fields(value, names):
    return [getattr(value, name) for name in names.split()]


def test_values():
    port = symals.Port(name="a", is_output=False, span=(1, 0), signed=True)
    assert port == symals.Port("a", False, (1, 0), True)
    assert (list(port.indices), port.bit_names) == ([1, 0], ["a[1]", "a[0]"])
    interface = symals.Interface(ports=(port,), parameters=(("N", "1'b1"),))
    assert (interface.bit_names(outputs=False), interface.ascending) == (("a[1]", "a[0]"), set())
    cover = symals.Cover(2, 1, signed_buses=["a"], interface=interface)
    assert fields(symals.Circuit(cover).ports, "signed_buses interface") == [{"a"}, interface]


def test_bounds_weights_and_phase():
    seen, weights = [], {"trace": [1, 2, 7, 7], "rate_over": "care"}
    options = {"phase": "free", "effort": "fast", "progress": seen.append}
    result = symals.approximate(TABLE, **BOUNDS, **WORD, **weights, **options)
    found = symals.compare(TABLE, result, error_rate="100%", **BOUNDS, **WORD, **weights)
    assert (fields(result, DISTANCES), found.within_budget) == (fields(found, DISTANCES), True)
    assert isinstance(found.mean_squared_error, Fraction)
    assert symals.compare(TABLE, result, max_errors=0).within_budget is False
    assert isinstance(result.statistics.stages[0], symals.Stage)
    assert all(isinstance(k, symals.WrongVector) for k in found.examples)
    assert fields(seen[0], "overall errors") == [0, 0]
    assert symals.minimize(TABLE, phase="0111").cover.inverted == 1
    assert symals.approximate(TABLE, "50%", trace=[1, 2], backend="listed").errors <= 1


def test_fanins():
    bdd = autoref.BDD()
    bdd.declare("a", "b")
    node, a, b = symals.from_expressions("p & q"), bdd.var("a"), bdd.var("b")
    place = {"fanins": [a, a & b], "observed": a, "primary_inputs": ["a", "b"]}
    result = symals.approximate(node, max_errors=1, **place)
    assert isinstance(symals.to_bdds(result, bdd), symals.ResultBdds)
    coverage = symals.Coverage(node, result, rate_over="all", trace=None, **place)
    assert (
        coverage.probability(vectors=coverage.eics) == coverage.error_probability == Fraction(1, 4)
    )
    assert coverage.error_rate == symals.compare(node, result, **place).error_rate
    assert symals.sweep(node, max_errors=[1], **place)[0].errors == 1
    assert symals.Coverage(node, input_probabilities=[0.5, 0.1]).errors == 0


@pytest.mark.parametrize("kind", ["pla", "blif", "aig", "aag"])
def test_read_and_write(tmp_path, kind):
    symals.write(design=TABLE, path=tmp_path / "file", format=kind, buses=False)
    hints = {"top": None, "input_columns": 1, "unlisted": "zero"}
    again = symals.read(
        path=tmp_path / "file", format=kind, max_cubes=99, memory_limit=1 << 28, **hints
    )
    assert symals.compare(TABLE, again).errors == 0
    symals.write_verilog(TABLE, tmp_path / "file.v", buses=True)
    options = {"input_format": kind, "phase": "1111", "error_rate": "100%", "effort": "fast"}
    (point,) = symals.sweep(tmp_path / "file", **BOUNDS, bit_order="msb-first", **hints, **options)
    assert point.bound == "mean_hamming_distance"
    assert None not in fields(point, DISTANCES)


@pytest.mark.slow
def test_flags_and_keys(tmp_path):
    (tmp_path / "t.csv").write_text("a,b,y[1],y[0]\n0,1,0,1\n1,1,1,1\n")
    (tmp_path / "trace").write_text("01\n11 3\n")
    hints = "--input-format", "table", "--input-columns", 2, "--unlisted", "free", "--top", "m"
    bounds = "--max-distance", 2, "--mean-distance", 1, "--mean-hamming-distance", "50%"
    bounds += "--bit-order", "y", "--signed", "--trace", "trace", "--rate-over", "care"

    def run(*arguments):
        done = outside.symals(*arguments, *hints, "--json", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    shared = {*DISTANCES.split(), "rate_over", "trace"}
    written = "-o", "out", "--output-format", "verilog", "--buses", "--phase", "free"
    assert run("approximate", "t.csv", *bounds, *written).keys() >= shared | {"inverted_outputs"}
    assert run("minimize", "t.csv", *written).keys() >= shared | {"inverted_outputs"}
    assert run("compare", "t.csv", "t.csv", *bounds).keys() >= shared | {"mean_squared_error"}
    swept = run("sweep", "t.csv", *bounds, "--phase", "free", "-o", "curve")
    assert swept.keys() | swept["points"][0].keys() >= shared | {"bound", "inverted_outputs"}
    assert run("info", "t.csv")["inverted_outputs"] == []
    study = outside.ROOT / "tests/compatibility/written_by_0_2_0/study.json"
    assert outside.symals("plot", study, "-o", tmp_path / "study.svg").returncode == 0
