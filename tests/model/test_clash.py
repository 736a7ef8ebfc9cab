from hypothesis import given

from symals import Cover
from symals.model.clash import find_clash
from tests.support import brute, strategies


@given(strategies.covers(5, 2, 4), strategies.covers(5, 2, 4))
def test_against_brute_force(first, second):
    overlap = any(brute.sums(first, v) & brute.sums(second, v) for v in brute.vectors(5))
    assert (find_clash(first, second) is not None) == overlap


def test_long_lists_are_split_without_losing_the_clash():
    odd = [f"{v} 1" for v in brute.vectors(15) if v.count("1") % 2]
    even = [f"{v} 1" for v in brute.vectors(15) if not v.count("1") % 2]
    assert find_clash(Cover.from_rows(odd), Cover.from_rows(even)) is None
    assert find_clash(Cover.from_rows(odd), Cover.from_rows([*even, odd[777]])) == (777, len(even))
