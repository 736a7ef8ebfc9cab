import inspect
import subprocess
import sys

import symals

PUBLIC = """
ArgumentError Circuit Comparison Cover Coverage Cube FileError FormatError InputSet Progress
ResourceError Result SweepPoint SymalsError SymalsWarning __version__ approximate compare from_bdds
from_expressions from_function from_truth_tables generators minimize read read_blif read_pla sweep
to_bdds write write_blif write_pla write_verilog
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
