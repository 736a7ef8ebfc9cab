"""Run a design on numbers, as the application that it is for would."""

import operator
import sys
from collections.abc import Sequence
from typing import Any

from symals.api.arguments import Design, as_circuit, netlist_in
from symals.errors import ArgumentError
from symals.formats.names import PortFinder
from symals.formats.text import listed
from symals.model.as_netlist import as_given
from symals.model.builder import Gates
from symals.model.cover import Cover, port_names
from symals.model.netlist import Netlist, is_clocked, ports_of
from symals.sets.buses import Bus, Machine, run_on_arrays, run_on_lists
from symals.sets.program import Program

Shape = tuple[int, ...]


def simulate(design: Design, /, **inputs: Any) -> dict[str, Any]:
    """The value of each output bus, by its name, for these values of the input buses.

    Each input is a whole number, a list or a NumPy array, and they broadcast as in NumPy. The
    outputs are arrays if any input is one, or else lists if any is one, or else numbers. A port of
    one bit counts as a bus. A bus is in two's complement if the design declares it so.

    For a clocked design the last axis is time, from power-up with 0 in any register that has no
    initial value. The clock is not given, and each output is as it is just before the edge.
    """
    netlist = netlist_in(design) or as_given(as_circuit(design))
    ports = ports_of(netlist)
    sources, results = (_buses(ports, names) for names in port_names(ports))
    if inputs.keys() != sources.keys():
        unknown, missing = sorted(inputs.keys() - sources), sorted(sources.keys() - inputs)
        fault = f"there is no input {listed(unknown)}" if unknown else f"give {listed(missing)} too"
        raise ArgumentError(f"simulate: {fault}; the inputs are {listed(list(sources))}")
    numpy = sys.modules.get("numpy")
    if numpy and any(hasattr(value, "__array__") for value in inputs.values()):
        arrays = {sources[name]: _array(numpy, sources[name], k) for name, k in inputs.items()}
        shape = _common_shape([array.shape for array in arrays.values()])
        flat = {bus: numpy.broadcast_to(array, shape).ravel() for bus, array in arrays.items()}
        found = run_on_arrays(numpy, _runner(netlist, shape), flat, list(results.values()))
        return {name: k.reshape(shape)[()] for name, k in zip(results, found, strict=True)}
    shape = _common_shape(list(map(_shape, inputs.values())))
    lists = {sources[name]: _flattened(sources[name], k, shape) for name, k in inputs.items()}
    found = run_on_lists(_runner(netlist, shape), lists, list(results.values()))
    return {name: _nested(k, shape) for name, k in zip(results, found, strict=True)}


def _runner(netlist: Netlist, shape: Shape) -> Program | Machine:
    if is_clocked(netlist):
        return Machine(netlist, max([1, *shape[-1:]]))
    return Program(netlist.inputs, Gates(netlist.nodes, netlist.output_wires))


def _buses(ports: Cover, names: Sequence[str]) -> dict[str, Bus]:
    return {
        name: Bus(name, tuple(reversed(positions)), name in ports.signed_buses)
        for name, positions in PortFinder(ports, names).ports.items()
    }


def _check_range(bus: Bus, *values: int) -> None:
    least = -(1 << len(bus.positions) - 1) if bus.is_signed else 0
    most = least + (1 << len(bus.positions)) - 1
    for value in values:
        if not least <= value <= most:
            raise ArgumentError(f"simulate: {bus.name} takes {least} to {most}, and not {value}")


def _whole(bus: Bus, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise ArgumentError(f"simulate: {bus.name} takes whole numbers, not {value!r}") from None


def _array(numpy: Any, bus: Bus, given: Any) -> Any:
    # NumPy would make floats of a list that has a number beyond 63 bits.
    array = numpy.asarray(given, dtype=None if hasattr(given, "__array__") else object)
    if array.dtype.kind not in "iub":
        wholes = [_whole(bus, value) for value in array.ravel().tolist()]
        array = numpy.array(wholes, dtype=object).reshape(array.shape)
    if array.size:
        _check_range(bus, int(array.min()), int(array.max()))
    return array


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range)


def _shape(value: Any) -> Shape:
    if not _is_list(value):
        return ()
    shapes = set(map(_shape, value)) or {()}
    if len(shapes) > 1:
        raise ArgumentError("simulate: the rows of a list must have one length")
    return (len(value), *shapes.pop())


def _common_shape(shapes: Sequence[Shape]) -> Shape:
    rank, found = max(map(len, shapes), default=0), []
    for lengths in zip(*((1,) * (rank - len(shape)) + shape for shape in shapes), strict=True):
        if len(others := set(lengths) - {1}) > 1:
            raise ArgumentError(f"simulate: the shapes {shapes} do not broadcast")
        found.append(others.pop() if others else 1)
    return tuple(found)


def _flattened(bus: Bus, given: Any, shape: Shape) -> list[int]:
    values, missing = [given], len(shape) - len(_shape(given))
    for axis, length in enumerate(shape):
        rows = ([row] if axis < missing else list(row) for row in values)
        values = [value for row in rows for value in row * (length if len(row) == 1 else 1)]
    values = [_whole(bus, value) for value in values]
    _check_range(bus, min(values, default=0), max(values, default=0))
    return values


def _nested(values: Sequence[int], shape: Shape) -> Any:
    if len(shape) < 2:
        return list(values) if shape else values[0]
    step = len(values) // max(shape[0], 1)
    return [_nested(values[k * step : (k + 1) * step], shape[1:]) for k in range(shape[0])]
