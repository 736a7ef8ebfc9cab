"""Algorithm 1: cube insertion level by level, and cube removal on the slack that is left."""

from collections import defaultdict

from symals.algorithms.minimizer.minimize import minimize
from symals.algorithms.paper.insertion import insert_cubes
from symals.algorithms.paper.removal import remove_cubes
from symals.algorithms.paper.solution import Solution, Workbench
from symals.algorithms.shared import sct
from symals.algorithms.shared.run import Run
from symals.coverage.coverage import Coverage

_KEPT_PER_LEVEL = 2


def insert_and_remove(coverage: Coverage, run: Run) -> None:
    """Offers each cover it finds to `run`. `coverage` holds a minimised cover."""
    bench = Workbench(coverage)
    best = best_inserted = bench.solution()
    levels: dict[int, list[Solution]] = defaultdict(list, {0: [best]})
    while levels:
        level = min(levels)
        for solution in sorted(dict.fromkeys(levels.pop(level)), key=_cost)[:_KEPT_PER_LEVEL]:
            bench.modify(solution)
            _apply_paid_expansions(bench)
            run.fraction = coverage.errors / max(coverage.problem.budget, 1)
            best_inserted = min(best_inserted, bench.solution(), key=_cost)
            for eics, successor in insert_cubes(bench).items():
                levels[level + eics].append(successor)
            before_removal = coverage.checkpoint()
            remove_cubes(coverage)
            run.offer(coverage)
            best = min(best, bench.solution(), key=_cost)
            coverage.undo(before_removal)
    for solution in dict.fromkeys([best, best_inserted]):
        bench.modify(solution)
        minimize(coverage)
        run.offer(coverage)


def _apply_paid_expansions(bench: Workbench) -> None:
    """Expansions that earlier errors have paid for belong to the same level."""
    empty = bench.coverage.space.empty
    while paid := [leaf for leaf in bench.leaves() if leaf.root == empty]:
        sct.apply(bench.coverage, empty, paid)
        bench.coverage.recount()


def _cost(solution: Solution) -> int:
    return solution.cost
