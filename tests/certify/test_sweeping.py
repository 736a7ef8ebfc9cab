"""Finding another spelling of a netlist's function."""

import symals
from symals.certify.sweeping import Twins
from symals.model.as_netlist import source_netlist

INPUTS = [f"x{k}" for k in range(40)]


def netlist_of(expression):
    return source_netlist(symals.from_expressions(expression, inputs=INPUTS))


def test_a_twin_is_equal_on_every_vector_and_not_only_on_random_ones():
    twins = Twins()
    twins.add(netlist_of("x0 ^ x1"))
    assert twins.equal_of(netlist_of("x0 & ~x1 | ~x0 & x1")) == netlist_of("x0 ^ x1")
    assert not twins.equal_of(netlist_of("x0 | x1"))
    assert not twins.equal_of(netlist_of(f"(x0 ^ x1) | ({' & '.join(INPUTS)})"))
