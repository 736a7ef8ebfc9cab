"""A multi-level ALS pass: approximate each node in turn, under one budget at the primary outputs.

A node's fan-ins are correlated, and its errors are often masked. So each node is weighed by its
place in the network, and vectors that are wrong already cost nothing more.
"""

from functools import reduce
from operator import and_, or_

import dd

import symals

BITS = 4
INPUTS = [f"{word}{k}" for word in "ab" for k in range(BITS)]
OUTPUTS = [f"p{k}" for k in range(BITS, 2 * BITS)]


def multiplier():
    """The high half of a product, as covers by signal name, each after those that it reads."""
    network, sums = {}, {}

    def node(name, expression):
        network[name] = symals.from_expressions(expression).cover
        return name

    for i in range(BITS):
        carry = "0"
        for k in range(i, i + BITS):
            term, old = f"(a{i} & b{k - i})", sums.get(k, "0")
            sums[k] = node(f"s{i}_{k}", f"{term} ^ {old} ^ {carry}")
            carry = node(f"c{i}_{k}", f"{term} & {old} | {carry} & ({term} | {old})")
        sums[i + BITS] = carry
    for name in OUTPUTS:
        node(name, sums[int(name[1:])])
    return network


def functions(bdd, network, **forced):
    """Every signal as a function of the primary inputs. Some nodes may be forced to a value."""
    signals = {name: bdd.var(name) for name in INPUTS}
    for name, cover in network.items():
        signals[name] = bdd.false
        for row in cover.rows():
            marks = zip(cover.input_names, row, strict=False)
            literals = [
                signals[k] if mark == "1" else ~signals[k] for k, mark in marks if mark != "-"
            ]
            signals[name] |= reduce(and_, literals, bdd.true)
        signals[name] = forced.get(name, signals[name])
    return signals


def differing(first, second):
    return reduce(or_, (~first[name].equiv(second[name]) for name in OUTPUTS))


def approximate_network(network, max_errors):
    """The smaller network, and the number of primary-input vectors on which it is wrong."""
    bdd = dd.BDD()
    bdd.declare(*INPUTS)
    network, exact = dict(network), functions(bdd, network)
    signals, wrong, errors = exact, bdd.false, 0
    for turn, (name, cover) in enumerate(network.items(), start=1):
        low, high = (functions(bdd, network, **{name: value}) for value in (bdd.false, bdd.true))
        result = symals.approximate(
            cover,
            # Early nodes get only their share, so that something is left for the later ones.
            max_errors=max(max_errors * turn // len(network) - errors, 0),
            fanins={fanin: signals[fanin] for fanin in cover.input_names},
            observed=differing(low, high) & ~wrong,
        )
        network[name] = result.cover
        signals = functions(bdd, network)
        # A new error can also cancel an old one, so this may be less than the sum.
        wrong = differing(exact, signals)
        errors = int(bdd.count(wrong, len(INPUTS)))
    return network, errors


def literals(network):
    return sum(cover.literals for cover in network.values())


if __name__ == "__main__":
    original = multiplier()
    smaller, errors = approximate_network(original, max_errors=25)
    print(f"{literals(original)} -> {literals(smaller)} literals, {errors} of 256 vectors wrong")
