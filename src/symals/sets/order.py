"""A first variable order, from the structure of the cubes."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence

from symals.model.cover import Cube
from symals.model.masks import negatives, ones

# Another order replaces the first only if its cubes span less than this share as many levels:
# the span is too rough a guide to the size of a BDD for small differences to count.
_CLEARLY_SHORTER = 0.85
# Of more distinct sets of inputs than this, a sample says as much about the order.
_MOST_SUPPORTS = 8000
# Smoothing makes this many passes, or fewer if they would visit more literals than this.
_SMOOTHING_PASSES, _SMOOTHING_WORK = 8, 20_000


def connected_order(inputs: int, cubes: Iterable[Cube]) -> list[int]:
    """An order in which inputs that meet in cubes lie side by side."""
    every, by_outputs = negatives(inputs), sorted(cubes, key=lambda cube: cube.outputs)
    used = list(dict.fromkeys((cube.inputs | cube.inputs >> 1) & every for cube in by_outputs))
    sample = used[:: len(used) // _MOST_SUPPORTS + 1]
    supports = [tuple(k >> 1 for k in reversed(ones(support))) for support in sample if support]
    if not supports:
        return list(range(inputs))
    first = _grow(inputs, supports, min(supports, key=len))
    # Grown from the middle of a chain, an order runs to one end and jumps back. Where it
    # finishes is the other end, and a better place to start.
    second = _grow(inputs, supports, next(s for s in supports if first[-1] in s))
    other = min(
        list(range(inputs)),
        second,
        _smoothed(second, supports),
        key=lambda order: _span(order, supports),
    )
    best = other if _span(other, supports) < _CLEARLY_SHORTER * _span(first, supports) else first
    return list(dict.fromkeys([*best, *range(inputs)]))


def _grow(inputs: int, supports: Sequence[tuple[int, ...]], start: tuple[int, ...]) -> list[int]:
    """Place the inputs in use cube by cube, always finishing the cube that lacks the fewest."""
    users: list[list[int]] = [[] for _ in range(inputs)]
    for k, support in enumerate(supports):
        for variable in support:
            users[variable].append(k)
    lacking = [len(support) for support in supports]
    # Untouched cubes come last, since starting one opens a second front. Ties go to the latest.
    queue = [(inputs + count, 0, k) for k, count in enumerate(lacking)]
    queue.append((0, 0, supports.index(start)))
    heapq.heapify(queue)
    placed: dict[int, None] = {}
    while queue and len(placed) < inputs:
        chosen = supports[heapq.heappop(queue)[2]]
        for variable in sorted(set(chosen).difference(placed), key=lambda v: (-len(users[v]), v)):
            placed[variable] = None
            for k in users[variable]:
                lacking[k] -= 1
                if lacking[k]:
                    heapq.heappush(queue, (lacking[k], -len(placed), k))
    return list(placed)


def _smoothed(order: Sequence[int], supports: Sequence[tuple[int, ...]]) -> list[int]:
    """Move each input to the mean of its cubes' centres, again and again (Aloul et al.'s FORCE)."""
    best = current = list(order)
    for _ in range(min(_SMOOTHING_PASSES, _SMOOTHING_WORK // sum(map(len, supports)))):
        level = {variable: k for k, variable in enumerate(current)}
        centres = defaultdict(list)
        for support in supports:
            centre = sum(level[variable] for variable in support) / len(support)
            for variable in support:
                centres[variable].append(centre)
        means = {variable: sum(found) / len(found) for variable, found in centres.items()}
        current = sorted(current, key=means.__getitem__)
        best = min(best, current, key=lambda order: _span(order, supports))
    return best


def _span(order: Sequence[int], supports: Sequence[tuple[int, ...]]) -> int:
    level = {variable: k for k, variable in enumerate(order)}.__getitem__
    return sum(max(map(level, support)) - min(map(level, support)) for support in supports)
