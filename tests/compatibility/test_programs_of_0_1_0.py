"""Every public name, argument, flag and JSON key of release 0.1.0. Add to this; never edit it."""

import json
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
from dd import autoref

import symals
from symals import Circuit, Cover, Cube, generators
from tests.support import outside
from tests.support.outside import EXAMPLE

LIMITS = {"backend": "auto", "time_limit": 600, "memory_limit": 1 << 28}
OPTIONS = LIMITS | {
    "method": "search",
    "effort": "fast",
    "seed": 1,
    "cost": "terms",
    "input_probabilities": [0.5, 0.5, 0.5],
    "protected": ["11-"],
    "exact_outputs": ["q"],
}
COVER = Cover.from_rows(
    rows=["11- 10", "001 10", "1-- 01"], input_names=["a", "b", "c"], output_names=["p", "q"]
)


def fields(value, names):
    return [getattr(value, name) for name in names.split()]


def test_values():
    cube = Cube(inputs=0b10, outputs=1)
    assert (cube, cube.literals) == (Cube.parse(row="1 1"), 2)
    names = {"input_names": ["a"], "output_names": ["y"], "inverted": 1, "name": "m"}
    cover = Cover(inputs=1, outputs=1, cubes=[cube], **names)
    assert fields(cover, "inputs outputs cubes literals") == [1, 1, (cube,), 2]
    assert fields(cover, "input_names output_names inverted name") == [("a",), ("y",), 1, "m"]
    assert (cover.rows(), cover.evaluate(vector="1")) == (["1 1"], "0")
    cover.check_cubes(cubes=[cube])
    plane = Cover(1, 1)
    circuit = Circuit(cover=cover, dont_care=plane, off=plane)
    assert circuit == Circuit(cover, plane, plane)
    assert fields(circuit, "cover dont_care off inputs outputs literals") == [
        cover,
        plane,
        plane,
        1,
        1,
        2,
    ]
    assert isinstance(symals.__version__, str)


def test_approximate_and_minimize():
    seen = []
    result = symals.approximate(circuit=COVER, error_rate="1/8", progress=seen.append, **OPTIONS)
    assert fields(result, "literals original_literals errors allowed_errors") == [5, 9, 1, None]
    assert fields(result, "error_rate error_probability stopped") == [0.125, Fraction(1, 8), None]
    assert (result.circuit, sorted(result.cover.rows())) == (Circuit(COVER), ["1-- 01", "11- 10"])
    assert list(map(type, fields(result.statistics, "method backend seconds nodes"))) == [
        str,
        str,
        float,
        int,
    ]
    assert list(map(type, fields(seen[0], "stage fraction literals seconds"))) == [
        str,
        float,
        int,
        float,
    ]
    assert symals.approximate(COVER, None, max_errors=1, method="paper").allowed_errors == 1
    assert symals.minimize(circuit=COVER, cost="literals", **LIMITS).literals == 9
    for backend in outside.BACKENDS:
        assert symals.minimize(COVER, backend=backend).statistics.backend == backend


def test_values_that_a_caller_may_build():
    made = symals.minimize(COVER)
    statistics = type(made.statistics)(method="m", backend="b", seconds=0.0, nodes=0)
    figures = {"errors": 0, "allowed_errors": 0, "error_probability": Fraction(0), "stopped": None}
    assert (
        symals.Result(circuit=made.circuit, cover=made.cover, statistics=statistics, **figures)
        == made
    )
    assert symals.Progress(stage="s", fraction=0.0, literals=1, seconds=0.0).literals == 1
    assert symals.SweepPoint(circuit="c", budget="1", status="failed", message="m").literals is None
    comparison = symals.Comparison(
        errors=0,
        error_probability=Fraction(0),
        output_errors=(0, 0),
        mean_hamming_distance=Fraction(0),
        examples=(),
        worst_error_distance=None,
        mean_error_distance=None,
    )
    assert comparison == symals.compare(COVER, COVER)


def test_compare():
    found = symals.compare(
        original=COVER,
        approximate=Cover.from_rows(["11- 10", "1-- 01"]),
        input_probabilities={"a": "1/2"},
        bit_order="msb-first",
        backend="table",
        memory_limit=1 << 28,
    )
    assert fields(found, "errors error_rate error_probability output_errors") == [
        1,
        0.125,
        0.125,
        (1, 0),
    ]
    assert fields(found, "mean_hamming_distance worst_error_distance mean_error_distance") == [
        0.125,
        2,
        0.25,
    ]
    assert fields(found.examples[0], "inputs expected actual") == ["001", "10", "00"]


def test_sweep(tmp_path):
    seen = []
    (point,) = symals.sweep(
        circuits={"c": COVER},
        error_rates=["1/8"],
        output_dir=tmp_path,
        plot=tmp_path / "curve.svg",
        jobs=1,
        on_point=seen.append,
        input_format="pla",
        max_cubes=10,
        **OPTIONS,
    )
    assert seen == [point]
    assert fields(point, "circuit budget status message literals") == ["c", "12.5%", "ok", "", 5]
    assert fields(point, "original_literals errors allowed_errors error_rate") == [
        9,
        1,
        None,
        0.125,
    ]
    assert (symals.read_pla(point.path).cover, point.seconds > 0) == (point.cover, True)
    with ThreadPoolExecutor() as executor:
        assert symals.sweep(COVER, max_errors=[1], executor=executor)[0].literals == 5


