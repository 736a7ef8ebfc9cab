import attrs
import pytest
from hypothesis import given

from symals import ArgumentError, Circuit, Cover, Netlist, from_expressions
from symals.model.as_netlist import of_cover, of_network, source_netlist
from symals.model.builder import BinaryGate
from symals.model.netlist import as_network, folded, ports_of
from tests.support import brute, networks, strategies

HALF_ADDER = Netlist(Cover(2, 2), (BinaryGate(2, 4, False), BinaryGate(2, 4, True)), (6, 8))


def test_it_evaluates_and_knows_its_size():
    assert [HALF_ADDER.evaluate(v) for v in brute.vectors(2)] == ["00", "01", "01", "10"]
    assert repr(HALF_ADDER) == "<Netlist: 2 inputs, 2 outputs, 2 gates, depth 1>"
    with pytest.raises(ArgumentError, match="a vector is"):
        HALF_ADDER.evaluate("1")
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        HALF_ADDER.nodes = ()


@pytest.mark.parametrize(
    ("nodes", "wires"), [([(2, 6, False)], (6,)), ([], (6,)), ([], (-1,)), ([], (2, 2))]
)
def test_stray_wires_are_refused(nodes, wires):
    with pytest.raises(ArgumentError, match="wire"):
        Netlist(Cover(2, 1), tuple(BinaryGate(*node) for node in nodes), wires)


def test_rebuilding_folds_constants_and_drops_what_is_unused():
    gates = [(2, 4, False), (4, 2, False), (6, 8, True), (10, 2, True), (2, 5, False)]
    assert folded(Cover(2, 1), gates, [13]) == Netlist(Cover(2, 1), (), (3,))


@given(strategies.circuits(5, 3))
def test_each_form_has_the_function_of_the_cover(circuit):
    netlist = of_cover(circuit.cover)
    assert of_network(ports_of(netlist), as_network(netlist)) == netlist
    assert [netlist.evaluate(v) for v in brute.vectors(circuit.inputs)] == brute.table(
        Circuit(circuit.cover)
    )


def test_an_xor_is_one_gate_or_three_ands():
    netlist = source_netlist(from_expressions(["a ^ b ^ c", "~(a ^ b)"]))
    plain = networks.in_ands(netlist)
    assert (netlist.gates, netlist.depth, plain.gates, plain.depth) == (2, 2, 6, 4)
    assert all(plain.evaluate(v) == netlist.evaluate(v) for v in brute.vectors(3))
