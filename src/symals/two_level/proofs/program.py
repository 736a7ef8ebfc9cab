"""An integer program that chooses cubes, and its solver, HiGHS."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from symals.errors import ArgumentError, ResourceError
from symals.model.cover import Cube, merged_cubes
from symals.model.masks import bits
from symals.runs.run import Run

# The solver works in doubles. So much of its bound is given up before that is rounded up.
_TOLERANCE = 1e-4
# The most steps of the interior-point method. It usually needs a third of these.
_MOST_STEPS = 100


class Answer(NamedTuple):
    cubes: list[Cube] | None
    """The cheapest choice that was found."""
    is_finished: bool


def check_solver() -> None:
    try:
        import highspy  # noqa: F401
    except ImportError:
        raise ArgumentError("prove (--prove) needs HiGHS: install symals's `prove` extra") from None


class Program:
    """All variables are 0 or 1. A *connection* is one that says a cube drives an output."""

    def __init__(self, cost: str, run: Run, most_work: int) -> None:
        """Work is the solver's steps, such as nodes and rounds of cuts, times the size."""
        self._cost, self._run, self._most_work, self._work = cost, run, most_work, 0
        self.bound = 0
        """No choice costs less. It holds even if the run is cut short."""
        self.ruled_out: set[int] = set()
        self._raised: list[BaseException] = []
        self._costs: list[int] = []
        self._connections: dict[int, Cube] = {}
        self._rows: list[tuple[Mapping[int, float], float]] = []

    def variable(self, cost: int = 0) -> int:
        self._costs.append(cost)
        return len(self._costs) - 1

    def at_least(self, terms: Mapping[int, float], least: float) -> None:
        """`terms` has a factor for each of some variables."""
        self._rows.append((terms, least))

    def add_cube(self, cube: Cube, *, is_harmless: bool) -> dict[int, int]:
        """Returns the connection of each output. A harmless cube makes no error on any."""
        own = {"literals": cube.inputs.bit_count(), "terms": 1, "output-terms": 0}[self._cost]
        each, outputs = int(self._cost != "terms"), bits(cube.outputs)
        if len(outputs) == 1 or (is_harmless and not each):
            self._connections[whole := self.variable(own + each)] = cube
            return dict.fromkeys(outputs, whole)
        found = {output: self.variable(each) for output in outputs}
        self._connections |= {k: Cube(cube.inputs, 1 << output) for output, k in found.items()}
        if own:
            used = self.variable(own)
            for connection in found.values():
                self.at_least({used: 1, connection: -1}, 0)
        return found

    @property
    def size(self) -> int:
        """Its entries, but for those of variables that are ruled out."""
        return sum(len(terms.keys() - self.ruled_out) for terms, _ in self._rows)

    def relax(self, known: int) -> None:
        """Solve it in fractions, and rule out what no choice has that costs less than `known`.

        Any prices for the rows give a bound, so this one does not rest on the solver.
        """
        solver = self._loaded(
            solve_relaxation=True,
            solver="ipm",
            run_crossover="off",
            ipm_iteration_limit=_MOST_STEPS,
        )
        solver.cbIpmInterrupt.subscribe(self._look)
        solver.run()
        reduced, bound = list(map(float, self._costs)), 0.0
        for (terms, least), price in zip(self._rows, solver.getSolution().row_dual, strict=False):
            if price > 0:
                bound += price * least
                for variable, factor in terms.items():
                    reduced[variable] -= price * factor
        bound += sum(min(cost, 0) for cost in reduced)
        self.ruled_out |= {k for k, cost in enumerate(reduced) if _rounded(bound + cost) >= known}
        self._end_with(bound, known)

    def solve(self, known: int) -> Answer:
        """It ends early once the bound has reached `known`, the cost of a cover at hand."""
        if not self._costs:
            return Answer([], True)
        solver, size = self._loaded(mip_rel_gap=0.0, objective_bound=known - 0.5), self.size

        def step(event: Any) -> None:
            self._work += size
            self._run.fraction = min(self._work / self._most_work, 1)
            self._look(event)
            if self._work > self._most_work or _rounded(event.data_out.mip_dual_bound) >= known:
                event.interrupt()

        solver.cbMipInterrupt.subscribe(step)
        solver.run()
        status, solution = solver.getModelStatus().name, solver.getSolution()
        if status not in ("kOptimal", "kInfeasible", "kInterrupt", "kTimeLimit"):
            raise ResourceError(f"the solver HiGHS failed ({status}); leave out prove (--prove)")
        self._end_with(known if status == "kInfeasible" else solver.getInfo().mip_dual_bound, known)
        cubes = self._chosen(solution.col_value) if solution.value_valid else None
        return Answer(cubes, status == "kOptimal")

    def _look(self, event: Any) -> None:
        """An exception cannot pass through the solver, so it waits for `_end_with`."""
        try:
            self._run.poll()
        except BaseException as error:
            self._raised.append(error)
        if self._raised:
            event.interrupt()

    def _end_with(self, bound: float, known: int) -> None:
        self.bound = max(self.bound, min(_rounded(bound), known))
        if self._raised:
            del self._raised[1:]
            raise self._raised.pop()

    def _loaded(self, **options: Any) -> Any:
        import highspy

        solver, count = highspy.Highs(), len(self._costs)
        options |= {"output_flag": False, "time_limit": self._run.seconds_left}
        for name, value in options.items():
            if value is not None:
                solver.setOptionValue(name, value)
        mosts = [int(variable not in self.ruled_out) for variable in range(count)]
        solver.addCols(count, self._costs, [0] * count, mosts, 0, [], [], [])
        solver.changeColsIntegrality(count, range(count), [1] * count)
        starts, variables, factors = [], list[int](), list[float]()
        for terms, _ in self._rows:
            starts.append(len(variables))
            variables += terms
            factors += terms.values()
        lowers, uppers = [least for _, least in self._rows], [math.inf] * len(starts)
        solver.addRows(len(starts), lowers, uppers, len(variables), starts, variables, factors)
        return solver

    def _chosen(self, values: Sequence[float]) -> list[Cube]:
        return merged_cubes(cube for k, cube in self._connections.items() if values[k] > 0.5)


def _rounded(bound: float) -> int:
    return math.ceil(bound - _TOLERANCE) if 0 < bound < math.inf else 0
