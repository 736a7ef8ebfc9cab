"""A heuristic of one's own: make the cheapest of all one-literal expansions and removals."""

import symals


def edits(cover):
    """Each way to remove a cube, or to replace it with one of a literal less."""
    for cube in cover.cubes:
        yield {"remove": [cube]}
        for bit in range(2 * cover.inputs):
            if cube.inputs >> bit & 1:
                wider = symals.Cube(cube.inputs ^ 1 << bit, cube.outputs)
                yield {"remove": [cube], "insert": [wider]}


def shrink(coverage, max_errors):
    def price(edit):
        errors, literals = coverage.errors, coverage.literals
        coverage.apply(**edit)
        added, saved = coverage.errors - errors, literals - coverage.literals
        coverage.undo()
        return added / saved if errors + added <= max_errors else float("inf")

    while (best := min(edits(coverage.cover), key=price, default=None)) and price(best) < 1e9:
        coverage.apply(**best)


coverage = symals.Coverage(symals.generators.adder(3))
shrink(coverage, max_errors=6)
print(coverage, "wrong on", coverage.eics.cubes())
