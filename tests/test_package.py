import inspect
import subprocess
import sys
import typing

import symals
from tests.support.outside import plain_environment

PUBLIC = """
ArgumentError Circuit Comparison Cover Coverage Cube Estimate FileError FormatError HeldOut
InputSet Interface Lut Netlist NetlistResult Port Progress Register ResourceError Result ResultBdds
Stage Statistics SweepPoint SymalsError SymalsWarning WordFigures WrongVector __version__
approximate approximate_netlist compare fit from_bdds from_expressions from_function
from_truth_tables generators minimize read read_blif read_pla simulate sweep to_bdds
write write_blif write_pla write_verilog
"""
GENERATORS = "adder address_decoder comparator or_of_ands priority_encoder random_sparse shuffled"
WITHOUT_CUDD = """
import sys
sys.modules["dd.cudd"] = None
import symals
wide = symals.generators.or_of_ands(20)
for _ in range(2):
    print(symals.approximate(wide, "0.1%", effort="fast").statistics.backend)
try:
    symals.approximate(wide, "1%", backend="cudd")
except symals.ArgumentError as error:
    print(error)
"""


def python(code, *flags):
    return subprocess.run([sys.executable, *flags, "-c", code], capture_output=True, text=True)


def test_public_names():
    assert sorted(symals.__all__) == PUBLIC.split()
    assert sorted(symals.generators.__all__) == GENERATORS.split()
    assert all(hasattr(symals, name) for name in symals.__all__)


def test_every_error_has_one_base():
    errors = [k for name, k in inspect.getmembers(symals, inspect.isclass) if "Error" in name]
    assert len(errors) == 5
    assert all(issubclass(error, symals.SymalsError) for error in errors)


def test_import_is_silent_and_loads_nothing_heavy():
    done = python("import symals, sys; assert not {'dd', 'matplotlib'} & set(sys.modules)")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_without_cudd_it_works_and_says_so_once():
    done = python(WITHOUT_CUDD, "-W", "always::UserWarning")
    assert done.stdout.startswith("autoref\nautoref\nbackend 'cudd' is not available")
    assert done.stderr.count("DD_CUDD=1 pip install --no-cache-dir") == 1


def test_the_type_of_everything_returned_is_exported():
    def classes(hint):
        if inspect.isclass(hint) and hint.__module__.startswith("symals."):
            yield hint
        for part in typing.get_args(hint):
            yield from classes(part)

    hints = []
    for value in map(symals.__getattr__, set(symals.__all__) - {"__version__"}):
        if inspect.isfunction(value):
            hints.append(value.__annotations__["return"])
        elif inspect.isclass(value):
            hints += [h for name, h in typing.get_type_hints(value).items() if name[0] != "_"]
    returned = {kind.__name__ for hint in hints for kind in classes(hint)}
    assert {"Stage", "Port", "ResultBdds"} <= returned <= set(symals.__all__)


def test_pytest_may_start_after_the_import_with_warnings_as_errors(tmp_path):
    (tmp_path / "test_one.py").write_text("def test_one(symals_study): assert symals_study")
    run = "import symals, pytest, sys; sys.exit(pytest.main(['-W', 'error', '--co']))"
    done = subprocess.run([sys.executable, "-c", run], cwd=tmp_path, env=plain_environment())
    assert done.returncode == 0
