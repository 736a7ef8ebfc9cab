"""Approximate logic synthesis, with a certificate that the error budget holds.

`read` a circuit, `approximate` it, and `write` the result.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from symals._version import __version__

if TYPE_CHECKING:
    from symals import generators
    from symals.api.compare import compare
    from symals.api.convert import (
        ResultBdds,
        from_bdds,
        from_expressions,
        from_function,
        from_truth_tables,
        to_bdds,
    )
    from symals.api.editing import Coverage, InputSet
    from symals.api.fit import fit
    from symals.api.reading import read, read_blif, read_pla
    from symals.api.simulate import simulate
    from symals.api.synthesis import approximate, approximate_netlist, minimize
    from symals.api.writing import write, write_blif, write_pla, write_verilog
    from symals.batch.point import SweepPoint
    from symals.batch.sweep import sweep
    from symals.errors import (
        ArgumentError,
        FileError,
        FormatError,
        ResourceError,
        SymalsError,
        SymalsWarning,
    )
    from symals.model.circuit import Circuit
    from symals.model.comparison import Comparison, WrongVector
    from symals.model.cover import Cover, Cube
    from symals.model.interface import Interface, Port
    from symals.model.luts import Lut
    from symals.model.netlist import Netlist
    from symals.model.register import Register
    from symals.model.results import Estimate, HeldOut, Progress, Stage, Statistics, WordFigures
    from symals.solving.results import NetlistResult, Result

__all__ = [
    "ArgumentError",
    "Circuit",
    "Comparison",
    "Cover",
    "Coverage",
    "Cube",
    "Estimate",
    "FileError",
    "FormatError",
    "HeldOut",
    "InputSet",
    "Interface",
    "Lut",
    "Netlist",
    "NetlistResult",
    "Port",
    "Progress",
    "Register",
    "ResourceError",
    "Result",
    "ResultBdds",
    "Stage",
    "Statistics",
    "SweepPoint",
    "SymalsError",
    "SymalsWarning",
    "WordFigures",
    "WrongVector",
    "__version__",
    "approximate",
    "approximate_netlist",
    "compare",
    "fit",
    "from_bdds",
    "from_expressions",
    "from_function",
    "from_truth_tables",
    "generators",
    "minimize",
    "read",
    "read_blif",
    "read_pla",
    "simulate",
    "sweep",
    "to_bdds",
    "write",
    "write_blif",
    "write_pla",
    "write_verilog",
]

# Names are loaded on first use, so that the command imports only what it needs.
_MODULES = (
    "errors",
    "model.interface",
    "model.cover",
    "model.circuit",
    "model.luts",
    "model.netlist",
    "model.results",
    "solving.results",
    "api.reading",
    "api.writing",
    "api.simulate",
    "api.synthesis",
    "api.convert",
    "api.editing",
    "model.comparison",
    "api.compare",
    "api.fit",
    "batch.point",
    "batch.sweep",
)


class _Description(str):
    """pytest warns of a plugin's package that was imported before it, unless it finds a certain
    word in the docstring. This one answers to that word without showing it to people."""

    def __contains__(self, text: object) -> bool:
        return text == "PYTEST_DONT_REWRITE" or str(text) in str(self)


__doc__ = _Description(__doc__)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "generators":
            return import_module("symals.generators")
        for module in _MODULES if name in __all__ else ():
            if value := getattr(import_module(f"symals.{module}"), name, None):
                globals()[name] = value
                return value
        raise AttributeError(f"module 'symals' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*__all__, *globals()})
