"""Cubes and covers: multi-output sums of products."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import attrs

from symals.errors import ArgumentError
from symals.model import limits, masks
from symals.model.interface import Interface, Port
from symals.model.rom import RomLayout


@attrs.frozen(repr=False)
class Cube:
    """A product term and the outputs it drives.

    Bit `2*i + v` of `inputs` requires input i to equal v. Bit `j` of `outputs` drives output j.
    """

    inputs: int
    outputs: int

    @classmethod
    def parse(cls, row: str) -> "Cube":
        """The cube that a row such as `"1-0 01"` spells."""
        inputs, outputs = _split_row(row)
        return cls(masks.parse_inputs(inputs), int(outputs[::-1], 2))

    @property
    def literals(self) -> int:
        """Input literals plus output literals; none if the cube drives no output."""
        return self.inputs.bit_count() + self.outputs.bit_count() if self.outputs else 0

    def __reduce__(self) -> tuple[type["Cube"], tuple[int, int]]:
        """Several times as fast as the default, which a large cover under a time limit needs."""
        return type(self), (self.inputs, self.outputs)

    def __repr__(self) -> str:
        """A cube does not know its widths, so the row ends at its last literal and output."""
        if (
            isinstance(self.inputs, int)
            and isinstance(self.outputs, int)
            and min(self.inputs, self.outputs) >= 0
        ):
            inputs = masks.format_inputs(self.inputs, max((self.inputs.bit_length() + 1) // 2, 1))
            if "?" not in inputs:
                return f"Cube.parse('{inputs} {masks.format_outputs(self.outputs, 1)}')"
        return f"Cube(inputs={self.inputs!r}, outputs={self.outputs!r})"


def cost_of(cubes: Sequence[Cube], cost: str) -> int:
    """`cost` is "literals", "terms" or "output-terms"."""
    if cost == "literals":
        return count_literals(cubes)
    return len(cubes) if cost == "terms" else sum(cube.outputs.bit_count() for cube in cubes)


def sorted_cubes(cubes: Iterable[Cube]) -> list[Cube]:
    """The distinct cubes that drive an output, in an order that their own does not affect."""
    distinct = {(cube.inputs, cube.outputs): cube for cube in cubes if cube.outputs}
    return [distinct[key] for key in sorted(distinct)]


def count_literals(cubes: Iterable[Cube]) -> int:
    return sum(cube.literals for cube in cubes)


def merged_cubes(cubes: Iterable[Cube]) -> list[Cube]:
    """As `sorted_cubes`, with one cube for each input part."""
    outputs: dict[int, int] = defaultdict(int)
    for cube in cubes:
        outputs[cube.inputs] |= cube.outputs
    return sorted_cubes(map(Cube, outputs, outputs.values()))


def _split_row(row: str) -> tuple[str, str]:
    *inputs, outputs = (row.split() if isinstance(row, str) else None) or [""]
    if len(inputs) > 1 or "".join(inputs).strip("01-") or not outputs or outputs.strip("01"):
        raise ArgumentError(f"a row is written like '1-0 01', not {row!r}")
    return "".join(inputs), outputs


def _names(names: Iterable[str] | None) -> tuple[str, ...] | None:
    if isinstance(names, str):
        raise ArgumentError(f"give names as a list, not as the string {names!r}")
    return None if names is None else tuple(names)


def _bus_names(names: Iterable[str]) -> frozenset[str]:
    return frozenset(_names(names) or ())


def _cubes(cubes: Iterable[Cube]) -> tuple[Cube, ...]:
    return tuple(cubes)


def check_names(kind: str, names: Sequence[str], count: int) -> None:
    """Refuse names that a file could not hold or tell apart."""
    if len(names) != count:
        raise ArgumentError(f"{len(names)} {kind} names for {count} {kind}s")
    for name in names:
        if not isinstance(name, str) or name.split() != [name] or name.startswith("#"):
            raise ArgumentError(f"{kind} name {name!r} must be one word that does not start with #")
    for name, uses in Counter(names).items():
        if uses > 1:
            raise ArgumentError(f"duplicate {kind} name {name!r}")


def check_vector(vector: str, inputs: int) -> None:
    if not isinstance(vector, str) or len(vector) != inputs or vector.strip("01"):
        raise ArgumentError(f"a vector is a string of {inputs} 0s and 1s, not {vector!r}")


def check_size(kind: str, size: int, least: int, most: int) -> None:
    if not isinstance(size, int) or isinstance(size, bool) or not least <= size <= most:
        raise ArgumentError(f"the number of {kind} must be from {least} to {most:,}, not {size!r}")


class Preamble(NamedTuple):
    """What a written file keeps of the beginning of its source."""

    licence: tuple[str, ...] = ()
    timescale: str | None = None


@attrs.frozen(repr=False)
class Cover:
    """A sum of products for each output.

    Bit `j` of `inverted` says that output j is the complement of its sum, as Espresso's
    `#.phase` does. `name` is the model or module name in BLIF and Verilog. `signed_buses`
    names those that are in two's complement; only Verilog keeps that. `interface` is how a Verilog
    source declared its ports, and is written back.
    """

    inputs: int
    outputs: int
    cubes: tuple[Cube, ...] = attrs.field(default=(), converter=_cubes)
    input_names: tuple[str, ...] | None = attrs.field(default=None, converter=_names, kw_only=True)
    output_names: tuple[str, ...] | None = attrs.field(default=None, converter=_names, kw_only=True)
    inverted: int = attrs.field(default=0, kw_only=True)
    name: str | None = attrs.field(default=None, kw_only=True, eq=False)
    signed_buses: frozenset[str] = attrs.field(
        default=frozenset(), converter=_bus_names, kw_only=True, eq=False
    )

    interface: Interface | None = attrs.field(default=None, kw_only=True, eq=False)
    _rom: RomLayout | None = attrs.field(default=None, kw_only=True, eq=False)
    _preamble: Preamble | None = attrs.field(default=None, kw_only=True, eq=False)

    def __attrs_post_init__(self) -> None:
        check_size("inputs", self.inputs, 0, limits.MAX_INPUTS)
        check_size("outputs", self.outputs, 1, limits.MAX_OUTPUTS)
        check_size("cubes", len(self.cubes), 0, limits.MAX_CUBES)
        if self.input_names is not None:
            check_names("input", self.input_names, self.inputs)
        if self.output_names is not None:
            check_names("output", self.output_names, self.outputs)
        if self.name is not None:
            check_names("model", [self.name], 1)
        if self.inverted >> self.outputs:
            raise ArgumentError(f"inverted is a mask of {self.outputs} outputs")
        self.check_cubes(self.cubes)

    def check_cubes(self, cubes: Iterable[Cube]) -> None:
        """Raise `ArgumentError` unless each cube could be part of this cover."""
        negatives = masks.negatives(self.inputs)
        for cube in cubes:
            if not isinstance(cube, Cube):
                raise ArgumentError(f"{cube!r} is not a Cube; see Cube.parse and Cover.from_rows")
            if cube.inputs >> 2 * self.inputs or cube.outputs >> self.outputs:
                raise ArgumentError(
                    f"{cube} does not fit {self.inputs} inputs and {self.outputs} outputs"
                )
            if cube.inputs & cube.inputs >> 1 & negatives:
                raise ArgumentError(f"{cube} holds both literals of an input")

    @classmethod
    def from_rows(
        cls,
        rows: Iterable[str],
        *,
        input_names: Iterable[str] | None = None,
        output_names: Iterable[str] | None = None,
    ) -> "Cover":
        """The cover with PLA rows such as `["1-0 01", "-11 10"]`."""
        rows = list(rows)
        shapes = {tuple(map(len, _split_row(row))) for row in rows}
        if len(shapes) != 1:
            raise ArgumentError("give at least one row, and all rows the same widths")
        inputs, outputs = shapes.pop()
        cubes = map(Cube.parse, rows)
        return cls(inputs, outputs, cubes, input_names=input_names, output_names=output_names)

    @property
    def literals(self) -> int:
        return count_literals(self.cubes)

    def rows(self) -> list[str]:
        """The cubes as PLA rows."""
        return [
            masks.format_inputs(cube.inputs, self.inputs)
            + " "
            + masks.format_outputs(cube.outputs, self.outputs)
            for cube in self.cubes
        ]

    def evaluate(self, vector: str) -> str:
        """The outputs for an input vector, both as strings of 0 and 1 in column order."""
        check_vector(vector, self.inputs)
        false_literals = ~masks.parse_inputs(vector)
        driven = 0
        for cube in self.cubes:
            if not cube.inputs & false_literals:
                driven |= cube.outputs
        return masks.format_outputs(driven ^ self.inverted, self.outputs)

    def __repr__(self) -> str:
        return (
            f"<Cover: {self.inputs} inputs, {self.outputs} outputs, "
            f"{len(self.cubes)} cubes, {self.literals} literals>"
        )


def port_names(cover: Cover) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The input and output names; missing ones are x0, x1... and y0, y1..."""
    given = {*(cover.input_names or ()), *(cover.output_names or ())}

    def numbered(stem: str, count: int) -> tuple[str, ...]:
        return tuple(unused_name(f"{stem}{k}", given) for k in range(count))

    return (
        cover.input_names or numbered("x", cover.inputs),
        cover.output_names or numbered("y", cover.outputs),
    )


def rom_layout(cover: Cover) -> RomLayout | None:
    """That of the ROM file which the cover's ports came from."""
    return cover._rom


def inverted_names(cover: Cover) -> list[str]:
    return [name for j, name in enumerate(port_names(cover)[1]) if cover.inverted >> j & 1]


def unused_name(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name


def preamble_in(cover: Cover) -> Preamble:
    return cover._preamble or Preamble()


def with_clock(ports: Cover, edge: str, name: str | None = None) -> Cover:
    """For a format that declares no ports as Verilog does."""
    inputs, outputs = port_names(ports)
    clock = Port(name or unused_name("clk", {*inputs, *outputs}), is_output=False, edge=edge)
    return attrs.evolve(ports, interface=Interface((clock,)))


def clock_of(ports: Cover) -> Port | None:
    """None for a module that is read as the logic before the registers at its outputs."""
    return ports.interface.clock if ports.interface and not ports.interface.registers else None
