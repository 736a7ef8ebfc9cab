"""A run that keeps the best cover."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from typing import TypeAlias

from symals.model.aim import Aim
from symals.model.cover import Cube, count_literals, sorted_cubes
from symals.model.limits import MAX_CUBES
from symals.runs.run import BRIEF_SHARE, Run
from symals.two_level.state import CoverState

Rank: TypeAlias = tuple[float | Fraction, ...]
"""Of a cover. Least is best."""

_FEWEST_LITERALS = Aim()


class CoverRun(Run):
    """Keeps the best cover within budget."""

    def __init__(
        self,
        cubes: Sequence[Cube] | None,
        time_limit: float | None = None,
        *,
        aim: Aim = _FEWEST_LITERALS,
        max_cubes: int = MAX_CUBES,
        flips: int = 0,
    ) -> None:
        """Without `cubes` there is no cover until one is offered."""
        super().__init__(time_limit, has_design=cubes is not None)
        self.aim, self.max_cubes = aim, max_cubes
        self.flips = flips
        """Those of the best cover's problem."""
        self.original = cubes
        self.lowest_weight: int | None = None
        """Of the EICs that were reached within `max_cubes`, while no cover is within budget."""
        # No cover has more literals than the input, unless a device asks for that.
        is_free = cubes is None or aim.size is not None or aim.cost == "output-terms"
        cubes = cubes or ()
        self._inputs = [cube.inputs for cube in cubes]
        self._outputs = [cube.outputs for cube in cubes]
        self._cubes, self.literals = len(cubes), count_literals(cubes)
        self._most_literals = math.inf if is_free else self.literals
        self.rank = self._rank(self._cubes, self.literals, self._outputs, 0)
        """Of the best cover."""

    @property
    def has_answer(self) -> bool:
        return self.has_design and self._cubes <= self.max_cubes

    def best(self) -> list[Cube]:
        return sorted_cubes(map(Cube, self._inputs, self._outputs))

    def occupancy(self, state: CoverState) -> float:
        """The share of its room that a cover takes."""
        return self._occupancy(len(state.index), state.literals, state.index.outputs)

    def offer(self, state: CoverState) -> None:
        """Keep the cover if it is the best so far."""
        index, literals = state.index, state.literals
        cubes, loss = len(index), 0 if self.aim.goal is None else state.total(self.aim.goal)
        rank = self._rank(cubes, literals, index.outputs, loss)
        is_better = rank < self.rank or not self.has_design
        if is_better and literals <= self._most_literals and state.is_within_budget:
            self.errors, self.flips = state.problem.count(state.eics), state.problem.flips
            self._inputs, self._outputs, self.rank = index.inputs[:], index.outputs[:], rank
            self._cubes, self.literals, self.has_design = cubes, literals, True

    def note_weight(self, weight: int) -> None:
        """Of a cover within `max_cubes`."""
        if self.lowest_weight is None or weight < self.lowest_weight:
            self.lowest_weight = weight

    def _rank(
        self, cubes: int, literals: int, outputs: Sequence[int], loss: Fraction | int
    ) -> Rank:
        aim, costs = self.aim, (literals, cubes)
        if aim.cost != "literals":
            costs = cubes if aim.cost == "terms" else sum(map(int.bit_count, outputs)), literals
        excess = max(cubes - self.max_cubes, 0)
        if aim.size is None:
            return excess, *costs
        return excess, max(self._occupancy(cubes, literals, outputs), 1), loss, *costs

    def _occupancy(self, cubes: int, literals: int, outputs: Sequence[int]) -> float:
        size = self.aim.size
        return 1 if size is None else max(size.occupancies(literals, cubes, outputs).values())


class SideRun(CoverRun):
    """A run that stops with `main`, and may pass its covers on to it."""

    def __init__(
        self,
        cubes: Sequence[Cube] | None,
        main: CoverRun,
        *,
        passes_on: bool,
        aim: Aim = _FEWEST_LITERALS,
        flips: int = 0,
        is_quiet: bool = False,
    ) -> None:
        """The stages of a quiet run count as part of the present stage of `main`."""
        super().__init__(cubes, aim=aim, max_cubes=main.max_cubes, flips=flips)
        self._main, self._passes_on, self._is_quiet = main, passes_on, is_quiet
        if not is_quiet:
            self.position = main.position

    def offer(self, state: CoverState) -> None:
        super().offer(state)
        if self._passes_on:
            self._main.offer(state)

    def note_weight(self, weight: int) -> None:
        if self._passes_on:
            self._main.note_weight(weight)

    @contextmanager
    def stage(self, name: str, share: float = BRIEF_SHARE) -> Iterator[None]:
        with nullcontext() if self._is_quiet else self._main.stage(name, share):
            yield

    def poll(self) -> None:
        if not self._is_quiet:
            self._main.fraction = self.fraction
        self._main.poll()
