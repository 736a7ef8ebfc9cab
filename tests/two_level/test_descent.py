import pytest

from symals import approximate, generators
from symals.two_level.rate_search import descent


@pytest.mark.parametrize("rate", ["0.1%", "1%"])
def test_dropping_hopeless_trees_in_one_pass_changes_nothing(monkeypatch, rate):
    circuit, passes = generators.address_decoder(24, 300), []
    singly = approximate(circuit, error_rate=rate, effort="fast")
    heapify = descent.heapq.heapify
    monkeypatch.setattr(descent.heapq, "heapify", lambda heap: passes.append(heapify(heap)))
    monkeypatch.setattr(descent, "_MANY_HOPELESS", 2)
    assert approximate(circuit, error_rate=rate, effort="fast").cover == singly.cover
    assert passes