def test_files(tmp_path):
    for kind in ("pla", "blif"):
        getattr(symals, f"write_{kind}")(design=COVER, path=tmp_path / kind)
        back = getattr(symals, f"read_{kind}")(
            path=tmp_path / kind, max_cubes=9, memory_limit=1 << 28
        )
        assert symals.compare(COVER, back).errors == 0
    symals.write_verilog(design=COVER, path=tmp_path / "v")
    assert (tmp_path / "v").read_text().startswith("module top(a, b, c, p, q);")


def test_conversions():
    bdd = autoref.BDD()
    bdd.declare("a", "b")
    both, only_a = bdd.add_expr("a & b"), bdd.add_expr("a & ~b")
    common = {"inputs": ["a", "b"], "max_cubes": 5}
    circuit = symals.from_bdds(outputs=both, dont_cares=only_a, **common)
    assert circuit == symals.from_expressions(outputs="a & b", dont_cares="a & ~b", **common)
    assert (
        symals.compare(circuit, symals.from_truth_tables(outputs=8, dont_cares=2, **common)).errors
        == 0
    )
    back = symals.to_bdds(result=symals.minimize(circuit), manager=bdd)
    assert back == (back.outputs, back.eics) == ((bdd.var("a"),), bdd.false)


def test_coverage():
    bdd = autoref.BDD()
    bdd.declare("a", "b", "c")
    coverage, cube = (
        symals.Coverage(circuit=COVER, cover=COVER, memory_limit=1 << 28),
        Cube.parse("001 10"),
    )
    unique = coverage.unique(cube=cube)
    assert (coverage.removal_cost(cube=cube), coverage.insertion_cost(cube=cube)) == (1, 0)
    coverage.apply(insert=[], remove=[cube])
    eics = coverage.eics
    assert (coverage.literals, coverage.errors, len(coverage.cover.cubes)) == (5, 1, 2)
    assert isinstance(eics, symals.InputSet)
    assert (eics.count, eics.cubes(max_cubes=1), "001" in eics) == (1, ["001"], True)
    assert eics == unique & eics | eics and not eics - unique and eics in {unique}
    assert eics.to_bdd(manager=bdd) == bdd.add_expr("~a & ~b & c")
    coverage.undo()
    assert coverage.errors == 0


def test_generators():
    made = [
        generators.priority_encoder(inputs=4),
        generators.address_decoder(inputs=8, regions=3, outputs=2, seed=1),
        generators.or_of_ands(terms=2, width=3),
        generators.adder(bits=1),
        generators.comparator(bits=2),
        generators.random_sparse(inputs=9, cubes=4, outputs=2, literals=3, window=5, seed=1),
        generators.shuffled(circuit=generators.adder(1), seed=1),
    ]
    assert [circuit.inputs for circuit in made] == [4, 8, 6, 2, 4, 9, 2]


def test_errors():
    kinds = {
        symals.ArgumentError: ValueError,
        symals.FormatError: ValueError,
        symals.FileError: OSError,
        symals.ResourceError: Exception,
    }
    assert all(issubclass(k, symals.SymalsError) and issubclass(k, v) for k, v in kinds.items())
    assert issubclass(symals.SymalsWarning, UserWarning)
    error = symals.FormatError(source="f", line=1, cause="c")
    assert fields(error, "source line cause") == ["f", 1, "c"]


COMMON = "--input-format pla --max-cubes 99 --memory-limit 256M --json"
RUN = "--cost literals --time-limit 600 --backend auto"
SEARCH = f"{RUN} --method search --effort fast --seed 1 --protected 0000000- --exact-outputs 0"
FIGURES = (
    "inputs outputs original_literals original_cubes literals cubes errors allowed_errors "
    "error_rate stopped method backend seconds"
)
COMPARED = (
    "original_literals literals errors error_rate output_errors mean_hamming_distance "
    "worst_error_distance mean_error_distance examples within_budget"
)
POINT = (
    "circuit budget status original_literals literals cubes errors allowed_errors error_rate "
    "file message seconds"
)
INFO = (
    "inputs outputs cubes literals dont_care_cubes off_cubes input_names output_names "
    "inverted_outputs"
)


@pytest.mark.parametrize(
    ("command", "keys"),
    [
        (f"approximate IN -o o --error-rate 1% --input-probabilities x[7]=0.1 {SEARCH}", FIGURES),
        (
            "approximate IN --output o --output-format verilog --max-errors 1 --method paper",
            FIGURES,
        ),
        (f"minimize IN -o o --output-format blif {RUN}", FIGURES),
        ("compare IN IN --error-rate 0 --input-probabilities x[7]=0.1 --backend table", COMPARED),
        ("compare IN IN --max-errors 0 --bit-order msb-first", COMPARED),
        (f"sweep IN -o o --error-rates 1% --input-probabilities x[7]=0.1 {SEARCH}", POINT),
        ("sweep IN --output o --max-errors 1,2 --jobs 1 --plot p.svg --effort normal", POINT),
        ("info IN", INFO),
    ],
)
@pytest.mark.slow
def test_flags_and_json_keys(tmp_path, command, keys):
    words = [EXAMPLE if word == "IN" else word for word in f"{command} {COMMON}".split()]
    done = outside.symals(*words, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    printed = json.loads(done.stdout)
    assert set(keys.split()) <= set(printed["points"][0] if keys == POINT else printed)


def test_the_other_flags():
    assert outside.symals("--version").stdout.startswith(f"symals {symals.__version__}")
    done = outside.symals("sweep", EXAMPLE, "-o", "o", "--scheduler", "x", "--jobs", "1")
    assert "--jobs: not allowed with argument --scheduler" in done.stderr
