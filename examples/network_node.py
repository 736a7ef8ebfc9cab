"""Approximate one node of a caller's BDD network, under the don't-cares the network gives it."""

import dd

import symals


def main():
    bdd = dd.BDD()
    names = [f"x{i}" for i in range(8)]
    bdd.declare(*names)
    x = [bdd.var(name) for name in names]

    def output(node):
        """The rest of the network. It looks at the node only while x0 is 1."""
        return bdd.ite(x[0], node, x[1] & x[2])

    node = x[0] & x[1] & x[2] | ~x[0] & x[3] & x[4] | x[1] & x[3] & x[4] & x[5] & x[6] & x[7]
    unobserved = output(bdd.true).equiv(output(bdd.false))

    circuit = symals.from_bdds(node, dont_cares=unobserved, inputs=names)
    result = symals.approximate(circuit, error_rate="1%", effort="fast")
    (smaller,), eics = symals.to_bdds(result, bdd)

    # The network is now wrong exactly on the node's EICs.
    assert ~output(smaller).equiv(output(node)) == eics
    assert bdd.count(eics, len(names)) == result.errors
    print(result, result.cover.rows())


main()
