"""True optima of functions whose truth tables, all outputs together, have 16 bits."""

import heapq
from functools import cache
from itertools import combinations, product
from random import Random

import symals

SHAPES = [(4, 1), (3, 2)]
BUDGETS = [0, 1, 2, 3]
FUNCTIONS = 15


@cache
def exact_costs(inputs, outputs):
    """The fewest literals of every function: shortest paths from 0, one cube a step."""
    size, cubes = 1 << inputs, []
    for part in product((0, 1, None), repeat=inputs):
        inside = (all(b in (None, v >> i & 1) for i, b in enumerate(part)) for v in range(size))
        table = sum(hit << v for v, hit in enumerate(inside))
        for driven in range(1, 1 << outputs):
            tables = sum(table << j * size for j in range(outputs) if driven >> j & 1)
            cubes.append((tables, inputs - part.count(None) + driven.bit_count()))
    costs, queue = {0: 0}, [(0, 0)]
    while queue:
        cost, function = heapq.heappop(queue)
        for tables, literals in cubes if cost == costs[function] else ():
            if cost + literals < costs.get(function | tables, 1000):
                costs[function | tables] = cost + literals
                heapq.heappush(queue, (cost + literals, function | tables))
    return costs


def optimum(function, inputs, outputs, errors):
    size, costs = 1 << inputs, exact_costs(inputs, outputs)
    flips = [sum((k >> j & 1) << j * size for j in range(outputs)) for k in range(1 << outputs)]
    return min(
        costs[function ^ sum(flip << v for flip, v in zip(chosen, wrong, strict=True))]
        for wrong in combinations(range(size), errors)
        for chosen in product(flips, repeat=errors)
    )


def gaps(effort):
    """For each random function and budget, the literals above the optimum."""
    rng, found = Random(0), []
    for inputs, outputs in SHAPES:
        for function in (rng.getrandbits(16) for _ in range(FUNCTIONS)):
            size = 1 << inputs
            tables = [function >> j * size & (1 << size) - 1 for j in range(outputs)]
            circuit = symals.from_truth_tables(tables, inputs)
            for errors in BUDGETS:
                result = symals.approximate(circuit, max_errors=errors, effort=effort)
                found.append(result.literals - optimum(function, inputs, outputs, errors))
    return found
