"""A first variable order, from the structure of the cubes and not from their file order."""

import heapq
from collections.abc import Iterable

from symals.model.cover import Cube
from symals.model.masks import ones


def connected_order(inputs: int, cubes: Iterable[Cube]) -> list[int]:
    """Place inputs cube by cube, always finishing the cube that lacks the fewest.

    Ties go to the cube touched last, so inputs that meet in cubes end up side by side.
    """
    parts = dict.fromkeys(cube.inputs for cube in sorted(cubes, key=lambda cube: cube.outputs))
    supports = list(dict.fromkeys(tuple(k >> 1 for k in reversed(ones(p))) for p in parts))
    users: list[list[int]] = [[] for _ in range(inputs)]
    for k, support in enumerate(supports):
        for variable in support:
            users[variable].append(k)
    lacking = [len(support) for support in supports]
    # Untouched cubes come last: starting one would open a second front.
    queue = [(inputs + count, 0, k) for k, count in enumerate(lacking)]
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
    return [*placed, *(variable for variable in range(inputs) if variable not in placed)]
