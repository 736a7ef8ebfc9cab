"""The netlists that a search starts from."""

from fractions import Fraction
from random import Random

import pytest
from hypothesis import given

import symals
from symals.model.as_netlist import source_netlist
from symals.model.circuit import source_of
from symals.model.netlist import ports_of
from symals.multi_level.starts.adders import with_adders
from symals.multi_level.starts.narrowing import narrowest
from symals.multi_level.starts.sums import Style, Sums, signed_digits
from tests.formats.test_verilog_simulation import read
from tests.support import brute, networks, strategies


def table_of(netlist):
    return list(map(netlist.evaluate, brute.vectors(netlist.inputs)))


def adder(bits, folder):
    (folder / "in.blif").write_text(networks.adder(bits))
    return source_netlist(symals.read(folder / "in.blif"))


@given(strategies.circuits())
def test_seeking_adders_keeps_the_function(circuit):
    netlist = source_netlist(circuit)
    assert table_of(with_adders(netlist)) == table_of(netlist)


def test_an_adder_in_ands_comes_back_with_five_gates_for_each_bit(tmp_path):
    found = with_adders(networks.in_ands(adder(4, tmp_path)))
    assert (found.gates, table_of(found)) == (5 * 4 - 3, table_of(adder(4, tmp_path)))


def test_inputs_are_narrowed_as_far_as_the_budget_allows(tmp_path):
    def worst(netlist):
        return symals.compare(adder(5, tmp_path), netlist).worst_error_distance

    assert worst(narrowest(adder(5, tmp_path), lambda netlist: worst(netlist) / 4)) == 4
    assert narrowest(adder(5, tmp_path), lambda netlist: 2) is None


def test_signed_digits():
    assert all(sum(signed_digits(k)) == k for k in range(-300, 300))
    assert (signed_digits(255), signed_digits(3)) == ([-1, 256], [1, 2])


def random_sum(rng, depth):
    if not depth:
        return rng.choice("a|b|c|t|a[1:0]|{b, 1'b0}|3'sd3|7|-5|(a ^ b)".split("|"))  # noqa: SIM905
    first, second = random_sum(rng, depth - 1), random_sum(rng, rng.randrange(depth))
    return f"({first} {rng.choice('++-*')} {second})"


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.slow
def test_sums_that_are_built_again_keep_their_function(seed, tmp_path):
    rng = Random(seed)
    a, b, t = (rng.choice(["", "signed"]) for _ in range(3))
    circuit = read(
        tmp_path,
        f"""module m(input {a} [2:0] a, input {b} [3:0] b, c, output [{rng.randint(3, 11)}:0] y);
          wire {t} [{rng.randint(2, 8)}:0] t = a {rng.choice("+-*")} b;
          assign y = ({random_sum(rng, 3)} + c) >> {rng.randrange(2)};
        endmodule""",
    )
    for style in Style(), Style(in_pairs=True), Style(deadline=0), Style(deadline=12):
        sums = Sums(source_of(circuit).datapath, {}, style)
        assert symals.compare(circuit, sums.netlist(ports_of(source_netlist(circuit)))).errors == 0


def test_shared_coefficients_save_gates_and_cut_columns_are_centred(tmp_path):
    text = "module m(input [4:0] a, b, output [11:0] y); assign y = 59*a + 59*b + 64; endmodule"
    circuit = read(tmp_path, text)
    source, datapath = source_netlist(circuit), source_of(circuit).datapath
    exact = Sums(datapath, {})
    assert exact.netlist(ports_of(source)).gates < source.gates / 2
    cut = Sums(datapath, dict.fromkeys(exact.knobs, Fraction(3))).netlist(ports_of(source))
    found = symals.compare(circuit, cut)
    assert abs(found.bias) <= 0.5 < found.mean_error_distance
