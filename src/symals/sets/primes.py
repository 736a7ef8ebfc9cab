"""All primes of a BDD, by Coudert and Madre's recursion."""

from symals.sets.algebra import VectorSet
from symals.sets.bdd import BddSpace, cofactors


def all_primes(space: BddSpace, vectors: VectorSet, most_work: int) -> frozenset[int] | None:
    """Their input parts. None if the lists on the way have more than `most_work` entries."""
    known = {space.empty: frozenset[int](), space.full: frozenset([0])}
    stack, work = [vectors], 0
    while stack:
        if (node := stack[-1]) in known:
            stack.pop()
            continue
        low, high = cofactors(node, node.var)
        both = low & high
        if missing := [part for part in (low, high, both) if part not in known]:
            stack += missing
            continue
        shared, negative = known[both], 1 << 2 * int(node.var)
        known[node] = shared.union(
            [prime | negative for prime in known[low] - shared],
            [prime | negative << 1 for prime in known[high] - shared],
        )
        space.poll()
        if (work := work + len(known[node])) > most_work:
            return None
    return known[vectors]
