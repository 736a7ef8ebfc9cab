"""Brute force over all vectors, from the text of the rows and nothing else of symals."""

from fractions import Fraction
from itertools import product
from math import prod


def vectors(inputs):
    return ["".join(bits) for bits in product("01", repeat=inputs)]


def matches(part, vector):
    return all(symbol in ("-", bit) for symbol, bit in zip(part, vector, strict=True))


def sums(cover, vector):
    if cover is None:
        return set()
    rows = (row.split(" ") for row in cover.rows())
    return {
        j for part, outs in rows if matches(part, vector) for j, o in enumerate(outs) if o == "1"
    }


def actual(cover, vector):
    if hasattr(cover, "nodes"):
        return simulated(cover, vector)
    ones = sums(cover, vector)
    return "".join(str((j in ones) ^ (cover.inverted >> j & 1)) for j in range(cover.outputs))


def simulated(netlist, vector):
    values = [False, *(bit == "1" for bit in vector)]

    def value(wire):
        return values[wire // 2] != wire % 2

    for first, second, is_xor in netlist.nodes:
        values.append(value(first) != value(second) if is_xor else value(first) and value(second))
    return "".join(str(int(value(wire))) for wire in netlist.output_wires)


def expected(circuit, vector):
    """With - where the circuit does not care."""
    free = sums(circuit.dont_care, vector)
    if circuit.off is not None:
        free |= (
            set(range(circuit.outputs)) - sums(circuit.cover, vector) - sums(circuit.off, vector)
        )
    return "".join("-" if j in free else b for j, b in enumerate(actual(circuit.cover, vector)))


def wrong_outputs(circuit, cover, vector):
    pairs = zip(expected(circuit, vector), actual(cover, vector), strict=True)
    return {j for j, (want, got) in enumerate(pairs) if want not in ("-", got)}


def eics(circuit, cover):
    return {v for v in vectors(circuit.inputs) if wrong_outputs(circuit, cover, v)}


def table(circuit):
    return [expected(circuit, v) for v in vectors(circuit.inputs)]


def chance(vector, probabilities):
    odds = (p if bit == "1" else 1 - p for bit, p in zip(vector, probabilities, strict=True))
    return prod(odds, start=Fraction(1))


def distance(circuit, cover, vector, word, signed=False):
    return abs(difference(circuit, cover, vector, word, signed))


def difference(circuit, cover, vector, word, signed=False):
    """`word` lists the outputs from the highest bit. A don't-care bit is taken as it came out."""
    got, want = actual(cover, vector), expected(circuit, vector)
    want = [g if w == "-" else w for w, g in zip(want, got, strict=True)]

    def number(bits):
        digits = "".join(bits[j] for j in word)
        return int(digits, 2) - (2 ** len(word) if signed and digits[0] == "1" else 0)

    return number(got) - number(want)


def relative_error(circuit, design, vector, word, signed=False):
    got, want = actual(design, vector), expected(circuit, vector)
    digits = "".join(got[j] if want[j] == "-" else want[j] for j in word)
    exact = int(digits, 2) - (2 ** len(word) if signed and digits[0] == "1" else 0)
    return Fraction(distance(circuit, design, vector, word, signed), max(1, abs(exact)))
