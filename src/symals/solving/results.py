"""What a search returns. Each is made from a seal."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import attrs

from symals import kernel as kernels
from symals._version import __version__
from symals.certify.seal import Judge, Seal
from symals.errors import ArgumentError
from symals.model.as_netlist import as_given, inputs_read
from symals.model.bounds import MAX_ERRORS
from symals.model.circuit import Circuit, exact_cover, has_clock, source_of
from symals.model.cover import Cover, Cube, port_names
from symals.model.netlist import Netlist, lut_count
from symals.model.options import Options
from symals.model.quantities import Amount
from symals.model.request import Request
from symals.model.requirements import Constraint, Requirements
from symals.model.results import Findings, Statistics, StopReason, errors_text, short_count
from symals.model.size import terms_by_output
from symals.model.weighting import Place
from symals.runs.threads import Crew

if TYPE_CHECKING:
    from symals.cells.mapper import Mapper, Mapping


class Timed(NamedTuple):
    mapper: "Mapper"
    mapping: "Mapping"


@attrs.frozen(kw_only=True, repr=False)
class Certified(Findings[Fraction]):
    """A design's errors against `circuit`. What was not counted exactly is None."""

    circuit: Circuit
    errors: int | None
    """Vectors on which an output is wrong where the circuit cares, as often as each occurs."""
    allowed_errors: int | None
    """The budget in vectors; None if they are not bounded, or bounded by their probability."""
    error_probability: Fraction | None
    """The weight of those vectors, as a share of what the rate is over."""
    stopped: StopReason | None = None
    """Why the run was cut short, if it was."""
    statistics: Statistics = attrs.field(eq=False)
    _place: Place | None = attrs.field(default=None, eq=False)
    kernel: bool = attrs.field(factory=lambda: bool(kernels.load()), eq=False)
    """Whether the compiled kernel ran."""
    version: str = attrs.field(default=__version__, eq=False)
    _request: Request | None = attrs.field(default=None, eq=False)
    _seal: Seal | None = attrs.field(default=None, eq=False)

    def __attrs_post_init__(self) -> None:
        """One that a caller has built or altered must pass a judge like any other."""
        seal, design = self._seal, design_of(self)
        sealed = {} if seal is None else seal.findings
        is_unaltered = all(getattr(self, name) == value for name, value in sealed.items())
        if seal and seal.design is design and seal.circuit is self.circuit and is_unaltered:
            return
        from symals.certify.clocked.certifier import certifier_for
        from symals.certify.setup import Setup

        claimed = Requirements(
            constraints=(Constraint(MAX_ERRORS, Amount(Fraction(self.errors or 0))),)
        )
        certifier = certifier_for(Setup(self.circuit, claimed, Options(), Crew(1), None))
        if Judge(self.circuit, claimed, certifier).judge(design).seal is None:
            raise ArgumentError("this design has more errors than its result says")
        object.__setattr__(self, "_seal", None)

    @property
    def error_rate(self) -> float | None:
        return None if self.error_probability is None else float(self.error_probability)

    @property
    def seed(self) -> int:
        return self._request.options.seed if self._request else 0

    @property
    def bounds(self) -> dict[str, Any]:
        """Those that were asked for, by keyword."""
        return self._request.bounds() if self._request else {}

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        from symals.solving.figures import figures_of

        assert isinstance(self, Result | NetlistResult)
        return figures_of(self)

    @property
    def unread_inputs(self) -> tuple[str, ...]:
        """The input bits that the circuit reads, and this design does not."""
        design, circuit = design_of(self), self.circuit
        before = inputs_read(as_given(circuit) if source_of(circuit) else circuit.cover)
        lost = before - inputs_read(design)
        return tuple(name for k, name in enumerate(port_names(circuit.ports)[0]) if k in lost)

    def _errors_text(self) -> str:
        stopped = f", cut short ({self.stopped})" if self.stopped else ""
        worst = self.worst_error_distance
        distance = "" if worst is None else f", off by at most {short_count(worst)}"
        kind = ", certified statistically" if self.certificate == "statistical" else ""
        return f"{errors_text(self.errors, self.error_rate)}{distance}{kind}{stopped}"


@attrs.frozen(kw_only=True, repr=False)
class Result(Certified):
    """A cover and its exact errors against `circuit`."""

    cover: Cover
    errors: int
    error_probability: Fraction
    lower_bound: int | None = None
    """With `prove`: no cover within the budget has less of the `cost` that was asked for."""
    _unflipped: tuple[Cube, ...] | None = attrs.field(default=None, eq=False)

    @property
    def error_rate(self) -> float:
        return float(self.error_probability)

    @property
    def literals(self) -> int:
        return self.cover.literals

    @property
    def terms_per_output(self) -> tuple[int, ...]:
        return tuple(terms_by_output(self.cover.outputs, (k.outputs for k in self.cover.cubes)))

    @property
    def original_literals(self) -> int | None:
        """None for a circuit whose exact cover is past `max_cubes`."""
        original = exact_cover(self.circuit)
        return None if original is None else original.literals

    def __repr__(self) -> str:
        before = "" if self.original_literals is None else f"{self.original_literals} -> "
        size = f"{before}{self.literals} literals, {len(self.cover.cubes)} cubes"
        return f"<Result: {size}, {self._errors_text()}>"


@attrs.frozen(kw_only=True, repr=False)
class NetlistResult(Certified):
    """A netlist and its errors against `circuit`."""

    netlist: Netlist
    original_gates: int
    """Of the source; for a cover or a table, of its balanced sum of products."""
    original_depth: int
    original_luts: int | None = None
    """Of the source as symals maps it, if LUTs were asked for. Depths are then in LUTs."""
    original_area: float | None = None
    area: float | None = None
    """On a library's cells, if one was given."""
    original_delay: float | None = None
    delay: float | None = None
    clock_period: float | None = None
    """In nanoseconds."""
    _mapping: "Timed | None" = attrs.field(default=None, eq=False)

    @property
    def registers(self) -> int:
        return len(self.netlist.registers)

    @property
    def original_registers(self) -> int:
        source = source_of(self.circuit)
        return len(source.registers or ()) if source else 0

    @property
    def luts(self) -> int | None:
        return lut_count(self.netlist)

    @property
    def gates(self) -> int:
        return self.netlist.gates

    @property
    def depth(self) -> int:
        return self.netlist.depth

    def __repr__(self) -> str:
        size = f"{self.original_gates} -> {self.gates} gates"
        if self.luts is not None:
            size = f"{self.original_luts} -> {self.luts} LUTs"
        if has_clock(self.circuit):
            size += f", {self.original_registers} -> {self.registers} registers"
        return f"<NetlistResult: {size}, depth {self.depth}, {self._errors_text()}>"


def design_of(result: Certified) -> Cover | Netlist:
    if isinstance(result, Result):
        return result.cover
    assert isinstance(result, NetlistResult)
    return result.netlist


def request_of(result: Certified) -> Request | None:
    """None for a result that a caller has built."""
    return result._request


def mapping_of(result: NetlistResult) -> Timed | None:
    return result._mapping


def unflipped(result: Result) -> tuple[Cube, ...] | None:
    """With a free phase, the cubes that the result would have had without."""
    return result._unflipped


def place_of(result: Certified) -> Place | None:
    """Where in the caller's network the result was made for."""
    return result._place
