"""Simulate on numbers: each bus's values become one mask for each of its bits, and back."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from symals.model.netlist import Netlist
from symals.sets.cycles import known_levels, run_cycles
from symals.sets.program import Program
from symals.sets.vector_list import VectorList, planes_of

# So many vectors are simulated at a time. Their arrays stay in the processor's cache.
_BLOCK = 1 << 17


class Bus(NamedTuple):
    name: str
    positions: tuple[int, ...]
    """Of its inputs or outputs, the lowest bit first."""
    is_signed: bool


class Machine(NamedTuple):
    """A clocked netlist, which takes its vectors as runs of so many cycles from power-up."""

    netlist: Netlist
    cycles: int

    @property
    def inputs(self) -> int:
        return self.netlist.inputs

    def values(self, vectors: VectorList) -> list[int]:
        levels, runs = known_levels(vectors.columns, vectors.size), vectors.size // self.cycles
        return [own.ones for own in run_cycles(self.netlist, levels, self.cycles, runs, unset="0")]


def run_on_lists(
    program: Program | Machine, inputs: Mapping[Bus, Sequence[int]], outputs: Sequence[Bus]
) -> list[list[int]]:
    size = min(map(len, inputs.values()), default=1)
    planes = {bus: _planes_of_list(bus, values) for bus, values in inputs.items()}
    return [_list_of(bus, own, size) for bus, own in _run(program, planes, outputs, size)]


def run_on_arrays(
    numpy: Any, program: Program | Machine, inputs: Mapping[Bus, Any], outputs: Sequence[Bus]
) -> list[Any]:
    """The arrays have one dimension. A result is of int64 if that holds it."""
    total = min(map(len, inputs.values()))
    found = [numpy.empty(total, _type_for(bus)) for bus in outputs]
    cycles = program.cycles if isinstance(program, Machine) else 1
    step = -(-_BLOCK // cycles) * cycles
    for start in range(0, total, step):
        block, size = slice(start, start + step), min(step, total - start)
        planes = {bus: _planes_of_array(numpy, bus, k[block]) for bus, k in inputs.items()}
        for array, (bus, own) in zip(found, _run(program, planes, outputs, size), strict=True):
            array[block] = _array_of(numpy, bus, own, size)
    return found


def _run(
    program: Program | Machine,
    planes: Mapping[Bus, Sequence[int]],
    outputs: Sequence[Bus],
    size: int,
) -> list[tuple[Bus, list[int]]]:
    columns = [0] * program.inputs
    for bus, own in planes.items():
        for position, plane in zip(bus.positions, own, strict=False):
            columns[position] = plane
    values = program.values(VectorList(size, tuple(columns)))
    return [(bus, [values[position] for position in bus.positions]) for bus in outputs]


def _type_for(bus: Bus) -> str:
    width = len(bus.positions)
    return "int64" if width - bus.is_signed < 64 else "uint64" if width == 64 else "object"


def _planes_of_list(bus: Bus, values: Sequence[int]) -> list[int]:
    mask = (1 << len(bus.positions)) - 1
    return planes_of([value & mask for value in values])


def _list_of(bus: Bus, planes: Sequence[int], size: int) -> list[int]:
    sign = bus.is_signed << len(planes) - 1
    patterns = VectorList(size, ()).numbers(planes) if size else ()
    return [(pattern ^ sign) - sign for pattern in patterns]


def _planes_of_array(numpy: Any, bus: Bus, values: Any) -> list[int]:
    if _type_for(bus) == "object" or values.dtype == object:
        return _planes_of_list(bus, values.tolist())
    found, words = [], values.astype("uint64")
    for first in range(0, len(bus.positions), 8):
        eight = (words >> numpy.uint64(first)).astype("uint8")
        for bit in range(min(8, len(bus.positions) - first)):
            packed = numpy.packbits(eight & (1 << bit), bitorder="little")
            found.append(int.from_bytes(packed.tobytes(), "little"))
    return found


def _array_of(numpy: Any, bus: Bus, planes: Sequence[int], size: int) -> Any:
    if _type_for(bus) == "object":
        return _list_of(bus, planes, size)
    words = numpy.zeros((size, 8), "uint8")
    for first in range(0, len(planes), 8):
        eight = numpy.zeros(size, "uint8")
        for bit, plane in enumerate(planes[first : first + 8]):
            packed = numpy.frombuffer(plane.to_bytes(-(-size // 8), "little"), "uint8")
            eight |= numpy.unpackbits(packed, count=size, bitorder="little") * (1 << bit)
        words[:, first // 8] = eight
    if not bus.is_signed:
        return words.view("<u8")[:, 0]
    spare = 64 - len(planes)
    return words.view("<i8")[:, 0] << spare >> spare
