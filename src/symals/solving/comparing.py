"""All that can be said of how one design differs from a circuit."""

import attrs

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.relative import is_summable
from symals.accuracy.spaces import space_for
from symals.accuracy.specification import output_values
from symals.certify.by_sets import SetCertifier
from symals.certify.choice import space_for_netlists
from symals.errors import ResourceError
from symals.model.circuit import Circuit
from symals.model.comparison import Comparison
from symals.model.cover import Cover
from symals.model.network_circuit import NetworkCircuit, Source, collapsed, network_circuit
from symals.model.options import Options
from symals.model.ports import aligned, input_columns, output_columns
from symals.model.requirements import Requirements


def comparison(
    circuit: Circuit, other: Circuit, requirements: Requirements, options: Options
) -> Comparison:
    other, weighting = _aligned(other, circuit.ports), requirements.weighting
    if isinstance(other, NetworkCircuit):
        network = circuit if isinstance(circuit, NetworkCircuit) else other
        try:
            space = space_for_netlists(network, requirements, options)
        except ResourceError:
            space = space_for(network, requirements, options)  # One count may take all the memory.
    else:
        space = space_for(circuit, requirements, options, more_cubes=other.cover.cubes)
    can_list = is_summable(circuit.inputs, weighting) and not (
        weighting.place and not weighting.trace
    )
    metrics = [k for k in requirements.metrics() if can_list or not k.bound.is_relative]
    certifier = SetCertifier(ErrorModel(space, circuit, requirements, options.memory_limit))
    return certifier.compare(output_values(space, other), metrics)


def _aligned(circuit: Circuit, like: Cover) -> Circuit:
    if isinstance(circuit, NetworkCircuit) and circuit.source.network.dont_cares:
        circuit = collapsed(circuit)  # Its cover says what its don't-cares come out as.
    if not isinstance(circuit, NetworkCircuit):
        return Circuit(aligned(circuit.cover, like))
    source, ports = circuit.source, circuit.ports
    columns = input_columns(ports.input_names, ports.inputs, like)
    places = output_columns(ports.output_names, ports.outputs, like)
    network = source.network.rewired(columns, like.inputs)
    outputs = tuple(signal for _, signal in sorted(zip(places, network.outputs, strict=True)))
    order = tuple(dict.fromkeys([*(columns[i] for i in source.order or ()), *range(like.inputs)]))
    network = attrs.evolve(network, outputs=outputs)
    ports = attrs.evolve(like, cubes=(), inverted=0)
    return network_circuit(Source(ports, network, order, source.is_netlist), circuit.collapser)
