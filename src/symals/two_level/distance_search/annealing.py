"""Anneal a cover on a sample, and check what it finds exactly."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import takewhile
from operator import or_
from random import Random

from symals.accuracy.error_model import ErrorModel
from symals.accuracy.sample import counterexamples, draw_sample, probing_vectors, walk_total
from symals.model.cover import Cube, count_literals
from symals.model.size import SizeLimit, terms_by_output
from symals.sets.vector_list import VectorList
from symals.two_level.cover_run import CoverRun
from symals.two_level.distance_search.pricing import UNLIMITED, Pricing
from symals.two_level.distance_search.walk import WIDTH, CubeWalk, Rules, new_walk
from symals.two_level.distance_search.window import Window
from symals.two_level.problem import Problem
from symals.two_level.state import CoverState

# All vectors are simulated up to the first number, and beyond it the second. Of those that break
# a limit, the third are added after each run.
_WHOLE_VECTORS, _DRAWN_VECTORS, _COUNTEREXAMPLES = 1 << 16, 1 << 12, 256
# The temperature and the prices are set once in so many moves, within these numbers of rounds.
_ROUND_MOVES, _FEWEST_ROUNDS, _MOST_ROUNDS = 200, 10, 200


class Annealer:
    def __init__(self, problem: Problem, model: ErrorModel, run: CoverRun, rng: Random) -> None:
        self._problem, self._model, self._run, self._rng = problem, model, run, rng
        most = _WHOLE_VECTORS if 1 << problem.inputs <= _WHOLE_VECTORS else _DRAWN_VECTORS
        self.sample = sample = draw_sample(
            problem.inputs, model.requirements, max(most, problem.samples), rng
        )
        # Weights are in a unit in which a double holds them.
        self._unit = Fraction(1 << max(max(sample.weights).bit_length() - WIDTH, 0))
        allowed = sample.totals(model.circuit, model.requirements)
        pairs = zip(model.totals, allowed, strict=True)
        self._totals = [
            walk_total(model.requirements, total, most / self._unit) for total, most in pairs
        ]
        self._vectors = sample.vectors
        self._weights = [weight / self._unit.numerator for weight in sample.weights]
        if model.requirements.has_limits and not sample.is_whole:
            self._add(probing_vectors(problem.inputs, _DRAWN_VECTORS // 4, rng), 0)

    def _add(self, vectors: VectorList, weight: float) -> None:
        self._vectors += vectors
        self._weights += [weight] * vectors.size

    def anneal(self, cubes: Sequence[Cube], moves: int, heat: float) -> list[CoverState]:
        """The best cover if it is within the budget, and the last one if it can be mended."""
        problem, window = self._problem, self._window(cubes)
        rows = window.rows(self._vectors, self._weights)
        rules = self._rules(window)
        walk = new_walk(rules, rows, self._rng.getrandbits(WIDTH))
        for cube in window.packed:
            walk.insert(cube)
        pricing = Pricing(rules, walk.size, window.output_mask(window.frozen), problem.inputs)
        self._cool(walk, pricing, window, moves, heat)
        found = [CoverState(problem, window.cubes(walk.best))] if walk.gains else []
        if found and not found[0].is_within_budget:
            self._learn_from(found[0])
            return []
        # Mending what a mere sample let through can take very many cubes.
        if self.sample.is_whole and (self._model.requirements.has_limits or not found):
            found.append(CoverState(problem, window.cubes(walk.cubes)))
        return found

    def _window(self, cubes: Sequence[Cube]) -> Window:
        model, readable, frozen = self._model, self._problem.supports.in_use, 0
        if not self.sample.is_whole:
            # Cubes on the low bits would only fit the sample, and blow up the distance's BDDs.
            driven = reduce(or_, (cube.outputs for cube in cubes if cube.inputs), 0)
            constant = list(takewhile(lambda output: not driven >> output & 1, model.word))
            frozen = sum(1 << output for output in constant[:-1])
            readable = 0 if model.requirements.has_limits else readable
        return Window(model, cubes, readable, frozen)

    def _rules(self, window: Window) -> Rules:
        model, aim = self._model, self._run.aim
        size, outside = aim.size or SizeLimit(), window.outside
        taken = terms_by_output(self._problem.outputs, (cube.outputs for cube in outside))
        return Rules(
            inputs=len(window.inputs),
            outputs=len(window.outputs),
            word_bits=len(model.word),
            falling=window.output_mask(model.falling),
            worst=min((1 << WIDTH) - 1, 1 << WIDTH if model.worst is None else model.worst),
            is_signed=any(word.signed for word in model.requirements.bounded_words),
            totals=self._totals,
            literal_size=1,
            term_size=self._problem.term_cost,
            connection_size=self._problem.connection_cost,
            most_literals=_left(size.literals, count_literals(outside)),
            most_terms=_left(size.terms, len(outside)),
            most_by_output=[
                _left(size.by_output[j] if size.by_output else None, taken[j])
                for j in window.outputs
            ],
            goal=-1 if aim.goal is None else list(model.totals).index(aim.goal),
            most_wrong=WIDTH if model.most_wrong is None else min(model.most_wrong, WIDTH),
        )

    def _cool(
        self, walk: CubeWalk, pricing: Pricing, window: Window, moves: int, heat: float
    ) -> None:
        run, offered = self._run, 0
        rounds = max(min(moves // _ROUND_MOVES, _MOST_ROUNDS), _FEWEST_ROUNDS)
        for turn in range(rounds + rounds // 2):
            run.fraction = done = min(turn / rounds, 1)
            run.poll()
            if done == 1 and pricing.has_landed(walk):
                break
            walk.run(moves // rounds + 1, pricing.next(walk, done, 1 / rounds, heat))
            if (turn + 1) % (_MOST_ROUNDS // 4) == 0 and walk.gains > offered:
                offered = walk.gains
                run.offer(CoverState(self._problem, window.cubes(walk.best)))

    def _learn_from(self, state: CoverState) -> None:
        """The sample missed something: add the vectors that break a limit, and aim lower."""
        model, outcome = self._model, state.outcome(self._model)
        is_coarse = self.sample.is_too_coarse(model.circuit, model.requirements)
        found = counterexamples(model, outcome, _COUNTEREXAMPLES, self._rng, of_any_error=is_coarse)
        self._add(found, float(is_coarse))
        if (fullness := model.fullness(outcome)) > 1:
            share = max(float(1 / fullness), 0.5) * 0.99
            self._totals = [k._replace(allowed=k.allowed * share) for k in self._totals]


def _left(most: int | None, taken: int) -> int:
    return UNLIMITED if most is None else min(max(most - taken, 0), UNLIMITED)
