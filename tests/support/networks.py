"""Multi-level circuits as BLIF, with the highest bit of each word first."""

from symals.model.builder import Gates
from symals.model.netlist import folded, ports_of, with_only_ands


def _model(bits, outputs, lines):
    inputs = [f"{word}[{k}]" for word in "ab" for k in reversed(range(bits))]
    ports = [f".inputs {' '.join(inputs)}", f".outputs {' '.join(outputs)}"]
    return "\n".join([".model top", *ports, ".names zero", *lines, ".end\n"])


def _full_adder(a, b, carry_in, total, carry):
    yield from (f".names {a} {b} {carry_in} {total}", "100 1", "010 1", "001 1", "111 1")
    yield from (f".names {a} {b} {carry_in} {carry}", "11- 1", "1-1 1", "-11 1")


def less_than(bits):
    lines, below = [], "zero"
    for k in range(bits):
        lines += f".names a[{k}] b[{k}] {below} less{k}", "01- 1", "0-1 1", "-11 1"
        below = f"less{k}"
    return _model(bits, [below], lines)


def adder(bits):
    lines, carry_in = [], "zero"
    for k in range(bits):
        carry = f"c{k}" if k < bits - 1 else f"s[{bits}]"
        lines += _full_adder(f"a[{k}]", f"b[{k}]", carry_in, f"s[{k}]", carry)
        carry_in = carry
    return _model(bits, [f"s[{k}]" for k in reversed(range(bits + 1))], lines)


def multiplier(bits):
    """An array multiplier, whose middle outputs have no small BDD in any order."""
    lines, sums = [], ["zero"] * 2 * bits
    for i in range(bits):
        carry_in = "zero"
        for k in range(i, i + bits):
            lines += f".names a[{i}] b[{k - i}] t{i}_{k}", "11 1"
            lines += _full_adder(f"t{i}_{k}", sums[k], carry_in, f"s{i}_{k}", f"c{i}_{k}")
            sums[k], carry_in = f"s{i}_{k}", f"c{i}_{k}"
        sums[i + bits] = carry_in
    lines += [f".names {signal} p[{k}]\n1 1" for k, signal in enumerate(sums)]
    return _model(bits, [f"p[{k}]" for k in reversed(range(2 * bits))], lines)


def in_ands(netlist):
    gates = with_only_ands(netlist.inputs, Gates(netlist.nodes, netlist.output_wires))
    return folded(ports_of(netlist), *gates)
