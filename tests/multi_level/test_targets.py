"""What the default limit on delay lets through."""

import symals
from symals.model.as_netlist import source_netlist
from symals.model.options import Options
from symals.multi_level.targets import target_of


def is_in_time(result, source):
    result, source = (source_netlist(symals.from_expressions(k)) for k in (result, source))
    target = target_of(Options(multi_level=True), source)
    return target.delay(result) <= target.delay(source)


def test_a_source_of_xors_does_not_get_deeper_in_ands():
    assert is_in_time("(a & b) | (c & d)", "(a ^ b) ^ (c ^ d)")
    assert not is_in_time("((a & b) | c) & d", "(a ^ b) ^ (c ^ d)")


def test_a_source_of_ands_does_not_get_slower_in_xors():
    assert is_in_time("a ^ b", "(a & b) | (c & d)")
    assert not is_in_time("(a ^ b) ^ (c ^ d)", "(a & b) | (c & d)")
